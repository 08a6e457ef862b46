//! The intervals that a maximum error allows.
//!
//! An error is a whole number of addresses plus some target's distance to a whole number. So an
//! error is held as that whole part, and the rank of one of at most 2k fractions.

use num_integer::Integer;
use tcam_core::internal::SharedSort;
use tcam_core::{BigUint, Fraction, Partition, Word};

use crate::Metric;
use crate::bisection::Bisection;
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
        fractions.shared_sort_by(Ord::cmp);
        fractions.dedup();
        let rank = |ticks: &BigUint| fractions.partition_point(|fraction| fraction < ticks);
        let want = |(floor, rest): (BigUint, BigUint)| Want {
            floor: A::from_big(&floor).unwrap_or_default(),
            down: rank(&rest),
            up: rank(&(address - &rest)),
        };
        let wants = splits.into_iter().map(|split| split.map(want)).collect();
        let one_rule = ideal.one_rule();
        let one_rule_error = Bound { addresses: A::ZERO, rank: 0 };
        let mut search = Self { ideal, fractions, wants, one_rule, one_rule_error };
        search.one_rule_error = search.bound(&search.ticks_off(&search.one_rule));
        search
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
}

impl<A: Word> Bisection<A> for MaxError<A> {
    fn ideal(&self) -> &Ideal<A> {
        &self.ideal
    }

    fn metric(&self) -> Metric {
        Metric::Max
    }

    fn simplest(&self, ticks: &BigUint) -> Option<Partition<A>> {
        let bound = self.bound(ticks);
        if bound >= self.one_rule_error {
            return Some(self.one_rule.clone());
        }
        let flag = |set: bool| A::from(u32::from(set));
        // A `low` wraps only for a want just below 2^W. No other part can then have an address, so
        // the intervals hold no partition either way.
        let intervals = self.wants.iter().map(|want| match want {
            None => Interval { low: A::ZERO, high: A::ZERO },
            Some(Want { floor, down, up }) => Interval {
                low: floor
                    .wrapping_plus(&flag(*down > bound.rank))
                    .saturating_minus(&bound.addresses),
                high: floor.plus(&bound.addresses).plus(&flag(*up <= bound.rank)),
            },
        });
        intervals::simplest(intervals.collect(), self.ideal.width.bits())
    }

    fn simplest_within(&self, error: &Fraction) -> Option<Partition<A>> {
        self.simplest(&self.ideal.to_ticks(error))
    }
}
