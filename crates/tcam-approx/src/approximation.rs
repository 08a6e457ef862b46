use tcam_core::{Fraction, Partition, Table, Target, Word};

use crate::ideal::Ideal;
use crate::{Metric, Weights};

/// A partition that stands in for some [`Weights`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Approximation<A: Word> {
    weights: Weights,
    partition: Partition<A>,
    rule_count: usize,
}

impl<A: Word> Approximation<A> {
    /// For callers that know the partition to have a part for each weight, and no address for a
    /// weight of zero.
    #[doc(hidden)]
    pub fn new(weights: &Weights, partition: Partition<A>) -> Self {
        Self {
            weights: weights.clone(),
            rule_count: tcam_bitmatcher::rule_count(&partition),
            partition,
        }
    }

    /// The number of addresses of each target.
    pub fn partition(&self) -> &Partition<A> {
        &self.partition
    }

    /// The number of rules in [`table`](Self::table), the smallest prefix table.
    pub fn rule_count(&self) -> usize {
        self.rule_count
    }

    /// A smallest table for the partition, from Bit Matcher.
    #[must_use]
    pub fn table(&self) -> Table<A, Target> {
        tcam_bitmatcher::table(&self.partition)
    }

    /// The share of the addresses that each target gets, to set beside [`Weights::shares`].
    pub fn shares(&self) -> impl ExactSizeIterator<Item = Fraction> + Clone {
        self.partition
            .parts()
            .map(|part| Fraction::new(part, self.partition.width().size()).unwrap_or_default())
    }

    /// The exact error against the weights, in O(k) operations on big integers.
    pub fn error(&self, metric: Metric) -> Fraction {
        Ideal::new(&self.weights, self.partition.width()).error(metric, &self.partition)
    }

    /// The targets that have a positive weight and no address.
    pub fn starved(&self) -> impl Iterator<Item = Target> + Clone {
        let is_starved = |target: &Target| {
            self.partition.part(*target).is_zero() && self.weights.whole[target.index()].bits() > 0
        };
        self.partition.targets().filter(is_starved)
    }
}
