//! The part of a trie that is worth drawing, and where its nodes go.

use tcam_core::{Prefix, Rule, Table, Target, Word};

#[derive(Debug)]
pub(crate) struct Node<A: Word> {
    pub(crate) prefix: Prefix<A>,
    pub(crate) color: Option<Target>,
    pub(crate) is_rule: bool,
    pub(crate) parent: Option<usize>,
    /// Whether it stands for a whole subtree of one color.
    pub(crate) is_tip: bool,
    /// Tips take the columns 0, 1, 2, … and any other node is centered above its children.
    pub(crate) column: f64,
}

/// The rules, their ancestors and those nodes' siblings, in address order.
#[derive(Debug)]
pub struct Trie<A: Word> {
    pub(crate) nodes: Vec<Node<A>>,
}

impl<A: Word> Trie<A> {
    /// The trie of a table, unless it has more than `most_nodes` nodes.
    pub fn new(table: &Table<A, Target>, most_nodes: usize) -> Option<Self> {
        let mut nodes: Vec<Node<A>> = Vec::new();
        let mut rules: &[Rule<A, Target>] = table.rules();
        let mut unvisited = vec![(Prefix::root(table.width()), None::<usize>)];
        let mut tips = 0.0;
        while let Some((prefix, parent)) = unvisited.pop() {
            if nodes.len() == most_nodes {
                return None;
            }
            let own = rules.first().filter(|rule| rule.prefix == prefix);
            rules = &rules[usize::from(own.is_some())..];
            let is_tip = rules.first().is_none_or(|next| !prefix.contains(&next.prefix));
            if !is_tip {
                let children = prefix.children().into_iter().flatten().rev();
                unvisited.extend(children.map(|child| (child, Some(nodes.len()))));
            }
            let color =
                own.map(|rule| rule.label).or(parent.and_then(|parent| nodes[parent].color));
            let column = if is_tip { tips } else { 0.0 };
            tips += f64::from(is_tip);
            nodes.push(Node { prefix, color, is_rule: own.is_some(), parent, is_tip, column });
        }
        for child in (0..nodes.len()).rev() {
            if let Some(parent) = nodes[child].parent {
                nodes[parent].column += nodes[child].column / 2.0;
            }
        }
        Some(Self { nodes })
    }
}
