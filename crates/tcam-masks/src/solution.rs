use tcam_core::{Count, Word};

use crate::TernaryTable;

/// The list that a [`Search`](crate::Search) found, and what is proved of it.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Solution<A: Word, L> {
    pub(crate) table: TernaryTable<A, L>,
    pub(crate) lower_bound: usize,
    pub(crate) is_optimal: bool,
    pub(crate) cost: Count<A>,
    pub(crate) harm: Option<f64>,
}

impl<A: Word, L> Solution<A, L> {
    /// The rules.
    pub fn table(&self) -> &TernaryTable<A, L> {
        &self.table
    }

    /// The rules, without a copy.
    pub fn into_table(self) -> TernaryTable<A, L> {
        self.table
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// No ternary list that is as close has fewer rules than this. For an exact list, it is at
    /// least the number of labels. If [`closest`](crate::Search::closest) had to add or lose
    /// addresses, it is 1.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether its number of rules is proved the least. After
    /// [`closest`](crate::Search::closest), it says whether no list within the limit has a lower
    /// [`cost`](Self::cost) or, with traffic, does less harm.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// After [`closest`](crate::Search::closest), the addresses that are added or lost. Otherwise
    /// there are none.
    pub fn cost(&self) -> Count<A> {
        self.cost.clone()
    }

    /// After [`closest`](crate::Search::closest) with traffic, the share of it that those addresses
    /// have.
    pub fn harm(&self) -> Option<f64> {
        self.harm
    }
}
