//! Budgets for tables that must meet a further condition, such as one range for each target.

use std::collections::HashMap;

use tcam_core::internal::SharedSort;
use tcam_core::{BigUint, Fraction, Partition, Table, Target, Width, Word};

use crate::ideal::Ideal;
use crate::{Approximation, Error, Metric, Weights, neighbors};

/// How many tables are built for the partitions near the weights, times the number of targets.
const MOST_NEARBY_TABLES: usize = 4096;

/// A table that meets a budget and a further condition, from [`Weights::closest_with`] or
/// [`Weights::smallest_with`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Realized<A: Word> {
    approximation: Approximation<A>,
    table: Table<A, Target>,
    lower_bound: usize,
    is_optimal: bool,
}

impl<A: Word> Realized<A> {
    /// Its partition and its error. The table of an `Approximation` is the smallest without the
    /// condition, and so mostly not [`table`](Self::table).
    pub fn approximation(&self) -> &Approximation<A> {
        &self.approximation
    }

    /// The table.
    pub fn table(&self) -> &Table<A, Target> {
        &self.table
    }

    /// The table, without a copy.
    pub fn into_table(self) -> Table<A, Target> {
        self.table
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// No table that meets the condition has fewer rules than this, if it is within the error that
    /// was asked for or, for a budget of rules, as close as this one.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// For a budget of rules, whether its error is proved the least. For a budget of error, whether
    /// its number of rules is. So a table can be optimal with more rules than the lower bound.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}

impl Weights {
    /// Like [`closest`](Self::closest), for tables that must meet a further condition.
    ///
    /// `realize` gives a small table for a partition that meets the condition, and the rules that
    /// every such table needs. Its first call is for the partition that is best without the
    /// condition. One rule must always meet it.
    ///
    /// The candidates are the closest partitions for fewer rules, those with round boundaries
    /// between their parts, and for a few targets all that are near the weights. The result is
    /// proved the closest if the condition costs nothing, or if the last were few enough to try
    /// all.
    ///
    /// # Cost
    /// O(log `rules` + log W) calls of `closest` and of `realize`, and for up to eight targets at
    /// most 4,096/k more of `realize`.
    ///
    /// # Errors
    /// If `rules` is zero. Also if `realize` breaks its contract: a table does not realize its
    /// partition or has fewer rules than its lower bound, or none is within the budget.
    ///
    /// ```
    /// # use tcam_approx::{Metric, Partition, Weights, Width};
    /// let in_order = |partition: &Partition<u32>| {
    ///     let table = tcam_segments::table(partition);
    ///     (table.clone(), table.len())
    /// };
    /// // Five rules meet these weights exactly, but not with one range for each target.
    /// let best = Weights::new([13u32, 13, 6])?.closest_with(Width::new(5)?, Metric::Max, 5, in_order)?;
    /// assert_eq!(best.approximation().error(Metric::Max).to_string(), "1/32");
    /// assert!(best.is_optimal());
    /// # Ok::<(), tcam_approx::Error>(())
    /// ```
    pub fn closest_with<A: Word>(
        &self,
        width: Width<A>,
        metric: Metric,
        rules: usize,
        realize: impl FnMut(&Partition<A>) -> (Table<A, Target>, usize),
    ) -> Result<Realized<A>, Error> {
        let mut search = Search::new(Ideal::new(self, width), metric, realize);
        let (partition, is_optimal) = search.closest(rules)?;
        let used = search.rules(&partition)?;
        if used > rules {
            return Err(Error::OverBudget { rules: used, budget: rules });
        }
        let error = Approximation::new(self, partition.clone()).error(metric);
        let lower_bound = self.smallest(width, metric, &error)?.rule_count();
        search.finish(partition, lower_bound, is_optimal)
    }

    /// Like [`smallest`](Self::smallest), for tables that must meet a further condition. It is a
    /// binary search over the budgets of [`closest_with`](Self::closest_with).
    ///
    /// # Errors
    /// If no table of this width is that close, or one from `realize` does not realize its
    /// partition or has fewer rules than its lower bound.
    pub fn smallest_with<A: Word>(
        &self,
        width: Width<A>,
        metric: Metric,
        error: &Fraction,
        realize: impl FnMut(&Partition<A>) -> (Table<A, Target>, usize),
    ) -> Result<Realized<A>, Error> {
        let free = self.smallest(width, metric, error)?;
        let mut search = Search::new(Ideal::new(self, width), metric, realize);
        let mut best = free.partition().clone();
        // Fewer rules than `low` were not enough, and fewer than `proved` cannot be.
        let mut low = free.rule_count();
        let mut proved = low;
        while low < search.rules(&best)? {
            let middle = low.midpoint(search.rules(&best)? - 1);
            let (found, is_closest) = search.closest(middle)?;
            if search.ideal.error(metric, &found) <= *error && search.rules(&found)? <= middle {
                best = found;
            } else {
                low = middle + 1;
                if is_closest {
                    proved = low;
                }
            }
        }
        let rules = search.rules(&best)?;
        let (closest, _) = search.closest(rules)?;
        if search.error(&closest) < search.error(&best) && search.rules(&closest)? <= rules {
            best = closest;
        }
        let is_optimal = search.rules(&best)? == proved;
        search.finish(best, proved, is_optimal)
    }
}

struct Search<A: Word, R> {
    ideal: Ideal<A>,
    metric: Metric,
    realize: R,
    /// What `realize` has given so far.
    known: HashMap<Partition<A>, Known<A>>,
}

struct Known<A: Word> {
    table: Table<A, Target>,
    lower_bound: usize,
}

impl<A: Word, R: FnMut(&Partition<A>) -> (Table<A, Target>, usize)> Search<A, R> {
    fn new(ideal: Ideal<A>, metric: Metric, realize: R) -> Self {
        Self { ideal, metric, realize, known: HashMap::new() }
    }

    fn error(&self, partition: &Partition<A>) -> BigUint {
        self.ideal.ticks_off(self.metric, partition)
    }

    /// The size of the caller's table for `partition`. The table is made once, and checked.
    fn rules(&mut self, partition: &Partition<A>) -> Result<usize, Error> {
        if let Some(known) = self.known.get(partition) {
            return Ok(known.table.len());
        }
        let (table, lower_bound) = (self.realize)(partition);
        let rules = table.len();
        if table.to_partition(partition.targets().len()).as_ref() != Ok(partition) {
            return Err(Error::WrongTable { partition: partition.to_string() });
        } else if lower_bound > rules {
            return Err(Error::WrongBound { rules, lower_bound });
        }
        self.known.insert(partition.clone(), Known { table, lower_bound });
        Ok(rules)
    }

    fn finish(
        mut self,
        partition: Partition<A>,
        lower_bound: usize,
        is_optimal: bool,
    ) -> Result<Realized<A>, Error> {
        self.rules(&partition)?;
        let Known { table, .. } = self.known.remove(&partition).expect("it has been realized");
        let approximation = Approximation::new(&self.ideal.weights, partition);
        Ok(Realized { approximation, table, lower_bound, is_optimal })
    }

    /// Keeps the better of `best` and `other`, if that is within the budget. Returns whether it is.
    fn offer(
        &mut self,
        best: &mut Partition<A>,
        other: Partition<A>,
        budget: usize,
    ) -> Result<bool, Error> {
        if tcam_bitmatcher::rule_count(&other) > budget || self.rules(&other)? > budget {
            return Ok(false);
        }
        if (self.error(&other), self.rules(&other)?) < (self.error(best), self.rules(best)?) {
            *best = other;
        }
        Ok(true)
    }

    /// The closest partition that was found within `budget`, and whether none is closer.
    fn closest(&mut self, budget: usize) -> Result<(Partition<A>, bool), Error> {
        let weights = self.ideal.weights.clone();
        let width = self.ideal.width;
        let metric = self.metric;
        let free = weights.closest(width, metric, budget)?;
        if self.rules(free.partition())? <= budget {
            return Ok((free.partition().clone(), true));
        }

        let mut best = self.ideal.one_rule();
        let mut fitting = 1;
        let mut too_many = free.rule_count();
        while fitting + 1 < too_many {
            let middle = fitting.midpoint(too_many);
            let candidate = weights.closest(width, metric, middle)?.partition().clone();
            if self.offer(&mut best, candidate, budget)? {
                fitting = middle;
            } else {
                too_many = middle;
            }
        }
        let mut too_fine = 0;
        let mut coarse = neighbors::STEPS_PER_BIT * (width.bits() + 1);
        while too_fine + 1 < coarse {
            let middle = too_fine.midpoint(coarse);
            let candidate = neighbors::with_round_boundaries(&self.ideal, middle);
            if self.offer(&mut best, candidate, budget)? {
                coarse = middle;
            } else {
                too_fine = middle;
            }
        }

        let is_complete = self.try_nearby(&mut best, budget)?;
        let is_closest = is_complete || self.error(&best) == self.error(free.partition());
        Ok((best, is_closest))
    }

    /// Tries the partitions that are no further off than `best`, the closest first. Returns whether
    /// that rules out all closer ones.
    fn try_nearby(&mut self, best: &mut Partition<A>, budget: usize) -> Result<bool, Error> {
        // A total error is half surplus and half deficit. Under an overload, no surplus and no
        // deficit exceeds that share of all traffic.
        let reach = self.error(best) >> u32::from(self.metric == Metric::Total);
        let Some((nearby, is_complete)) = neighbors::within(&self.ideal, &reach) else {
            return Ok(false);
        };
        let nearby =
            nearby.into_iter().filter(|other| tcam_bitmatcher::rule_count(other) <= budget);
        let mut nearby = Vec::from_iter(nearby.map(|other| (self.error(&other), other)));
        nearby.shared_sort_by(|a, b| a.0.cmp(&b.0));

        let most = MOST_NEARBY_TABLES / best.targets().len();
        let mut undecided = None;
        for (tried, (error, other)) in nearby.into_iter().enumerate() {
            if error > self.error(best) {
                break;
            } else if tried == most {
                undecided.get_or_insert(error);
                break;
            } else if !self.offer(best, other.clone(), budget)?
                && self.known[&other].lower_bound <= budget
            {
                undecided.get_or_insert(error);
            }
        }
        Ok(is_complete && undecided.is_none_or(|error| error >= self.error(best)))
    }
}
