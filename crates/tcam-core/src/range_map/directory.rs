//! Where to look for an address among sorted ones, the *keys*.
//!
//! A directory cuts the span of the keys into equal slots, and knows the first key of each. A
//! crowded slot has a directory of its own.
//!
//! ```text
//! keys     0   1  2            3 4 5 6 7 8 …  40     41
//! slots  |    0    |    3    |         3        |    41    |
//!                            | 3 | 6 | … | 39 |
//! ```

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::Word;

/// Up to this many keys are searched without a directory.
const FEW: usize = 64;
/// A slot has at least this many keys on average.
const KEYS_PER_SLOT: usize = 2;
/// More slots than this would not stay in the processor's cache.
const MOST_SLOTS: usize = 1 << 14;
/// How many directories lie within each other at most, which bounds the time and the memory.
const DEPTH: u32 = 8;

/// Whether a directory pays for `count` keys, and can number them.
#[inline]
pub(super) fn suits(count: usize) -> bool {
    (FEW + 1..u32::MAX as usize).contains(&count)
}

pub(super) struct Directory<A> {
    /// The first address of the first slot.
    origin: A,
    /// A slot has 2^`level` addresses.
    level: u32,
    /// The last one is for the addresses beyond all keys.
    slots: Box<[Slot<A>]>,
}

enum Slot<A> {
    /// The numbers of its keys.
    Keys(Range<u32>),
    Crowded(Box<Directory<A>>),
}

impl<A: Word> Directory<A> {
    /// The directory of items that are sorted by `key`, and whose number [`suits`] it.
    pub(super) fn new<T>(items: &[T], key: impl Fn(&T) -> A) -> Self {
        Self::of(0..items.len(), &|number| key(&items[number]), DEPTH)
    }

    fn of(numbers: Range<usize>, key: &impl Fn(usize) -> A, depth: u32) -> Self {
        let origin = key(numbers.start);
        let bits = (numbers.len() / KEYS_PER_SLOT).min(MOST_SLOTS).ilog2();
        let level = key(numbers.end - 1).minus(&origin).bit_len().saturating_sub(bits);

        let mut slots = Vec::with_capacity((1 << bits) + 1);
        let mut end = numbers.start;
        for slot in 0..=1 << bits {
            let start = end;
            while end < numbers.end && key(end).minus(&origin).down(level).limb(0) == slot {
                end += 1;
            }
            slots.push(if end - start > FEW && depth > 1 {
                Slot::Crowded(Box::new(Self::of(start..end, key, depth - 1)))
            } else {
                Slot::Keys(start as u32..end as u32)
            });
        }
        Self { origin, level, slots: slots.into() }
    }

    /// The numbers of some keys, such that all earlier ones are below `address` and all later ones
    /// above it.
    #[inline]
    pub(super) fn near(&self, address: &A) -> Range<usize> {
        let mut directory = self;
        loop {
            let Self { origin, level, slots } = directory;
            let beyond = A::from(slots.len() as u32 - 1);
            let slot = address.saturating_minus(origin).down(*level).min(beyond).limb(0) as usize;
            match &slots[slot] {
                Slot::Crowded(inner) => directory = inner,
                Slot::Keys(numbers) => return numbers.start as usize..numbers.end as usize,
            }
        }
    }
}
