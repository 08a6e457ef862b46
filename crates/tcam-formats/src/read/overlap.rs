//! From rows that nest and overlap to disjoint ranges.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use tcam_core::{AddressRange, Word};

use super::rows::Row;
use crate::limits::NESTING;
use crate::{Error, Label, OnConflict, Source};

pub(super) struct Context<'a> {
    pub(super) source: &'a Source,
    pub(super) on_conflict: OnConflict,
    pub(super) ranks: &'a FxHashMap<u32, u64>,
}

impl Context<'_> {
    /// The winner of two rows of which neither is narrower.
    fn choose<'r, A>(&self, a: &'r Row<A>, b: &'r Row<A>) -> &'r Row<A> {
        if (a.line <= b.line) == (self.on_conflict == OnConflict::Last) { b } else { a }
    }

    fn check<A>(&self, a: &Row<A>, b: &Row<A>) -> Result<(), Error> {
        if self.on_conflict != OnConflict::Error || a.label == b.label {
            return Ok(());
        }
        let place = |line| Box::new(self.source.place(line));
        Err(Error::Conflict { first: place(a.line.min(b.line)), second: place(a.line.max(b.line)) })
    }

    /// The winner among rows for the very same addresses: the lowest metric comes first.
    #[inline]
    fn among_equal<'r, A>(&self, rows: &'r [Row<A>]) -> Result<&'r Row<A>, Error> {
        if let [only] = rows {
            return Ok(only);
        }
        let metric = |row: &Row<A>| self.ranks.get(&row.line).copied().unwrap_or(0);
        let lowest = rows.iter().map(metric).min();
        let mut rivals = rows.iter().filter(|row| Some(metric(row)) == lowest);
        let first = rivals.next().expect("one row has the lowest metric");
        rivals.try_fold(first, |best, row| self.check(best, row).map(|()| self.choose(best, row)))
    }
}

/// Gives each address the label of the narrowest rows that cover it: those with no other of them
/// inside. If there are several, the context chooses.
pub(super) fn flatten<A: Word>(
    mut rows: Vec<Row<A>>,
    context: &Context,
) -> Result<Vec<(AddressRange<A>, Label)>, Error> {
    rows.sort_unstable_by_key(|row| (row.first.clone(), Reverse(row.last.clone()), row.line));
    let mut sweep = Sweep { context, open: Vec::new(), position: A::ZERO, ranges: Vec::new() };
    for equal in rows.chunk_by(|a, b| a.first == b.first && a.last == b.last) {
        let row = context.among_equal(equal)?;
        sweep.close_before(Some(&row.first));
        for crossed in sweep.open.iter().filter(|open| open.last < row.last) {
            context.check(crossed, row)?;
        }
        if sweep.open.len() >= NESTING {
            return Err(Error::limit(
                context.source.place(row.line),
                NESTING,
                "rows that cover one address",
            ));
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
