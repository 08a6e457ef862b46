//! The listed and the excluded blocks as a trie, in which every node that is no block has two
//! children.

use alloc::vec::Vec;

use tcam_core::{Prefix, RangeMap, Word};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Listed,
    Excluded,
    /// The index of its left child. The right one stands just before the node.
    Fork(usize),
}

pub(crate) struct Node<A: Word> {
    pub(crate) prefix: Prefix<A>,
    pub(crate) kind: Kind,
}

/// Children come before their parents, so the last node is the top.
pub(crate) struct Trie<A: Word> {
    pub(crate) nodes: Vec<Node<A>>,
}

impl<A: Word> Trie<A> {
    /// The two maps must be disjoint and of one width.
    pub(crate) fn new(listed: &RangeMap<A, ()>, excluded: &RangeMap<A, ()>) -> Self {
        let mut trie = Self { nodes: Vec::new() };
        let mut waiting = Vec::new();
        for (range, is_listed, is_excluded) in
            listed.overlay(excluded).expect("the widths are the same")
        {
            let Some(kind) =
                is_listed.map(|()| Kind::Listed).or(is_excluded.map(|()| Kind::Excluded))
            else {
                continue;
            };
            for prefix in range.prefixes(listed.width()).expect("the range is one of this width") {
                trie.join(&mut waiting, Some(&prefix.first()));
                waiting.push(trie.nodes.len());
                trie.nodes.push(Node { prefix, kind });
            }
        }
        trie.join(&mut waiting, None);
        trie
    }

    /// Joins the last two `waiting` subtrees for as long as their fork does not contain the `next`
    /// address.
    fn join(&mut self, waiting: &mut Vec<usize>, next: Option<&A>) {
        while let [.., left, right] = waiting[..] {
            let first = self.nodes[left].prefix.first();
            let other = &self.nodes[right].prefix;
            let prefix =
                Prefix::at_level(other.width(), &first, first.xor(&other.first()).bit_len());
            if next.is_some_and(|next| prefix.matches(next)) {
                return;
            }
            waiting.truncate(waiting.len() - 2);
            waiting.push(self.nodes.len());
            self.nodes.push(Node { prefix, kind: Kind::Fork(left) });
        }
    }
}
