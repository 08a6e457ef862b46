//! ORTC's upward pass, from left to right.
//!
//! Ranges are cut into aligned blocks, which join like the digits of a binary counter: a finished
//! subtree waits on a stack until its right sibling is finished too.

use tcam_core::{AddressRange, Prefix, Rule, Width, Word};

use crate::Holes;
use crate::candidates::Candidates;
use crate::clashes::Clashes;

/// The rules of a smallest table for sorted, disjoint `ranges`, in address order.
pub(crate) fn rules<'a, A: Word, L: Ord + Clone + 'a>(
    width: Width<A>,
    ranges: impl Iterator<Item = (AddressRange<A>, &'a L)>,
    holes: &'a Holes<L>,
) -> Vec<Rule<A, L>> {
    // The sweep clones labels freely. Any but small plain ones go through it as references.
    if size_of::<L>() <= size_of::<&L>() && !std::mem::needs_drop::<L>() {
        return sweep(width, ranges.map(|(range, label)| (range, label.clone())), holes);
    }
    let holes = match holes {
        Holes::Keep => Holes::Keep,
        Holes::Drop(drop) => Holes::Drop(drop),
        Holes::Ignore => Holes::Ignore,
    };
    let rules = sweep(width, ranges, &holes).into_iter();
    rules.map(|rule| Rule::new(rule.prefix, rule.label.clone())).collect()
}

fn sweep<A: Word, L: Ord + Clone>(
    width: Width<A>,
    ranges: impl Iterator<Item = (AddressRange<A>, L)>,
    holes: &Holes<L>,
) -> Vec<Rule<A, L>> {
    let mut sweep = Sweep::new(width);
    let (one, end) = (A::from(1), width.last_address());
    let mut next = Some(A::ZERO);
    for (range, label) in ranges {
        if let Some(hole) = next.filter(|next| *next < range.first()) {
            sweep.hole(hole, &range.first().minus(&one), holes);
        }
        sweep.fill(range.first(), &range.last(), Some(&label));
        next = (range.last() < end).then(|| range.last().plus(&one));
    }
    if let Some(hole) = next {
        sweep.hole(hole, &end, holes);
    }
    sweep.settle(if let Holes::Drop(drop) = holes { Some(drop) } else { None });
    sweep.rules
}

pub(crate) struct Sweep<A: Word, L> {
    width: Width<A>,
    /// The finished subtrees from left to right, as their first address and level.
    waiting: Vec<(A, u32)>,
    /// Their candidate labels.
    candidates: Candidates<L>,
    /// The clashes inside them.
    clashes: Clashes<A, L>,
    pub(crate) rules: Vec<Rule<A, L>>,
}

impl<A: Word, L: Ord + Clone> Sweep<A, L> {
    pub(crate) fn new(width: Width<A>) -> Self {
        let (candidates, clashes) = (Candidates::new(), Clashes::new());
        Self { width, waiting: Vec::new(), candidates, clashes, rules: Vec::new() }
    }

    #[inline]
    fn hole(&mut self, first: A, last: &A, holes: &Holes<L>) {
        match holes {
            // No rule may span the hole, so everything before it is final.
            Holes::Keep => self.settle(None),
            Holes::Drop(drop) => self.fill(first, last, Some(drop)),
            Holes::Ignore => self.fill(first, last, None),
        }
    }

    /// Adds the addresses from `first` through `last`. `None` stands for any label.
    #[inline]
    pub(crate) fn fill(&mut self, mut first: A, last: &A, label: Option<&L>) {
        let one = A::from(1);
        loop {
            let size = last.minus(&first).plus(&one);
            let fits = size.bit_len().checked_sub(1).unwrap_or(self.width.bits());
            let level = first.lowest_bit().min(fits);
            let block_last = first.or(&A::ones(level));
            self.candidates.push(label.cloned());
            self.carry(first, level);
            if block_last == *last {
                return;
            }
            first = block_last.plus(&one);
        }
    }

    /// Joins a finished subtree with its left sibling for as long as that one is waiting.
    #[inline]
    fn carry(&mut self, mut first: A, mut level: u32) {
        while let Some((left, _)) =
            self.waiting.pop_if(|(_, height)| (*height == level) & first.has_bit(level))
        {
            self.candidates.join(|a, b| self.clashes.record(first, level, a, b));
            (first, level) = (left, level + 1);
        }
        self.waiting.push((first, level));
    }

    /// Writes the rules of all waiting subtrees. One that can take the label `implied` needs no
    /// rule at its root.
    pub(crate) fn settle(&mut self, implied: Option<&L>) {
        let start = self.rules.len();
        while let Some((first, level)) = self.waiting.pop() {
            let set = self.candidates.top();
            let implied = implied.filter(|label| set.binary_search(label).is_ok());
            if let Some(label) = implied.or(set.first()) {
                let root = Prefix::at_level(self.width, &first, level);
                self.clashes.resolve(&root, label, &mut self.rules);
                if implied.is_none() {
                    self.rules.push(Rule::new(root, label.clone()));
                }
            }
            self.candidates.pop();
        }
        self.rules[start..].reverse();
    }
}
