//! Trading ternary rules against error.

use std::ops::ControlFlow;

use tcam_approx::{Approximation, Metric, Weights};
use tcam_core::{Fraction, Sequence, Target, Width, Word};

use crate::records::Records;
use crate::window::beam::{self, Aim};
use crate::window::{MOST_BITS, Window};
use crate::{Error, Progress, Search, Stage, TernaryTable, bounds};
use tcam_core::internal::{Cache, Monitor, Observer};

/// A list that meets a budget of rules or of error, from [`Search::closest`] or
/// [`Search::smallest`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Budgeted<A: Word> {
    /// The list, unless it is the prefix table of the approximation.
    list: Option<TernaryTable<A, Target>>,
    /// That table as a list. A curve has thousands of them, so it is made only when it is asked
    /// for.
    prefixes: Cache<TernaryTable<A, Target>>,
    approximation: Approximation<A>,
    lower_bound: usize,
    is_optimal: bool,
}

impl<A: Word> Budgeted<A> {
    /// The list.
    pub fn table(&self) -> &TernaryTable<A, Target> {
        let prefixes = || self.prefixes.get_or_make(|| (&self.approximation.table()).into());
        self.list.as_ref().unwrap_or_else(prefixes)
    }

    /// The list, without a copy.
    pub fn into_table(self) -> TernaryTable<A, Target> {
        self.list.unwrap_or_else(|| (&self.approximation.table()).into())
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.list.as_ref().map_or(self.approximation.rule_count(), TernaryTable::len)
    }

    /// Its partition and its error. The table of an `Approximation` is one of prefixes, and mostly
    /// larger than this list.
    pub fn approximation(&self) -> &Approximation<A> {
        &self.approximation
    }

    /// No ternary list of this width has fewer rules than this, if it is within the error that was
    /// asked for or, for a budget of rules, as close as this one.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// For a budget of rules, whether its error is proved the least at this width. For a budget of
    /// error, whether its number of rules is. So a list can meet the lower bound and not be
    /// optimal.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

impl Search {
    /// The closest list of at most `rules` rules that it finds. It is never further off than the
    /// table of [`Weights::closest`], nor than the list for a smaller budget.
    ///
    /// ```
    /// use tcam_ternary::{Metric, Search, Weights, Width};
    ///
    /// // With four prefix rules, a share is off by 3%.
    /// let weights = Weights::new([47, 31, 22])?;
    /// let best = Search::new().closest(&weights, Width::<u32>::new(16)?, Metric::Max, 4)?;
    /// assert!(best.approximation().error(Metric::Max) <= "0.25%".parse()?);
    /// # Ok::<(), tcam_ternary::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `rules` is zero.
    pub fn closest<A: Word>(
        &self,
        weights: &Weights,
        width: Width<A>,
        metric: Metric,
        rules: usize,
    ) -> Result<Budgeted<A>, Error> {
        self.closest_with(weights, width, metric, rules, |_| ControlFlow::Continue(()))
    }

    /// Like [`closest`](Self::closest), with an observer as in [`run_with`](Self::run_with).
    ///
    /// # Errors
    /// If `rules` is zero.
    pub fn closest_with<A: Word>(
        &self,
        weights: &Weights,
        width: Width<A>,
        metric: Metric,
        rules: usize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Budgeted<A>, Error> {
        self.find(weights, width, metric, rules, 0.0, &mut observer).closest(rules)
    }

    /// The shortest list that it finds whose error is at most `error`. It never has more rules than
    /// the table of [`Weights::smallest`].
    ///
    /// # Errors
    /// If no table of this width is that close.
    pub fn smallest<A: Word>(
        &self,
        weights: &Weights,
        width: Width<A>,
        metric: Metric,
        error: &Fraction,
    ) -> Result<Budgeted<A>, Error> {
        self.smallest_with(weights, width, metric, error, |_| ControlFlow::Continue(()))
    }

    /// Like [`smallest`](Self::smallest), with an observer as in [`run_with`](Self::run_with).
    ///
    /// # Errors
    /// If no table of this width is that close.
    pub fn smallest_with<A: Word>(
        &self,
        weights: &Weights,
        width: Width<A>,
        metric: Metric,
        error: &Fraction,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Budgeted<A>, Error> {
        // The records judge by floats, so a list near the limit is left to the exact test below.
        const MARGIN: f64 = 1e-9;
        let prefix_rules = weights.smallest(width, metric, error)?.rule_count();
        let limit = error.to_f64();
        let found =
            self.find(weights, width, metric, prefix_rules, limit * (1.0 - MARGIN), &mut observer);
        let promising = found.records.within(limit * (1.0 + MARGIN) + f64::EPSILON);
        let lower_bound = bounds::for_error(weights, metric, error, prefix_rules);
        for rules in promising.chain([prefix_rules]) {
            let list = found.closest(rules)?;
            if list.approximation.error(metric) <= *error {
                return Ok(Budgeted {
                    lower_bound,
                    is_optimal: list.rule_count() == lower_bound,
                    ..list
                });
            }
        }
        unreachable!("the prefix table is within the error")
    }

    /// The results of [`closest`](Self::closest) for each number of rules that lowers the error, up
    /// to `most_rules` or the least error of this width. The search runs once for all of them.
    pub fn curve<A: Word, O: FnMut(Progress) -> ControlFlow<()>>(
        &self,
        weights: &Weights,
        width: Width<A>,
        metric: Metric,
        most_rules: usize,
        mut observer: O,
    ) -> impl Iterator<Item = Budgeted<A>> + use<A, O> {
        let found = self.find(weights, width, metric, most_rules, 0.0, &mut observer);
        let mut tables = weights.curve(width, metric).peekable();
        let mut prefixes = None;
        let mut budgets = 1..=most_rules;
        let mut previous = None;
        std::iter::from_fn(move || {
            while previous.as_ref() != Some(&found.least_error) {
                let rules = budgets.next()?;
                prefixes = tables.next_if(|table| table.rule_count() <= rules).or(prefixes.take());
                let list = found.beside(prefixes.clone()?, rules).ok()?;
                let error = list.approximation.error(metric);
                if previous.as_ref().is_none_or(|previous| error < *previous) {
                    previous = Some(error);
                    return Some(list);
                }
            }
            None
        })
    }

    /// Runs the beams, up to `most_rules` rules or an error that is small `enough`.
    fn find<A: Word>(
        &self,
        weights: &Weights,
        width: Width<A>,
        metric: Metric,
        most_rules: usize,
        enough: f64,
        observer: Observer,
    ) -> Found<A> {
        let bits = Width::new(width.bits().min(MOST_BITS)).expect("the window fits 64 bits");
        let window = Window::new(weights.scale(bits).partition());
        // Each target needs at most one prefix for each bit.
        let longest = weights.shares().len().saturating_mul(width.bits().max(1) as usize);
        let mut records = Records::new(weights, &window, metric, most_rules, longest, enough);
        let ladder = beam::ladder(&window, self.effort);
        let mut monitor =
            Monitor::planning(observer, Stage::Beam, ladder.iter().sum::<u64>().saturating_mul(2));
        let beams = ladder.into_iter().flat_map(|steps| [(Aim::Exact, steps), (Aim::Close, steps)]);
        for (aim, steps) in beams {
            if beam::run(&window, aim, steps, &mut records, &mut monitor).is_err() {
                break;
            }
        }
        let least_error = weights.least_error(width, metric);
        let error = |rules| Some(weights.closest(width, metric, rules).ok()?.error(metric));
        let few_prefixes = (1..=2).filter_map(error).collect();
        Found {
            weights: weights.clone(),
            width,
            metric,
            least_error,
            few_prefixes,
            window,
            records,
        }
    }
}

/// What the beams have found for some weights.
struct Found<A> {
    weights: Weights,
    width: Width<A>,
    metric: Metric,
    /// The error that no table of this width is below.
    least_error: Fraction,
    /// The least errors of one and of two prefix rules.
    few_prefixes: Vec<Fraction>,
    window: Window,
    records: Records,
}

impl<A: Word> Found<A> {
    /// The better of the best record and the best prefix table, within a budget of `rules`.
    fn closest(&self, rules: usize) -> Result<Budgeted<A>, Error> {
        self.beside(self.weights.closest(self.width, self.metric, rules)?, rules)
    }

    /// Like [`closest`](Self::closest), given the best prefix table.
    fn beside(
        &self,
        mut approximation: Approximation<A>,
        rules: usize,
    ) -> Result<Budgeted<A>, Error> {
        let Self { ref weights, width, metric, .. } = *self;
        let mut found = None;
        let countable = |lines| self.window.table(width, lines, &Sequence::default());
        let records = self.records.best_first(rules, approximation.error(metric).to_f64());
        if let Some(list) = records.into_iter().find_map(countable) {
            let other = Approximation::new(weights, list.to_partition(weights.shares().len())?);
            if (other.error(metric), list.len())
                < (approximation.error(metric), approximation.rule_count())
            {
                approximation = other;
                found = Some(list);
            }
        }
        let error = approximation.error(metric);
        let prefix_rules = 1 + self.few_prefixes.iter().filter(|least| **least > error).count();
        Ok(Budgeted {
            list: found,
            prefixes: Cache::default(),
            approximation,
            lower_bound: bounds::for_error(weights, metric, &error, prefix_rules),
            // Two ternary rules can do no more than two prefixes.
            is_optimal: error == self.least_error || rules <= 2,
        })
    }
}
