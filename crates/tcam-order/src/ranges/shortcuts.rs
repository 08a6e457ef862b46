//! Replacing a chain of rules by one, at the price of two spare ranges.
//!
//! With single ranges, addresses pass between distant targets through every boundary in between, at
//! one rule each. A block in the middle of the giver's range does the same with one rule, and
//! disturbs no other boundary:
//!
//! ```text
//!   a a a a a b b b c c c c   →   a a c a a a b b b c c c
//! ```
//!
//! For many targets this gains far more than the beam, which has too many choices to get right.

use std::cmp::Reverse;

use tcam_core::{Partition, Table, Target, Word};
use tcam_segments::frontier::signed_digits;

use super::row::{Range, Row, Step};
use crate::monitor::{Halt, Monitor};

/// The most boundaries in a chain.
const LONGEST: usize = 16;

/// The range `giver` grows by a block at `level`, across all boundaries up to the range `taker`,
/// and hands the taker's target a block from its inside.
#[derive(Debug, Clone, Copy)]
struct Shortcut {
    giver: usize,
    taker: usize,
    level: u32,
}

/// Takes every shortcut that saves a rule, for about `steps` steps.
pub(super) fn take_all<A: Word>(
    mut table: Table<A, Target>,
    partition: &Partition<A>,
    limits: &[u32],
    steps: u64,
    monitor: &mut Monitor,
) -> Result<Table<A, Target>, Halt> {
    let mut row = Row::of(&table, partition, limits).expect("the table keeps the limits");
    // Each one is checked by building its table.
    let allowed = (steps / (8 * table.len() as u64)) as usize;
    let mut found = find(&row, steps);
    let mut built = 0;
    for tried in 0..found.len() {
        let Some(shorter) = take(&row, found[tried]) else { continue };
        built += 1;
        if built > allowed {
            break;
        }
        monitor.report(tried, found.len())?;
        let smaller = shorter.table();
        if smaller.len() < table.len() {
            (row, table) = (shorter, smaller);
            monitor.progress.rule_count = table.len();
            let cut = found[tried].giver;
            for index in found.iter_mut().flat_map(|later| [&mut later.giver, &mut later.taker]) {
                *index += if *index > cut { 2 } else { 0 };
            }
        }
    }
    Ok(table)
}

/// The shortcuts that save signed digits of boundaries, those that save most first. It looks at
/// as many givers as `steps` allow.
fn find<A: Word>(row: &Row<A>, steps: u64) -> Vec<Shortcut> {
    let digits = |address: &A| i64::from(signed_digits(address).bit_count());
    let mut found = Vec::new();
    let allowed = steps / (64 * u64::from(row.width.bits()));
    for giver in 0..row.ranges.len().min(allowed as usize) {
        let levels = row.last(giver).minus(row.first(giver)).bit_len();
        for (level, is_rightward) in (0..levels).flat_map(|level| [(level, true), (level, false)]) {
            let (block, mut saved) = (A::pow2(level), -1);
            for distance in 1..=LONGEST {
                let taker =
                    if is_rightward { giver + distance } else { giver.wrapping_sub(distance) };
                if taker >= row.ranges.len() {
                    break;
                }
                let boundary = row.first(if is_rightward { taker } else { taker + 1 });
                saved += digits(boundary)
                    - digits(&if is_rightward {
                        boundary.plus(&block)
                    } else {
                        boundary.minus(&block)
                    });
                if saved > 0 {
                    found.push((saved, Shortcut { giver, taker, level }));
                } else if saved < -1 {
                    break;
                }
            }
        }
    }
    found.sort_by_cached_key(|(saved, _)| Reverse(*saved));
    found.into_iter().map(|(_, shortcut)| shortcut).collect()
}

/// The row with a shortcut, if there is room for it.
fn take<A: Word>(row: &Row<A>, Shortcut { giver, taker, level }: Shortcut) -> Option<Row<A>> {
    let (from, to, block) = (row.target(giver)?, row.target(taker)?, A::pow2(level));
    if from == to
        || row.spare[from] == 0
        || row.spare[to] == 0
        || row.last(taker).minus(row.first(taker)) < block
    {
        return None;
    }
    let mut row = row.clone();
    for Range { first, .. } in &mut row.ranges[giver.min(taker) + 1..=giver.max(taker)] {
        *first = if giver < taker { first.plus(&block) } else { first.minus(&block) };
    }

    // The block goes beside the roundest address of the range, on the longer side, where the
    // subtree has the giver's color anyway.
    let (first, last) = (row.first(giver).clone(), row.last(giver));
    let middle = last.and_not(&A::ones(first.xor(&last).bit_len() - 1));
    let is_left = middle.minus(&first) > last.minus(&middle);
    let start = if is_left { middle.minus(&block).minus(&block) } else { middle.plus(&block) };
    let is_inside =
        start > first && start.lowest_bit() >= level && start.or(&A::ones(level)) < last;
    let (debts, step) = (row.debts.clone(), Step { range: giver, first: start, level, to });
    is_inside.then(|| Row { debts, ..row.after(&step) })
}
