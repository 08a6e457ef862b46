use alloc::string::ToString;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::str::FromStr;

use num_bigint::BigUint;
use num_rational::Ratio;

use crate::Error;

/// The most characters in a number, and the largest exponent. Arithmetic on far longer numbers
/// would look like a hang.
const MAX_DIGITS: usize = 20_000;

/// An exact number that is not negative: a weight, a share or an error.
///
/// It parses from whole numbers, decimals, exponents, fractions and percentages.
///
/// ```
/// use tcam_core::Fraction;
///
/// let eighth: Fraction = "1/8".parse()?;
/// for text in ["0.125", "125e-3", "12.5%"] {
///     assert_eq!(text.parse::<Fraction>()?, eighth);
/// }
/// assert_eq!(eighth.to_f64(), 0.125);
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Fraction(Ratio<BigUint>);

impl Fraction {
    /// The quotient, in lowest terms, unless the denominator is zero.
    pub fn new(numerator: impl Into<BigUint>, denominator: impl Into<BigUint>) -> Option<Self> {
        let denominator = denominator.into();
        (denominator.bits() > 0).then(|| Self(Ratio::new(numerator.into(), denominator)))
    }

    /// The numerator, in lowest terms.
    pub fn numerator(&self) -> &BigUint {
        self.0.numer()
    }

    /// The denominator, in lowest terms.
    pub fn denominator(&self) -> &BigUint {
        self.0.denom()
    }

    /// Whether it is zero.
    pub fn is_zero(&self) -> bool {
        self.numerator().bits() == 0
    }

    /// A float within a few units of the last place, for display.
    pub fn to_f64(&self) -> f64 {
        let scaled = |value: &BigUint| {
            let dropped = value.bits().saturating_sub(64);
            ((value >> dropped).iter_u64_digits().next().unwrap_or(0) as f64, dropped as f64)
        };
        let (top, up) = scaled(self.numerator());
        let (bottom, down) = scaled(self.denominator());
        top / bottom * (up - down).exp2()
    }
}

// `Ratio` compares and hashes by recursing over a continued fraction, which can be deeper than the
// stack.
impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.numerator() * other.denominator()).cmp(&(other.numerator() * self.denominator()))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        (self.numerator(), self.denominator()) == (other.numerator(), other.denominator())
    }
}

impl Eq for Fraction {}

impl Hash for Fraction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numerator(), self.denominator()).hash(state);
    }
}

impl From<&Self> for Fraction {
    fn from(fraction: &Self) -> Self {
        fraction.clone()
    }
}

macro_rules! from_whole {
    ($($whole:ty),*) => {$(
        impl From<$whole> for Fraction {
            fn from(whole: $whole) -> Self {
                Self(Ratio::from_integer(whole.into()))
            }
        }
    )*};
}

from_whole!(u8, u16, u32, u64, u128, usize, BigUint);

/// Takes the shortest decimal that reads back as the float, so `0.1` is one tenth. Fails for a
/// float that is negative or not finite.
impl TryFrom<f64> for Fraction {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        (value + 0.0).to_string().parse()
    }
}

impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            let (number, scale) = text.strip_suffix('%').map_or((text, 1u32), |rest| (rest, 100));
            let value = match number.split_once('/') {
                None => decimal(number)?,
                Some((top, bottom)) => match (decimal(top)?, decimal(bottom)?) {
                    (_, bottom) if bottom.numer().bits() == 0 => return Err("divides by zero"),
                    (top, bottom) => top / bottom,
                },
            };
            Ok(Self(if scale == 1 { value } else { value / BigUint::from(scale) }))
        };
        parse().map_err(|reason| Error::BadNumber { text: text.into(), reason })
    }
}

fn decimal(text: &str) -> Result<Ratio<BigUint>, &'static str> {
    const NOT_A_NUMBER: &str = "is not a number";
    const TOO_LONG: &str = "has more than 20,000 digits";
    let text = text.trim();
    let (negative, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    };
    if ["inf", "infinity", "∞"].iter().any(|name| text.eq_ignore_ascii_case(name)) {
        return Err("is not finite");
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, places].concat();
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    let exponent: i128 = exponent.parse().map_err(|_| NOT_A_NUMBER)?;
    if exponent.unsigned_abs().saturating_add(digits.len() as u128) > MAX_DIGITS as u128 {
        return Err(TOO_LONG);
    }
    let digits: BigUint = digits.parse().map_err(|_| NOT_A_NUMBER)?;
    if negative && digits.bits() > 0 {
        return Err("is negative");
    }
    let exponent = exponent - places.len() as i128;
    let power = BigUint::from(10u32).pow(exponent.unsigned_abs() as u32);
    Ok(if exponent < 0 { Ratio::new(digits, power) } else { Ratio::from_integer(digits * power) })
}

/// Writes `3/8`, or `3` for a whole number.
impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
