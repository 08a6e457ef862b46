//! The methods that the public types have only for the other `tcam` crates. Those that need private
//! fields stand beside them, each marked as hidden.

use alloc::string::{String, ToString};

use crate::{Change, Count, Error, Width, Word};

#[doc(hidden)]
impl<A: Word> Count<A> {
    /// The sum, for callers that know no address to be counted twice.
    pub fn total(counts: impl IntoIterator<Item = Self>) -> Self {
        let mut sum = Self::ZERO;
        for count in counts {
            sum = sum.checked_add(&count).expect("the addresses are different ones");
        }
        sum
    }

    /// The larger count less the smaller.
    #[must_use]
    pub fn distance(&self, other: &Self) -> Self {
        self.max(other).checked_sub(self.min(other)).expect("the larger comes first")
    }
}

#[doc(hidden)]
impl<A: Word> Width<A> {
    /// The pattern, such as `0*1*`, of the addresses that have `value` in the bits of `mask`.
    pub fn pattern(self, value: &A, mask: &A) -> String {
        let symbol = |bit| match (mask.has_bit(bit), value.has_bit(bit)) {
            (false, _) => '*',
            (true, false) => '0',
            (true, true) => '1',
        };
        (0..self.bits()).rev().map(symbol).collect()
    }

    #[inline]
    pub fn check_address(self, address: &A) -> Result<(), Error> {
        if address.bit_len() > self.bits() {
            return Err(Error::AddressTooLarge {
                address: address.to_string(),
                width: self.bits(),
            });
        }
        Ok(())
    }

    #[inline]
    pub fn check_same(self, found: Self) -> Result<(), Error> {
        if self != found {
            return Err(Error::WidthMismatch { expected: self.bits(), found: found.bits() });
        }
        Ok(())
    }
}

#[cfg(feature = "bigint")]
#[doc(hidden)]
impl<A: Word, L: Clone> crate::Table<A, L> {
    /// The same rules on another word, which must hold the width.
    pub fn convert<B: Word>(&self) -> crate::Table<B, L> {
        let width = Width::new(self.width().bits()).expect("the word holds the width");
        let rules = self.iter().map(|rule| {
            let first = B::from_big(&rule.prefix.first().to_big()).expect("it has the width");
            let prefix = crate::Prefix::at_level(width, &first, rule.prefix.level());
            crate::Rule::new(prefix, rule.label.clone())
        });
        crate::Table::from_sorted(width, rules.collect())
    }
}

#[doc(hidden)]
impl<A: Word, L> Change<A, L> {
    /// Sorts changes to different prefixes into the order of [`Table::changes_to`].
    pub fn sort_safely(changes: &mut [Self]) {
        changes.sort_by_key(|change| match change {
            Self::Set(rule) => (0, rule.prefix.level()),
            Self::Remove(prefix) => (1, prefix.length()),
        });
    }
}
