//! From rows that nest and overlap to disjoint ranges.

use std::cmp::Reverse;

use tcam_core::{AddressRange, Word};

use super::options::OnConflict;
use super::rows::{Ranks, Row};
use crate::Label;
use crate::limits::NESTING;

/// Why rows make no function. The numbers are the origins of rows.
pub(super) enum Fault {
    Conflict(u32, u32),
    TooDeep(u32),
}

pub(super) struct Context<'a> {
    pub(super) on_conflict: OnConflict,
    pub(super) ranks: &'a Ranks,
}

impl Context<'_> {
    /// The winner of two rows of which neither is narrower.
    fn choose<'r, A>(&self, a: &'r Row<A>, b: &'r Row<A>) -> &'r Row<A> {
        if (a.origin <= b.origin) == (self.on_conflict == OnConflict::Last) { b } else { a }
    }

    fn check<A>(&self, a: &Row<A>, b: &Row<A>) -> Result<(), Fault> {
        if self.on_conflict != OnConflict::Error || a.label == b.label {
            return Ok(());
        }
        Err(Fault::Conflict(a.origin.min(b.origin), a.origin.max(b.origin)))
    }

    /// The winner among rows for the very same addresses, which are in the order of their files.
    #[inline]
    pub(super) fn among_equal<'r, A: Word>(&self, rows: &'r [Row<A>]) -> Result<&'r Row<A>, Fault> {
        if let [only] = rows {
            return Ok(only);
        }
        let rank = |row: &Row<A>| self.ranks.of(row.origin);
        let cost = |row: &Row<A>| rank(row).cost(A::MAX_WIDTH == 128);
        let lowest = rows.iter().map(cost).min();
        let mut rivals = rows.iter().filter(|row| Some(cost(row)) == lowest);
        let mut best = rivals.next().expect("one row has the lowest metric");
        for row in rivals {
            // The kernel makes a route for each device on a subnet, and uses the first.
            if !(rank(best).is_connected && rank(row).is_connected) {
                self.check(best, row)?;
                best = self.choose(best, row);
            }
        }
        Ok(best)
    }
}

/// Puts each row before those inside it.
pub(super) fn sort<A: Word>(rows: &mut [Row<A>]) {
    rows.sort_unstable_by_key(|row| (row.first.clone(), Reverse(row.last.clone()), row.origin));
}

/// Gives each address the label of the narrowest rows that cover it: those with no other of them
/// inside. If there are several, the context chooses. The rows are [sorted](sort).
pub(super) fn flatten<A: Word>(
    rows: &[Row<A>],
    context: &Context,
) -> Result<Vec<(AddressRange<A>, Label)>, Fault> {
    let mut sweep = Sweep { context, open: Vec::new(), position: A::ZERO, ranges: Vec::new() };
    for equal in rows.chunk_by(Row::has_same_addresses) {
        let row = context.among_equal(equal)?;
        sweep.close_before(Some(&row.first));
        for crossed in sweep.open.iter().filter(|open| open.last < row.last) {
            context.check(crossed, row)?;
        }
        if sweep.open.len() >= NESTING {
            return Err(Fault::TooDeep(row.origin));
        }
        sweep.position = row.first.clone();
        sweep.open.push(row);
    }
    sweep.close_before(None);
    Ok(sweep.ranges)
}

struct Sweep<'a, A> {
    context: &'a Context<'a>,
    /// The rows that cover `position`, in the order in which they started.
    open: Vec<&'a Row<A>>,
    position: A,
    ranges: Vec<(AddressRange<A>, Label)>,
}

impl<A: Word> Sweep<'_, A> {
    /// Gives out the covered addresses below `limit`, or all of them.
    #[inline]
    fn close_before(&mut self, limit: Option<&A>) {
        let one = A::from(1);
        while let Some((&newest, older)) = self.open.split_last() {
            if limit.is_some_and(|limit| self.position >= *limit) {
                return;
            }
            // An older row is among the narrowest if it ends before all newer ones.
            let (mut winner, mut end) = (newest, &newest.last);
            for &row in older.iter().rev() {
                if row.last < *end {
                    (winner, end) = (self.context.choose(winner, row), &row.last);
                }
            }
            let last = limit.map_or(end.clone(), |limit| limit.minus(&one).min(end.clone()));
            let mut first = std::mem::replace(&mut self.position, last.plus(&one));
            let continues = |(range, label): &mut (AddressRange<A>, Label)| {
                *label == winner.label && range.last().plus(&one) == first
            };
            if let Some((range, _)) = self.ranges.pop_if(continues) {
                first = range.first();
            }
            self.open.retain(|row| row.last > last);
            self.ranges.push((
                AddressRange::new(first, last).expect("open rows reach here"),
                winner.label,
            ));
        }
    }
}
