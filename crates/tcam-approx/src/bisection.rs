//! The least error for a number of rules, in the metrics that judge by the worst target.
//!
//! In those, an error allows each part an interval, and a larger error never needs more rules. So a
//! binary search over the error finds the least one.

use tcam_core::{BigUint, Fraction, Partition, Word};

use crate::ideal::Ideal;
use crate::{Approximation, Metric};

pub(crate) trait Bisection<A: Word>: Send {
    fn ideal(&self) -> &Ideal<A>;

    fn metric(&self) -> Metric;

    /// A partition with the fewest rules among those within `ticks`, if there are any.
    fn simplest(&self, ticks: &BigUint) -> Option<Partition<A>>;

    /// The same for an exact error.
    fn simplest_within(&self, error: &Fraction) -> Option<Partition<A>>;

    /// The table of at most `rules` rules, at least one, with the least error.
    fn least_with(&self, rules: usize) -> Approximation<A> {
        self.improve(self.ideal().one_rule(), rules)
    }

    /// The next table on the curve: the smallest that beats `last`, made as good as it can be.
    fn next_after(&self, last: &Approximation<A>) -> Option<Approximation<A>> {
        let better = self.simplest(&self.below(last.partition())?)?;
        let rules = tcam_bitmatcher::rule_count(&better);
        Some(self.improve(better, rules))
    }

    fn ticks_off(&self, partition: &Partition<A>) -> BigUint {
        self.ideal().ticks_off(self.metric(), partition)
    }

    /// The largest error that `partition` misses, unless it is exact.
    fn below(&self, partition: &Partition<A>) -> Option<BigUint> {
        let ticks = self.ticks_off(partition);
        (ticks.bits() > 0).then(|| ticks - 1u32)
    }

    /// The table of at most `rules` rules with the least error, given one such table.
    ///
    /// A table of few rules is coarse, so few errors occur. Before each step it asks whether any is
    /// smaller at all, which mostly ends the search long before W steps.
    fn improve(&self, mut best: Partition<A>, rules: usize) -> Approximation<A> {
        let attempt = |ticks: &BigUint| {
            self.simplest(ticks).filter(|found| tcam_bitmatcher::rule_count(found) <= rules)
        };
        let mut too_small = BigUint::ZERO;
        while let Some(better) = self.below(&best).and_then(|ticks| attempt(&ticks)) {
            let middle = (&too_small + self.ticks_off(&better)) >> 1;
            if let Some(much_better) = attempt(&middle) {
                best = much_better;
            } else {
                best = better;
                too_small = middle;
            }
        }
        // Which of the tables with that error it is must not depend on the way there.
        let best = attempt(&self.ticks_off(&best)).unwrap_or(best);
        Approximation::new(&self.ideal().weights, best)
    }
}
