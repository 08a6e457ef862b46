use tcam_approx::Metric;
use tcam_core::{Target, Word};
use tcam_masks::TernaryTable;

use crate::goal::Goal;

/// Where the table of a [`Solution`] comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// It is fitted to the traffic.
    Fitted,
    /// It treats all addresses alike, because the traffic supports no better table.
    Blind,
    /// It is the table that was given to [`Search::mend`](crate::Search::mend), which needs no
    /// change.
    Loaded,
}

/// The table that a [`Search`](crate::Search) found, and how close it is. Shares and errors are
/// fractions of the traffic of all periods together.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Solution<A: Word> {
    pub(crate) table: TernaryTable<A, Target>,
    pub(crate) origin: Origin,
    pub(crate) wanted: Vec<f64>,
    pub(crate) shares: Vec<f64>,
    pub(crate) expected_error: f64,
    pub(crate) lower_bound: usize,
    pub(crate) is_optimal: bool,
    pub(crate) moved: Option<f64>,
    pub(crate) loaded_error: Option<f64>,
    pub(crate) taken_from_short: Option<f64>,
}

impl<A: Word> Solution<A> {
    /// The rules, on whole addresses. Those from the lowest bit are in their place already, so
    /// their [`entries`](TernaryTable::entries) are what a TCAM loads. For prefixes from the top,
    /// [`to_prefixes`](TernaryTable::to_prefixes) gives a [`Table`](crate::Table).
    pub fn table(&self) -> &TernaryTable<A, Target> {
        &self.table
    }

    /// The rules, without a copy.
    pub fn into_table(self) -> TernaryTable<A, Target> {
        self.table
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// No table that is as close on the given traffic has fewer rules than this. It counts one for
    /// each target that cannot be left out.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether its error on the given traffic is proved the least, with any number of rules. That
    /// is so if the shares are exact, or if all of the error comes from one address that is heavier
    /// than every share.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// Where the table comes from.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The share of the given traffic that each target gets.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    /// The error on the given traffic.
    pub fn traffic_error(&self, metric: Metric) -> f64 {
        Goal { shares: self.wanted.clone(), metric }.error(&self.shares)
    }

    /// The estimate of the error in one later period, in the metric of the search. It is a mean, so
    /// about half of all periods will be further off.
    ///
    /// With several periods, it comes from how they differ. With one period, it assumes that the
    /// next has different clients, and that totals keep their volumes.
    pub fn expected_error(&self) -> f64 {
        self.expected_error
    }

    /// After [`mend`](crate::Search::mend), the share of the given traffic that gets another
    /// target.
    pub fn moved(&self) -> Option<f64> {
        self.moved
    }

    /// After [`mend`](crate::Search::mend), the error of the loaded table on the given traffic.
    /// What it gives a target without a weight, or leaves unmatched, counts as a surplus.
    pub fn loaded_error(&self) -> Option<f64> {
        self.loaded_error
    }

    /// After [`mend`](crate::Search::mend), the share of the given traffic that is taken from
    /// targets which had less than their new share. It is `None` if they keep every address, seen
    /// or not.
    ///
    /// They do unless the budget is too tight for that, or the loaded rules are of another kind.
    pub fn taken_from_short(&self) -> Option<f64> {
        self.taken_from_short
    }
}
