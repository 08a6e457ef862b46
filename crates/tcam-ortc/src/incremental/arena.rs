//! Storage for the nodes of a tree, which point to each other by small keys.

use alloc::vec::Vec;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Key(NonZeroU32);

impl Key {
    /// The key of the first item that an arena gets.
    pub(super) const FIRST: Self = Self(NonZeroU32::MIN);
}

#[derive(Debug, Clone)]
pub(super) struct Arena<T> {
    items: Vec<T>,
    free: Vec<Key>,
}

impl<T> Arena<T> {
    pub(super) fn new() -> Self {
        Self { items: Vec::new(), free: Vec::new() }
    }

    pub(super) fn add(&mut self, item: T) -> Key {
        if let Some(key) = self.free.pop() {
            self[key] = item;
            return key;
        }
        if self.items.len() == self.items.capacity() {
            // The items are most of a table's memory, so their room grows by less than double.
            self.items.reserve_exact(self.items.len() / 16 + 4);
        }
        self.items.push(item);
        let number = u32::try_from(self.items.len()).ok().and_then(NonZeroU32::new);
        Key(number.expect("fewer than 2^32 nodes fit in memory"))
    }

    /// Lets a later item take this one's place.
    pub(super) fn free(&mut self, key: Key) {
        self.free.push(key);
    }
}

impl<T> Index<Key> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, key: Key) -> &T {
        &self.items[key.0.get() as usize - 1]
    }
}

impl<T> IndexMut<Key> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, key: Key) -> &mut T {
        &mut self.items[key.0.get() as usize - 1]
    }
}
