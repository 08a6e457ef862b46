//! Small numbers for the labels that are in use.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::num::NonZeroU32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Id(NonZeroU32);

impl Id {
    /// No label, or the drop label, which means the same.
    pub(super) const HOLE: Self = Self(NonZeroU32::MIN);

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Debug, Clone)]
pub(super) struct Labels<L> {
    ids: BTreeMap<L, Id>,
    /// Each label, with the number of routes that hold it.
    slots: Vec<Option<(L, u32)>>,
    free: Vec<Id>,
}

impl<L: Ord + Clone> Labels<L> {
    pub(super) fn new(drop: Option<L>) -> Self {
        let ids = drop.iter().map(|drop| (drop.clone(), Id::HOLE)).collect();
        Self { ids, slots: vec![drop.map(|drop| (drop, 1))], free: Vec::new() }
    }

    pub(super) fn find(&self, label: &L) -> Option<Id> {
        self.ids.get(label).copied()
    }

    pub(super) fn get(&self, id: Id) -> &L {
        &self.slots[id.index()].as_ref().expect("the label is in use").0
    }

    /// The number of `label`, which stays valid until it is released as often as it was held.
    pub(super) fn hold(&mut self, label: &L) -> Id {
        let id = self.find(label).unwrap_or_else(|| {
            let id = self.free.pop().unwrap_or_else(|| {
                self.slots.push(None);
                let number = u32::try_from(self.slots.len()).ok().and_then(NonZeroU32::new);
                Id(number.expect("fewer than 2^32 labels fit in memory"))
            });
            self.ids.insert(label.clone(), id);
            id
        });
        self.slots[id.index()].get_or_insert_with(|| (label.clone(), 0)).1 += 1;
        id
    }

    pub(super) fn release(&mut self, id: Id) {
        let unused = self.slots[id.index()].take_if(|(_, routes)| {
            *routes -= 1;
            *routes == 0
        });
        if let Some((label, _)) = unused {
            self.ids.remove(&label);
            self.free.push(id);
        }
    }
}
