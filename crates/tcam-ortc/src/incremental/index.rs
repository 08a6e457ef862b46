//! Longest matches in a table whose rules come and go.
//!
//! The trie of an `Incremental` branches on one bit at a time, so a look-up in a real table would
//! wait for memory some twenty times. This index holds the rules again, in *blocks* that branch on
//! four bits. A block has a slot for each of its 16 parts. A rule lives in the smallest block that
//! is larger than it, and is written to every slot in which it is the block's longest:
//!
//! ```text
//! rules    0*** **** → a     001* **** → b     0001 01** → c
//! slot     0  1  2  3  4  5  6  7  8 … 15
//! label    a  a  b  b  a  a  a  a  ·    ·
//! inner       └─ the block 0001 ****, with c in its slots 4 to 7
//! ```
//!
//! A block without a rule is stored only where the way forks, so there are fewer than two blocks
//! for each rule.

use core::ops::Range;

use tcam_core::{Prefix, Word};

use super::arena::{Arena, Key};
use super::labels::Id;

/// The bits on which a block branches.
const STRIDE: u32 = 4;
const SLOTS: usize = 1 << STRIDE;

#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    label: Option<Id>,
    /// The largest block inside the slot.
    inner: Option<Key>,
}

#[derive(Debug, Clone)]
struct Block<A> {
    /// Any address in the block.
    address: A,
    /// The level of a slot, which is a multiple of [`STRIDE`].
    level: u32,
    /// For each slot with a label, how many levels above the slot that label's rule is.
    heights: [u8; SLOTS],
    slots: [Slot; SLOTS],
}

impl<A: Word> Block<A> {
    fn new(address: A, level: u32) -> Self {
        Self { address, level, heights: [0; SLOTS], slots: [Slot::default(); SLOTS] }
    }

    /// The number of the slot that has `address`, if the block has it.
    #[inline]
    fn slot_of(&self, address: &A) -> Option<usize> {
        let is_inside = self.address.xor(address).down(self.level) < A::from(SLOTS as u32);
        is_inside.then(|| address.down(self.level).limb(0) as usize % SLOTS)
    }

    /// The height of a rule that lives in this block, and the slots that it covers.
    fn place_of(&self, prefix: &Prefix<A>) -> (u8, Range<usize>) {
        let height = prefix.level() - self.level;
        let first = self.slot_of(&prefix.first()).expect("the rule lives here");
        (height as u8, first..first + (1 << height))
    }
}

/// What points to a block: a slot of the block around it, or the top of the index.
type Link = Option<(Key, usize)>;

#[derive(Debug, Clone)]
pub(super) struct Index<A> {
    top: Option<Key>,
    blocks: Arena<Block<A>>,
}

impl<A: Word> Index<A> {
    pub(super) fn new() -> Self {
        Self { top: None, blocks: Arena::new() }
    }

    /// The label of the longest rule that matches `address`.
    #[inline]
    pub(super) fn lookup(&self, address: &A) -> Option<Id> {
        let mut label = None;
        let mut next = self.top;
        while let Some(key) = next {
            let block = &self.blocks[key];
            let Some(slot) = block.slot_of(address) else { break };
            label = block.slots[slot].label.or(label);
            next = block.slots[slot].inner;
        }
        label
    }

    /// Adds a rule, or replaces the one at its prefix.
    pub(super) fn set(&mut self, prefix: &Prefix<A>, label: Id) {
        let (_, _, home) = self.reach(prefix);
        let block = &mut self.blocks[home];
        let (height, slots) = block.place_of(prefix);
        for slot in slots {
            if block.slots[slot].label.is_none() || height <= block.heights[slot] {
                block.slots[slot].label = Some(label);
                block.heights[slot] = height;
            }
        }
    }

    /// Removes the rule at `prefix`. `above` is the level and the label of the closest rule that
    /// contains it, which takes over the slots if it lives in the same block.
    pub(super) fn remove(&mut self, prefix: &Prefix<A>, above: Option<(u32, Id)>) {
        let (outer_link, link, home) = self.reach(prefix);
        let block = &mut self.blocks[home];
        let heir = above.filter(|(level, _)| *level < block.level + STRIDE);
        let (height, slots) = block.place_of(prefix);
        for slot in slots {
            if block.heights[slot] == height {
                block.slots[slot].label = heir.map(|(_, label)| label);
                block.heights[slot] = heir.map_or(0, |(level, _)| (level - block.level) as u8);
            }
        }
        self.prune(link);
        self.prune(outer_link);
    }

    fn target(&mut self, link: Link) -> &mut Option<Key> {
        match link {
            Some((key, slot)) => &mut self.blocks[key].slots[slot].inner,
            None => &mut self.top,
        }
    }

    /// Finds or makes the block in which a rule for `prefix` lives. Returns the link to the block
    /// around it, the link to it, and its key.
    fn reach(&mut self, prefix: &Prefix<A>) -> (Link, Link, Key) {
        let address = prefix.first();
        let home_level = prefix.level() / STRIDE * STRIDE;
        let mut outer_link = None;
        let mut link = None;
        loop {
            let key = self.widen(link, &address, home_level);
            let block = &self.blocks[key];
            if block.level == home_level {
                return (outer_link, link, key);
            }
            outer_link = link;
            link = block.slot_of(&address).map(|slot| (key, slot));
        }
    }

    /// Makes `link` point to a block that has `address`, and whose slots are at `level` or higher.
    /// If the block that is there is not one, it moves into a new one.
    fn widen(&mut self, link: Link, address: &A, level: u32) -> Key {
        let mut wider = Block::new(address.clone(), level);
        if let Some(key) = *self.target(link) {
            let block = &self.blocks[key];
            if block.level >= level && block.slot_of(address).is_some() {
                return key;
            }
            let differing = block.address.xor(address).bit_len().saturating_sub(1);
            wider.level = level.max(differing / STRIDE * STRIDE);
            let slot = wider.slot_of(&block.address).expect("it has both addresses");
            wider.slots[slot].inner = Some(key);
        }
        let key = self.blocks.add(wider);
        *self.target(link) = Some(key);
        key
    }

    /// Frees the block at `link` if it has no rule, and the way does not fork in it.
    fn prune(&mut self, link: Link) {
        let Some(key) = *self.target(link) else { return };
        let slots = &self.blocks[key].slots;
        let mut inner = slots.iter().filter_map(|slot| slot.inner);
        let only = inner.next();
        if inner.next().is_none() && slots.iter().all(|slot| slot.label.is_none()) {
            *self.target(link) = only;
            self.blocks.free(key);
        }
    }
}
