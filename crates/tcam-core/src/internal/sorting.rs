//! Sorting for the places where it is not the work.
//!
//! The standard sorts compile about 10 kB of code for each type and each comparison. These sort
//! indices instead, so all of their callers share one copy. They take up to three times as long.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Stable sorts that share their code.
pub trait SharedSort<T> {
    /// Like `sort_by`.
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Like `sort_by_key`.
    fn shared_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.shared_sort_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let mut sources = sorted_indices(self.len(), &|a, b| compare(&self[a], &self[b]));
        // Each cycle of the permutation is followed once. A place that is done is its own source.
        for start in 0..self.len() {
            let mut at = start;
            while sources[at] != start {
                let source = core::mem::replace(&mut sources[at], at);
                self.swap(at, source);
                at = source;
            }
            sources[at] = at;
        }
    }
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..count);
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}
