//! Longest matches in a large table.

use crate::directory::Directory;
use crate::{Rule, Word};

pub(super) struct Index<A> {
    /// Of the rules' first addresses.
    directory: Directory<A>,
    /// For each rule, the number of the closest rule that contains it, or [`NO_RULE`].
    parents: Vec<u32>,
}

const NO_RULE: u32 = u32::MAX;

impl<A: Word> Index<A> {
    /// The index of a number of rules that a directory [suits](crate::directory::suits).
    pub(super) fn new<L>(rules: &[Rule<A, L>]) -> Self {
        let mut parents = Vec::with_capacity(rules.len());
        let mut previous = NO_RULE;
        for (number, rule) in (0..).zip(rules) {
            parents.push(climb(rules, &parents, previous, &rule.prefix.first()));
            previous = number;
        }
        let directory = Directory::new(rules, |rule| rule.prefix.first());
        Self { directory, parents }
    }

    /// The last rule that starts at `address` or before is inside the longest match, or is it.
    #[inline]
    pub(super) fn find<'a, L>(
        &self,
        rules: &'a [Rule<A, L>],
        address: &A,
    ) -> Option<&'a Rule<A, L>> {
        let near = self.directory.near(address);
        let started =
            near.start + rules[near].partition_point(|rule| rule.prefix.first() <= *address);
        rules.get(climb(rules, &self.parents, started.checked_sub(1)? as u32, address) as usize)
    }
}

/// The number of the first rule that reaches `address`, on the way up from the one with `number`.
#[inline]
fn climb<A: Word, L>(rules: &[Rule<A, L>], parents: &[u32], mut number: u32, address: &A) -> u32 {
    while rules.get(number as usize).is_some_and(|rule| rule.prefix.last() < *address) {
        number = parents[number as usize];
    }
    number
}
