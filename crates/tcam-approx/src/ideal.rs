//! The real number of addresses that each target should have.
//!
//! Amounts of addresses are exact integers in *ticks*: an address is as many ticks as the weights
//! sum to, so a target should have its weight times 2^W ticks.

use std::cmp::Reverse;

use tcam_core::{BigUint, Count, Fraction, Partition, Width, Word};

use crate::Weights;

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
        (share.numerator() * (&self.weights.sum << self.width.bits())) / share.denominator()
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

    /// The partition with these parts, which sum to 2^W.
    pub(crate) fn partition(&self, parts: &[BigUint]) -> Partition<A> {
        let counts =
            parts.iter().map(|part| A::from_big(part).map_or(self.width.size(), Count::from));
        Partition::from_counts(counts).expect("the parts sum to 2^W")
    }

    /// How far `part` is from what the target `at` should have, in ticks.
    pub(crate) fn deviation(&self, at: usize, part: &BigUint) -> BigUint {
        let (wanted, real) =
            (&self.weights.whole[at] << self.width.bits(), part * &self.weights.sum);
        if wanted > real { wanted - real } else { real - wanted }
    }

    pub(crate) fn deviations(&self, partition: &Partition<A>) -> impl Iterator<Item = BigUint> {
        partition.parts().enumerate().map(|(at, part)| self.deviation(at, &part.into()))
    }
}
