//! Longest matches in a large table.
//!
//! An index cuts a prefix into equal slots. Each knows the rules inside it, and the longest rule
//! that *covers* it whole. A crowded slot has an index of its own.
//!
//! ```text
//! rules   0: 0***   1: 000*   2: 0110   3: 0111   4: 11**
//! slots   | 00**      | 01**      | 10**  | 11**  |
//! inside  | 1         | 2, 3      |       |       |
//! cover   | 0         | 0         | none  | 4     |
//! ```

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use crate::internal::Stack;
use crate::{Rule, Word};

/// Up to this many rules are searched without an index.
const FEW: usize = 128;
/// A slot has at least this many rules on average.
const RULES_PER_SLOT: usize = 2;
/// More slots than this would not stay in the processor's cache.
const MOST_SLOTS: usize = 1 << 15;
const NO_RULE: u32 = u32::MAX;

/// Whether an index pays for `count` rules, and can number them. With big integers, indexes could
/// lie too deeply within each other.
#[inline]
pub(super) fn suits<A: Word>(count: usize) -> bool {
    A::MAX_WIDTH <= 128 && (FEW + 1..NO_RULE as usize).contains(&count)
}

/// A slot with more rules is crowded. IPv6 rules lie in clusters, where an index gains less.
fn most_in_slot<A: Word>() -> usize {
    if A::MAX_WIDTH <= 32 { 32 } else { FEW }
}

pub(super) struct Index<A> {
    /// The first address of its prefix.
    first: A,
    /// The level of a slot.
    level: u32,
    /// The last one is for the addresses outside the prefix.
    slots: Box<[Slot<A>]>,
}

/// Rules are known by their numbers in the table.
enum Slot<A> {
    Rules { inside: Range<u32>, cover: u32 },
    Crowded(Box<Index<A>>),
}

impl<A: Word> Index<A> {
    /// The index of a number of rules that [`suits`] it.
    pub(super) fn new<L>(rules: &[Rule<A, L>]) -> Self {
        Self::of(rules, 0..rules.len(), NO_RULE)
    }

    /// The index of the longest prefix that holds these rules. `cover` is the longest around them.
    fn of<L>(rules: &[Rule<A, L>], numbers: Range<usize>, cover: u32) -> Self {
        let head = &rules[numbers.start].prefix;
        let tail = &rules[numbers.end - 1].prefix;
        let top = head.level().max(head.first().xor(&tail.last()).bit_len());
        let bits = (numbers.len() / RULES_PER_SLOT).min(MOST_SLOTS).ilog2().min(top);
        let first = head.first().and_not(&A::ones(top));
        let level = top - bits;

        let mut slots = Vec::with_capacity((1 << bits) + 1);
        // The rules that cover the slot, innermost last, and the first rule that has not started.
        let mut open = Vec::<usize>::new();
        let mut next = numbers.start;
        for slot in 0..1u32 << bits {
            let start = first.or(&A::from(slot).up(level));
            let last = start.or(&A::ones(level));
            let is_here =
                |number: usize| number < numbers.end && rules[number].prefix.first() <= last;
            while open.pop_last_if(|outer| rules[*outer].prefix.last() < start).is_some() {}
            while is_here(next) && rules[next].prefix.level() >= level {
                open.push(next);
                next += 1;
            }
            let from = next;
            let cover = open.last().map_or(cover, |&number| number as u32);
            while is_here(next) {
                next += 1;
            }
            slots.push(if next - from > most_in_slot::<A>() {
                Slot::Crowded(Box::new(Self::of(rules, from..next, cover)))
            } else {
                Slot::Rules { inside: from as u32..next as u32, cover }
            });
        }
        slots.push(Slot::Rules { inside: 0..0, cover });
        Self { first, level, slots: slots.into() }
    }

    #[inline]
    pub(super) fn find<'a, L>(
        &self,
        rules: &'a [Rule<A, L>],
        address: &A,
    ) -> Option<&'a Rule<A, L>> {
        let mut index = self;
        loop {
            let outside = A::from(index.slots.len() as u32 - 1);
            let slot = address.xor(&index.first).down(index.level).min(outside);
            match &index.slots[slot.limb(0) as usize] {
                Slot::Crowded(inner) => index = inner,
                Slot::Rules { inside, cover } => {
                    let inside = &rules[inside.start as usize..inside.end as usize];
                    let started = inside.partition_point(|rule| rule.prefix.first() <= *address);
                    let found =
                        inside[..started].iter().rfind(|rule| *address <= rule.prefix.last());
                    return found.or(rules.get(*cover as usize));
                }
            }
        }
    }
}
