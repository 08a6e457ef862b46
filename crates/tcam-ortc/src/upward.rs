//! ORTC's second pass, which finds the *candidates* of each node: the labels that suit it best.
//!
//! A block's only candidate is its label. A parent has the candidates that its children share. If
//! they share none, they *clash*, and the parent has the candidates of both. Each clash costs one
//! rule.
//!
//! The trie is never built. Blocks come from left to right, and join like the digits of a binary
//! counter: a finished subtree waits on a stack until its right sibling is finished too.
//!
//! ```text
//!   addresses     the stack, with each subtree's candidates
//!   a a           {a}
//!   a a b         {a} {b}
//!   a a b c       {a} {b c}   →   {a b c}       two clashes
//! ```

use alloc::vec::Vec;

use tcam_core::internal::Stack;
use tcam_core::{Prefix, Rule, Width, Word};

use crate::candidates::Candidates;
use crate::downward::{Clashes, Subtree};

/// The second and third pass, which take blocks from left to right and make rules.
pub(crate) struct Sweep<A: Word, L> {
    width: Width<A>,
    /// The finished subtrees since the last hole. They lie side by side, from left to right.
    waiting: Vec<Subtree<A>>,
    candidates: Candidates<L>,
    clashes: Clashes<A, L>,
    pub(crate) rules: Vec<Rule<A, L>>,
}

impl<A: Word, L: Ord + Clone> Sweep<A, L> {
    pub(crate) fn new(width: Width<A>) -> Self {
        Self {
            width,
            waiting: Vec::new(),
            candidates: Candidates::new(),
            clashes: Clashes::new(),
            rules: Vec::new(),
        }
    }

    /// Adds the addresses from `first` through `last`, as their fewest blocks.
    #[inline(never)]
    pub(crate) fn fill(&mut self, mut first: A, last: &A, label: Option<&L>) {
        let one = A::from(1);
        loop {
            // The size wraps to zero if the addresses are all that the word has.
            let size = last.minus(&first).wrapping_plus(&one);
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

    /// Adds the block at `level` that ends at `last`, and joins it with its left sibling for as
    /// long as that one is waiting. `None` stands for any label.
    #[inline(always)]
    pub(crate) fn block(&mut self, last: A, level: u32, label: Option<&L>) {
        debug_assert!(
            self.waiting.last().is_none_or(|left| left.last.plus(&A::pow2(level)) == last),
            "a block follows the one before it, unless `finish` came between them"
        );
        let mut right = Subtree {
            last,
            level,
            first_clash: self.clashes.count(),
            first_candidate: self.candidates.push(label),
        };
        while right.is_right_child() {
            let Some(left) = self.waiting.pop_last_if(|left| left.level == right.level) else {
                break;
            };
            let sets = [left.first_candidate, right.first_candidate];
            if !self.candidates.intersect(sets) {
                self.clashes.record(&left, &right, self.candidates.top_two(sets));
                self.candidates.unite(sets);
            }
            right = Subtree { last: right.last, level: right.level + 1, ..left };
        }
        self.waiting.push(right);
    }

    /// Makes the rules of the waiting subtrees, which no later block may join. Each gets a rule at
    /// its root, unless it can take the label that is `implied` there.
    pub(crate) fn finish(&mut self, implied: Option<&L>) {
        let mut end = self.clashes.count();
        while let Some(root) = self.waiting.pop() {
            let candidates = self.candidates.top(root.first_candidate);
            let clashes = root.first_clash..end;
            if let Some(implied) = implied.filter(|implied| candidates.contains(implied)) {
                self.clashes.pass_on(implied, clashes);
            } else if let Some(least) = candidates.first() {
                let prefix = Prefix::at_level(self.width, &root.last, root.level);
                self.clashes.give_rule(prefix, least.clone(), clashes);
            }
            self.candidates.pop(root.first_candidate);
            end = root.first_clash;
        }
        self.clashes.make_rules(self.width, &mut self.rules);
    }
}
