//! The prefixes of an old and a new table, each below the longest one that contains it.

use alloc::vec::Vec;

use crate::internal::Stack;
use crate::{Change, Count, Prefix, Rule, Table, Word};

/// A prefix that has a rule in either table.
pub(super) struct Node<'a, L> {
    pub(super) parent: Option<usize>,
    pub(super) old: Option<&'a L>,
    pub(super) new: Option<&'a L>,
    /// Whether it has addresses that none of its children has.
    pub(super) has_own_addresses: bool,
}

impl<L: PartialEq> Node<'_, L> {
    pub(super) fn changes(&self) -> bool {
        self.old != self.new
    }

    /// What its change adds to the number of rules.
    pub(super) fn growth(&self) -> isize {
        isize::from(self.new.is_some()) - isize::from(self.old.is_some())
    }
}

/// The nodes are in address order, so a parent comes before its children.
pub(crate) struct Forest<'a, L> {
    pub(super) nodes: Vec<Node<'a, L>>,
    pub(super) old_rules: usize,
    pub(super) new_rules: usize,
}

impl<'a, L: PartialEq> Forest<'a, L> {
    pub(crate) fn new() -> Self {
        Self { nodes: Vec::new(), old_rules: 0, new_rules: 0 }
    }

    /// Adds the nodes of one address space, and returns their prefixes.
    pub(crate) fn add<A: Word>(
        &mut self,
        old: &'a Table<A, L>,
        new: &'a Table<A, L>,
    ) -> Vec<&'a Prefix<A>> {
        self.old_rules += old.len();
        self.new_rules += new.len();
        let mut old = old.iter().peekable();
        let mut new = new.iter().peekable();
        let mut prefixes = Vec::new();
        // The ancestors of the next prefix, each with the addresses that no child has taken yet.
        let mut path: Vec<(usize, &Prefix<A>, Count<A>)> = Vec::new();
        while let Some(prefix) =
            old.peek().into_iter().chain(new.peek()).map(|&rule| &rule.prefix).min()
        {
            while path.pop_last_if(|(_, ancestor, _)| !ancestor.contains(prefix)).is_some() {}
            let size = prefix.range().size();
            let parent = path.last_mut().map(|(parent, _, own)| {
                *own = own.checked_sub(&size).expect("siblings do not overlap");
                self.nodes[*parent].has_own_addresses = !own.is_zero();
                *parent
            });
            path.push((self.nodes.len(), prefix, size));
            prefixes.push(prefix);
            self.nodes.push(Node {
                parent,
                old: old.next_if(|rule| rule.prefix == *prefix).map(|rule| &rule.label),
                new: new.next_if(|rule| rule.prefix == *prefix).map(|rule| &rule.label),
                has_own_addresses: true,
            });
        }
        prefixes
    }

    /// The change at a node, which has this prefix.
    pub(crate) fn change<A: Word>(&self, node: usize, prefix: &Prefix<A>) -> Change<A, L>
    where
        L: Clone,
    {
        match self.nodes[node].new {
            Some(label) => Change::Set(Rule::new(prefix.clone(), label.clone())),
            None => Change::Remove(prefix.clone()),
        }
    }

    /// The most rules that there are while these nodes change in turn.
    pub(super) fn peak(&self, order: &[usize]) -> usize {
        let mut rules = self.old_rules;
        let mut peak = rules;
        for &node in order {
            rules = rules.saturating_add_signed(self.nodes[node].growth());
            peak = peak.max(rules);
        }
        peak
    }
}
