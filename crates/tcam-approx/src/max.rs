//! The least maximum error: a search over the errors that a partition can have.
//!
//! An error is a whole number of addresses plus some target's distance to a whole number. So an
//! error is held as that whole part, and the rank of one of at most 2k fractions.

use num_integer::Integer;
use tcam_core::{BigUint, Partition, Word};

use crate::Approximation;
use crate::ideal::Ideal;
use crate::intervals::{self, Interval};

/// An error of `addresses` plus one of the fractions, by its rank.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Bound<A> {
    addresses: A,
    rank: usize,
}

/// What a target with a positive weight should have.
struct Want<A> {
    floor: A,
    /// The ranks of its distances to `floor` and to `floor + 1`.
    down: usize,
    up: usize,
}

pub(crate) struct MaxError<A: Word> {
    ideal: Ideal<A>,
    /// The distances to whole numbers in ticks, ascending from zero.
    fractions: Vec<BigUint>,
    wants: Vec<Option<Want<A>>>,
    one_rule: Partition<A>,
    /// The error of `one_rule`. Within any smaller error, no part reaches 2^W.
    one_rule_error: Bound<A>,
}

impl<A: Word> MaxError<A> {
    pub(crate) fn new(ideal: Ideal<A>) -> Self {
        let address = &ideal.weights.sum;
        let splits: Vec<_> =
            ideal.ticks().map(|ticks| (ticks.bits() > 0).then(|| ticks.div_rem(address))).collect();
        let distances =
            splits.iter().flatten().flat_map(|(_, rest)| [rest.clone(), address - rest]);
        let mut fractions: Vec<_> =
            distances.filter(|d| d < address).chain([BigUint::ZERO]).collect();
        fractions.sort_unstable();
        fractions.dedup();
        let rank = |ticks: &BigUint| fractions.partition_point(|fraction| fraction < ticks);
        let want = |(floor, rest): (BigUint, BigUint)| Want {
            floor: A::from_big(&floor).unwrap_or_default(),
            down: rank(&rest),
            up: rank(&(address - &rest)),
        };
        let wants = splits.into_iter().map(|split| split.map(want)).collect();
        let one_rule = ideal.partition(&ideal.all_to_heaviest());
        let one_rule_error = Bound { addresses: A::ZERO, rank: 0 };
        let mut search = Self { ideal, fractions, wants, one_rule, one_rule_error };
        search.one_rule_error = search.bound(&search.ticks_off(&search.one_rule));
        search
    }

    fn ticks_off(&self, partition: &Partition<A>) -> BigUint {
        self.ideal.deviations(partition).max().unwrap_or_default()
    }

    /// The largest bound that is at most `ticks`.
    fn bound(&self, ticks: &BigUint) -> Bound<A> {
        let (addresses, rest) = ticks.div_rem(&self.ideal.weights.sum);
        match A::from_big(&addresses) {
            Some(addresses) => {
                Bound { addresses, rank: self.fractions.partition_point(|f| *f <= rest) - 1 }
            }
            None => self.one_rule_error.clone(),
        }
    }

    /// A partition with the fewest rules among those within `bound`, if there are any.
    fn simplest(&self, bound: &Bound<A>) -> Option<Partition<A>> {
        if *bound >= self.one_rule_error {
            return Some(self.one_rule.clone());
        }
        let flag = |set: bool| A::from(u32::from(set));
        let intervals = self.wants.iter().map(|want| match want {
            None => Interval { low: A::ZERO, high: A::ZERO },
            Some(Want { floor, down, up }) => Interval {
                low: floor.plus(&flag(*down > bound.rank)).minus(&bound.addresses),
                high: floor.plus(&bound.addresses).plus(&flag(*up <= bound.rank)),
            },
        });
        intervals::simplest(intervals.collect(), self.ideal.width.bits())
    }

    /// The fewest rules within an error of `ticks`, if any table is.
    pub(crate) fn fewest_rules(&self, ticks: &BigUint) -> Option<usize> {
        self.simplest(&self.bound(ticks)).as_ref().map(tcam_bitmatcher::rule_count)
    }

    /// The table of at most `rules` rules, at least one, with the least error.
    pub(crate) fn least_with(&self, rules: usize) -> Approximation<A> {
        self.improve(self.one_rule.clone(), rules)
    }

    /// The next table on the curve: the smallest that beats `last`, made as good as it can be.
    pub(crate) fn next_after(&self, last: &Approximation<A>) -> Option<Approximation<A>> {
        let better = self.simplest(&self.below(last.partition())?)?;
        let rules = tcam_bitmatcher::rule_count(&better);
        Some(self.improve(better, rules))
    }

    /// The largest bound that `partition` misses, unless it is exact.
    fn below(&self, partition: &Partition<A>) -> Option<Bound<A>> {
        Some(self.ticks_off(partition))
            .filter(|ticks| ticks.bits() > 0)
            .map(|ticks| self.bound(&(ticks - 1u32)))
    }

    /// The table of at most `rules` rules with the least error, given one such table.
    ///
    /// It bisects the error. A table of few rules is coarse, so few errors occur: before each step
    /// it asks whether any is smaller at all, which mostly ends the search long before W steps.
    fn improve(&self, mut best: Partition<A>, rules: usize) -> Approximation<A> {
        let attempt = |bound: &Bound<A>| {
            self.simplest(bound).filter(|found| tcam_bitmatcher::rule_count(found) <= rules)
        };
        let mut too_small = BigUint::ZERO;
        while let Some(better) = self.below(&best).and_then(|bound| attempt(&bound)) {
            let middle = (&too_small + self.ticks_off(&better)) >> 1;
            best = attempt(&self.bound(&middle)).unwrap_or_else(|| {
                too_small = middle;
                better
            });
        }
        // Which of the tables with that error it is must not depend on the way there.
        let best = attempt(&self.bound(&self.ticks_off(&best))).unwrap_or(best);
        Approximation::new(&self.ideal.weights, best)
    }
}
