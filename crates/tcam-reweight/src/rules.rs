//! The rules of a table that is being changed, found by their prefixes or by their targets.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Unbounded};

use tcam_core::{Prefix, RangeMap, Rule, Target, Word};

/// A group of rules that the search looks through by their size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shelf {
    /// All rules of a target.
    Of(Target),
    /// The rules of the target `now` whose first address used to go to `old`.
    Over { now: Target, old: Option<Target> },
}

pub(crate) struct Rules<'a, A: Word> {
    old: &'a RangeMap<A, Target>,
    by_prefix: BTreeMap<Prefix<A>, Target>,
    /// Each rule is on two shelves, with its level.
    shelved: BTreeSet<(Shelf, u32, Prefix<A>)>,
}

impl<'a, A: Word> Rules<'a, A> {
    /// No rules yet, for addresses that had these `old` targets.
    pub(crate) fn new(old: &'a RangeMap<A, Target>) -> Self {
        Self { old, by_prefix: BTreeMap::new(), shelved: BTreeSet::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.by_prefix.len()
    }

    /// All rules, in address order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = Rule<A, Target>> {
        self.by_prefix.iter().map(|(prefix, &target)| Rule::new(prefix.clone(), target))
    }

    /// The rules on a shelf that are at the level `lowest` or above, from the smallest up.
    pub(crate) fn on(
        &self,
        shelf: Shelf,
        lowest: u32,
    ) -> impl DoubleEndedIterator<Item = &Prefix<A>> {
        // The root sorts before all other prefixes.
        let start_of = |level| (shelf, level, Prefix::root(self.old.width()));
        self.shelved.range(start_of(lowest)..start_of(u32::MAX)).map(|(_, _, prefix)| prefix)
    }

    pub(crate) fn get(&self, prefix: &Prefix<A>) -> Option<Target> {
        self.by_prefix.get(prefix).copied()
    }

    /// Sets or removes the rule at `prefix`, and returns the target that it had.
    pub(crate) fn put(&mut self, prefix: &Prefix<A>, target: Option<Target>) -> Option<Target> {
        let earlier = match target {
            Some(target) => self.by_prefix.insert(prefix.clone(), target),
            None => self.by_prefix.remove(prefix),
        };
        let old = self.old.lookup(&prefix.first()).copied();
        let shelves = |now| [Shelf::Of(now), Shelf::Over { now, old }];
        for shelf in earlier.into_iter().flat_map(shelves) {
            self.shelved.remove(&(shelf, prefix.level(), prefix.clone()));
        }
        for shelf in target.into_iter().flat_map(shelves) {
            self.shelved.insert((shelf, prefix.level(), prefix.clone()));
        }
        debug_assert_eq!(self.shelved.len(), 2 * self.len());
        earlier
    }

    /// The target of the longest rule that contains `prefix` and is shorter.
    pub(crate) fn above(&self, prefix: &Prefix<A>) -> Option<Target> {
        let first = prefix.first();
        let mut earlier = self.by_prefix.range(..prefix).next_back()?;
        while !earlier.0.contains(prefix) {
            // A rule that contains `prefix` and sorts before the earlier one contains both.
            let level = first.xor(&earlier.0.first()).bit_len();
            let both = Prefix::at_level(prefix.width(), &first, level);
            earlier = self.by_prefix.range(..=both).next_back()?;
        }
        Some(*earlier.1)
    }

    /// The rules directly inside `prefix`, in address order.
    pub(crate) fn inside(&self, prefix: &Prefix<A>) -> impl Iterator<Item = (&Prefix<A>, Target)> {
        let mut later = self.by_prefix.range((Excluded(prefix), Unbounded));
        let mut previous: Option<&Prefix<A>> = None;
        std::iter::from_fn(move || {
            let mut next = later.next()?;
            if let Some(outer) = previous.filter(|outer| outer.contains(next.0)) {
                // The previous rule has others inside it, which a new search skips.
                let end = Prefix::at_level(outer.width(), &outer.last(), 0);
                later = self.by_prefix.range((Excluded(end), Unbounded));
                next = later.next()?;
            }
            let (inner, &target) = next;
            previous = Some(inner);
            prefix.contains(inner).then_some((inner, target))
        })
    }
}
