//! The candidates of the waiting subtrees, as a stack of sets in one array.
//!
//! A set has its least label first, and the others in any order. So a union moves nothing but that
//! label:
//!
//! ```text
//! … | c e d | a f |   →   … | a e d c f |
//! ```

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Two sets are sorted before they are compared if both have more labels than this.
const FEW: usize = 16;

/// A stack of sets of labels. An empty set stands for every label. The caller keeps where each set
/// starts.
pub(crate) struct Candidates<L> {
    labels: Vec<L>,
    /// Room for an intersection.
    shared: Vec<L>,
}

/// Whether a set has a label. Most sets are tiny, and `contains` first prepares for long ones.
#[inline(always)]
pub(crate) fn has<L: Eq>(set: &[L], label: &L) -> bool {
    set.iter().any(|other| other == label)
}

impl<L: Ord + Clone> Candidates<L> {
    pub(crate) fn new() -> Self {
        Self { labels: Vec::new(), shared: Vec::new() }
    }

    /// Adds a set of one label, or of every label, and returns where it starts.
    #[inline(always)]
    pub(crate) fn push(&mut self, label: Option<&L>) -> usize {
        let start = self.labels.len();
        if let Some(label) = label {
            self.labels.push(label.clone());
        }
        start
    }

    /// The top set, given where it starts.
    pub(crate) fn top(&self, start: usize) -> &[L] {
        &self.labels[start..]
    }

    /// Removes the top set.
    pub(crate) fn pop(&mut self, start: usize) {
        self.labels.truncate(start);
    }

    /// The top two sets, given where they start.
    #[inline(always)]
    pub(crate) fn top_two(&self, [left, right]: [usize; 2]) -> [&[L]; 2] {
        [&self.labels[left..right], &self.labels[right..]]
    }

    /// Replaces the top two sets by their intersection, unless that is empty. Returns whether it
    /// did.
    #[inline(always)]
    pub(crate) fn intersect(&mut self, starts: [usize; 2]) -> bool {
        match self.top_two(starts) {
            // Most joins have a set of one label, and this case for them saves a seventh of the
            // time.
            [other, [only]] | [[only], other] => {
                let is_shared = other.is_empty() || has(other, only);
                if is_shared {
                    self.labels[starts[0]] = only.clone();
                    self.labels.truncate(starts[0] + 1);
                }
                is_shared
            }
            [[], _] | [_, []] => true,
            _ => self.intersect_several(starts),
        }
    }

    /// Replaces the top two sets, which share no label, by their union.
    #[inline(always)]
    pub(crate) fn unite(&mut self, [left, right]: [usize; 2]) {
        debug_assert!(
            left < right && right < self.labels.len(),
            "a set of every label clashes with none"
        );
        let least = if self.labels[left] < self.labels[right] { left } else { right };
        self.labels.swap(left, least);
    }

    #[inline(never)]
    fn intersect_several(&mut self, [start, middle]: [usize; 2]) -> bool {
        let (left, right) = self.labels[start..].split_at_mut(middle - start);
        let (smaller, larger) =
            if left.len() < right.len() { (left, right) } else { (right, left) };
        if smaller.len() <= FEW {
            for label in smaller {
                if has(larger, label) {
                    self.shared.push(label.clone());
                }
            }
        } else {
            // The stable sort only merges what earlier joins have sorted.
            smaller.sort();
            larger.sort();
            push_shared(smaller, larger, &mut self.shared);
        }
        let Some(least) = (0..self.shared.len()).min_by_key(|&at| &self.shared[at]) else {
            return false;
        };
        self.shared.swap(0, least);
        self.labels.truncate(start);
        self.labels.append(&mut self.shared);
        true
    }
}

/// Appends the labels that two sorted sets share.
fn push_shared<L: Ord + Clone>(mut left: &[L], mut right: &[L], shared: &mut Vec<L>) {
    while let (Some(a), Some(b)) = (left.first(), right.first()) {
        match a.cmp(b) {
            Ordering::Less => left = &left[1..],
            Ordering::Greater => right = &right[1..],
            Ordering::Equal => {
                shared.push(a.clone());
                left = &left[1..];
            }
        }
    }
}
