//! A depth-first search of the sets of changes that have been made.

use alloc::vec;
use alloc::vec::Vec;

use super::forest::Forest;

pub(super) const MOST_CHANGES: usize = 20;

/// A safe order of the changing nodes that never holds more than `capacity` rules, if there is one.
pub(super) fn order_within<L: PartialEq>(
    forest: &Forest<L>,
    capacity: usize,
) -> Option<Vec<usize>> {
    let changing =
        Vec::from_iter((0..forest.nodes.len()).filter(|&node| forest.nodes[node].changes()));
    let mut search = Search {
        forest,
        capacity,
        is_seen: vec![false; 1 << changing.len()],
        is_done: vec![false; forest.nodes.len()],
        changing,
        order: Vec::new(),
    };
    search.finish(0, forest.old_rules).then_some(search.order)
}

struct Search<'a, L> {
    forest: &'a Forest<'a, L>,
    capacity: usize,
    changing: Vec<usize>,
    /// For each set of changes, as bits of their places in `changing`, whether it has been reached.
    is_seen: Vec<bool>,
    /// The changes so far, in their order and by their nodes.
    order: Vec<usize>,
    is_done: Vec<bool>,
}

impl<'a, L: PartialEq> Search<'a, L> {
    /// Whether the other changes can follow the `set` that has been made, which leaves `rules`
    /// rules.
    fn finish(&mut self, set: usize, rules: usize) -> bool {
        if self.order.len() == self.changing.len() {
            return true;
        }
        for place in 0..self.changing.len() {
            let node = self.changing[place];
            let next = set | 1 << place;
            let rules = rules.saturating_add_signed(self.forest.nodes[node].growth());
            if self.is_done[node] || rules > self.capacity || self.is_seen[next] {
                continue;
            }
            self.is_seen[next] = true;
            self.is_done[node] = true;
            self.order.push(node);
            if self.is_safe() && self.finish(next, rules) {
                return true;
            }
            self.order.pop();
            self.is_done[node] = false;
        }
        false
    }

    /// Whether every address has its old or its new label. The own addresses of a node that does
    /// not change always have.
    fn is_safe(&self) -> bool {
        self.changing.iter().all(|&node| {
            let now = self.label(node, |node| self.is_done[node]);
            !self.forest.nodes[node].has_own_addresses
                || now == self.label(node, |_| false)
                || now == self.label(node, |_| true)
        })
    }

    /// The label of a node's own addresses, if just the nodes that are `done` have changed.
    fn label(&self, mut node: usize, done: impl Fn(usize) -> bool) -> Option<&'a L> {
        loop {
            let here = &self.forest.nodes[node];
            match if done(node) { here.new } else { here.old } {
                Some(label) => return Some(label),
                None => node = here.parent?,
            }
        }
    }
}
