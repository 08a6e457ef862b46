//! Numbering the sets of parts.
//!
//! Equal parts are interchangeable, so a set is a number with one digit for each distinct size: how
//! many parts of that size it has. The digits of the smallest sizes index into a block, and the
//! others choose the block.
//!
//! ```text
//!   sizes      9    5  5    3  3  3         the set {9, 3, 3} has the digits 1 0 2
//!   strides   12    4       1               and the number 12 + 2 = 14
//! ```

use tcam_core::Word;

use crate::distinct_parts::Sizes;

/// The sets in a block, unless a single size has more parts than that.
const BLOCK: usize = 1 << 12;

/// The number of sets, if it can be counted.
pub(super) fn count<A: Word>(sizes: &Sizes<A>) -> Option<usize> {
    sizes.counts.iter().try_fold(1usize, |sets, count| sets.checked_mul(count + 1))
}

#[derive(Clone)]
pub(super) struct Summary<A> {
    /// The sum of the parts, if it is at most half the space.
    pub(super) sum: Option<A>,
    /// The sizes of which the set has a part, as bits.
    pub(super) present: u64,
    /// The sizes of which it has every part.
    pub(super) exhausted: u64,
}

pub(super) struct Subsets<'a, A: Word> {
    pub(super) sizes: &'a Sizes<A>,
    pub(super) count: usize,
    pub(super) half: A,
    /// What one more part of each size adds to a set's number.
    pub(super) strides: Vec<usize>,
    /// The sets within the first block.
    small_sets: Vec<Summary<A>>,
}

impl<'a, A: Word> Subsets<'a, A> {
    pub(super) fn new(sizes: &'a Sizes<A>, count: usize) -> Self {
        let mut strides = Vec::new();
        let mut stride = count;
        let mut block_size = count;
        for parts in &sizes.counts {
            stride /= parts + 1;
            strides.push(stride);
            if block_size > BLOCK && stride > 1 {
                block_size = stride;
            }
        }
        let empty = Summary { sum: Some(A::ZERO), present: 0, exhausted: 0 };
        let mut subsets = Self {
            sizes,
            count,
            half: A::pow2(sizes.width() - 1),
            strides,
            small_sets: vec![empty],
        };
        for set in 1..block_size {
            let size = subsets.strides.partition_point(|&stride| stride > set);
            let mut summary = subsets.small_sets[set - subsets.strides[size]].clone();
            summary.sum = summary.sum.and_then(|sum| subsets.add(&sum, &sizes.sizes[size]));
            summary.present |= 1 << size;
            summary.exhausted |=
                u64::from(set / subsets.strides[size] == sizes.counts[size]) << size;
            subsets.small_sets.push(summary);
        }
        subsets
    }

    pub(super) fn block_size(&self) -> usize {
        self.small_sets.len()
    }

    pub(super) fn digits(&self, set: usize) -> impl Iterator<Item = usize> {
        self.strides
            .iter()
            .zip(&self.sizes.counts)
            .map(move |(stride, count)| set / stride % (count + 1))
    }

    /// The set of the parts that are neither in `left` nor the `middle` one.
    pub(super) fn beyond(&self, left: usize, middle: usize) -> usize {
        self.count - 1 - left - self.strides[middle]
    }

    /// `sum + more`, if that is at most half the space.
    fn add(&self, sum: &A, more: &A) -> Option<A> {
        (*more <= self.half.minus(sum)).then(|| sum.plus(more))
    }

    pub(super) fn summarize(&self, set: usize) -> Summary<A> {
        let mut summary = self.small_sets[0].clone();
        for (size, digit) in self.digits(set).enumerate() {
            let part = &self.sizes.sizes[size];
            summary.sum =
                summary.sum.and_then(|sum| (0..digit).try_fold(sum, |sum, _| self.add(&sum, part)));
            summary.present |= u64::from(digit > 0) << size;
            summary.exhausted |= u64::from(digit == self.sizes.counts[size]) << size;
        }
        summary
    }

    /// The summaries of a block's sets, unless none of them fits in the half.
    pub(super) fn summaries(&self, block: usize) -> Option<impl Iterator<Item = Summary<A>>> {
        let large = self.summarize(block * self.block_size());
        let sum = large.sum?;
        Some(self.small_sets.iter().map(move |small| Summary {
            sum: small.sum.as_ref().and_then(|small| self.add(&sum, small)),
            present: large.present | small.present,
            exhausted: large.exhausted | small.exhausted,
        }))
    }
}
