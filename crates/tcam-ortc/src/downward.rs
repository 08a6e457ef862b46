//! ORTC's third pass, which hands labels down the trie and makes the rules.
//!
//! A label that reaches a node is one of its candidates. It suits both children, unless they clash.
//! Then it suits exactly one of them, and the other gets a rule for its least candidate. So the
//! clashes are all that this pass needs to know of the trie.
//!
//! The upward pass numbers the clashes as it meets them: children before parents, and left before
//! right. So the clashes of a subtree are a range of numbers, which ends with the rightmost of its
//! highest ones.
//!
//! ```text
//!           {a b c}  clash 1       The root gets a rule for a, its least candidate.
//!           /     \                At clash 1, a suits the left child, so the right one gets a rule for b.
//!        {a}     {b c}  clash 0    At clash 0, b suits the left child, so the right one gets a rule for c.
//!        / \      / \
//!       a   a    b   c             ** → a    1* → b    11 → c
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use tcam_core::{Prefix, Rule, Width, Word};

use crate::candidates::has;

/// A subtree that the upward pass has finished.
pub(crate) struct Subtree<A> {
    /// Its last address.
    pub(crate) last: A,
    pub(crate) level: u32,
    /// The number of the first clash in it.
    pub(crate) first_clash: u32,
    /// Where its set starts on the stack of candidates.
    pub(crate) first_candidate: usize,
}

impl<A: Word> Subtree<A> {
    #[inline(always)]
    pub(crate) fn is_right_child(&self) -> bool {
        self.last.has_bit(self.level)
    }
}

/// The clashes whose rules are not yet known.
pub(crate) struct Clashes<A: Word, L> {
    clashes: Vec<Clash<A, L>>,
    /// For each clash, the candidates of the child that has fewer, without its least. They are
    /// enough to tell which child a label suits, and keep the memory for n blocks at O(n log n).
    further: Vec<L>,
    /// The subtrees that a label has reached. The leftmost is on top, so the rules come in address
    /// order.
    reached: Vec<Reached<A, L>>,
}

/// A node whose children share no candidate.
struct Clash<A, L> {
    /// Its last address.
    last: A,
    child_level: u16,
    /// The numbers of the first clashes in the two children.
    first_in_left: u32,
    first_in_right: u32,
    /// The least candidates of the two children.
    least_in_left: L,
    least_in_right: L,
    is_left_smaller: bool,
    /// Where the smaller child's further candidates end. They start where those of the clash before
    /// end.
    further_end: usize,
}

/// A subtree whose root has its label.
struct Reached<A: Word, L> {
    label: L,
    /// The root, if the label takes a rule there.
    rule: Option<Prefix<A>>,
    clashes: Range<u32>,
}

impl<A: Word, L: Ord + Clone> Clashes<A, L> {
    pub(crate) fn new() -> Self {
        Self { clashes: Vec::new(), further: Vec::new(), reached: Vec::new() }
    }

    /// The number of the next clash.
    #[inline]
    pub(crate) fn count(&self) -> u32 {
        self.clashes.len().try_into().expect("a table has fewer than 2^32 rules")
    }

    /// Notes that two siblings clash, given their sets of candidates.
    #[inline(always)]
    pub(crate) fn record(&mut self, left: &Subtree<A>, right: &Subtree<A>, sets: [&[L]; 2]) {
        let [left_set, right_set] = sets;
        debug_assert!(left.level == right.level && right.is_right_child());
        debug_assert!(left_set[0] != right_set[0]);
        let is_left_smaller = left_set.len() < right_set.len();
        let smaller = if is_left_smaller { left_set } else { right_set };
        for label in &smaller[1..] {
            self.further.push(label.clone());
        }
        self.clashes.push(Clash {
            last: right.last.clone(),
            child_level: right.level as u16,
            first_in_left: left.first_clash,
            first_in_right: right.first_clash,
            least_in_left: left_set[0].clone(),
            least_in_right: right_set[0].clone(),
            is_left_smaller,
            further_end: self.further.len(),
        });
    }

    /// Gives a subtree with these `clashes` a rule at its root. Subtrees must come from right to
    /// left.
    #[inline(always)]
    pub(crate) fn give_rule(&mut self, root: Prefix<A>, label: L, clashes: Range<u32>) {
        self.reached.push(Reached { label, rule: Some(root), clashes });
    }

    /// The same for a subtree that takes the label from above, and so needs no rule at its root.
    #[inline(always)]
    pub(crate) fn pass_on(&mut self, label: &L, clashes: Range<u32>) {
        if !clashes.is_empty() {
            self.reached.push(Reached { label: label.clone(), rule: None, clashes });
        }
    }

    /// Appends the rules of all subtrees that have a label, and forgets the clashes.
    pub(crate) fn make_rules(&mut self, width: Width<A>, rules: &mut Vec<Rule<A, L>>) {
        rules.reserve(self.clashes.len() + self.reached.len());
        while let Some(Reached { label, rule, clashes: mut unvisited }) = self.reached.pop() {
            if let Some(prefix) = rule {
                rules.push(Rule::new(prefix, label.clone()));
            }
            // The label reaches the highest clashes of the subtree, which this visits from right to
            // left.
            while let Some(number) = unvisited.next_back() {
                self.reach_children(width, number, &label);
                // The clashes below this one are now its children's to visit.
                unvisited.end = self.clashes[number as usize].first_in_left;
            }
        }
        self.clashes.clear();
        self.further.clear();
    }

    /// Passes the `label` of a clash on to the child that it suits, and gives the other child a
    /// rule.
    #[inline(always)]
    fn reach_children(&mut self, width: Width<A>, number: u32, label: &L) {
        let clash = &self.clashes[number as usize];
        let level = clash.child_level.into();
        let in_left = clash.first_in_left..clash.first_in_right;
        let in_right = clash.first_in_right..number;
        if self.suits_left(number as usize, label) {
            let right = Prefix::at_level(width, &clash.last, level);
            self.give_rule(right, clash.least_in_right.clone(), in_right);
            self.pass_on(label, in_left);
        } else {
            let left = Prefix::at_level(width, &clash.last.minus(&A::pow2(level)), level);
            let least = clash.least_in_left.clone();
            self.pass_on(label, in_right);
            self.give_rule(left, least, in_left);
        }
    }

    /// Whether a label that reaches a clash suits its left child, and so not its right one.
    #[inline(always)]
    fn suits_left(&self, number: usize, label: &L) -> bool {
        let clash = &self.clashes[number];
        let start = number.checked_sub(1).map_or(0, |before| self.clashes[before].further_end);
        let least =
            if clash.is_left_smaller { &clash.least_in_left } else { &clash.least_in_right };
        let suits_smaller = has(&self.further[start..clash.further_end], label) || least == label;
        suits_smaller == clash.is_left_smaller
    }
}
