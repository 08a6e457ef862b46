//! A search that starts from a loaded table, and moves little traffic.
//!
//! A target is *short* if the loaded table gives it less of the given traffic than it should get.
//! The search first looks among the *gentle* lists, which take no address from a short target. It
//! looks further only if the limit of rules, or an allowed error, rules out a good gentle one.

use tcam_core::internal::SharedSort;

use super::transition::Transition;
use super::{Budget, Choice, Run, allowed_estimate, negligible_error};
use crate::beam::Task;
use crate::candidate::{Candidate, Limits, Movement, cheapest};
use crate::goal::{COST_OF_WASTE, EXACT, Goal};
use crate::serve::Service;
use crate::settings::{Kind, Loaded};
use crate::space::Baseline;
use crate::{Error, Origin};

/// Within an allowed error, the beams also aim at shares that use this part of it, and so move
/// less.
const USED_ERROR: f64 = 0.8;
/// At the limit of rules, a list that is not gentle must cost less than this part of the gentle
/// one.
const WORTH_A_LOSS: f64 = 2.0 / 3.0;

/// What a result changes in the loaded table. Each number is a share of the given traffic.
pub(crate) struct Change {
    pub(crate) loaded_error: f64,
    pub(crate) moved: f64,
    /// What it takes from short targets, unless it is gentle.
    pub(crate) taken_from_short: Option<f64>,
}

/// The loaded table, and how a new list may differ from it.
struct Mending<'a> {
    loaded: &'a Loaded,
    /// The share of each target in the loaded table, and last the share that no rule matches.
    old_shares: &'a [f64],
    transition: Transition<'a>,
    limits: Limits,
}

impl Run<'_> {
    /// The best of the `loaded` table, the lists that the beams make of it, and the `fresh` one.
    pub(super) fn mend(&mut self, loaded: &Loaded, fresh: Candidate) -> Result<Choice, Error> {
        let problem = self.problem;
        let goal = problem.goal;
        let last_target = loaded.rules.iter().map(|rule| rule.target).max().unwrap_or(0);
        let mut old_shares = problem.count(&loaded.rules, goal.targets().max(last_target + 1))?;
        old_shares.push((1.0 - old_shares.iter().sum::<f64>()).max(0.0));
        let is_short = |(target, share): (usize, &f64)| *share < goal.wanted(target) - EXACT;
        let is_short = Vec::from_iter(old_shares.iter().enumerate().map(is_short));
        let mending = Mending {
            loaded,
            old_shares: &old_shares,
            transition: Transition { problem, old: &loaded.rules, is_short: &is_short },
            limits: Limits { rules: self.most_rules_for_mending(loaded, &fresh), ..self.limits },
        };

        let list = self.best_mended(&mending, fresh)?;
        let moved = mending.transition.traffic(&list.rules)?;
        let is_gentle = !mending.transition.takes_from_short(&list.rules);
        let change = Change {
            loaded_error: goal.error(&old_shares),
            moved: moved.all,
            taken_from_short: (!is_gentle).then_some(moved.from_short_targets),
        };
        Ok(Choice { list, change: Some(change) })
    }

    fn most_rules_for_mending(&self, loaded: &Loaded, fresh: &Candidate) -> usize {
        let fewest = fresh.rules.len();
        let allowed = match (self.settings.spare_rules, self.budget) {
            (Some(spare), _) => fewest.saturating_add(spare),
            (None, Budget::Rules(rules)) => rules,
            (None, _) => loaded.rules.len().max(2 * fewest),
        };
        allowed.min(self.most_rules)
    }

    fn best_mended(&mut self, mending: &Mending, mut fresh: Candidate) -> Result<Candidate, Error> {
        let Mending { loaded, transition, limits, old_shares } = mending;
        let goal = self.problem.goal;
        let mut gentle = Vec::new();
        if self.may_stay(mending) {
            if !transition.moves_any(&fresh.rules) {
                return Ok(Candidate {
                    rules: loaded.rules.clone(),
                    origin: Origin::Loaded,
                    ..fresh
                });
            }
            let given = &old_shares[..goal.targets()];
            let (as_it_is, expected) = self.explorer.loaded(&loaded.rules, given)?;
            if self.is_close_enough(&expected) {
                return self.finished(mending, as_it_is);
            }
            gentle.push(as_it_is);
        }

        let moved = transition.traffic(&fresh.rules)?.all;
        let waste = moved - (goal.deficit(old_shares) - goal.deficit(&fresh.shares));
        fresh.movement = Movement { moved, waste };
        if !transition.takes_from_short(&fresh.rules) {
            gentle.push(fresh.clone());
        }
        gentle.extend(self.beams(mending, transition.is_short)?);
        let gentle = self.pick(&gentle, &fresh)?;
        let is_finished = !self.explorer.monitor.is_halted();
        if let Some(list) = &gentle {
            let has_room = is_finished && list.rules.len() < limits.rules;
            if has_room || matches!(self.budget, Budget::Error(_)) {
                return self.finished(mending, list.clone());
            }
        }

        let mut others = self.beams(mending, &[])?;
        others.push(fresh.clone());
        let other = self.pick(&others, &fresh)?.unwrap_or(fresh);
        let gentle = gentle.filter(|list| WORTH_A_LOSS * self.cost(list) <= self.cost(&other));
        self.finished(mending, gentle.unwrap_or(other))
    }

    /// Whether the loaded table could be the result: a split of the right kind and size, among
    /// targets that have a weight.
    fn may_stay(&self, mending: &Mending) -> bool {
        let Loaded { rules, is_whole, .. } = mending.loaded;
        *is_whole
            && rules.len() <= mending.limits.rules
            && (self.settings.kind == Kind::Ternary || self.settings.can_mend())
            && rules.iter().all(|rule| self.problem.goal.serves(rule.target))
    }

    /// Whether a loaded table for which the forecast has these `shares` needs no change. A table
    /// that is off by no more than the noise may well be right, so changing it would move traffic
    /// for nothing. An allowed error is checked later, as it is for every list.
    fn is_close_enough(&self, shares: &[f64]) -> bool {
        let goal = self.problem.goal;
        !matches!(self.budget, Budget::Error(_))
            && goal.error(shares) <= self.limits.enough.max(self.problem.noise())
            && goal.neglect(shares) == 0.0
    }

    /// The lists that the beams make of the loaded table, without taking an address from a target
    /// that `is_protected`.
    fn beams(&mut self, mending: &Mending, is_protected: &[bool]) -> Result<Vec<Candidate>, Error> {
        let nearer = self.nearer_goal(mending.old_shares);
        let fine = negligible_error(self.problem.noise());
        let mut aims = vec![(self.problem.goal, mending.limits)];
        aims.extend(nearer.as_ref().map(|goal| (goal, Limits { enough: fine, ..mending.limits })));

        let mut candidates = Vec::new();
        for (goal, limits) in aims {
            let deficit = goal.deficit(mending.old_shares);
            let baseline = Baseline { rules: &mending.loaded.rules, deficit, is_protected };
            let task = Task { goal, baseline: Some(&baseline), limits };
            candidates.extend(self.explorer.mended(&task)?);
        }
        Ok(candidates)
    }

    /// For a budget of error, shares between the `old` and the wanted ones that are still within
    /// it. There are none if a target with traffic leaves.
    fn nearer_goal(&self, old: &[f64]) -> Option<Goal> {
        let Budget::Error(error) = self.budget else { return None };
        let goal = self.problem.goal;
        let staying: f64 = (0..old.len()).filter(|&at| goal.serves(at)).map(|at| old[at]).sum();
        // Each metric grows linearly along the way from the wanted shares to the old ones.
        let way = USED_ERROR * (error - self.problem.noise()) / goal.error(old);
        if staying < 1.0 - EXACT || !(EXACT..1.0).contains(&way) {
            return None;
        }
        let between = |(target, new): (usize, &f64)| match goal.serves(target) {
            true => new + way * (old[target] - new),
            false => 0.0,
        };
        let shares = goal.shares.iter().enumerate().map(between).collect();
        Some(Goal { shares, metric: goal.metric })
    }

    /// The best of the `candidates`. With an allowed error, it is the one that moves least among
    /// those within it. If the `fresh` table's estimate is above that error, a candidate's estimate
    /// may be nearly as high. Its error on the given traffic must still be within it.
    fn pick(
        &self,
        candidates: &[Candidate],
        fresh: &Candidate,
    ) -> Result<Option<Candidate>, Error> {
        let goal = self.problem.goal;
        let Budget::Error(error) = self.budget else {
            return Ok(cheapest(goal, candidates, &|list| self.cost(list)).cloned());
        };
        let allowed = allowed_estimate(error, fresh.expected_error);
        let mut within = Vec::from_iter(candidates.iter().filter(|list| {
            goal.error(&list.shares) <= error + EXACT && list.expected_error <= allowed
        }));
        within.shared_sort_by(|a, b| a.movement.moved.total_cmp(&b.movement.moved));
        self.first_confirmed(error, &within)
    }

    /// What a list costs without a budget of error: its estimate, and its needless moves.
    fn cost(&self, list: &Candidate) -> f64 {
        list.expected_error.max(self.limits.enough) + COST_OF_WASTE * list.movement.waste
    }

    /// The chosen list, with its spare rules spent on starved targets, and with exact shares.
    fn finished(&self, mending: &Mending, list: Candidate) -> Result<Candidate, Error> {
        if let Budget::Error(_) = self.budget {
            return self.counted(list);
        }
        let service = Service {
            most_rules: mending.limits.rules,
            loaded: &mending.loaded.rules,
            is_protected: mending.transition.is_short,
            ..self.service()
        };
        self.served(list, &service)
    }
}
