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

/// What is known of the rule at some prefix.
#[derive(Clone, Copy)]
struct Entry {
    target: Target,
    /// The level of its *parent*, the longest rule that contains it and is shorter.
    parent_level: Option<u32>,
}

pub(crate) struct Rules<'a, A: Word> {
    old: &'a RangeMap<A, Target>,
    by_prefix: BTreeMap<Prefix<A>, Entry>,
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
        self.by_prefix.iter().map(|(prefix, entry)| Rule::new(prefix.clone(), entry.target))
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
        self.by_prefix.get(prefix).map(|entry| entry.target)
    }

    /// Sets or removes the rule at `prefix`, and returns the target that it had.
    pub(crate) fn put(&mut self, prefix: &Prefix<A>, target: Option<Target>) -> Option<Target> {
        let entry = self.by_prefix.get_mut(prefix);
        let earlier = entry.as_ref().map(|entry| entry.target);
        match (entry, target) {
            (Some(entry), Some(target)) => entry.target = target,
            (Some(&mut Entry { parent_level, .. }), None) => {
                self.by_prefix.remove(prefix);
                self.set_parent_inside(prefix, parent_level);
            }
            (None, Some(target)) => {
                let parent_level = self.parent(prefix).map(|(parent, _)| parent.level());
                self.by_prefix.insert(prefix.clone(), Entry { target, parent_level });
                self.set_parent_inside(prefix, Some(prefix.level()));
            }
            (None, None) => {}
        }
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

    /// Gives the rules directly inside `prefix` a new parent.
    fn set_parent_inside(&mut self, prefix: &Prefix<A>, level: Option<u32>) {
        for inner in Vec::from_iter(self.inside(prefix).map(|(inner, _)| inner.clone())) {
            self.by_prefix.get_mut(&inner).expect("it is a rule").parent_level = level;
        }
    }

    /// The target of the longest rule that contains `prefix` and is shorter.
    pub(crate) fn above(&self, prefix: &Prefix<A>) -> Option<Target> {
        self.parent(prefix).map(|(_, entry)| entry.target)
    }

    /// That rule itself. It is the last rule that sorts before `prefix`, or one around that.
    fn parent(&self, prefix: &Prefix<A>) -> Option<(&Prefix<A>, &Entry)> {
        let (mut rule, mut entry) = self.by_prefix.range(..prefix).next_back()?;
        while !rule.contains(prefix) {
            let parent = Prefix::at_level(rule.width(), &rule.first(), entry.parent_level?);
            (rule, entry) = self.by_prefix.get_key_value(&parent).expect("a parent is a rule");
        }
        Some((rule, entry))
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
            let (inner, entry) = next;
            previous = Some(inner);
            prefix.contains(inner).then_some((inner, entry.target))
        })
    }
}
