//! A pattern as two machine words, which is how the searches hold it.

use tcam_core::internal::words::{low_bits, narrow};
use tcam_core::{Width, Word};

use crate::Pattern;

/// The addresses that have `value` in the bits of `mask`. Its other bits are zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cube<B> {
    /// The bits that are one.
    pub value: B,
    /// The bits that are fixed.
    pub mask: B,
}

impl<B: Word + Copy> Cube<B> {
    /// The cube that fixes no bit.
    pub const EVERYTHING: Self = Self { value: B::ZERO, mask: B::ZERO };

    /// The cube of a `pattern` that fits the word.
    pub fn of<A: Word>(pattern: &Pattern<A>) -> Self {
        Self { value: narrow(low_bits(&pattern.value())), mask: narrow(low_bits(&pattern.mask())) }
    }

    /// Its pattern, at a `width` that holds it.
    pub fn pattern<A: Word>(self, width: Width<A>) -> Pattern<A> {
        Pattern::new(width, narrow(low_bits(&self.value)), narrow(low_bits(&self.mask)))
            .expect("the cube fits the width")
    }

    /// Whether some address is in both.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.value.xor(&other.value).and(&self.mask).and(&other.mask).is_clear()
    }

    /// Whether it has every address of `other`.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.mask.and_not(&other.mask).is_clear() && self.meets(other)
    }

    /// The addresses that are in both, given that they meet.
    #[inline]
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        debug_assert!(self.meets(other));
        Self { value: self.value.or(&other.value), mask: self.mask.or(&other.mask) }
    }

    /// The smallest cube that has the addresses of both.
    #[inline]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        self.freeing(self.value.xor(&other.value).or(&self.mask.and_not(&other.mask)))
    }

    /// Makes `bits` wildcards.
    #[inline]
    #[must_use]
    pub fn freeing(self, bits: B) -> Self {
        Self { value: self.value.and_not(&bits), mask: self.mask.and_not(&bits) }
    }

    /// Fixes `bits`, which are wildcards, to what `value` has in them.
    #[inline]
    #[must_use]
    pub fn fixing(self, bits: B, value: B) -> Self {
        Self { value: self.value.or(&value.and(&bits)), mask: self.mask.or(&bits) }
    }
}
