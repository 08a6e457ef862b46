//! Labels of any type, as small numbers.

use alloc::vec::Vec;

use tcam_core::internal::SharedSort;
use tcam_ortc::Holes;

use crate::cells::{FREE, Id, UNMATCHED};

/// The labels that mean a match, in their order. They are numbered from 1. The drop label and any
/// unknown one get the number [`UNMATCHED`].
#[derive(Debug)]
pub(crate) struct Labels<'a, L>(Vec<&'a L>);

impl<'a, L: Ord> Labels<'a, L> {
    pub(crate) fn new(all: impl Iterator<Item = &'a L>, holes: &Holes<L>) -> Self {
        let is_drop = |label: &L| matches!(holes, Holes::Drop(drop) if drop == label);
        let mut labels = Vec::from_iter(all.filter(|label| !is_drop(label)));
        labels.shared_sort_by(Ord::cmp);
        labels.dedup();
        Self(labels)
    }

    pub(crate) fn id(&self, label: &L) -> Id {
        self.0.binary_search(&label).map_or(UNMATCHED, |at| at as Id + 1)
    }

    pub(crate) fn get(&self, id: Id) -> Option<&'a L> {
        self.0.get(id.checked_sub(1)? as usize).copied()
    }
}

/// What a policy for holes makes of the addresses that no rule matches.
pub(crate) fn of_holes<L>(holes: &Holes<L>) -> Id {
    if matches!(holes, Holes::Ignore) { FREE } else { UNMATCHED }
}
