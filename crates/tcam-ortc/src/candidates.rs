//! A stack of sets of labels in one array.
//!
//! A set has its least label first, and the others in any order. So a union moves nothing but that
//! label:
//!
//! ```text
//! … | c e d | a f |   →   … | a e d c f |
//! ```

use alloc::vec::Vec;
use core::hint::select_unpredictable;

/// Two sets are sorted if both have more labels than this.
const FEW: usize = 16;

/// The candidate labels of finished subtrees. An empty set stands for every label.
pub(crate) struct Candidates<L> {
    /// The sets, back to back. Each subtree knows where its own starts.
    pub(crate) labels: Vec<L>,
    shared: Vec<L>,
}

/// The top two sets.
pub(crate) struct Pair<'a, L> {
    pub(crate) smaller: &'a [L],
    pub(crate) larger: &'a [L],
    pub(crate) is_left_smaller: bool,
}

impl<'a, L> Pair<'a, L> {
    #[inline(always)]
    fn of(both: &'a [L], left_count: usize) -> Self {
        let (left, right) = both.split_at(left_count);
        let is_left_smaller = left.len() <= right.len();
        let (smaller, larger) = select_unpredictable(is_left_smaller, (left, right), (right, left));
        Self { smaller, larger, is_left_smaller }
    }
}

/// `contains`, without the set-up that it needs for long slices of integers.
#[inline(always)]
pub(crate) fn has<L: Eq>(set: &[L], label: &L) -> bool {
    set.iter().any(|other| other == label)
}

// The methods work on the top two sets, which begin at `start` and `middle`.
impl<L: Ord + Clone> Candidates<L> {
    pub(crate) fn new() -> Self {
        Self { labels: Vec::new(), shared: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn pair(&self, start: usize, middle: usize) -> Pair<'_, L> {
        Pair::of(&self.labels[start..], middle - start)
    }

    /// Replaces the sets by their intersection, unless that is empty. Returns whether it did.
    #[inline(always)]
    pub(crate) fn intersect(&mut self, start: usize, middle: usize) -> bool {
        match self.pair(start, middle) {
            Pair { smaller: [only], larger, .. } => {
                let is_shared = has(larger, only);
                if is_shared {
                    self.labels[start] = only.clone();
                    self.labels.truncate(start + 1);
                }
                is_shared
            }
            Pair { smaller: [], .. } => true,
            _ => self.intersect_several(start, middle),
        }
    }

    /// Replaces two disjoint sets by their union.
    #[inline(always)]
    pub(crate) fn unite(&mut self, start: usize, middle: usize) {
        let least = select_unpredictable(self.labels[middle] < self.labels[start], middle, start);
        self.labels.swap(start, least);
    }

    #[inline(never)]
    fn intersect_several(&mut self, start: usize, middle: usize) -> bool {
        let Pair { smaller, larger, .. } = Pair::of(&self.labels[start..], middle - start);
        if smaller.len() <= FEW {
            for label in smaller {
                if has(larger, label) {
                    self.shared.push(label.clone());
                }
            }
        } else {
            self.sort_and_intersect(start, middle);
        }
        let Some(least) = (0..self.shared.len()).min_by_key(|&at| &self.shared[at]) else {
            return false;
        };
        self.shared.swap(0, least);
        self.labels.truncate(start);
        self.labels.append(&mut self.shared);
        true
    }

    /// Puts the labels that two large sets share into `shared`.
    fn sort_and_intersect(&mut self, start: usize, middle: usize) {
        let (left, right) = self.labels[start..].split_at_mut(middle - start);
        // The stable sort only merges what earlier joins have sorted.
        left.sort();
        right.sort();
        let (mut l, mut r) = (0, 0);
        while let (Some(a), Some(b)) = (left.get(l), right.get(r)) {
            let order = a.cmp(b);
            if order.is_eq() {
                self.shared.push(a.clone());
            }
            l += usize::from(order.is_le());
            r += usize::from(order.is_ge());
        }
    }
}
