//! The shares that are wanted, and how far other shares are from them.

use tcam_approx::{Metric, Weights};

/// The beams count traffic in whole units. All of the traffic is this many units.
pub(crate) const ALL: i64 = 1 << 48;

/// Two shares that differ by no more than this are taken to be the same.
pub(crate) const EXACT: f64 = 1e-12;

/// What a needless move costs, in units of error. A table may move a further 10% of the traffic if
/// that takes 1% off its error.
pub(crate) const COST_OF_WASTE: f64 = 0.1;

/// A target is *neglected* if it gets less than this part of its own share.
const NEGLECTED: f64 = 0.8;

pub(crate) struct Goal {
    /// The share that each target should get.
    pub(crate) shares: Vec<f64>,
    pub(crate) metric: Metric,
}

impl Goal {
    pub(crate) fn new(weights: &Weights, metric: Metric) -> Self {
        // A weight that is too small for a float is still a weight.
        let float = |share: tcam_core::Fraction| match share.is_zero() {
            true => 0.0,
            false => share.to_f64().max(f64::MIN_POSITIVE),
        };
        Self { shares: weights.shares().map(float).collect(), metric }
    }

    /// The number of targets, with those that have the weight zero.
    pub(crate) fn targets(&self) -> usize {
        self.shares.len()
    }

    /// The share that `target` should get. A target past the last weight has left, and gets none.
    pub(crate) fn wanted(&self, target: usize) -> f64 {
        self.shares.get(target).copied().unwrap_or(0.0)
    }

    /// Whether `target` may have addresses.
    pub(crate) fn serves(&self, target: usize) -> bool {
        self.wanted(target) > 0.0
    }

    /// The error of a table that gives the targets these `shares`. After the shares of the present
    /// targets, there may be those of targets that have left.
    pub(crate) fn error(&self, shares: &[f64]) -> f64 {
        let mut error = 0.0;
        for (target, share) in shares.iter().enumerate() {
            let wanted = self.wanted(target);
            error = self.metric.combine(error, share - wanted, wanted);
        }
        if error < EXACT { 0.0 } else { error }
    }

    /// What all targets lack together. At least so much traffic must move to make `shares` right.
    pub(crate) fn deficit(&self, shares: &[f64]) -> f64 {
        shares.iter().zip(&self.shares).map(|(share, wanted)| (wanted - share).max(0.0)).sum()
    }

    /// The most that any neglected target lacks, or zero if none is neglected.
    pub(crate) fn neglect(&self, shares: &[f64]) -> f64 {
        let mut neglect: f64 = 0.0;
        for (&share, &wanted) in shares.iter().zip(&self.shares) {
            if share < NEGLECTED * wanted {
                neglect = neglect.max(wanted - share);
            }
        }
        neglect
    }

    /// The targets that have a weight and no traffic.
    pub(crate) fn starved(&self, shares: &[f64]) -> impl Iterator<Item = usize> {
        (0..self.targets()).filter(move |&target| self.serves(target) && shares[target] <= 0.0)
    }

    /// The error that no table is below, if one address has the share `heaviest`.
    pub(crate) fn least_error(&self, heaviest: f64) -> f64 {
        let largest = self.shares.iter().copied().fold(0.0, f64::max);
        let surplus = (heaviest - largest).max(0.0);
        let error = self.metric.combine(0.0, surplus, largest);
        // In the total error, what the other targets lack counts as much again.
        if self.metric == Metric::Total { 2.0 * error } else { error }
    }
}
