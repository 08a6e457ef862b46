//! Settling the open digits by moving the boundaries between other targets.
//!
//! A block can pass from range to range, and jump between two ranges of one target. Each boundary
//! that it crosses moves by the size of the block, which mostly costs a rule. Dijkstra's algorithm
//! finds the cheapest way from a giver to any target that has yet to take a block of that size.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use tcam_core::internal::SharedSort;
use tcam_core::{Target, Word};

use super::chains::Digits;

/// The row with the right parts, unless some giver has no range that is large enough.
pub(super) fn settle<A: Word>(
    row: Vec<(Target, A)>,
    digits: &[Digits<A>],
) -> Option<Vec<(Target, A)>> {
    let mut ranges_of = vec![Vec::new(); digits.len()];
    for (range, (target, _)) in row.iter().enumerate() {
        ranges_of[target.index()].push(range);
    }
    let mut router = Router { row, ranges_of };

    let mut gifts = Vec::new();
    for (giver, digits) in digits.iter().enumerate() {
        let levels = digits.open.and(&digits.gives);
        gifts.extend(
            (0..levels.bit_len())
                .filter(|&level| levels.has_bit(level))
                .map(|level| (level, giver)),
        );
    }
    gifts.shared_sort_by_key(|&gift| Reverse(gift));
    let mut wanted = Vec::from_iter(digits.iter().map(|digits| digits.open.and(&digits.takes)));
    for (level, giver) in gifts {
        let block = A::pow2(level);
        let taker = router.pass(giver, &block, |target| wanted[target].has_bit(level))?;
        wanted[taker] = wanted[taker].xor(&block);
    }
    Some(router.row)
}

struct Router<A> {
    /// The target and the size of each range.
    row: Vec<(Target, A)>,
    /// For each target, the positions of its ranges in the row.
    ranges_of: Vec<Vec<usize>>,
}

impl<A: Word> Router<A> {
    /// Passes a block from `giver` to the nearest target that `wants` it, and returns that target.
    fn pass(&mut self, giver: usize, block: &A, wants: impl Fn(usize) -> bool) -> Option<usize> {
        let mut starts = vec![A::ZERO];
        for (_, size) in &self.row {
            starts.push(starts[starts.len() - 1].wrapping_plus(size));
        }
        // For each range that the block has reached, the range that it came from.
        let mut came_from = vec![None; self.row.len()];
        let mut queue =
            BinaryHeap::from_iter(self.sources(giver, block).map(|at| Reverse((0, at, at))));
        while let Some(Reverse((cost, range, from))) = queue.pop() {
            if came_from[range].is_some() {
                continue;
            }
            came_from[range] = Some(from);
            let (target, size) = &self.row[range];
            let target = target.index();
            if wants(target) {
                self.shift(range, &came_from, block);
                return Some(target);
            }
            queue.extend(self.sources(target, block).map(|other| Reverse((cost, other, range))));
            // A smaller range is carried along, so its second boundary costs nothing more.
            let price = |old: &A, new: A| if size < block { 0 } else { price(old, &new) };
            if range > 0 {
                let price = price(&starts[range], starts[range].wrapping_plus(block));
                queue.push(Reverse((cost + price, range - 1, range)));
            }
            if range + 1 < self.row.len() {
                let price = price(&starts[range + 1], starts[range + 1].saturating_minus(block));
                queue.push(Reverse((cost + price, range + 1, range)));
            }
        }
        None
    }

    /// The ranges of `target` that can spare a block.
    fn sources(&self, target: usize, block: &A) -> impl Iterator<Item = usize> {
        self.ranges_of[target].iter().copied().filter(move |&range| self.row[range].1 >= *block)
    }

    /// Moves a block along the way that ends at `last`. A range that the block only crosses keeps
    /// its size, and a jump between two ranges of one target moves no boundary.
    fn shift(&mut self, last: usize, came_from: &[Option<usize>], block: &A) {
        let mut way = vec![last];
        while let Some(from) = came_from[way[way.len() - 1]].filter(|from| Some(from) != way.last())
        {
            way.push(from);
        }
        for step in way.windows(2).rev() {
            let to = step[0];
            let from = step[1];
            if self.row[from].0 != self.row[to].0 || from.abs_diff(to) == 1 {
                self.row[from].1 = self.row[from].1.minus(block);
                self.row[to].1 = self.row[to].1.plus(block);
            }
        }
    }
}

/// What it costs to move a boundary: most if it gains a signed digit, and least if it loses one.
fn price<A: Word>(old: &A, new: &A) -> u32 {
    match new.signed_digits().bit_count().cmp(&old.signed_digits().bit_count()) {
        Ordering::Less => 0,
        Ordering::Equal => 1,
        Ordering::Greater => 3,
    }
}
