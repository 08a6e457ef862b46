//! From rows that nest and overlap to disjoint ranges.

use std::cmp::Reverse;
use std::ops::Range;

use tcam_core::{AddressRange, Word};

use super::options::OnConflict;
use super::rows::{Ranks, Row, append};
use crate::limits::NESTING;
use crate::{Label, threads};

/// Why rows make no function. The numbers are the origins of rows.
#[derive(Debug, PartialEq, Eq)]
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
    #[inline(always)]
    pub(super) fn among_equal<'r, A: Word>(&self, rows: &'r [Row<A>]) -> Result<&'r Row<A>, Fault> {
        if let [only] = rows { Ok(only) } else { self.among_several(rows) }
    }

    fn among_several<'r, A: Word>(&self, rows: &'r [Row<A>]) -> Result<&'r Row<A>, Fault> {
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
    rows.sort_unstable_by_key(key);
}

#[inline(always)]
pub(super) fn key<A: Word>(row: &Row<A>) -> (A, Reverse<A>, u32) {
    (row.first.clone(), Reverse(row.last.clone()), row.origin)
}

/// Gives each address the label of the narrowest rows that cover it: those with no other of them
/// inside. If there are several, the context chooses. The rows are [sorted](sort).
/// The result is the same for any number of `tasks`.
pub(super) fn flatten<A: Word>(
    rows: &[Row<A>],
    context: &Context,
    tasks: usize,
) -> Result<Vec<(AddressRange<A>, Label)>, Fault> {
    let cut = |task: usize| match rows.get(rows.len() * task / tasks) {
        Some(row) => rows.partition_point(|other| other.first < row.first),
        None => rows.len(),
    };
    let parts = Vec::from_iter((0..tasks).map(|task| cut(task)..cut(task + 1)));
    let mut all: Vec<Piece<A>> = Vec::new();
    for pieces in threads::map(parts, |part| flatten_part(rows, part, context)) {
        let mut pieces = pieces?;
        if let Some(next) = pieces.first_mut()
            && let Some(previous) = all.pop_if(|previous| previous.goes_on(&next.first, next.label))
        {
            next.first = previous.first;
        }
        append(&mut all, pieces);
    }
    let range = |Piece { first, last, label }| {
        (AddressRange::new(first, last).expect("open rows reach the position"), label)
    };
    Ok(all.into_iter().map(range).collect())
}

/// Flattens the addresses from the start of the first row in `part` to that of the row after it.
fn flatten_part<A: Word>(
    rows: &[Row<A>],
    part: Range<usize>,
    context: &Context,
) -> Result<Vec<Piece<A>>, Fault> {
    if part.is_empty() {
        return Ok(Vec::new());
    }
    let position = rows[part.start].first.clone();
    let mut open = Vec::new();
    for equal in rows[..part.start].chunk_by(Row::has_same_addresses) {
        if equal[0].last >= position {
            open.push(context.among_equal(equal)?);
        }
    }
    let mut sweep =
        Sweep { context, are_nested: are_nested(&open), open, position, pieces: Vec::new() };
    for equal in rows[part.clone()].chunk_by(Row::has_same_addresses) {
        let row = context.among_equal(equal)?;
        sweep.close_before(Some(&row.first));
        sweep.are_nested &= sweep.open.last().is_none_or(|newest| row.last <= newest.last);
        if !sweep.are_nested {
            for crossed in sweep.open.iter().filter(|open| open.last < row.last) {
                context.check(crossed, row)?;
            }
        }
        if sweep.open.len() >= NESTING {
            return Err(Fault::TooDeep(row.origin));
        }
        sweep.position = row.first.clone();
        sweep.open.push(row);
    }
    sweep.close_before(rows.get(part.end).map(|row| &row.first));
    Ok(sweep.pieces)
}

fn are_nested<A: Word>(open: &[&Row<A>]) -> bool {
    open.is_sorted_by(|outer, inner| inner.last <= outer.last)
}

struct Piece<A> {
    first: A,
    last: A,
    label: Label,
}

impl<A: Word> Piece<A> {
    #[inline(always)]
    fn goes_on(&self, next: &A, label: Label) -> bool {
        self.label == label && self.last.wrapping_plus(&A::from(1)) == *next
    }
}

struct Sweep<'a, A> {
    context: &'a Context<'a>,
    /// The rows that cover `position`, in the order in which they started.
    open: Vec<&'a Row<A>>,
    /// Whether each open row lies inside the one before, as prefixes do. Then the newest wins.
    are_nested: bool,
    position: A,
    pieces: Vec<Piece<A>>,
}

impl<'a, A: Word> Sweep<'a, A> {
    /// Gives out the covered addresses below `limit`, or all of them.
    #[inline(always)]
    fn close_before(&mut self, limit: Option<&A>) {
        while let Some(&newest) = self.open.last() {
            let (winner, end) =
                if self.are_nested { (newest, &newest.last) } else { self.narrowest(newest) };
            if let Some(limit) = limit.filter(|limit| *limit <= end) {
                if self.position < *limit {
                    self.give_out(limit.minus(&A::from(1)), winner.label);
                }
                return;
            }
            self.give_out(end.clone(), winner.label);
            if self.are_nested {
                self.open.pop();
                while self.open.pop_if(|row| row.last == *end).is_some() {}
            } else {
                self.open.retain(|row| row.last > *end);
                self.are_nested = are_nested(&self.open);
            }
        }
    }

    /// The winner among the open rows, and the first of their ends.
    fn narrowest(&self, newest: &'a Row<A>) -> (&'a Row<A>, &'a A) {
        // An older row is among the narrowest if it ends before all newer ones.
        let mut winner = newest;
        let mut end = &newest.last;
        for &row in self.open.iter().rev() {
            if row.last < *end {
                winner = self.context.choose(winner, row);
                end = &row.last;
            }
        }
        (winner, end)
    }

    /// Labels the addresses from `position` through `last`.
    #[inline(always)]
    fn give_out(&mut self, last: A, label: Label) {
        let first = std::mem::replace(&mut self.position, last.wrapping_plus(&A::from(1)));
        match self.pieces.last_mut() {
            Some(previous) if previous.goes_on(&first, label) => previous.last = last,
            _ => self.pieces.push(Piece { first, last, label }),
        }
    }
}

#[cfg(test)]
mod tests {
    use tcam_models::Rng;

    use super::*;
    use crate::Labels;

    #[test]
    fn any_number_of_tasks_gives_the_same_ranges_and_faults() {
        let mut rng = Rng::with_seed(1);
        let labels = Labels::from_iter(["a", "b"]);
        let labels = Vec::from_iter(labels.iter().map(|(label, _)| label));
        for case in 0..3000 {
            let mut rows = Vec::from_iter((0..rng.u32(..9)).map(|origin| {
                let first = u32::MAX - rng.u32(..16);
                let last = first.saturating_add(rng.u32(..7));
                Row { first, last, label: labels[rng.usize(..2)], origin }
            }));
            sort(&mut rows);
            let on_conflict = [OnConflict::Error, OnConflict::First, OnConflict::Last][case % 3];
            let context = Context { on_conflict, ranks: &Ranks::default() };
            let expected = flatten(&rows, &context, 1);
            for tasks in [2, 3, 10] {
                assert_eq!(flatten(&rows, &context, tasks), expected, "{rows:?}");
            }
        }
    }
}
