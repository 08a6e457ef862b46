//! ORTC's downward pass.
//!
//! A label that reaches a node is one of its candidates, and passes to both children unless they
//! *clash*, that is, share no candidate. Then it suits exactly one child, and the other gets a rule.
//! So the clashes are all that this pass needs to know of the trie.
//!
//! The clashes are numbered as the upward pass meets them, and each makes one rule. So the rules of
//! a subtree fill as many places as its clashes, and each can be written straight to its own:
//!
//! ```text
//! clashes                 | in the left child | in the right child | this one |
//! with a rule on the left | this one | in the left child | in the right child |
//! or on the right         | in the left child | this one | in the right child |
//! ```

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use tcam_core::{Prefix, Rule, Width, Word};

use crate::candidates::Pair;
use crate::subtree::Subtree;

/// The clashes whose rules are not yet known, children before parents and left before right.
pub(crate) struct Clashes<A, L> {
    nodes: Vec<Clash<A>>,
    /// For each clash, the candidates of the child that has fewer, and then the other's least.
    labels: Vec<L>,
}

struct Clash<A> {
    /// The last address of the right child.
    last: A,
    /// The numbers of the first clashes in the two children.
    first_in_left: u32,
    first_in_right: u32,
    /// The number of candidates of the child that has fewer.
    kept: u32,
    /// The level of the children.
    level: u16,
    kept_left: bool,
}

impl<A: Word> Clash<A> {
    #[inline(always)]
    fn child(&self, width: Width<A>, is_left: bool) -> Prefix<A> {
        // The children differ in one bit.
        let flip = A::from(u32::from(is_left)).up(self.level.into());
        Prefix::at_level(width, &self.last.xor(&flip), self.level.into())
    }
}

/// A label that reaches the clashes from the one with the number `from` on.
#[derive(Clone)]
pub(crate) struct Inherited<L> {
    pub(crate) label: L,
    pub(crate) from: u32,
    /// How much further on their rules are than their numbers.
    pub(crate) shift: usize,
}

impl<A: Word, L: Ord + Clone> Clashes<A, L> {
    pub(crate) fn new() -> Self {
        Self { nodes: Vec::new(), labels: Vec::new() }
    }

    /// The number of the next clash.
    #[inline]
    pub(crate) fn count(&self) -> u32 {
        self.nodes.len().try_into().expect("a table has fewer than 2^32 rules")
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, left: &Subtree<A>, right: &Subtree<A>, sets: Pair<L>) {
        match sets.smaller {
            [only] => self.labels.push(only.clone()),
            kept => {
                // With all labels different this grows to n lg n / 2, too much to double.
                if self.labels.capacity() - self.labels.len() <= kept.len() {
                    self.labels.reserve_exact(kept.len() + self.labels.len() / 8 + 64);
                }
                self.labels.extend_from_slice(kept);
            }
        }
        self.labels.push(sets.larger[0].clone());
        // A set has one label more than the clashes below it, at most.
        let (kept, kept_left) = (sets.smaller.len() as u32, sets.is_left_smaller);
        self.nodes.push(Clash {
            last: right.last.clone(),
            first_in_left: left.clashes,
            first_in_right: right.clashes,
            kept,
            level: right.level,
            kept_left,
        });
    }

    /// Writes the rule of every clash to its place in `rules`. The `stack` has the label of each
    /// subtree with clashes, from left to right.
    pub(crate) fn resolve(
        &mut self,
        width: Width<A>,
        mut stack: Vec<Inherited<L>>,
        rules: &mut [Rule<A, L>],
    ) {
        let mut labels = &self.labels[..];
        for (number, clash) in (0..self.count()).zip(&self.nodes).rev() {
            let Inherited { label: inherited, from, shift } = stack[stack.len() - 1].clone();
            // The label is used up, unless it also reaches clashes to the left of this subtree.
            pop_if(&mut stack, from == clash.first_in_left);

            let own;
            (labels, own) = labels.split_at(labels.len() - 1 - clash.kept as usize);
            let (other, kept) = own.split_last().expect("a clash has labels");
            let suits_kept = match kept {
                [only] => *only == inherited,
                _ => kept.contains(&inherited),
            };
            let label = select_unpredictable(suits_kept, other, &kept[0]);
            let is_on_left = clash.kept_left != suits_kept;

            let place = select_unpredictable(is_on_left, clash.first_in_left, clash.first_in_right);
            rules[shift + place as usize] =
                Rule::new(clash.child(width, is_on_left), label.clone());

            // Each child that has clashes hands its label on.
            let (left, right) =
                select_unpredictable(is_on_left, (label, &inherited), (&inherited, label));
            let (from, left_shift) = (clash.first_in_left, shift + usize::from(is_on_left));
            stack.push(Inherited { label: left.clone(), from, shift: left_shift });
            pop_if(&mut stack, from == clash.first_in_right);
            let from = clash.first_in_right;
            stack.push(Inherited { label: right.clone(), from, shift: shift + 1 });
            pop_if(&mut stack, from == number);
        }
        self.nodes.clear();
        self.labels.clear();
    }
}

/// Pops without a branch, as these conditions follow no pattern.
#[inline(always)]
pub(crate) fn pop_if<T>(stack: &mut Vec<T>, condition: bool) {
    stack.truncate(stack.len() - usize::from(condition));
}
