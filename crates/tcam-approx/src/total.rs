//! The least total error: Niagara on real weights, one rule at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tcam_core::{BigUint, Word};

use crate::Approximation;
use crate::ideal::{Ideal, distance};

/// Targets by their error in ticks, the earliest first among equals.
type Errors = BinaryHeap<(BigUint, Reverse<usize>)>;

pub(crate) struct Niagara<A> {
    ideal: Ideal<A>,
    parts: Vec<BigUint>,
    surpluses: Errors,
    deficits: Errors,
    error: BigUint,
}

impl<A: Word> Niagara<A> {
    /// The table of one rule.
    pub(crate) fn new(ideal: Ideal<A>) -> Self {
        let owner = Reverse(ideal.heaviest());
        let wants = ideal.ticks().zip((0..).map(Reverse));
        let deficits: Errors =
            wants.filter(|(ticks, at)| ticks.bits() > 0 && *at != owner).collect();
        let surplus: BigUint = deficits.iter().map(|(ticks, _)| ticks).sum();
        let (parts, error) = (ideal.all_to_heaviest(), &surplus << 1);
        Self { ideal, parts, surpluses: [(surplus, owner)].into(), deficits, error }
    }

    /// The total error in ticks.
    pub(crate) fn error(&self) -> &BigUint {
        &self.error
    }

    pub(crate) fn approximation(&self) -> Approximation<A> {
        self.ideal.approximation(self.ideal.partition(&self.parts))
    }

    /// Moves the best block from the largest surplus to the largest deficit, unless no block helps.
    pub(crate) fn add_rule(&mut self) -> bool {
        let (Some((surplus, _)), Some((deficit, _))) =
            (self.surpluses.peek(), self.deficits.peek())
        else {
            return false;
        };
        // The best block is the largest that fits the larger error, or the next one up.
        let address = &self.ideal.weights.sum;
        let level = (surplus.max(deficit) / address).bits().saturating_sub(1);
        let after = |level: u64| {
            distance(surplus, &(address << level)) + distance(deficit, &(address << level))
        };
        let level = if after(level + 1) <= after(level) { level + 1 } else { level };
        let (before, after) = (surplus + deficit, after(level));
        if after >= before {
            return false;
        }

        self.error -= before - after;
        let (ticks, addresses) = (address << level, BigUint::from(1u32) << level);
        let (rich, poor) = self.surpluses.pop().zip(self.deficits.pop()).expect("both were seen");
        self.parts[rich.1.0] -= &addresses;
        self.parts[poor.1.0] += addresses;
        for ((error, target), was_surplus) in [(rich, true), (poor, false)] {
            let errors = if (error > ticks) == was_surplus {
                &mut self.surpluses
            } else {
                &mut self.deficits
            };
            errors.extend((error != ticks).then(|| (distance(&error, &ticks), target)));
        }
        true
    }
}
