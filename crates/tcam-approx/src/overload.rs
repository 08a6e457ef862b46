//! The intervals that an overload allows: each part may be anything from zero up to its cap.

use tcam_core::{BigUint, Fraction, Partition, Word};

use crate::Metric;
use crate::bisection::Bisection;
use crate::ideal::Ideal;
use crate::intervals::{self, Interval};

pub(crate) struct Overload<A>(pub(crate) Ideal<A>);

impl<A: Word> Overload<A> {
    /// A partition with the fewest rules whose overload is at most `numerator / denominator`.
    fn capped(&self, numerator: &BigUint, denominator: &BigUint) -> Option<Partition<A>> {
        let Ideal { weights, width } = &self.0;
        // A unit of weight may have `addresses / units` addresses.
        let addresses = (numerator + denominator) << width.bits();
        let units = denominator * &weights.sum;
        let mut intervals = Vec::with_capacity(weights.whole.len());
        for weight in weights.whole.iter() {
            match A::from_big(&(weight * &addresses / &units)) {
                Some(cap) if cap <= width.last_address() => {
                    intervals.push(Interval { low: A::ZERO, high: cap })
                }
                _ => return Some(self.0.one_rule()),
            }
        }
        intervals::simplest(intervals, width.bits())
    }
}

impl<A: Word> Bisection<A> for Overload<A> {
    fn ideal(&self) -> &Ideal<A> {
        &self.0
    }

    fn metric(&self) -> Metric {
        Metric::Overload
    }

    fn simplest(&self, ticks: &BigUint) -> Option<Partition<A>> {
        self.capped(ticks, &self.0.all_ticks())
    }

    fn simplest_within(&self, error: &Fraction) -> Option<Partition<A>> {
        self.capped(error.numerator(), error.denominator())
    }
}
