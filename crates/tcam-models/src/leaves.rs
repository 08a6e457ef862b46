//! Models that hold every leaf of the trie.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use tcam_core::{Coloring, Partition, Prefix, Rule, Table, Target, Width, Word};

use crate::inputs::parts;

/// The label of the longest rule that matches `address`, by trying all of them.
pub fn lookup<'a, A: Word, L>(table: &'a Table<A, L>, address: &A) -> Option<&'a L> {
    let matching = table.rules().iter().filter(|rule| rule.prefix.range().contains(address));
    matching.max_by_key(|rule| rule.prefix.length()).map(|rule| &rule.label)
}

/// The label of every address.
pub fn evaluate<L: Clone>(table: &Table<u32, L>) -> Vec<Option<L>> {
    (0..1 << table.width().bits()).map(|address| lookup(table, &address).cloned()).collect()
}

/// The target of every address when the ranges come in the order of the parts.
pub fn of_partition(partition: &Partition<u32>) -> Vec<Target> {
    let sizes = partition.targets().zip(parts(partition));
    sizes.flat_map(|(target, size)| vec![target; size as usize]).collect()
}

/// The fewest rules such that every address gets a label that `allowed` accepts, where `None` is
/// no match. Every node tries every label.
pub fn fewest_rules<L: Copy>(
    width: u32,
    labels: &[L],
    allowed: impl Fn(usize, Option<L>) -> bool,
) -> usize {
    fewest_rules_around(width, labels, allowed, |_| None).expect("a rule for each leaf is allowed")
}

/// Like [`fewest_rules`], where a node must have a rule if `fixed` gives it one of the `labels`, by
/// its index. There may then be no such table.
pub fn fewest_rules_around<L: Copy>(
    width: u32,
    labels: &[L],
    allowed: impl Fn(usize, Option<L>) -> bool,
    fixed: impl Fn(Prefix<u32>) -> Option<usize>,
) -> Option<usize> {
    const NEVER: usize = 1 << 20;
    let space = Width::new(width).expect("narrow");
    let inherited = [None].into_iter().chain(labels.iter().copied().map(Some)).collect_vec();
    // The cost of a subtree for each label from above, given those without a rule at its root.
    let with_rule = |level: u32, (at, bare): (usize, Vec<usize>)| {
        let ruled = bare[1..].iter().min().map_or(usize::MAX, |least| least + 1);
        match fixed(Prefix::new(space, (at as u32) << level, width - level).expect("aligned")) {
            Some(index) => vec![bare[1 + index] + 1; bare.len()],
            None => bare.into_iter().map(|cost| cost.min(ruled)).collect_vec(),
        }
    };
    let leaf = |at| inherited.iter().map(|&l| if allowed(at, l) { 0 } else { NEVER }).collect();
    let mut nodes =
        (0..1 << width).map(leaf).enumerate().map(|node| with_rule(0, node)).collect_vec();
    for level in 1..=width {
        let sum = |pair: &[Vec<usize>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a + b).collect();
        nodes = nodes.chunks(2).map(sum).enumerate().map(|node| with_rule(level, node)).collect();
    }
    Some(nodes[0][0]).filter(|rules| *rules < NEVER)
}

/// What may become of an address that has no label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Policy<L> {
    /// It stays unmatched.
    Keep,
    /// It stays unmatched or gets this label, which means the same.
    Drop(L),
    /// It may get anything.
    Ignore,
}

impl<L: Copy + PartialEq> Policy<L> {
    /// Whether an address that should have `wanted` may have `got`.
    pub fn allows(self, wanted: Option<L>, got: Option<L>) -> bool {
        match self {
            Self::Drop(drop) => got.unwrap_or(drop) == wanted.unwrap_or(drop),
            Self::Ignore if wanted.is_none() => true,
            _ => got == wanted,
        }
    }
}

/// The fewest rules that give exactly these leaves.
pub fn fewest_rules_for(leaves: &[Target]) -> usize {
    let colors = leaves.iter().copied().unique().collect_vec();
    fewest_rules(leaves.len().ilog2(), &colors, |at, label| label == Some(leaves[at]))
}

/// Every coloring of 2^`width` leaves with at most `most` colors, up to renaming the colors.
pub fn colorings(width: u32, most: usize) -> Vec<Vec<Target>> {
    (0..1 << width).fold(vec![vec![]], |shorter, _| {
        let extend = |leaves: Vec<Target>| {
            let used = leaves.iter().unique().count();
            (0..most.min(used + 1)).map(move |next| [&leaves[..], &[Target::new(next)]].concat())
        };
        shorter.into_iter().flat_map(extend).collect()
    })
}

/// Every coloring of the trie that has these leaves and the fewest conflicts.
pub fn optimal_colorings(leaves: &[Target]) -> Vec<Coloring<u32, Target>> {
    type Conflicts = Vec<Rule<u32, Target>>;

    /// The cheapest lists of conflicts in the subtree of `node`, for each color of its parent.
    fn cheapest(node: Prefix<u32>, leaves: &[Target], colors: &[Target]) -> Vec<Vec<Conflicts>> {
        let own: Vec<Vec<Conflicts>> = match node.children() {
            None => {
                let fits = |color| color == leaves[node.first() as usize];
                colors
                    .iter()
                    .map(|&color| if fits(color) { vec![vec![]] } else { vec![] })
                    .collect()
            }
            Some(children) => {
                let [left, right] = children.map(|child| cheapest(child, leaves, colors));
                let both =
                    |(l, r)| iproduct!(l, r).map(|(l, r)| itertools::concat([l, r])).collect();
                left.into_iter().zip(right).map(both).collect()
            }
        };
        let under = |parent: &Target| {
            let all = colors.iter().zip(&own).flat_map(|(color, lists)| {
                let conflict =
                    (color != parent || node.length() == 0).then(|| Rule::new(node, *color));
                lists.iter().map(move |list| list.iter().copied().chain(conflict).collect_vec())
            });
            all.min_set_by_key(Vec::len)
        };
        colors.iter().map(under).collect()
    }

    let width = Width::new(leaves.len().ilog2()).expect("narrow");
    let colors = leaves.iter().copied().collect::<BTreeSet<_>>().into_iter().collect_vec();
    let lists = cheapest(Prefix::root(width), leaves, &colors).swap_remove(0);
    let coloring = |list| Table::new(width, list).and_then(Coloring::try_from).expect("rooted");
    lists.into_iter().map(coloring).collect()
}
