use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_integer::Integer;
use tcam_core::{BigUint, Fraction, MAX_PARTS, Weight};

use crate::Error;

/// The most bits in one weight, and in all of them together, over their common denominator.
const MAX_BITS: u64 = 1 << 17;
const MAX_TOTAL_BITS: u64 = 1 << 29;

/// The shares of traffic that the targets should get, exactly. Clones share their weights.
///
/// Only the proportions matter, also when two are compared. A weight may be zero, and its target
/// then never gets an address.
///
/// ```
/// use tcam_approx::{Fraction, Weights};
///
/// assert_eq!(Weights::new([50, 25, 25])?, Weights::new([0.5, 0.25, 0.25])?);
///
/// let parsed: Result<Vec<Fraction>, _> = ["0.5", "1/3", "0"].iter().map(|w| w.parse()).collect();
/// let shares: Vec<_> = Weights::new(parsed?)?.shares().map(|share| share.to_string()).collect();
/// assert_eq!(shares, ["3/5", "2/5", "0"]);
/// # Ok::<(), tcam_approx::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Weights {
    /// The weights times their common denominator.
    pub(crate) whole: Arc<[BigUint]>,
    pub(crate) sum: BigUint,
}

impl Weights {
    /// The weights of the targets, in order: integers, floats, [`Fraction`]s or references to them.
    ///
    /// # Errors
    /// If one is negative or not finite, none is positive, or there are too many. Also if, over
    /// their common denominator, one needs more than 2^17 bits or all need more than 2^29.
    pub fn new(weights: impl IntoIterator<Item = impl Weight>) -> Result<Self, Error> {
        let weights = weights.into_iter().take(MAX_PARTS + 1).map(Weight::into_fraction);
        let weights: Vec<Fraction> = weights.collect::<Result<_, _>>()?;
        if weights.len() > MAX_PARTS {
            return Err(
                tcam_core::Error::TooManyParts { parts: weights.len(), limit: MAX_PARTS }.into()
            );
        }
        let limit = MAX_BITS.min(MAX_TOTAL_BITS / weights.len().max(1) as u64);
        let longest = weights.iter().map(|weight| weight.numerator().bits()).max().unwrap_or(0);
        let mut common = BigUint::from(1u32);
        for denominator in weights.iter().map(Fraction::denominator) {
            // The remainder comes first because the gcd of very unequal numbers is slow.
            common *= denominator / denominator.gcd(&(&common % denominator));
            if longest + common.bits() > limit {
                return Err(Error::TooPrecise { bits: longest + common.bits(), limit });
            }
        }
        let whole: Arc<[_]> =
            weights.iter().map(|w| w.numerator() * (&common / w.denominator())).collect();
        let sum: BigUint = whole.iter().sum();
        if sum == BigUint::ZERO {
            return Err(Error::NoPositiveWeight);
        }
        Ok(Self { whole, sum })
    }

    /// Each target's share of the traffic. The shares sum to one.
    pub fn shares(&self) -> impl ExactSizeIterator<Item = Fraction> + Clone {
        self.whole
            .iter()
            .map(|weight| Fraction::new(weight.clone(), self.sum.clone()).unwrap_or_default())
    }
}

impl PartialEq for Weights {
    fn eq(&self, other: &Self) -> bool {
        self.shares().eq(other.shares())
    }
}

impl Eq for Weights {}

impl Hash for Weights {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.whole.len());
        for share in self.shares() {
            share.hash(state);
        }
    }
}

/// The stored form is a list of numbers as text, in the proportions of the weights.
#[cfg(feature = "serde")]
impl serde::Serialize for Weights {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.whole.iter().cloned().map(Fraction::from))
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Weights {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(Vec::<Fraction>::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
