//! The weights, rounded to whole addresses.

use std::cmp::Reverse;

use num_integer::Integer;
use tcam_core::{BigUint, Width, Word};

use crate::ideal::Ideal;
use crate::{Approximation, Weights};

impl Weights {
    /// The least width, from `least` bits up, at which [`scale`](Self::scale) gives every positive
    /// weight an address. It tries at most lg k + 3 widths.
    ///
    /// ```
    /// assert_eq!(tcam_approx::Weights::new([1u32, 200_000])?.serving_width(16), 17);
    /// # Ok::<(), tcam_approx::Error>(())
    /// ```
    pub fn serving_width(&self, least: u32) -> u32 {
        let smallest = self.whole.iter().filter(|weight| weight.bits() > 0).min();
        // At `enough` every share is a whole address. One below 1/k of an address is never rounded
        // up.
        let enough = (self.sum.bits() + 1 - smallest.map_or(0, BigUint::bits)) as u32;
        let hopeless = enough.saturating_sub(self.whole.len().ilog2() + 3);
        let serves = |&bits: &u32| {
            let parts = largest_remainder(self, bits);
            parts
                .iter()
                .zip(self.whole.iter())
                .all(|(part, weight)| part.bits() > 0 || weight.bits() == 0)
        };
        (least.max(hopeless)..enough).find(serves).unwrap_or(enough.max(least))
    }

    /// The weights scaled to 2^W addresses by largest remainder, which has the least maximum and
    /// the least total error. Of equal remainders the earlier is rounded up, except that a target
    /// with no address yet goes first.
    ///
    /// A small positive weight may get no address: see [`Approximation::starved`].
    ///
    /// # Cost
    /// O(k) operations on big integers, and one run of Bit Matcher.
    ///
    /// ```
    /// # use tcam_approx::{Weights, Width};
    /// let split = Weights::new([1u32, 1, 1])?.scale(Width::<u32>::new(4)?);
    /// assert_eq!(split.partition().to_string(), "[6,5,5]");
    /// # Ok::<(), tcam_approx::Error>(())
    /// ```
    pub fn scale<A: Word>(&self, width: Width<A>) -> Approximation<A> {
        let ideal = Ideal::new(self, width);
        Approximation::new(self, ideal.partition(&largest_remainder(self, width.bits())))
    }
}

/// Rounds every part of 2^`bits` down, and then those with the largest remainders up.
fn largest_remainder(weights: &Weights, bits: u32) -> Vec<BigUint> {
    let (mut parts, remainders): (Vec<_>, Vec<_>) =
        weights.whole.iter().map(|weight| (weight << bits).div_rem(&weights.sum)).unzip();
    let spare = remainders.iter().sum::<BigUint>() / &weights.sum;
    let spare = usize::try_from(spare).expect("each remainder is below one address");
    let mut ranks: Vec<usize> = (0..parts.len()).collect();
    ranks.select_nth_unstable_by_key(spare, |&at| {
        (Reverse(&remainders[at]), parts[at].bits() > 0, at)
    });
    for &at in &ranks[..spare] {
        parts[at] += 1u32;
    }
    parts
}
