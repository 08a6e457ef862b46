//! The exact search: a dynamic programme over the sets of parts that fit in half the space.
//!
//! In any order one range holds the middle address. The ranges before it fill part of the left
//! half, and those after it, mirrored, do too. The two halves meet only at the root, so one memo of
//! the best orders of each such set serves both.

use itertools::Itertools;
use tcam_core::Word;
use tcam_segments::internal::Frontier;

use super::subsets::{self, Subsets, Summary};
use crate::bit_set::members;
use crate::distinct_parts::{SizeOrder, Sizes};
use crate::parallel;
use tcam_core::internal::{Halt, Monitor};

/// The blocks that are built between two looks at the limits.
const BATCH: usize = 64;

/// About how many steps the search takes: half the sets, each from half its sizes and a few
/// frontiers.
pub(crate) fn steps<A: Word>(sizes: &Sizes<A>) -> u64 {
    subsets::count(sizes)
        .map_or(u64::MAX, |sets| (sets as u64).saturating_mul(sizes.sizes.len() as u64 + 1))
}

/// A best order, unless the memo outgrows `memory` bytes. Needs at least two parts.
pub(crate) fn search<A: Word>(
    sizes: &Sizes<A>,
    memory: usize,
    monitor: &mut Monitor,
) -> Result<Option<SizeOrder>, Halt> {
    let frontier_bytes = size_of::<Frontier<A>>() + sizes.heap_bytes(2);
    let least = |sets: &usize| (sets / 2).saturating_mul(frontier_bytes + size_of::<Entry>());
    let Some(sets) = subsets::count(sizes).filter(|sets| least(sets) <= memory) else {
        return Ok(None);
    };
    let sets = Subsets::new(sizes, sets);
    let mut memo =
        BestOrders { blocks: vec![Block::default(); sets.count / sets.block_size()], sets };

    // A block needs only those with one part fewer, so all with as many parts are independent.
    let parts_in = |block: &usize| memo.sets.digits(block * memo.sets.block_size()).sum::<usize>();
    let by_parts = (0..memo.blocks.len()).sorted_by_cached_key(parts_in).collect_vec();
    let batches =
        by_parts.chunk_by(|a, b| parts_in(a) == parts_in(b)).flat_map(|wave| wave.chunks(BATCH));
    let mut bytes = 0;
    let mut built = 0;
    for batch in batches.collect_vec() {
        monitor.report(built, by_parts.len())?;
        for (&index, block) in batch.iter().zip(parallel::map(batch, |&index| memo.build(index))) {
            bytes += block.frontiers.len() * frontier_bytes + size_of_val(&block.entries[..]);
            memo.blocks[index] = block;
        }
        built += batch.len();
        if bytes > memory {
            return Ok(None);
        }
    }

    let meetings = parallel::map(&by_parts, |&block| memo.best_meeting(block));
    let Meeting { left, middle, .. } =
        meetings.into_iter().flatten().min().expect("some range holds the middle");
    let mut order = memo.order(left);
    order.reverse();
    order.push(middle);
    order.extend(memo.order(memo.sets.beyond(left, middle)));
    Ok(Some(order))
}

#[derive(Clone, Copy)]
struct Entry {
    /// Where the set's frontiers end in the block.
    end: u32,
    /// The least [`BestOrders::score`] of those frontiers.
    score: u32,
}

/// The frontiers of some sets, none dominated. A set that does not fit in the half has none.
#[derive(Clone, Default)]
struct Block<A> {
    entries: Vec<Entry>,
    frontiers: Vec<Frontier<A>>,
}

impl<A> Block<A> {
    fn frontiers(&self, at: usize) -> &[Frontier<A>] {
        let start = at.checked_sub(1).map_or(0, |before| self.entries[before].end);
        &self.frontiers[start as usize..self.entries[at].end as usize]
    }
}

/// A way to split the parts around the middle address. The best has the least score.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Meeting {
    /// The sum of the two halves' scores.
    score: u32,
    /// The set of the parts on the left.
    left: usize,
    /// The index of the size that holds the middle.
    middle: usize,
}

/// The memo: the frontiers of every set.
struct BestOrders<'a, A: Word> {
    sets: Subsets<'a, A>,
    blocks: Vec<Block<A>>,
}

impl<A: Word> BestOrders<'_, A> {
    /// Twice the clashes of the left half when one more range fills it, plus one if that range's
    /// color is not a candidate of the half. Two halves need 1 + ⌈(left + right)/2⌉ rules.
    fn score(&self, frontier: &Frontier<A>, position: &A) -> u32 {
        let width = self.sets.sizes.width();
        let filled = if *position < self.sets.half {
            frontier.finish(position, width - 1) - 1
        } else {
            frontier.clashes
        };
        filled + frontier.finish(position, width) - 1
    }

    /// The frontiers of each set in a block: those of the sets with one part fewer, with that part
    /// placed last.
    fn build(&self, index: usize) -> Block<A> {
        let mut block = Block::default();
        let Some(summaries) = self.sets.summaries(index) else { return block };
        block.entries.reserve_exact(self.sets.block_size());
        let block_strides =
            self.sets.strides.iter().map(|stride| stride / self.sets.block_size()).collect_vec();
        let mut best: Vec<Frontier<A>> = Vec::new();
        for (at, Summary { sum, present, .. }) in summaries.enumerate() {
            let mut score = u32::MAX;
            if let Some(end) = sum {
                if present == 0 {
                    best.push(Frontier::default());
                }
                for last in members(present) {
                    // The set without that part is earlier in this block, or at the same place in
                    // an earlier block.
                    let before = match block_strides[last] {
                        0 => block.frontiers(at - self.sets.strides[last]),
                        stride => self.blocks[index - stride].frontiers(at),
                    };
                    let start = end.minus(&self.sets.sizes.sizes[last]);
                    for frontier in before {
                        keep_undominated(&mut best, frontier.advance(&start, &end));
                    }
                }
                score =
                    best.iter().map(|frontier| self.score(frontier, &end)).fold(score, u32::min);
                block.frontiers.append(&mut best);
            }
            block.entries.push(Entry { end: block.frontiers.len() as u32, score });
        }
        block.frontiers.shrink_to_fit();
        block
    }

    fn locate(&self, set: usize) -> (&Block<A>, usize) {
        (&self.blocks[set / self.sets.block_size()], set % self.sets.block_size())
    }

    /// The best meeting whose left set is in `block`.
    fn best_meeting(&self, block: usize) -> Option<Meeting> {
        let all = u64::MAX >> (64 - self.sets.strides.len());
        let mut best = Meeting { score: u32::MAX, left: 0, middle: 0 };
        for (at, Summary { sum, exhausted, .. }) in self.sets.summaries(block)?.enumerate() {
            let Some(sum) = sum else { continue };
            let left = block * self.sets.block_size() + at;
            let room = self.sets.half.minus(&sum);
            for middle in
                members(all & !exhausted).take_while(|&index| self.sets.sizes.sizes[index] > room)
            {
                let (other, there) = self.locate(self.sets.beyond(left, middle));
                let score = self.blocks[block].entries[at].score + other.entries[there].score;
                best = best.min(Meeting { score, left, middle });
            }
        }
        Some(best)
    }

    /// The order of `set` that has its best score, last range first. No choice is stored: each is
    /// found again among the frontiers with one part fewer.
    fn order(&self, mut set: usize) -> SizeOrder {
        let frontiers = |set| {
            let (block, at) = self.locate(set);
            block.frontiers(at)
        };
        let mut end = self.sets.summarize(set).sum.expect("the set fits in the half");
        let best = frontiers(set).iter().min_by_key(|frontier| self.score(frontier, &end));
        let mut wanted = best.expect("a set has a frontier");
        let mut order = SizeOrder::new();
        while set > 0 {
            let step = self.sets.digits(set).positions(|digit| digit > 0).find_map(|last| {
                let start = end.minus(&self.sets.sizes.sizes[last]);
                let before = frontiers(set - self.sets.strides[last]);
                let before =
                    before.iter().find(|frontier| frontier.advance(&start, &end) == *wanted)?;
                Some((last, start, before))
            });
            let (last, start, before) = step.expect("a frontier has a predecessor");
            end = start;
            wanted = before;
            set -= self.sets.strides[last];
            order.push(last);
        }
        order
    }
}

/// Adds a frontier to some of which none dominates another, and keeps it so.
#[inline(always)]
fn keep_undominated<A: Word>(best: &mut Vec<Frontier<A>>, frontier: Frontier<A>) {
    if !best.iter().any(|kept| kept.dominates(&frontier)) {
        best.retain(|kept| !frontier.dominates(kept));
        best.push(frontier);
    }
}

#[cfg(test)]
mod tests {
    use tcam_models::Rng;
    use tcam_models::inputs::*;

    use super::*;
    use crate::exact::depth_first::DepthFirst;
    use crate::verdict::Verdict;

    /// The entry point takes whichever proof comes first, so each search is also tested alone.
    #[test]
    fn both_exact_searches_equal_enumeration_and_each_other() {
        let mut rng = Rng::with_seed(23);
        let half = |rng: &mut Rng| parts(&random_partition(rng, 6, 4));
        let random = (0..6000).map(|round| match round % 40 {
            // A set that fills its half exactly is a case of its own.
            4.. => partition(&[half(&mut rng), half(&mut rng)].concat()),
            0 => random_partition(&mut rng, 32, 2 + round % 7),
            1 => uneven_partition(&mut rng, 12, 3 + round % 13),
            2 => repetitive_partition(&mut rng, 10, 2 + round % 19),
            _ => random_partition(&mut rng, 10, 2 + round % 15),
        });
        for partition in
            partitions(5, 7).into_iter().chain(random).filter(|p| p.positive_parts() > 1)
        {
            let sizes = Sizes::new(&partition);
            let order = Monitor::unwatched(|monitor| search(&sizes, usize::MAX, monitor)).unwrap();
            let rules = sizes.layout(&order).rule_count();
            if sizes.parts() <= 7 {
                assert_eq!(
                    crate::layouts(&partition).map(|layout| layout.rule_count()).min(),
                    Some(rules)
                );
            }
            let mut depth_first = DepthFirst::new(&sizes, usize::MAX);
            let mut within =
                |limit| Monitor::unwatched(|m| depth_first.search(limit, &mut { u64::MAX }, m));
            assert!(matches!(within(rules - 1), Verdict::Impossible), "{partition}");
            assert!(
                matches!(within(rules), Verdict::Found(found) if sizes.layout(&found).rule_count() == rules)
            );
        }
    }
}
