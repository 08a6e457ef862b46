//! A stack of sorted sets of labels in one array.

use std::cmp::Ordering;

/// The candidate labels of finished subtrees. An empty set stands for every label.
pub(crate) struct Candidates<L> {
    labels: Vec<L>,
    /// Where each set starts.
    starts: Vec<usize>,
    scratch: Vec<L>,
}

impl<L: Ord + Clone> Candidates<L> {
    pub(crate) fn new() -> Self {
        Self { labels: Vec::new(), starts: Vec::new(), scratch: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, label: Option<L>) {
        self.starts.push(self.labels.len());
        if let Some(label) = label {
            self.labels.push(label);
        }
    }

    #[inline]
    pub(crate) fn top(&self) -> &[L] {
        &self.labels[self.starts.last().copied().unwrap_or(0)..]
    }

    #[inline]
    pub(crate) fn pop(&mut self) {
        self.labels.truncate(self.starts.pop().unwrap_or(0));
    }

    /// Replaces the top two sets by their intersection. If that is empty, shows them to `clash`
    /// and takes their union.
    #[inline]
    pub(crate) fn join(&mut self, clash: impl FnOnce(&[L], &[L])) {
        let middle = self.starts.pop().expect("two sets are on the stack");
        let start = *self.starts.last().expect("two sets are on the stack");
        let both = &mut self.labels[start..];
        let (left, right) = both.split_at(middle - start);
        let shared = match (left, right) {
            ([], _) | (_, []) => return,
            ([only], set) | (set, [only]) => match set.binary_search(only) {
                Ok(_) => {
                    both[0] = only.clone();
                    1
                }
                Err(_) => {
                    clash(left, right);
                    return insert(both, middle - start);
                }
            },
            _ => {
                let shared = merge(left, right, &mut self.scratch);
                if shared == 0 {
                    clash(left, right);
                    return both.clone_from_slice(&self.scratch);
                }
                both[..shared].clone_from_slice(&self.scratch[..shared]);
                shared
            }
        };
        self.labels.truncate(start + shared);
    }
}

/// Sorts two sorted runs that meet at `middle`, one of which is a single label.
#[inline]
fn insert<L: Ord>(labels: &mut [L], middle: usize) {
    let mut at = middle;
    if middle == 1 {
        while at < labels.len() && labels[at - 1] > labels[at] {
            labels.swap(at - 1, at);
            at += 1;
        }
    } else {
        while at > 0 && labels[at - 1] > labels[at] {
            labels.swap(at - 1, at);
            at -= 1;
        }
    }
}

/// Returns how many labels two sets share, and leaves those at the start of `merged`. If there are
/// none, `merged` is the union.
fn merge<L: Ord + Clone>(left: &[L], right: &[L], merged: &mut Vec<L>) -> usize {
    merged.clear();
    let (mut l, mut r, mut shared) = (0, 0, 0);
    while let (Some(a), Some(b)) = (left.get(l), right.get(r)) {
        let order = a.cmp(b);
        merged.push(if order.is_le() { a } else { b }.clone());
        if order == Ordering::Equal {
            merged[shared] = a.clone();
            shared += 1;
        }
        l += usize::from(order.is_le());
        r += usize::from(order.is_ge());
    }
    merged.extend_from_slice(&left[l..]);
    merged.extend_from_slice(&right[r..]);
    shared
}
