use alloc::string::ToString;

use num_bigint::BigUint;

use crate::{Error, Fraction};

/// A number that can serve as a weight: any integer or float, a reference to one, or anything that
/// converts into a [`Fraction`].
///
/// A float counts at its exact value, so `0.1` is a little more than a tenth. To have one tenth,
/// convert the float with `Fraction::try_from` first.
///
/// ```
/// use tcam_core::Weight;
///
/// assert_eq!(0.375.into_fraction()?.to_string(), "3/8");
/// assert!((-1).into_fraction().is_err());
/// # Ok::<(), tcam_core::Error>(())
/// ```
pub trait Weight {
    /// Its exact value.
    ///
    /// # Errors
    /// If it is negative or not finite.
    fn into_fraction(self) -> Result<Fraction, Error>;
}

impl<T: Into<Fraction>> Weight for T {
    fn into_fraction(self) -> Result<Fraction, Error> {
        Ok(self.into())
    }
}

fn refusal(number: impl ToString, reason: &'static str) -> Error {
    Error::BadNumber { text: number.to_string(), reason }
}

impl Weight for f64 {
    fn into_fraction(self) -> Result<Fraction, Error> {
        if !self.is_finite() {
            return Err(refusal(self, "is not finite"));
        } else if self < 0.0 {
            return Err(refusal(self, "is negative"));
        }
        // A float is a significand times 2^(exponent − 1075). The significand has a leading one
        // that is not stored, except in the smallest floats, whose stored exponent is zero.
        let stored_exponent = self.abs().to_bits() >> 52;
        let leading_one = u64::from(stored_exponent > 0) << 52;
        let significand = leading_one | self.to_bits() & ((1 << 52) - 1);
        let numerator = BigUint::from(significand) << stored_exponent.max(1);
        Ok(Fraction::new(numerator, BigUint::from(1u32) << 1075).unwrap_or_default())
    }
}

impl Weight for f32 {
    fn into_fraction(self) -> Result<Fraction, Error> {
        f64::from(self).into_fraction()
    }
}

macro_rules! signed {
    ($($number:ty),*) => {$(
        impl Weight for $number {
            fn into_fraction(self) -> Result<Fraction, Error> {
                u128::try_from(self).map(Fraction::from).map_err(|_| refusal(self, "is negative"))
            }
        }
    )*};
}

signed!(i8, i16, i32, i64, i128, isize);

macro_rules! borrowed {
    ($($number:ty),*) => {$(
        impl Weight for &$number {
            fn into_fraction(self) -> Result<Fraction, Error> {
                <$number>::clone(self).into_fraction()
            }
        }
    )*};
}

borrowed!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, BigUint);
