//! ORTC's first pass, which cuts the address space into blocks that have one label each.
//!
//! In the trie, this pushes every label down to the leaves, so that each node has two children or
//! none. The blocks go to the `upward` pass from left to right, and the `downward` pass then makes
//! the rules.
//!
//! ```text
//!   rules    *** → a    010 → b
//!   blocks   00* → a    010 → b    011 → a    1** → a
//! ```

use alloc::vec::Vec;

use tcam_core::internal::Stack;
use tcam_core::{AddressRange, Rule, Width, Word};

use crate::Holes;
use crate::upward::Sweep;

/// Labelled addresses, in address order.
pub(crate) enum Input<'a, A: Word, L> {
    Rules(&'a [Rule<A, L>]),
    Ranges(&'a [(AddressRange<A>, L)]),
}

impl<'a, A: Word, L: Ord + Clone> Input<'a, A, L> {
    /// The rules of a smallest table, in address order.
    pub(crate) fn compress(self, width: Width<A>, holes: &'a Holes<L>) -> Vec<Rule<A, L>> {
        // The sweep clones labels freely. Any but small plain ones go through it as references.
        if const { size_of::<L>() <= size_of::<&L>() && !core::mem::needs_drop::<L>() } {
            return self.sweep(width, holes, L::clone);
        }
        let rules = self.sweep(width, holes, |label| label).into_iter();
        rules.map(|rule| Rule::new(rule.prefix, rule.label.clone())).collect()
    }

    /// Runs all three passes, with each label as the `handle` that stands for it.
    fn sweep<M: Ord + Clone>(
        self,
        width: Width<A>,
        holes: &'a Holes<L>,
        handle: impl Fn(&'a L) -> M,
    ) -> Vec<Rule<A, M>> {
        let holes = match holes {
            Holes::Keep => Holes::Keep,
            Holes::Drop(drop) => Holes::Drop(handle(drop)),
            Holes::Ignore => Holes::Ignore,
        };
        let mut cursor = Cursor { sweep: Sweep::new(width), holes, next: Some(A::ZERO) };
        match self {
            Self::Rules(rules) => cursor.rules(rules, handle),
            Self::Ranges(ranges) => {
                for (range, label) in ranges {
                    cursor.advance_to(&range.first(), None);
                    cursor.advance_through(&range.last(), Some(&handle(label)));
                }
            }
        }
        cursor.advance_through(&width.last_address(), None);
        let Cursor { mut sweep, holes, .. } = cursor;
        sweep.finish(if let Holes::Drop(drop) = &holes { Some(drop) } else { None });
        sweep.rules
    }
}

/// A sweep, and how far it has come.
struct Cursor<A: Word, L> {
    sweep: Sweep<A, L>,
    holes: Holes<L>,
    /// The first address that the sweep lacks, unless the word has no more.
    next: Option<A>,
}

impl<A: Word, L: Ord + Clone> Cursor<A, L> {
    /// Adds the addresses through the last of the `rules`. A rule without others inside is one
    /// block. Only the gaps between rules must be cut.
    #[inline(always)]
    fn rules<'a, T>(&mut self, rules: &'a [Rule<A, T>], handle: impl Fn(&'a T) -> L) {
        // The last address and the label of the rules around this one, innermost last.
        let mut outer: Vec<(A, L)> = Vec::new();
        for (at, rule) in rules.iter().enumerate() {
            let first = rule.prefix.first();
            let last = rule.prefix.last();
            let label = handle(&rule.label);
            while let Some((end, label)) = outer.pop_last_if(|(end, _)| *end < first) {
                self.advance_through(&end, Some(&label));
            }
            let around = outer.last().map(|(_, label)| label);
            if around == Some(&label) {
                continue;
            }
            self.advance_to(&first, around);
            if rules.get(at + 1).is_some_and(|next| next.prefix.first() <= last) {
                outer.push((last, label));
            } else {
                self.next = after(&last);
                self.sweep.block(last, rule.prefix.level(), Some(&label));
            }
        }
        while let Some((end, label)) = outer.pop() {
            self.advance_through(&end, Some(&label));
        }
    }

    /// Gives `label` to the addresses that are lacking before `first`. `None` makes them a hole.
    #[inline(always)]
    fn advance_to(&mut self, first: &A, label: Option<&L>) {
        if self.next.as_ref() != Some(first) {
            self.advance_through(&first.minus(&A::from(1)), label);
        }
    }

    /// The same through `last`.
    #[inline(always)]
    fn advance_through(&mut self, last: &A, label: Option<&L>) {
        let Some(first) = self.next.clone().filter(|next| next <= last) else { return };
        self.next = after(last);
        let label = match (label, &self.holes) {
            (Some(label), _) | (None, Holes::Drop(label)) => Some(label),
            (None, Holes::Ignore) => None,
            (None, Holes::Keep) => return self.sweep.finish(None),
        };
        self.sweep.fill(first, last, label);
    }
}

/// The next address, unless the word has no more.
#[inline(always)]
fn after<A: Word>(address: &A) -> Option<A> {
    Some(address.wrapping_plus(&A::from(1))).filter(|next| !next.is_clear())
}
