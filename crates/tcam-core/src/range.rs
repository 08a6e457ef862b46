use alloc::string::ToString;
use core::fmt;
use core::ops::RangeInclusive;

use crate::{Count, Error, Prefix, Width, Word};

/// Consecutive addresses, at least one. Both ends are included, so the whole space fits the word.
///
/// ```
/// use tcam_core::AddressRange;
///
/// let everything = AddressRange::new(0, u32::MAX)?;
/// assert_eq!(everything.size().to_string(), "4294967296");
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AddressRange<A> {
    first: A,
    last: A,
}

impl<A: Word> AddressRange<A> {
    /// The addresses from `first` through `last`.
    ///
    /// # Errors
    /// If `last` is below `first`.
    #[inline]
    pub fn new(first: A, last: A) -> Result<Self, Error> {
        #[cold]
        fn reversed<A: Word>(first: A, last: A) -> Error {
            Error::ReversedRange { first: first.to_string(), last: last.to_string() }
        }
        if last < first {
            return Err(reversed(first, last));
        }
        Ok(Self { first, last })
    }

    pub(crate) fn between(first: A, last: A) -> Self {
        debug_assert!(first <= last);
        Self { first, last }
    }

    /// The lowest address.
    pub fn first(&self) -> A {
        self.first.clone()
    }

    /// The highest address.
    pub fn last(&self) -> A {
        self.last.clone()
    }

    /// The number of addresses.
    pub fn size(&self) -> Count<A> {
        Count::through(&self.last.minus(&self.first))
    }

    /// Whether `address` is in the range.
    pub fn contains(&self, address: &A) -> bool {
        self.first <= *address && *address <= self.last
    }

    /// The fewest disjoint prefixes that match exactly this range, in address order.
    ///
    /// Each is the largest aligned block that starts where the one before it ends. There are at
    /// most 2W − 2 for W ≥ 2, and each takes O(1) word operations. Where a rule may be an exception
    /// to another, `tcam_ortc::compress_ranges` needs at most W.
    ///
    /// ```
    /// use tcam_core::{AddressRange, Width};
    ///
    /// let prefixes = AddressRange::try_from(1024..=65535)?.prefixes(Width::PORT)?;
    /// let masks: Vec<_> = prefixes.map(|prefix| prefix.mask()).collect();
    /// assert_eq!(masks, [0xfc00, 0xf800, 0xf000, 0xe000, 0xc000, 0x8000]);
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range does not fit the width.
    pub fn prefixes(
        &self,
        width: Width<A>,
    ) -> Result<impl Iterator<Item = Prefix<A>> + Clone + use<A>, Error> {
        width.check_address(&self.last)?;
        let mut rest = Some(self.clone());
        Ok(core::iter::from_fn(move || {
            let range = rest.take()?;
            let size = range.size().to_word();
            let fitting = size.map_or(width.bits(), |size| size.bit_len() - 1);
            let aligned = range.first.lowest_bit();
            let prefix = Prefix::at_level(width, &range.first, fitting.min(aligned));
            if prefix.last() < range.last {
                rest = Some(Self::between(prefix.last().plus(&A::from(1)), range.last));
            }
            Some(prefix)
        }))
    }

    /// Grows over `next`, a later range, if no address lies between the two.
    pub(crate) fn absorb(&mut self, next: &Self) -> bool {
        let touches = self.last.wrapping_plus(&A::from(1)) == next.first;
        if touches {
            self.last = next.last();
        }
        touches
    }
}

/// Fails if the range ends before it starts.
impl<A: Word> TryFrom<RangeInclusive<A>> for AddressRange<A> {
    type Error = Error;

    fn try_from(range: RangeInclusive<A>) -> Result<Self, Error> {
        let (first, last) = range.into_inner();
        Self::new(first, last)
    }
}

impl<A> From<AddressRange<A>> for RangeInclusive<A> {
    fn from(range: AddressRange<A>) -> Self {
        range.first..=range.last
    }
}

impl<A: Word> fmt::Display for AddressRange<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.first, self.last)
    }
}
