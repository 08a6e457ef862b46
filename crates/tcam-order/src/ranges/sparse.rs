//! The bound of Lemma 4: few ranges allow only a sparse transactions graph.

use std::collections::BTreeSet;

use tcam_core::{Partition, Shape, Word};

/// Whether it is shown, within `steps`, that no table of λ rules has at most `most` ranges for each
/// target. With d ≤ k·`most` ranges in all, ORTC's coloring of those ranges would be a shortest
/// sequence with at most 2d − k − 1 edges. Lemma 4 does not hold for every optimal coloring.
///
/// It follows every shortest sequence from its smallest transaction up, until it has more.
pub fn rules_out_lambda<A: Word>(partition: &Partition<A>, most: usize, steps: u64) -> bool {
    let Shape::Split(parts) = partition.shape() else { return false };
    let parts = Vec::from_iter(parts.iter().filter(|part| !part.is_clear()).cloned());
    let k = parts.len();
    let width = partition.width().bits();
    let edges = (2 * k).saturating_mul(most) - k - 1;
    let length = tcam_bitmatcher::internal::transfers(&parts, width);
    if edges >= length.min(k * (k - 1) / 2) || length > super::exhaustive::MOST_RULES {
        return false;
    }
    Sequences { parts, width, edges: BTreeSet::new(), most_edges: edges, steps }
        .are_all_dense(length)
}

struct Sequences<A> {
    /// The parts after the transactions so far, and the pairs that those joined.
    parts: Vec<A>,
    edges: BTreeSet<(usize, usize)>,
    width: u32,
    most_edges: usize,
    steps: u64,
}

impl<A: Word> Sequences<A> {
    /// Whether every way to finish with `length` more transactions between targets has too many
    /// edges.
    fn are_all_dense(&mut self, length: usize) -> bool {
        if self.edges.len() > self.most_edges {
            return true;
        }
        // The first part with the lowest set bit must trade that bit with someone.
        let lowest = self.parts.iter().map(A::lowest_bit).zip(0..).min();
        let (level, odd) = lowest.expect("there are parts");
        // The graph counts only the levels below the first that empties a part. A level of a
        // shortest sequence is a forest whose leaves are odd parts, so no part sends more blocks
        // than there are of those.
        let odd_parts = self.parts.iter().filter(|part| part.lowest_bit() == level).count();
        let could_be_emptied = |part: &A| part.down(level) <= A::from(odd_parts as u32);
        if self.edges.len() + length <= self.most_edges || self.parts.iter().any(could_be_emptied) {
            return false;
        }

        let block = A::pow2(level);
        for other in (0..self.parts.len()).filter(|&other| other != odd) {
            for (from, to) in [(odd, other), (other, odd)] {
                let Some(left) =
                    self.steps.checked_sub(self.parts.len() as u64 + 2 * u64::from(self.width))
                else {
                    return false;
                };
                self.steps = left;
                self.transfer(from, to, &block);
                if tcam_bitmatcher::internal::transfers(&self.parts, self.width) < length {
                    let edge = (odd.min(other), odd.max(other));
                    let is_new = self.edges.insert(edge);
                    if !self.are_all_dense(length - 1) {
                        return false;
                    } else if is_new {
                        self.edges.remove(&edge);
                    }
                }
                self.transfer(to, from, &block);
            }
        }
        true
    }

    fn transfer(&mut self, from: usize, to: usize, block: &A) {
        self.parts[from] = self.parts[from].minus(block);
        self.parts[to] = self.parts[to].plus(block);
    }
}
