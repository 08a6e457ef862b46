//! The random numbers of every search.
//!
//! A result must be the same on every machine and in every build. So the stream is fixed here, and
//! depends neither on the width of a pointer nor on the version of another crate. The generator is
//! Wang Yi's wyrand, and a range is drawn by Lemire's method of multiplying and rejecting.

use core::ops::{Bound, RangeBounds};

use crate::Word;

/// A stream of random numbers, which its seed decides.
#[derive(Debug, Clone)]
pub struct Rng(u64);

macro_rules! draws {
    ($($integer:ident from $bits:literal bits),*) => {$(
        /// A number in `range`, which must not be empty.
        #[inline]
        #[allow(clippy::cast_lossless, reason = "`usize` has no `From` for `u64`")]
        pub fn $integer(&mut self, range: impl RangeBounds<$integer>) -> $integer {
            let first = if let Bound::Included(&first) = range.start_bound() { first } else { 0 };
            let last = match range.end_bound() {
                Bound::Included(&last) => last,
                Bound::Excluded(&end) => end - 1,
                Bound::Unbounded => $integer::MAX,
            };
            first + self.up_to((last - first) as u64, $bits) as $integer
        }
    )*};
}

impl Rng {
    /// The stream of a `seed`.
    pub const fn with_seed(seed: u64) -> Self {
        Self(seed)
    }

    #[inline]
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0x8bb8_4b93_962e_acc9);
        (product >> 64) as u64 ^ product as u64
    }

    /// A number up to `last`, from so many random `bits`.
    #[inline]
    fn up_to(&mut self, last: u64, bits: u32) -> u64 {
        let ones = u64::MAX >> (64 - bits);
        loop {
            let drawn = u128::from(self.next() & ones);
            let product = drawn * u128::from(last) + drawn;
            // The lowest 2^bits mod (last + 1) fractions would make some numbers likelier.
            let fraction = product as u64 & ones;
            if last == ones || fraction > last || fraction >= (ones - last) % (last + 1) {
                return (product >> bits) as u64;
            }
        }
    }

    draws!(u8 from 32 bits, u32 from 32 bits, u64 from 64 bits, usize from 64 bits);

    /// A fair coin.
    #[inline]
    pub fn bool(&mut self) -> bool {
        self.next() % 2 == 0
    }

    /// A number from zero up to, but without, one.
    #[inline]
    pub fn f64(&mut self) -> f64 {
        ((self.next() >> 1) as f64 / (1u64 << 63) as f64).min(1.0 - f64::EPSILON)
    }

    /// One of the `items`, unless there is none.
    pub fn choice<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
    ) -> Option<I::Item> {
        let mut items = items.into_iter();
        let last = items.len().checked_sub(1)?;
        items.nth(self.usize(..=last))
    }

    /// One of the set `bits`, or zero if there is none. Searches spend much of their time here, and
    /// take 1.8 times as long with bitvec's `iter_ones`.
    #[inline]
    pub fn any_bit<A: Word>(&mut self, mut bits: A) -> A {
        let without_lowest = |bits: &A| bits.and(&bits.saturating_minus(&A::from(1)));
        for _ in 0..self.u32(..bits.bit_count().max(1)) {
            bits = without_lowest(&bits);
        }
        bits.xor(&without_lowest(&bits))
    }

    /// Puts the `items` into a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for at in 1..items.len() {
            items.swap(at, self.usize(..=at));
        }
    }
}
