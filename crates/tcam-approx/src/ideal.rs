//! The real number of addresses that each target should have.
//!
//! Amounts of addresses are exact integers in *ticks*: an address is as many ticks as the weights
//! sum to, so a target should have its weight times 2^W ticks.

use std::cmp::Reverse;

use num_integer::Integer;
use tcam_core::{BigUint, Count, Fraction, Partition, Width, Word};

use crate::{Metric, Weights};

pub(crate) struct Ideal<A> {
    pub(crate) weights: Weights,
    pub(crate) width: Width<A>,
}

impl<A: Word> Ideal<A> {
    pub(crate) fn new(weights: &Weights, width: Width<A>) -> Self {
        Self { weights: weights.clone(), width }
    }

    /// What each target should have, in ticks.
    pub(crate) fn ticks(&self) -> impl Iterator<Item = BigUint> {
        self.weights.whole.iter().map(|weight| weight << self.width.bits())
    }

    /// A share of all traffic in ticks, rounded down.
    pub(crate) fn to_ticks(&self, share: &Fraction) -> BigUint {
        share.numerator() * self.all_ticks() / share.denominator()
    }

    /// All traffic in ticks.
    pub(crate) fn all_ticks(&self) -> BigUint {
        &self.weights.sum << self.width.bits()
    }

    /// The first of the targets with the largest weight.
    pub(crate) fn heaviest(&self) -> usize {
        let weights = self.weights.whole.iter().enumerate();
        weights.min_by_key(|(_, weight)| Reverse(*weight)).map_or(0, |(index, _)| index)
    }

    /// The parts of the best table of one rule.
    pub(crate) fn all_to_heaviest(&self) -> Vec<BigUint> {
        let mut parts = vec![BigUint::ZERO; self.weights.whole.len()];
        parts[self.heaviest()] = self.width.size().into();
        parts
    }

    /// That table's partition.
    pub(crate) fn one_rule(&self) -> Partition<A> {
        self.partition(&self.all_to_heaviest())
    }

    /// The partition with these parts, which sum to 2^W.
    pub(crate) fn partition(&self, parts: &[BigUint]) -> Partition<A> {
        let counts =
            parts.iter().map(|part| A::from_big(part).map_or(self.width.size(), Count::from));
        Partition::from_counts(counts).expect("the parts sum to 2^W")
    }

    /// How far `part` is from what the target `at` should have, in ticks.
    pub(crate) fn deviation(&self, at: usize, part: &BigUint) -> BigUint {
        let wanted = &self.weights.whole[at] << self.width.bits();
        let real = part * &self.weights.sum;
        if wanted > real { wanted - real } else { real - wanted }
    }

    /// The exact error of a partition.
    pub(crate) fn error(&self, metric: Metric, partition: &Partition<A>) -> Fraction {
        let error = match metric {
            Metric::Max | Metric::Total => {
                Fraction::new(self.ticks_off(metric, partition), self.all_ticks())
            }
            Metric::Overload => {
                let (part, weight) = self.most_loaded(partition);
                let wanted = weight << self.width.bits();
                Fraction::new(part * &self.weights.sum - &wanted, wanted)
            }
        };
        error.expect("the denominator is positive")
    }

    /// The error in ticks. An overload is rounded up, which keeps the order of any two, since
    /// different ones are at least a tick apart.
    pub(crate) fn ticks_off(&self, metric: Metric, partition: &Partition<A>) -> BigUint {
        let deviations =
            partition.parts().enumerate().map(|(at, part)| self.deviation(at, &part.into()));
        match metric {
            Metric::Max => deviations.max().unwrap_or_default(),
            Metric::Total => deviations.sum(),
            Metric::Overload => {
                let (part, weight) = self.most_loaded(partition);
                (part * &self.weights.sum * &self.weights.sum).div_ceil(weight) - self.all_ticks()
            }
        }
    }

    /// The part and the weight of a target that has the most addresses for its weight.
    fn most_loaded(&self, partition: &Partition<A>) -> (BigUint, &BigUint) {
        let targets = partition.parts().map(BigUint::from).zip(self.weights.whole.iter());
        let weighted = targets.filter(|(_, weight)| weight.bits() > 0);
        weighted.max_by(|a, b| (&a.0 * b.1).cmp(&(&b.0 * a.1))).expect("some weight is positive")
    }
}
