//! The least cost of each node for each number of rules, and the rules behind it.
//!
//! A node's cost depends on one thing above it: whether its addresses are matched there. A rule
//! at the node turns that around for its children.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use tcam_core::{Prefix, Rule, Word};

use crate::Entry;
use crate::convolution::convolve;
use crate::curve::Curve;
use crate::prices::Prices;
use crate::trie::{Kind, Trie};

/// The observer is told once in this many nodes.
const NODES_PER_REPORT: usize = 4096;

/// What a table for the list may do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Terms {
    /// Whether listed addresses may be lost. If not, others may be added.
    pub(crate) may_lose: bool,
    pub(crate) has_exceptions: bool,
    pub(crate) max_rules: usize,
}

/// One way from a fork down to a child, past unlisted addresses on both sides.
struct Way<A: Word, C> {
    /// The exception on the way, if there is one.
    exception: Option<Prefix<A>>,
    /// Whether the child is then matched from above.
    is_matched: bool,
    /// The price of the unlisted addresses that are matched.
    added: C,
}

pub(crate) struct Knapsack<'a, A: Word, C, P> {
    trie: &'a Trie<A>,
    prices: &'a P,
    terms: Terms,
    /// For each node, its curve if it is not matched from above and if it is, as places in `costs`.
    curves: Vec<[Curve<Range<usize>>; 2]>,
    costs: Vec<C>,
}

impl<'a, A: Word, C: Word, P: Prices<A, Cost = C>> Knapsack<'a, A, C, P> {
    pub(crate) fn solve(
        trie: &'a Trie<A>,
        prices: &'a P,
        terms: Terms,
        observer: &mut dyn FnMut(f64),
    ) -> Self {
        let curves = Vec::with_capacity(trie.nodes.len());
        let mut knapsack = Self { trie, prices, terms, curves, costs: Vec::new() };
        // These are reused for every node. `bare` has its two curves for when it has no rule
        // itself.
        let mut bare = [Curve::never(), Curve::never()];
        let mut halves = [Curve::never(), Curve::never()];
        let mut curve = Curve::never();
        for node in 0..trie.nodes.len() {
            if node % NODES_PER_REPORT == 0 {
                observer(node as f64 / trie.nodes.len() as f64);
            }
            for is_matched in [false, true] {
                knapsack.without_rule(
                    node,
                    is_matched,
                    &mut halves,
                    &mut bare[usize::from(is_matched)],
                );
            }
            let curves = [false, true].map(|is_matched| {
                curve.clear();
                for (below, rules) in terms.choices(is_matched) {
                    curve.lower(bare[usize::from(below)].view(), rules, &C::ZERO, terms.max_rules);
                }
                curve.trim();
                knapsack.store(&curve)
            });
            knapsack.curves.push(curves);
        }
        knapsack
    }

    /// Sets `curve` to that of a node that has no rule itself. It uses `halves` for the children's.
    fn without_rule(
        &self,
        node: usize,
        is_matched: bool,
        halves: &mut [Curve<Vec<C>>; 2],
        curve: &mut Curve<Vec<C>>,
    ) {
        curve.clear();
        let cost = match (self.trie.nodes[node].kind, is_matched) {
            (Kind::Listed, true) | (Kind::Excluded, false) => C::ZERO,
            (Kind::Listed, false) if self.terms.may_lose => {
                self.prices.of(&self.trie.nodes[node].prefix)
            }
            (Kind::Listed, false) | (Kind::Excluded, true) => return,
            (Kind::Fork(left), _) => {
                let [left, right] = self.halves(node, [left, node - 1], is_matched, halves);
                curve.fewest = left.fewest.saturating_add(right.fewest);
                if !left.costs.is_empty()
                    && !right.costs.is_empty()
                    && curve.fewest <= self.terms.max_rules
                {
                    let totals = (self.terms.max_rules - curve.fewest).saturating_add(1);
                    convolve(left.costs, right.costs, totals, &mut curve.costs);
                }
                return;
            }
        };
        curve.fewest = 0;
        curve.costs.push(cost);
    }

    /// The curves of the two halves of a fork. It may use `halves` to hold them.
    fn halves<'s>(
        &'s self,
        fork: usize,
        children: [usize; 2],
        is_matched: bool,
        halves: &'s mut [Curve<Vec<C>>; 2],
    ) -> [Curve<&'s [C]>; 2] {
        if !is_matched {
            return children.map(|child| self.curve(child, false));
        }
        for (half, child) in halves.iter_mut().zip(children) {
            half.clear();
            for way in self.ways(fork, child, is_matched) {
                half.lower(
                    self.curve(child, way.is_matched),
                    way.rules(),
                    &way.added,
                    self.terms.max_rules,
                );
            }
        }
        halves.each_ref().map(Curve::view)
    }

    /// The ways that are worth trying. If the fork is matched, so is all that lies beside the
    /// child, unless an exception takes the dearest block of that or the whole half. Two exceptions
    /// beside the child never beat the latter and a match at the child.
    fn ways(&self, fork: usize, child: usize, is_matched: bool) -> impl Iterator<Item = Way<A, C>> {
        let level = self.trie.nodes[fork].prefix.level() - 1;
        let child = &self.trie.nodes[child].prefix;
        let half = Prefix::at_level(child.width(), &child.first(), level);
        let added =
            if is_matched { self.prices.of(&half).minus(&self.prices.of(child)) } else { C::ZERO };
        let with_exception = (self.terms.has_exceptions && !added.is_clear()).then(|| {
            let beside = self.prices.dearest_beside(child, level);
            let others = added.minus(&self.prices.of(&beside));
            [
                Way { exception: Some(half), is_matched: false, added: C::ZERO },
                Way { exception: Some(beside), is_matched, added: others },
            ]
        });
        let all = [Way { exception: None, is_matched, added }]
            .into_iter()
            .chain(with_exception.into_iter().flatten());
        all.filter(|way| !self.terms.may_lose || way.added.is_clear())
    }

    fn store(&mut self, curve: &Curve<Vec<C>>) -> Curve<Range<usize>> {
        let start = self.costs.len();
        self.costs.extend_from_slice(&curve.costs);
        Curve { fewest: curve.fewest, costs: start..self.costs.len() }
    }

    fn curve(&self, node: usize, is_matched: bool) -> Curve<&[C]> {
        let Curve { fewest, costs } = &self.curves[node][usize::from(is_matched)];
        Curve { fewest: *fewest, costs: &self.costs[costs.clone()] }
    }

    /// The curve of the whole list.
    pub(crate) fn whole(&self) -> Curve<&[C]> {
        self.curve(self.curves.len() - 1, false)
    }

    /// A table with the whole list's cost for `most` rules. It retraces the choices from the top.
    pub(crate) fn rules(&self, most: usize) -> Vec<Rule<A, Entry>> {
        let mut rules = Vec::new();
        let mut halves = [Curve::never(), Curve::never()];
        let mut waiting = vec![(self.curves.len() - 1, false, most)];
        while let Some((node, is_matched, most)) = waiting.pop() {
            let prefix = &self.trie.nodes[node].prefix;
            let kind = self.trie.nodes[node].kind;
            let cost = self.curve(node, is_matched).at(most);
            // Without rules there is nothing to find below.
            if self.curve(node, is_matched).at(0) == cost {
                continue;
            }
            let entry = if is_matched { Entry::Exception } else { Entry::Match };
            let Kind::Fork(left) = kind else {
                rules.push(Rule::new(prefix.clone(), entry));
                continue;
            };

            let children = [left, node - 1];
            let (hands_match, shares) =
                self.retrace_fork(node, children, is_matched, most, &mut halves);
            if hands_match != is_matched {
                rules.push(Rule::new(prefix.clone(), entry));
            }

            let halves = self.halves(node, children, hands_match, &mut halves);
            for side in 0..2 {
                let child = children[side];
                let share = shares[side];
                let cost_of = |way: &Way<A, C>| {
                    let left = share.checked_sub(way.rules())?;
                    Some(self.curve(child, way.is_matched).at(left)?.plus(&way.added))
                };
                let way = self
                    .ways(node, child, hands_match)
                    .find(|way| cost_of(way).as_ref() == halves[side].at(share))
                    .expect("some way has the half's cost");
                waiting.push((child, way.is_matched, share - way.rules()));
                rules.extend(way.exception.map(|prefix| Rule::new(prefix, Entry::Exception)));
            }
        }
        debug_assert!(rules.len() <= most);
        rules
    }

    /// How a fork reaches its cost with `most` rules: whether its halves are matched from above,
    /// and the rules of each.
    fn retrace_fork(
        &self,
        node: usize,
        children: [usize; 2],
        is_matched: bool,
        most: usize,
        scratch: &mut [Curve<Vec<C>>; 2],
    ) -> (bool, [usize; 2]) {
        let cost = self.curve(node, is_matched).at(most);
        for (hands_match, own) in self.terms.choices(is_matched) {
            let Some(total) = most.checked_sub(own) else { continue };
            let [left, right] = self.halves(node, children, hands_match, scratch);
            for split in 0..=total {
                let halves = left.at(split).zip(right.at(total - split));
                if halves.is_some_and(|(left, right)| Some(&left.plus(right)) == cost) {
                    return (hands_match, [split, total - split]);
                }
            }
        }
        unreachable!("some choice has the node's cost")
    }
}

impl Terms {
    /// What a node that `is_matched` from above can hand to its children, with the rules that this
    /// takes.
    fn choices(self, is_matched: bool) -> impl Iterator<Item = (bool, usize)> {
        let may_have_rule = !is_matched || self.has_exceptions;
        [(is_matched, 0)].into_iter().chain(may_have_rule.then_some((!is_matched, 1)))
    }
}

impl<A: Word, C> Way<A, C> {
    fn rules(&self) -> usize {
        self.exception.is_some().into()
    }
}
