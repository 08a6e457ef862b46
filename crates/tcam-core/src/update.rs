//! An order of changes that is safe under traffic, and needs little room in the device.
//!
//! The prefixes of both tables form a `forest`. A `schedule` orders the changes of any forest
//! quickly, and for a few changes an `exact` search lowers its peak as far as it goes.

mod exact;
mod forest;
mod schedule;

use alloc::vec::Vec;

pub(crate) use self::forest::Forest;
use crate::{Change, Error, Table, Word};

/// The changes from one table to another, in an order with a low *peak*: the most rules that the
/// device holds on the way. `C` is a [`Change`], or its like for a table of both IP families.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct UpdatePlan<C> {
    changes: Vec<C>,
    peak: usize,
    lower_bound: usize,
}

impl<C> UpdatePlan<C> {
    /// Orders the changes of a forest. `change` gives the change at a node.
    pub(crate) fn new<L: PartialEq>(forest: &Forest<L>, change: impl Fn(usize) -> C) -> Self {
        let mut order = schedule::order(forest);
        let mut lower_bound = forest.old_rules.max(forest.new_rules);
        if order.len() <= exact::MOST_CHANGES {
            while forest.peak(&order) > lower_bound {
                match exact::order_within(forest, forest.peak(&order) - 1) {
                    Some(lower) => order = lower,
                    None => lower_bound = forest.peak(&order),
                }
            }
        }
        let peak = forest.peak(&order);
        Self { changes: order.into_iter().map(change).collect(), peak, lower_bound }
    }

    /// The changes, to be made one at a time.
    pub fn changes(&self) -> &[C] {
        &self.changes
    }

    /// The changes, without a copy.
    pub fn into_changes(self) -> Vec<C> {
        self.changes
    }

    /// The most rules that the device holds before, between or after the changes.
    pub fn peak(&self) -> usize {
        self.peak
    }

    /// The peak that every safe order of these changes reaches. It is at least the size of either
    /// table.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether it is proved that no safe order of these changes has a lower peak.
    pub fn is_optimal(&self) -> bool {
        self.peak == self.lower_bound
    }
}

impl<A: Word, L: PartialEq + Clone> Table<A, L> {
    /// The changes of [`changes_to`](Self::changes_to), in an order for a device that is nearly
    /// full.
    ///
    /// Made one at a time, they too never give an address anything but its old or its new label.
    /// But old rules go as soon as they may, where `changes_to` first sets all new ones. So the
    /// peak is never higher. For up to 20 changes it is the lowest of all safe orders.
    ///
    /// # Cost
    /// O(n + c log c) time for n rules and c changes. For c ≤ 20, it may also visit 2^c sets of
    /// changes.
    ///
    /// # Errors
    /// If the widths differ.
    ///
    /// ```
    /// use tcam_core::{Rule, Table, Width};
    ///
    /// let width = Width::<u32>::new(2)?;
    /// let old = Table::new(width, [Rule::new("**".parse()?, 'a'), Rule::new("00".parse()?, 'b')])?;
    /// let new = Table::new(width, [Rule::new("**".parse()?, 'a'), Rule::new("11".parse()?, 'b')])?;
    /// let plan = old.plan_update(&new)?;
    /// assert_eq!(Vec::from_iter(plan.changes().iter().map(ToString::to_string)), ["- 00", "+ 11 b"]);
    /// assert_eq!(plan.peak(), 2);
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    pub fn plan_update(&self, new: &Self) -> Result<UpdatePlan<Change<A, L>>, Error> {
        self.width().check_same(new.width())?;
        let mut forest = Forest::new();
        let prefixes = forest.add(self, new);
        Ok(UpdatePlan::new(&forest, |node| forest.change(node, prefixes[node])))
    }
}
