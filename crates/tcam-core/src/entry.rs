//! Rules in the form that a TCAM loads.

use crate::internal::words::mirror;
use crate::{Prefix, Table, Width, Word};

/// One row of a TCAM. Of the entries that match an address, the one with the highest priority
/// gives the label.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        serialize = "A: core::fmt::Display, L: serde::Serialize",
        deserialize = "A: core::str::FromStr, L: serde::Deserialize<'de>"
    ))
)]
pub struct TcamEntry<A, L> {
    /// What an address must have in the bits of the mask. Its other bits are zero.
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::text"))]
    pub value: A,
    /// The bits that are compared.
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::text"))]
    pub mask: A,
    /// Two entries of one table that match the same address have different priorities.
    pub priority: u32,
    /// Where the addresses go.
    pub label: L,
}

impl<A, L> TcamEntry<A, L> {
    /// The same entry with another label.
    pub fn map_label<M>(self, relabel: impl FnOnce(L) -> M) -> TcamEntry<A, M> {
        let Self { value, mask, priority, label } = self;
        TcamEntry { value, mask, priority, label: relabel(label) }
    }
}

impl<A: Word, L> TcamEntry<A, L> {
    /// Whether `address & mask` is the value.
    pub fn matches(&self, address: &A) -> bool {
        address.and(&self.mask) == self.value
    }

    /// The same entry with the order of its `width` bits reversed.
    #[doc(hidden)]
    pub fn mirrored(self, width: Width<A>) -> Self {
        Self {
            value: mirror(&self.value, width.bits()),
            mask: mirror(&self.mask, width.bits()),
            ..self
        }
    }
}

impl<A: Word> Prefix<A> {
    /// The entry of a rule for this prefix, as [`Table::entries`] has it.
    pub fn entry<L>(&self, label: L) -> TcamEntry<A, L> {
        TcamEntry { value: self.first(), mask: self.mask(), priority: self.length(), label }
    }

    /// The same, as [`Table::low_bit_entries`] has it.
    pub fn low_bit_entry<L>(&self, label: L) -> TcamEntry<A, L> {
        self.entry(label).mirrored(self.width())
    }
}

impl<A: Word, L> Table<A, L> {
    /// The rules as TCAM entries, highest priority first.
    ///
    /// The priority is the length of the prefix. So a rule keeps its priority when others come and
    /// go, and a [`Change`](crate::Change) touches one entry.
    ///
    /// ```
    /// use tcam_core::{Rule, Table, Width};
    ///
    /// let rules = [Rule::new("***".parse()?, "west"), Rule::new("10*".parse()?, "east")];
    /// let table = Table::new(Width::<u32>::new(3)?, rules)?;
    /// let entries: Vec<_> = table.entries().map(|e| (e.priority, e.value, e.mask, *e.label)).collect();
    /// assert_eq!(entries, [(2, 0b100, 0b110, "east"), (0, 0b000, 0b000, "west")]);
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    pub fn entries(&self) -> impl ExactSizeIterator<Item = TcamEntry<A, &L>> + Clone {
        self.first_match_order().map(|rule| rule.prefix.entry(&rule.label))
    }

    /// Like [`entries`](Self::entries), but a pattern's first symbol matches the lowest bit of an
    /// address, its second the next, and so on.
    ///
    /// Each label keeps its number of addresses, but not its ranges. That suits a split by IP
    /// address, because real traffic spreads evenly over the low bits and not over the high ones.
    /// The field that is matched may be wider than the table.
    ///
    /// ```
    /// use tcam_core::{Rule, Table, Width};
    ///
    /// let table = Table::new(Width::<u32>::new(3)?, [Rule::new("10*".parse()?, "east")])?;
    /// assert!(table.low_bit_entries().map(|e| (e.value, e.mask)).eq([(0b001, 0b011)]));
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    pub fn low_bit_entries(&self) -> impl ExactSizeIterator<Item = TcamEntry<A, &L>> + Clone {
        self.entries().map(|entry| entry.mirrored(self.width()))
    }
}
