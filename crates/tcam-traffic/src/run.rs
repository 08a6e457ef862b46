//! One search, from its budget to its choice among the candidates.

mod mend;
mod transition;

use tcam_core::Stage;
use tcam_core::internal::{Monitor, Observer, SharedSort};

pub(crate) use self::mend::Change;
use crate::Error;
use crate::candidate::{Candidate, Limits, cheapest};
use crate::explore::Explorer;
use crate::goal::EXACT;
use crate::problem::Problem;
use crate::serve::Service;
use crate::settings::Settings;

/// Without a budget, an error is small enough at this part of the noise, since a later period would
/// hardly show a smaller one. Where there is no noise, it is small enough at the rounding of 16
/// bits.
const WITHOUT_BUDGET: f64 = 1.0 / 4.0;
const ROUNDING: f64 = 1.0 / (1 << 17) as f64;
/// With a budget, an error is small enough at this part of the noise.
const WITH_BUDGET: f64 = 1.0 / 16.0;
/// No fresh list has more rules than this for each target. The beams usually reach their final
/// error with half as many.
const MOST_RULES_PER_TARGET: usize = 32;
/// If no list is expected to stay within an allowed error, the shortest is taken whose estimate is
/// at most this many times the least.
const NEARLY_LEAST: f64 = 1.05;
/// The exact counts of one search look at no more rows than this in all, which takes some seconds.
const MOST_COUNTED_ROWS: usize = 1 << 28;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Budget {
    None,
    Rules(usize),
    Error(f64),
}

/// The list that a search returns. Its shares have been counted exactly.
pub(crate) struct Choice {
    pub(crate) list: Candidate,
    /// What it changes in the loaded table, if there is one.
    pub(crate) change: Option<Change>,
}

pub(crate) struct Run<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Settings,
    budget: Budget,
    /// Where the fresh lists end.
    limits: Limits,
    /// No result has more rules, whether fresh or mended.
    most_rules: usize,
    explorer: Explorer<'a>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        budget: Budget,
        observer: Observer<'a>,
    ) -> Self {
        let noise = problem.noise();
        let fine = negligible_error(noise);
        let (allowed, enough) = match budget {
            Budget::None => (usize::MAX, ROUNDING.max(WITHOUT_BUDGET * noise)),
            Budget::Rules(rules) => (rules, fine),
            Budget::Error(error) => (usize::MAX, fine.max((error - 2.0 * noise) / 2.0)),
        };
        let longest = MOST_RULES_PER_TARGET * problem.goal.targets();
        let limits = Limits { rules: allowed.min(longest), enough };

        let loaded = settings.loaded.as_ref();
        let passes = if loaded.is_some() { 2 } else { 1 };
        let planned = settings.effort.saturating_mul(passes);
        let mut monitor = Monitor::planning(observer, Stage::Beam, planned);
        monitor.progress.lower_bound = 1;
        let most_rules = allowed.min(longest + loaded.map_or(0, |old| old.rules.len()));
        monitor.progress.rule_count = most_rules;
        let explorer = Explorer::new(settings, problem, monitor);
        Self { problem, settings, budget, limits, most_rules, explorer }
    }

    /// The best table for the budget.
    pub(crate) fn best(mut self) -> Result<Choice, Error> {
        let fresh = self.fresh()?;
        let choice = match &self.settings.loaded {
            Some(loaded) => self.mend(loaded, fresh)?,
            None => Choice { list: fresh, change: None },
        };
        let monitor = &mut self.explorer.monitor;
        monitor.progress.rule_count = choice.list.rules.len();
        // The search is over, whatever the observer answers.
        _ = monitor.report_share(1.0);
        Ok(choice)
    }

    /// The best table for each number of rules that lowers the estimate.
    pub(crate) fn curve(mut self) -> Result<Vec<Choice>, Error> {
        let mut candidates = self.explorer.fresh(self.limits)?;
        candidates.shared_sort_by_key(|list| list.rules.len());
        let mut points: Vec<&Candidate> = Vec::new();
        for alike in candidates.chunk_by(|a, b| a.rules.len() == b.rules.len()) {
            let best = self.closest(alike);
            if points.last().is_none_or(|last| best.expected_error < last.expected_error - EXACT) {
                points.push(best);
            }
        }
        // Each point takes an exact count. If those are too many, the points thin out from the
        // last.
        let stride = points.len().div_ceil(self.most_counts());
        let mut curve = Vec::new();
        for list in points.into_iter().rev().step_by(stride).rev() {
            curve.push(Choice { list: self.counted(list.clone())?, change: None });
        }
        Ok(curve)
    }

    /// The best table for the budget that owes nothing to a loaded one, with exact shares.
    fn fresh(&mut self) -> Result<Candidate, Error> {
        let candidates = self.explorer.fresh(self.limits)?;
        if let Budget::Error(error) = self.budget {
            return self.shortest_within(error, candidates);
        }
        self.served(self.closest(&candidates).clone(), &self.service())
    }

    /// The limits within which a fresh list gets rules for targets without traffic.
    fn service(&self) -> Service<'a> {
        Service {
            problem: self.problem,
            settings: self.settings,
            most_rules: self.limits.rules,
            loaded: &[],
            is_protected: &[],
        }
    }

    /// The list with exact shares, and with its spare rules spent on starved targets if an exact
    /// count shows no harm in that.
    fn served(&self, list: Candidate, service: &Service) -> Result<Candidate, Error> {
        let goal = self.problem.goal;
        let list = self.counted(list)?;
        if goal.starved(&list.shares).next().is_none() {
            return Ok(list);
        }
        for alone in [false, true] {
            let Some(served) = service.serve_starved(&list, &service.rows(alone)) else { continue };
            let on_a_grid = service.on_a_grid(&served, &list);
            let starved = goal.starved(&served.shares).count();
            for served in on_a_grid.into_iter().chain([served]) {
                let served = self.counted(served)?;
                let is_no_worse = goal.error(&served.shares) <= goal.error(&list.shares) + EXACT;
                if is_no_worse && goal.starved(&served.shares).count() <= starved {
                    return Ok(served);
                }
            }
        }
        Ok(list)
    }

    /// The candidate with the lowest estimate. Estimates that are small enough count as equal.
    fn closest<'c>(&self, candidates: &'c [Candidate]) -> &'c Candidate {
        let cost = |list: &Candidate| list.expected_error.max(self.limits.enough);
        cheapest(self.problem.goal, candidates, &cost).expect("there is a blind table")
    }

    /// The candidate that is closest on the sample.
    fn closest_on_sample<'c>(&self, candidates: &'c [Candidate]) -> &'c Candidate {
        let goal = self.problem.goal;
        cheapest(goal, candidates, &|list| goal.error(&list.shares))
            .expect("there is a blind table")
    }

    /// The shortest list that is within `error`. Only if none of the `candidates` is, the beams fit
    /// the noise of the sample too.
    fn shortest_within(
        &mut self,
        error: f64,
        mut candidates: Vec<Candidate>,
    ) -> Result<Candidate, Error> {
        if let Some(list) = self.first_within(error, &candidates)? {
            return Ok(list);
        }
        if self.problem.sample.variance > 0.0 {
            candidates.extend(self.explorer.overfitted(Limits { enough: error, ..self.limits })?);
        }
        // A list with spare rules for its starved targets can be closer than any of those.
        let service = self.service();
        let closest = self.closest_on_sample(&candidates).clone();
        candidates.push(self.served(closest, &service)?);
        if let Some(list) = self.first_within(error, &candidates)? {
            return Ok(list);
        }
        let closest = self.counted(self.closest_on_sample(&candidates).clone())?;
        match self.problem.goal.error(&closest.shares) {
            least if least <= error + EXACT => Ok(closest),
            least => Err(Error::NotWithin { closest: least }),
        }
    }

    /// The shortest of the `candidates` that is within `error` on the given traffic, and is
    /// expected to stay so. If none is expected to, it is the shortest whose estimate is nearly the
    /// least.
    fn first_within(
        &self,
        error: f64,
        candidates: &[Candidate],
    ) -> Result<Option<Candidate>, Error> {
        let goal = self.problem.goal;
        let is_within = |list: &&Candidate| goal.error(&list.shares) <= error + EXACT;
        let mut within = Vec::from_iter(candidates.iter().filter(is_within));
        let least = within.iter().map(|list| list.expected_error).fold(f64::INFINITY, f64::min);
        within.retain(|list| list.expected_error <= allowed_estimate(error, least));
        within.shared_sort_by(|a, b| {
            a.rules.len().cmp(&b.rules.len()).then(a.expected_error.total_cmp(&b.expected_error))
        });
        self.first_confirmed(error, &within)
    }

    /// The first of these `lists` that an exact count shows to be within `error`. Only the first
    /// few are counted if the rows are many. The shares on the sample can be inexact after
    /// thinning, or for large networks under rules on the low bits.
    fn first_confirmed(
        &self,
        error: f64,
        lists: &[&Candidate],
    ) -> Result<Option<Candidate>, Error> {
        for &list in lists.iter().take(self.most_counts().div_ceil(4)) {
            let list = self.counted(list.clone())?;
            if self.problem.goal.error(&list.shares) <= error + EXACT {
                return Ok(Some(list));
            }
        }
        Ok(None)
    }

    fn most_counts(&self) -> usize {
        MOST_COUNTED_ROWS.div_ceil(self.problem.rows)
    }

    /// The list with its exact shares of the given traffic. If the sample has no variance, its
    /// exact error also replaces its estimate.
    fn counted(&self, mut list: Candidate) -> Result<Candidate, Error> {
        let goal = self.problem.goal;
        list.shares = self.problem.count(&list.rules, goal.targets())?;
        if self.problem.sample.variance == 0.0 {
            list.expected_error = goal.error(&list.shares);
        }
        Ok(list)
    }
}

/// The highest estimate that a list may have under an allowed `error`, if the `least` is known.
fn allowed_estimate(error: f64, least: f64) -> f64 {
    let allowed = if least <= error + EXACT { error } else { NEARLY_LEAST * least };
    allowed + EXACT
}

/// The error below which a search with a budget stops, for traffic with this `noise`.
fn negligible_error(noise: f64) -> f64 {
    EXACT.max(WITH_BUDGET * noise)
}
