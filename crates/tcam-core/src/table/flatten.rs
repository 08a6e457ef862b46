//! From nested prefixes to the disjoint ranges that they induce.

use alloc::vec::Vec;

use crate::internal::Stack;
use crate::{AddressRange, Rule, Word};

pub(super) struct Ranges<'a, A: Word, L> {
    /// The rules that have not started, in address order.
    rules: &'a [Rule<A, L>],
    /// The last address and the label of each rule that contains `position`, innermost last.
    open: Vec<(A, &'a L)>,
    /// The first address not yet given out, while a rule is open.
    position: A,
    /// A range that the next piece may still extend.
    held: Option<(AddressRange<A>, &'a L)>,
}

impl<'a, A: Word, L> Ranges<'a, A, L> {
    pub(super) fn new(rules: &'a [Rule<A, L>]) -> Self {
        Self { rules, open: Vec::new(), position: A::ZERO, held: None }
    }

    /// The next addresses that one rule decides.
    #[inline]
    fn piece(&mut self) -> Option<(AddressRange<A>, &'a L)> {
        let one = A::from(1);
        loop {
            let next = self.rules.first();
            let Some((last, label)) = self.open.last().cloned() else {
                self.position = next?.prefix.first();
                self.enter();
                continue;
            };
            let first = self.position.clone();
            match next.map(|rule| rule.prefix.first()).filter(|start| *start <= last) {
                Some(start) => {
                    self.enter();
                    if first < start {
                        let range = AddressRange::between(first, start.minus(&one));
                        self.position = start;
                        return Some((range, label));
                    }
                }
                None => {
                    while self.open.pop_last_if(|(end, _)| *end == last).is_some() {}
                    self.position = last.wrapping_plus(&one);
                    return Some((AddressRange::between(first, last), label));
                }
            }
        }
    }

    #[inline]
    fn enter(&mut self) {
        if let Some((rule, rest)) = self.rules.split_first() {
            self.rules = rest;
            self.open.push((rule.prefix.last(), &rule.label));
        }
    }
}

impl<'a, A: Word, L: PartialEq> Iterator for Ranges<'a, A, L> {
    type Item = (AddressRange<A>, &'a L);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (mut range, label) = self.held.take().or_else(|| self.piece())?;
        while let Some(piece) = self.piece() {
            if piece.1 != label || !range.absorb(&piece.0) {
                self.held = Some(piece);
                break;
            }
        }
        Some((range, label))
    }
}
