//! The real number of addresses that each target should have.
//!
//! Amounts of addresses are exact integers in *ticks*: an address is as many ticks as the weights
//! sum to, so a target should have its weight times 2^W ticks.

use std::cmp::Reverse;

use num_integer::Integer;
use tcam_core::{BigUint, Count, Fraction, Partition, Width, Word};

use crate::{Approximation, Weights};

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

    pub(crate) fn approximation(&self, partition: Partition<A>) -> Approximation<A> {
        Approximation::new(&self.weights, partition)
    }
}

/// How far each part is from what it should be, in ticks.
pub(crate) fn deviations<A: Word>(
    weights: &Weights,
    partition: &Partition<A>,
) -> impl Iterator<Item = BigUint> {
    weights.whole.iter().zip(partition.parts()).map(|(weight, part)| {
        distance(&(weight << partition.width().bits()), &(BigUint::from(part) * &weights.sum))
    })
}

pub(crate) fn distance(a: &BigUint, b: &BigUint) -> BigUint {
    a.max(b) - a.min(b)
}

/// Rounds every part of 2^`bits` down, and then those with the largest remainders up.
pub(crate) fn largest_remainder(weights: &Weights, bits: u32) -> Vec<BigUint> {
    let (mut parts, remainders): (Vec<_>, Vec<_>) =
        weights.whole.iter().map(|weight| (weight << bits).div_rem(&weights.sum)).unzip();
    let spare = remainders.iter().sum::<BigUint>() / &weights.sum;
    let spare = usize::try_from(spare).expect("each remainder is below one address");
    let mut ranks: Vec<usize> = (0..parts.len()).collect();
    ranks.select_nth_unstable_by_key(spare, |&at| {
        (Reverse(&remainders[at]), parts[at].bits() > 0, at)
    });
    ranks[..spare].iter().for_each(|&at| parts[at] += 1u32);
    parts
}
