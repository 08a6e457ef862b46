//! A partition's parts by size. Equal parts are interchangeable, so searches order sizes.

use std::cmp::Reverse;

use itertools::Itertools;
use tcam_core::internal::SharedSort;
use tcam_core::{Partition, Target, Word};
use tcam_segments::Layout;

/// An order of ranges, as an index into the distinct sizes for each range.
pub(crate) type SizeOrder = Vec<usize>;

#[derive(Debug, Clone)]
pub(crate) struct Sizes<A: Word> {
    pub(crate) partition: Partition<A>,
    /// The distinct positive sizes, largest first. A lone part that does not fit the word is zero.
    pub(crate) sizes: Vec<A>,
    /// How many parts have each size.
    pub(crate) counts: Vec<usize>,
    /// The targets that have addresses, largest first.
    targets: Vec<Target>,
}

impl<A: Word> Sizes<A> {
    pub(crate) fn new(partition: &Partition<A>) -> Self {
        let targets = largest_first(partition, Layout::given(partition).order().to_vec());
        let sizes =
            targets.iter().map(|&target| partition.part(target).to_word().unwrap_or_default());
        let (counts, sizes) = sizes.dedup_with_count().unzip();
        Self { partition: partition.clone(), sizes, counts, targets }
    }

    pub(crate) fn width(&self) -> u32 {
        self.partition.width().bits()
    }

    pub(crate) fn parts(&self) -> usize {
        self.targets.len()
    }

    /// The heap that `words` big integers of this width take, or zero for machine words.
    pub(crate) fn heap_bytes(&self, words: usize) -> usize {
        if A::MAX_WIDTH <= 128 { 0 } else { words * (self.width() as usize / 8 + 32) }
    }

    /// Every part's size, largest first.
    pub(crate) fn descending(&self) -> SizeOrder {
        let runs = self.counts.iter().enumerate();
        runs.flat_map(|(size, &count)| std::iter::repeat_n(size, count)).collect()
    }

    /// Where each size starts in [`descending`](Self::descending).
    pub(crate) fn starts(&self) -> Vec<usize> {
        let running = |next: &mut usize, count| Some(std::mem::replace(next, *next + count));
        self.counts.iter().scan(0, running).collect()
    }

    /// The layout in which equal parts keep their given order.
    pub(crate) fn layout(&self, order: &[usize]) -> Layout<A> {
        let mut next = self.starts();
        let targets = order.iter().map(|&size| {
            next[size] += 1;
            self.targets[next[size] - 1]
        });
        layout(&self.partition, targets)
    }
}

pub(crate) fn layout<A: Word>(
    partition: &Partition<A>,
    order: impl IntoIterator<Item = Target>,
) -> Layout<A> {
    Layout::new(partition, order).expect("an order has each part once")
}

/// The `targets` from the largest part to the smallest, and otherwise by their numbers.
pub(crate) fn largest_first<A: Word>(
    partition: &Partition<A>,
    mut targets: Vec<Target>,
) -> Vec<Target> {
    targets.shared_sort_by_key(|&target| (Reverse(partition.part(target)), target));
    targets
}
