//! The settings of a search, and its calls. Only this file is generic over the word.

use std::ops::ControlFlow;

use tcam_approx::{Metric, Weights};
use tcam_core::internal::Observer;
use tcam_core::{Count, Fraction, Progress, Target, Traffic, Word};
use tcam_masks::TernaryTable;
use tcam_masks::internal::Cube;

use crate::estimate::Estimator;
use crate::goal::{EXACT, Goal};
use crate::problem::Problem;
use crate::run::{Budget, Choice, Run};
use crate::sample::Sample;
use crate::settings::{Kind, Loaded, Settings};
use crate::space::{Rule, to_table};
use crate::{Error, Solution};

/// The memory grows with the square of the targets, and the time with that of the loaded rules.
const MOST_TARGETS: usize = 1024;
const MOST_LOADED_RULES: usize = 8192;

/// A search for rules that split measured traffic by weight.
///
/// Each call takes the traffic of one or more periods, of up to 128 bits, and up to 1,024 weights.
/// The result gives every address a target, seen or not, and depends only on the input and the
/// effort.
///
/// A beam search adds one rule at a time, for a forecast that keeps only as much of the sample's
/// unevenness as is more than noise. Niagara, from Kang and others, "Efficient Traffic Splitting on
/// Commodity Switches" (CoNEXT 2015), adds the one best rule at a time, for the traffic as it was
/// measured.
///
/// # Cost
/// O(n log n) time for n rows. The memory is bounded, because more than two million different rows
/// are thinned to a random sample; the shares of the result are still counted on all rows. The
/// search itself takes about [`effort`](Self::effort) steps on one thread for three rules per
/// target, and for hundreds of targets up to 60 times as many. It ends early once the error is far
/// below the noise.
///
/// ```
/// use tcam_traffic::{Metric, Origin, Search, Traffic, Weights, Width};
///
/// // All 3,000 clients are in 10.0.0.0/20, so any even split of the top bits gives one target everything.
/// let clients = (0..3000).map(|host| (0x0a00_0000 + host, 1));
/// let periods = [Traffic::from_addresses(Width::IPV4, clients)?];
///
/// let best = Search::new().run(&Weights::new([50, 30, 20])?, &periods, Metric::Max)?;
/// assert_eq!(best.origin(), Origin::Fitted);
/// assert!(best.traffic_error(Metric::Max) < 0.01 && best.expected_error() < 0.02);
/// # Ok::<(), tcam_traffic::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Search(Settings);

impl Search {
    /// The effort of [`new`](Self::new): about half a second.
    pub const DEFAULT_EFFORT: u64 = 100_000_000;

    /// A search for prefixes, with the default effort.
    pub fn new() -> Self {
        Self(Settings {
            effort: Self::DEFAULT_EFFORT,
            kind: Kind::Prefixes,
            loaded: None,
            spare_rules: None,
        })
    }

    /// Sets about how many steps it may take. Trying one rule for one target takes three.
    #[must_use]
    pub fn effort(self, steps: u64) -> Self {
        Self(Settings { effort: steps, ..self.0 })
    }

    /// The rules are prefixes from the lowest bit upwards, and not from the top.
    #[must_use]
    pub fn low_bits(self) -> Self {
        Self(Settings { kind: Kind::LowBits, ..self.0 })
    }

    /// The rules may match any bits, which includes both kinds of prefixes.
    #[must_use]
    pub fn ternary(self) -> Self {
        Self(Settings { kind: Kind::Ternary, ..self.0 })
    }

    /// Starts from the `loaded` table, and moves little traffic. Its targets are those of the new
    /// weights, and any past the last weight have left.
    ///
    /// A target that has less than its new share keeps every address, unless the budget is too
    /// tight for that: see [`Solution::taken_from_short`]. Beyond that, the search accepts 1% more
    /// error to spare 10% of the traffic a needless move. With [`smallest`](Self::smallest), it
    /// takes the table that moves least among those that it finds within the error.
    ///
    /// It can stay close to a table of its own kind of prefixes, and a ternary search also to any
    /// list on up to 16 bits. [`curve`](Self::curve) disregards the loaded table. Ask
    /// [`can_mend`](Self::can_mend) before you load the result.
    #[must_use]
    pub fn mend<A: Word>(self, loaded: &TernaryTable<A, Target>) -> Self {
        let rules = loaded
            .iter()
            .map(|rule| Rule { cube: Cube::of(&rule.pattern), target: rule.label.index() });
        let width = loaded.width();
        let is_whole = loaded.counts().is_ok_and(|counts| Count::total(counts) == width.size());
        Self(Settings {
            loaded: Some(Loaded { bits: width.bits(), rules: rules.collect(), is_whole }),
            ..self.0
        })
    }

    /// Whether the search can stay close to the table that was given to [`mend`](Self::mend). If it
    /// cannot, it makes a fresh table, and most clients move.
    pub fn can_mend(&self) -> bool {
        self.0.can_mend()
    }

    /// Lets [`mend`](Self::mend) use this many rules more than a fresh table, within any budget of
    /// rules. By default it may use that budget, or else twice the rules of a fresh table or as
    /// many as are loaded.
    #[must_use]
    pub fn spare_rules(self, rules: usize) -> Self {
        Self(Settings { spare_rules: Some(rules), ..self.0 })
    }

    /// A table with as many rules as the traffic supports. It stops where further rules would only
    /// fit noise or, for totals, at an error of 2^−17.
    ///
    /// # Errors
    /// If there is no period, the widths differ, or a limit is exceeded.
    pub fn run<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
    ) -> Result<Solution<A>, Error> {
        self.run_with(weights, periods, metric, |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), and calls `observer` many times a second. If the observer breaks,
    /// the search returns the best table so far.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_with<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution<A>, Error> {
        self.best(weights, periods, metric, Budget::None, &mut observer)
    }

    /// The table of at most `rules` rules with the lowest [estimate](Solution::expected_error) that
    /// it finds. For a fresh table, a larger budget never gives a higher estimate.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if `rules` is zero.
    pub fn closest<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        rules: usize,
    ) -> Result<Solution<A>, Error> {
        self.closest_with(weights, periods, metric, rules, |_| ControlFlow::Continue(()))
    }

    /// Like [`closest`](Self::closest), with an observer as in [`run_with`](Self::run_with).
    ///
    /// # Errors
    /// As for [`closest`](Self::closest).
    pub fn closest_with<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        rules: usize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution<A>, Error> {
        self.best(weights, periods, metric, Budget::Rules(rules), &mut observer)
    }

    /// The shortest table that it finds which is within `error` on the given traffic, and is
    /// expected to stay so. If the noise is too large for that, only the first holds, and
    /// [`expected_error`](Solution::expected_error) is above `error`.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if no table is found that is that close on the given traffic.
    pub fn smallest<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        error: &Fraction,
    ) -> Result<Solution<A>, Error> {
        self.smallest_with(weights, periods, metric, error, |_| ControlFlow::Continue(()))
    }

    /// Like [`smallest`](Self::smallest), with an observer as in [`run_with`](Self::run_with).
    ///
    /// # Errors
    /// As for [`smallest`](Self::smallest).
    pub fn smallest_with<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        error: &Fraction,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution<A>, Error> {
        let budget = Budget::Error(error.to_f64().min(f64::MAX));
        self.best(weights, periods, metric, budget, &mut observer)
    }

    /// The best table for each number of rules that lowers the expected error, up to `most_rules`.
    /// Unlike [`closest`](Self::closest), it spends no spare rules on targets without traffic. The
    /// search runs once for all of them. If there are many rules or millions of rows, some points
    /// are left out.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn curve<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        most_rules: usize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Solution<A>>, Error> {
        if most_rules == 0 {
            return Ok(Vec::new());
        }
        let budget = Budget::Rules(most_rules);
        self.solve(weights, periods, metric, budget, &mut observer, |run| run.curve())
    }

    fn best<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        budget: Budget,
        observer: Observer,
    ) -> Result<Solution<A>, Error> {
        if let Budget::Rules(0) = budget {
            return Err(tcam_approx::Error::NoRules.into());
        }
        let choose = |run: Run| Ok(vec![run.best()?]);
        Ok(self.solve(weights, periods, metric, budget, observer, choose)?.remove(0))
    }

    /// Prepares a run, and turns what `choose` makes of it into solutions.
    fn solve<A: Word>(
        &self,
        weights: &Weights,
        periods: &[Traffic<A>],
        metric: Metric,
        budget: Budget,
        observer: Observer,
        choose: fn(Run) -> Result<Vec<Choice>, Error>,
    ) -> Result<Vec<Solution<A>>, Error> {
        let width = periods.first().ok_or(tcam_core::Error::NoTraffic)?.width();
        let goal = Goal::new(weights, metric);
        self.check(width.bits(), goal.targets())?;
        let settings = self.0.for_targets(goal.targets());
        let sample = Sample::new(periods)?;
        let counter = |rules: &[Rule], targets: usize| {
            let list = to_table(width, rules);
            let mut by_period = Vec::new();
            for period in periods {
                let shares = list.shares(period)?;
                let share = |target| shares.get(&Target::new(target)).copied().unwrap_or(0.0);
                by_period.push((0..targets).map(share).collect());
            }
            Ok(by_period)
        };
        let problem = Problem {
            weights,
            goal: &goal,
            sample: &sample,
            estimator: Estimator::new(&goal, periods.len()),
            counter: &counter,
            rows: periods.iter().map(|period| period.rows().len()).sum(),
        };
        let choices = choose(Run::new(&problem, &settings, budget, &mut |now| observer(now)))?;

        let heaviest = sample.addresses().map(|row| row.share).fold(0.0, f64::max);
        let least_error = goal.least_error(heaviest);
        let mut solutions = Vec::new();
        for Choice { list, change } in choices {
            let error = goal.error(&list.shares);
            solutions.push(Solution {
                table: to_table(width, &list.rules),
                origin: list.origin,
                wanted: goal.shares.clone(),
                expected_error: list.expected_error,
                shares: list.shares,
                lower_bound: weights.fewest_served(metric, &Fraction::try_from(error + EXACT)?),
                is_optimal: error <= least_error + EXACT,
                moved: change.as_ref().map(|change| change.moved),
                loaded_error: change.as_ref().map(|change| change.loaded_error),
                taken_from_short: change.and_then(|change| change.taken_from_short),
            });
        }
        Ok(solutions)
    }

    fn check(&self, bits: u32, targets: usize) -> Result<(), Error> {
        let loaded_rules = self.0.loaded.as_ref().map_or(0, |loaded| loaded.rules.len());
        for (count, limit, unit) in [
            (bits as usize, u128::BITS as usize, "bits"),
            (targets, MOST_TARGETS, "targets"),
            (loaded_rules, MOST_LOADED_RULES, "loaded rules"),
        ] {
            if count > limit {
                return Err(Error::Limit { count, limit, unit });
            }
        }
        match &self.0.loaded {
            Some(loaded) if loaded.bits != bits => {
                Err(tcam_core::Error::WidthMismatch { expected: bits, found: loaded.bits }.into())
            }
            _ => Ok(()),
        }
    }
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}
