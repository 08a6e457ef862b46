//! The integers that hold an address.

use core::convert::identity;
use core::fmt::{Debug, Display};
use core::hash::Hash;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::str::FromStr;

/// An unsigned integer that holds one address: `u32`, `u64`, `u128`, or `BigUint` with the
/// `bigint` feature. The trait is sealed.
///
/// A word of W bits holds every address of a W-bit space but not their number, 2^W. So ranges are
/// inclusive, sizes of blocks are exponents, a number of addresses is a [`Count`](crate::Count),
/// and a part that has everything is [`Shape::Whole`](crate::Shape::Whole). For generic code,
/// `Count` also has the checked arithmetic and the conversion to `BigUint`.
pub trait Word:
    Bits + Clone + Default + Ord + Hash + Debug + Display + FromStr + From<u32> + Send + Sync + 'static
{
    /// The widest address that this word holds, in bits.
    const MAX_WIDTH: u32;
}

/// Whether a debug build checks that `plus` and `minus` stay in range. Only the workspace's tests
/// have the feature.
const CHECKS_RANGE: bool = cfg!(feature = "unsealed");

/// The arithmetic that the `tcam` crates share. It cannot be named from outside, which seals
/// [`Word`], and it is not part of the stable interface. No method panics, outside the workspace's
/// tests.
#[allow(missing_docs, reason = "the names say it, and only `tcam-models` can see them")]
pub trait Bits: Sized + Ord + Unpin + UnwindSafe + RefUnwindSafe {
    /// The word as a prefix stores it, in the same order. A `u128` is halved there, because its
    /// alignment would make an IPv6 rule 48 bytes instead of 32.
    type Packed: Clone + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe;
    const ZERO: Self;
    fn pack(self) -> Self::Packed;
    fn unpack(packed: &Self::Packed) -> Self;
    /// 2^`bits` − 1, or as many ones as fit.
    fn ones(bits: u32) -> Self;
    /// 2^`exponent`, or zero if that does not fit.
    fn pow2(exponent: u32) -> Self;
    fn is_clear(&self) -> bool;
    fn has_bit(&self, index: u32) -> bool;
    /// The position of the highest set bit, plus one.
    fn bit_len(&self) -> u32;
    /// The position of the lowest set bit, or `u32::MAX` for zero.
    fn lowest_bit(&self) -> u32;
    fn bit_count(&self) -> u32;
    /// Bits `64 * index` to `64 * index + 63`.
    fn limb(&self, index: u32) -> u64;
    fn and(&self, other: &Self) -> Self;
    fn and_not(&self, other: &Self) -> Self;
    fn or(&self, other: &Self) -> Self;
    fn xor(&self, other: &Self) -> Self;
    /// A left shift that drops what does not fit.
    fn up(&self, bits: u32) -> Self;
    /// A right shift.
    fn down(&self, bits: u32) -> Self;
    /// Addition that wraps at the size of a machine word.
    fn wrapping_plus(&self, other: &Self) -> Self;
    /// Subtraction that stops at zero.
    fn saturating_minus(&self, other: &Self) -> Self;
    /// The sum, which the caller knows to fit.
    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    fn plus(&self, other: &Self) -> Self {
        let sum = self.wrapping_plus(other);
        debug_assert!(!CHECKS_RANGE || sum >= *self, "the sum does not fit");
        sum
    }
    /// The difference, which the caller knows not to be negative.
    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    fn minus(&self, other: &Self) -> Self {
        debug_assert!(!CHECKS_RANGE || self >= other, "the difference is negative");
        self.saturating_minus(other)
    }
    /// The quotient and the remainder. A divisor of zero counts as one.
    fn divided(&self, by: u32) -> (Self, u32);
    /// The places of the nonzero digits when the number is written with the fewest terms ±2^i,
    /// which is its non-adjacent form. For example, 7 = 8 − 1 has the places `0b1001`. They are
    /// where the number and three times the number differ, one place lower.
    #[inline(always)]
    fn signed_digits(&self) -> Self {
        let half = self.down(1);
        half.xor(&self.wrapping_plus(&half))
    }
    #[cfg(feature = "bigint")]
    fn to_big(&self) -> num_bigint::BigUint;
    #[cfg(feature = "bigint")]
    fn from_big(value: &num_bigint::BigUint) -> Option<Self>;
}

macro_rules! machine_word {
    ($($word:ty as $packed:ty: $pack:expr, $unpack:expr;)*) => {$(
        impl Word for $word {
            const MAX_WIDTH: u32 = Self::BITS;
        }

        #[rustfmt::skip]
        impl Bits for $word {
            type Packed = $packed;
            const ZERO: Self = 0;
            #[inline] fn pack(self) -> $packed { $pack(self) }
            #[inline] fn unpack(packed: &$packed) -> Self { $unpack(*packed) }
            #[inline] fn ones(bits: u32) -> Self { !Self::MAX.up(bits) }
            #[inline] fn pow2(exponent: u32) -> Self { Self::up(&1, exponent) }
            #[inline] fn is_clear(&self) -> bool { *self == 0 }
            #[inline] fn has_bit(&self, index: u32) -> bool { self.down(index) & 1 == 1 }
            #[inline] fn bit_len(&self) -> u32 { Self::BITS - self.leading_zeros() }
            #[inline] fn lowest_bit(&self) -> u32 {
                if *self == 0 { u32::MAX } else { self.trailing_zeros() }
            }
            #[inline] fn bit_count(&self) -> u32 { self.count_ones() }
            #[inline] fn limb(&self, index: u32) -> u64 {
                u128::from(self.down(index.saturating_mul(64))) as u64
            }
            #[inline] fn and(&self, other: &Self) -> Self { self & other }
            #[inline] fn and_not(&self, other: &Self) -> Self { self & !other }
            #[inline] fn or(&self, other: &Self) -> Self { self | other }
            #[inline] fn xor(&self, other: &Self) -> Self { self ^ other }
            #[inline] fn up(&self, bits: u32) -> Self { self.checked_shl(bits).unwrap_or(0) }
            #[inline] fn down(&self, bits: u32) -> Self { self.checked_shr(bits).unwrap_or(0) }
            #[inline] fn wrapping_plus(&self, other: &Self) -> Self { self.wrapping_add(*other) }
            #[inline] fn saturating_minus(&self, other: &Self) -> Self { self.saturating_sub(*other) }
            #[inline] fn divided(&self, by: u32) -> (Self, u32) {
                (self / Self::from(by.max(1)), u128::from(self % Self::from(by.max(1))) as u32)
            }
            #[cfg(feature = "bigint")]
            fn to_big(&self) -> num_bigint::BigUint { (*self).into() }
            #[cfg(feature = "bigint")]
            fn from_big(value: &num_bigint::BigUint) -> Option<Self> { value.try_into().ok() }
        }
    )*};
}

machine_word! {
    u32 as u32: identity, identity;
    u64 as u64: identity, identity;
    u128 as (u64, u64): |word| ((word >> 64) as u64, word as u64),
        |(high, low)| u128::from(high) << 64 | u128::from(low);
}

#[cfg(feature = "bigint")]
mod big {
    use super::{Bits, Word};
    use num_bigint::BigUint;

    impl Word for BigUint {
        const MAX_WIDTH: u32 = u16::MAX as u32;
    }

    fn saturate(bits: u64) -> u32 {
        bits.try_into().unwrap_or(u32::MAX)
    }

    #[rustfmt::skip]
    impl Bits for BigUint {
        type Packed = Self;
        const ZERO: Self = BigUint::ZERO;
        fn pack(self) -> Self { self }
        fn unpack(packed: &Self) -> Self { packed.clone() }
        fn ones(bits: u32) -> Self { Self::pow2(bits) - 1u32 }
        fn pow2(exponent: u32) -> Self { Self::from(1u32) << exponent }
        fn is_clear(&self) -> bool { self.bits() == 0 }
        fn has_bit(&self, index: u32) -> bool { self.bit(index.into()) }
        fn bit_len(&self) -> u32 { saturate(self.bits()) }
        fn lowest_bit(&self) -> u32 { self.trailing_zeros().map_or(u32::MAX, saturate) }
        fn bit_count(&self) -> u32 { saturate(self.count_ones()) }
        fn limb(&self, index: u32) -> u64 { self.iter_u64_digits().nth(index as usize).unwrap_or(0) }
        fn and(&self, other: &Self) -> Self { self & other }
        fn and_not(&self, other: &Self) -> Self { (self & other) ^ self }
        fn or(&self, other: &Self) -> Self { self | other }
        fn xor(&self, other: &Self) -> Self { self ^ other }
        fn up(&self, bits: u32) -> Self { self << bits }
        fn down(&self, bits: u32) -> Self { self >> bits }
        fn wrapping_plus(&self, other: &Self) -> Self { self + other }
        fn saturating_minus(&self, other: &Self) -> Self { if self > other { self - other } else { Self::ZERO } }
        fn divided(&self, by: u32) -> (Self, u32) { (self / by.max(1), (self % by.max(1)).limb(0) as u32) }
        fn to_big(&self) -> Self { self.clone() }
        fn from_big(value: &Self) -> Option<Self> { Some(value.clone()) }
    }
}
