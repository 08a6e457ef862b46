//! ORTC's upward pass, from left to right.
//!
//! Aligned blocks join like the digits of a binary counter: a finished subtree waits on a stack
//! until its right sibling is finished too. One whose sibling has a hole waits for ever, and is the
//! root of some rules.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use tcam_core::{Prefix, Rule, Width, Word};

use crate::candidates::{Candidates, Pair, has};
use crate::clashes::{Clashes, Inherited, pop_if};
use crate::subtree::{NEVER, Subtree};

pub(crate) struct Sweep<A: Word, L> {
    width: Width<A>,
    /// From left to right.
    waiting: Vec<Subtree<A>>,
    candidates: Candidates<L>,
    clashes: Clashes<A, L>,
    pub(crate) rules: Vec<Rule<A, L>>,
}

impl<A: Word, L: Ord + Clone> Sweep<A, L> {
    pub(crate) fn new(width: Width<A>) -> Self {
        let (candidates, clashes) = (Candidates::new(), Clashes::new());
        Self { width, waiting: Vec::new(), candidates, clashes, rules: Vec::new() }
    }

    /// Adds the addresses from `first` through `last`, as their fewest blocks.
    #[inline(never)]
    pub(crate) fn fill(&mut self, mut first: A, last: &A, label: Option<&L>) {
        let one = A::from(1);
        loop {
            let size = last.minus(&first).plus(&one);
            let fits = size.bit_len().checked_sub(1).unwrap_or(self.width.bits());
            let level = first.lowest_bit().min(fits);
            let block_last = first.or(&A::ones(level));
            self.block(block_last.clone(), level, label);
            if block_last == *last {
                return;
            }
            first = block_last.plus(&one);
        }
    }

    /// Adds the block at `level` that ends at `last`, and joins it with its left sibling for as long
    /// as that one is waiting. `None` stands for any label.
    #[inline(always)]
    pub(crate) fn block(&mut self, last: A, level: u32, label: Option<&L>) {
        let (clashes, candidates) = (self.clashes.count(), self.candidates.labels.len());
        let mut right = Subtree { last, level: level as u16, joins_at: NEVER, clashes, candidates };
        if let Some(label) = label {
            self.join_until_clash(&mut right, label);
        }
        while let Some(left) = self.waiting.pop_if(|left| left.joins_at == right.level) {
            let (start, middle) = (left.candidates, right.candidates);
            if !self.candidates.intersect(start, middle) {
                self.clashes.record(&left, &right, self.candidates.pair(start, middle));
                self.candidates.unite(start, middle);
            }
            right.absorb(&left);
        }
        let is_right_child = right.last.has_bit(right.level.into());
        right.joins_at = select_unpredictable(is_right_child, NEVER, right.level);
        self.waiting.push(right);
    }

    /// The joins of a block through its first clash. They are most joins, and simpler than the
    /// others, since the block's `label` is the only candidate.
    #[inline(always)]
    fn join_until_clash(&mut self, right: &mut Subtree<A>, label: &L) {
        while let Some(left) = self.waiting.pop_if(|left| left.joins_at == right.level) {
            let larger = &self.candidates.labels[left.candidates..];
            if !larger.is_empty() && !has(larger, label) {
                let smaller = core::slice::from_ref(label);
                self.clashes.record(&left, right, Pair { smaller, larger, is_left_smaller: false });
                self.candidates.labels.push(label.clone());
                self.candidates.unite(left.candidates, right.candidates);
                return right.absorb(&left);
            }
            self.candidates.labels.truncate(left.candidates);
            right.absorb(&left);
        }
        self.candidates.labels.push(label.clone());
    }

    /// Passes a hole that no rule may span. All subtrees before it are final, and are settled once
    /// there are enough to be worth the call.
    #[inline]
    pub(crate) fn skip_hole(&mut self) {
        if self.waiting.len() >= 256 {
            self.settle(None);
        } else if let Some(top) = self.waiting.last_mut() {
            top.joins_at = NEVER;
        }
    }

    /// Writes the rules of all waiting subtrees, in address order. One that can take the label
    /// `implied` needs no rule at its root.
    pub(crate) fn settle(&mut self, implied: Option<&L>) {
        let labels = &self.candidates.labels;
        let Some(any) = labels.first() else { return self.waiting.clear() };
        let (mut shift, clashes) = (self.rules.len(), self.clashes.count());
        // Each of these places is written again, or cut off.
        let blank = Rule::new(Prefix::root(self.width), any.clone());
        self.rules.resize(shift + clashes as usize + self.waiting.len(), blank);

        let mut stack = Vec::with_capacity(self.waiting.len() + 64);
        for (at, root) in self.waiting.iter().enumerate() {
            let next = self.waiting.get(at + 1);
            let set = &labels[root.candidates..next.map_or(labels.len(), |next| next.candidates)];
            let implied = implied.filter(|label| set.contains(label));
            let Some(label) = implied.or(set.first()) else { continue };
            if implied.is_none() {
                let prefix = Prefix::at_level(self.width, &root.last, root.level.into());
                self.rules[shift + root.clashes as usize] = Rule::new(prefix, label.clone());
                shift += 1;
            }
            stack.push(Inherited { label: label.clone(), from: root.clashes, shift });
            pop_if(&mut stack, root.clashes == next.map_or(clashes, |next| next.clashes));
        }
        self.rules.truncate(shift + clashes as usize);
        self.clashes.resolve(self.width, stack, &mut self.rules);
        self.waiting.clear();
        self.candidates.labels.clear();
    }
}
