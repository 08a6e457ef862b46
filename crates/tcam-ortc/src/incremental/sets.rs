//! A node's candidates: the labels under which its subtree needs the fewest rules.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::labels::Id;

/// Sorted labels. The empty set stands for every label.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Set {
    One(Id),
    Many(Box<[Id]>),
}

impl Set {
    pub(super) fn any() -> Self {
        Self::Many(Box::default())
    }

    fn of(labels: Vec<Id>) -> Self {
        if let [only] = labels[..] { Self::One(only) } else { Self::Many(labels.into()) }
    }

    pub(super) fn labels(&self) -> &[Id] {
        match self {
            Self::One(label) => core::slice::from_ref(label),
            Self::Many(labels) => labels,
        }
    }

    pub(super) fn admits(&self, label: Id) -> bool {
        self.labels().is_empty() || self.labels().binary_search(&label).is_ok()
    }
}

/// [`Holes`](crate::Holes) without its label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    Keep,
    Drop,
    Ignore,
}

impl Policy {
    /// The candidates of a subtree whose addresses all have `label`.
    pub(super) fn uniform(self, label: Id) -> Set {
        if label == Id::HOLE && self == Self::Ignore { Set::any() } else { Set::One(label) }
    }

    /// The labels that two siblings share or, if they share none, all of theirs.
    pub(super) fn join(self, left: &Set, right: &Set) -> Set {
        match (left.labels(), right.labels()) {
            // No rule may span a hole that is kept.
            ([Id::HOLE], _) | (_, [Id::HOLE]) if self == Self::Keep => Set::One(Id::HOLE),
            ([], _) => right.clone(),
            (_, []) => left.clone(),
            (&[only], _) if right.admits(only) => Set::One(only),
            (_, &[only]) if left.admits(only) => Set::One(only),
            (left, right) => Set::of(shared_or_all(left, right)),
        }
    }
}

/// Merges two sorted sets. It collects their union only for as long as they have shared no label.
fn shared_or_all(left: &[Id], right: &[Id]) -> Vec<Id> {
    let (few, mut many) = if left.len() <= right.len() { (left, right) } else { (right, left) };
    let mut all = Vec::with_capacity(few.len() + many.len());
    let mut shared = Vec::new();
    for label in few {
        let (smaller, rest) = many.split_at(many.iter().take_while(|other| *other < label).count());
        many = rest;
        if many.first() == Some(label) {
            shared.push(*label);
        } else if shared.is_empty() {
            all.extend_from_slice(smaller);
            all.push(*label);
        }
    }
    if shared.is_empty() {
        all.extend_from_slice(many);
        return all;
    }
    shared
}
