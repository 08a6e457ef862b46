//! Changes to a table, and an order in which traffic can flow while they are made.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;

use crate::{Error, Prefix, Rule, Table, TcamEntry, Word};

/// One change to the rules of a table. It displays as `+ 01* a` or `- 01*`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(
        rename_all = "lowercase",
        bound(serialize = "L: serde::Serialize", deserialize = "L: serde::Deserialize<'de>")
    )
)]
pub enum Change<A: Word, L> {
    /// Adds the rule, or replaces the one at its prefix.
    Set(Rule<A, L>),
    /// Removes the rule at this prefix.
    Remove(Prefix<A>),
}

impl<A: Word, L> Change<A, L> {
    /// The prefix whose rule changes.
    pub fn prefix(&self) -> &Prefix<A> {
        match self {
            Self::Set(rule) => &rule.prefix,
            Self::Remove(prefix) => prefix,
        }
    }

    /// The TCAM entry that it sets, or without a label removes, as [`Table::entries`] has it.
    pub fn entry(&self) -> TcamEntry<A, Option<&L>> {
        self.prefix().entry(if let Self::Set(rule) = self { Some(&rule.label) } else { None })
    }

    /// The same, as [`Table::low_bit_entries`] has it.
    pub fn low_bit_entry(&self) -> TcamEntry<A, Option<&L>> {
        self.entry().mirrored(self.prefix().width())
    }

    /// Whether it sets a rule where the `old` table has none, and so takes one more entry of the
    /// device. Any other [`Set`](Self::Set) replaces the label of an entry.
    ///
    /// ```
    /// use tcam_core::{Change, Rule, Table, Width};
    ///
    /// let old = Table::new(Width::<u32>::new(2)?, [Rule::new("1*".parse()?, 'a')])?;
    /// assert!(Change::Set(Rule::new("10".parse()?, 'b')).adds_to(&old));
    /// let change = Change::Set(Rule::new("1*".parse()?, 'b'));
    /// assert!(!change.adds_to(&old));
    /// assert_eq!((change.entry().value, change.entry().label), (0b10, Some(&'b')));
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    pub fn adds_to(&self, old: &Table<A, L>) -> bool {
        matches!(self, Self::Set(rule) if old.get(&rule.prefix).is_none())
    }
}

impl<A: Word, L: fmt::Display> fmt::Display for Change<A, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Set(Rule { prefix, label }) => write!(f, "+ {prefix} {label}"),
            Self::Remove(prefix) => write!(f, "- {prefix}"),
        }
    }
}

impl<A: Word, L: PartialEq + Clone> Table<A, L> {
    /// The fewest changes that turn the rules of this table into those of `new`: one for each
    /// prefix at which they differ. Made one at a time, they never give an address anything but its
    /// old or its new label.
    ///
    /// Rules are set from the longest prefix to the shortest, so an address that meets a new rule
    /// has met its longest. Then old rules are removed from the shortest prefix to the longest, so
    /// an address that loses one falls through to a new rule, and never to another old one.
    /// On the way, the device holds the old rules and all new ones. If it has no room for that, see
    /// [`plan_update`](Self::plan_update).
    ///
    /// # Cost
    /// O(n + c log c) time for n rules and c changes.
    ///
    /// ```
    /// use tcam_core::{Rule, Table, Width};
    ///
    /// let width = Width::<u32>::new(2)?;
    /// let old = Table::new(width, [Rule::new("**".parse()?, 'a'), Rule::new("1*".parse()?, 'b')])?;
    /// let new = Table::new(width, [Rule::new("**".parse()?, 'b'), Rule::new("00".parse()?, 'a')])?;
    /// let changes = Vec::from_iter(old.changes_to(&new)?.iter().map(ToString::to_string));
    /// assert_eq!(changes, ["+ 00 a", "+ ** b", "- 1*"]);
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the widths differ.
    pub fn changes_to(&self, new: &Self) -> Result<Vec<Change<A, L>>, Error> {
        self.width().check_same(new.width())?;
        let mut old = self.rules();
        let mut new = new.rules();
        let mut changes = Vec::new();
        loop {
            let order = match (old.first(), new.first()) {
                (None, None) => break,
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (Some(old), Some(new)) => old.prefix.cmp(&new.prefix),
            };
            match order {
                Ordering::Less => changes.push(Change::Remove(old[0].prefix.clone())),
                Ordering::Equal if old[0].label == new[0].label => {}
                Ordering::Equal | Ordering::Greater => changes.push(Change::Set(new[0].clone())),
            }
            old = &old[usize::from(order.is_le())..];
            new = &new[usize::from(order.is_ge())..];
        }
        Change::sort_safely(&mut changes);
        Ok(changes)
    }
}
