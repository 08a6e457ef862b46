//! The shares that a list gives its targets, in the forecast and in the sample.
//!
//! A tally walks down the forecast's tree with the rules that can still match, until the first of
//! them has the whole branch. So its time follows the rules, and not the rows.

use crate::forecast::{Branch, Forecast};
use crate::space::Rule;

/// The share of each target.
pub(crate) struct Shares {
    pub(crate) forecast: Vec<f64>,
    pub(crate) sampled: Vec<f64>,
}

pub(crate) struct Tally<'a> {
    forecast: &'a Forecast,
    /// The branches that any list has reached. The root is the first.
    nodes: Vec<Node>,
}

struct Node {
    branch: Branch,
    /// The indices of its halves, once a list has needed them.
    halves: Option<[usize; 2]>,
}

impl<'a> Tally<'a> {
    pub(crate) fn new(forecast: &'a Forecast) -> Self {
        Self { forecast, nodes: vec![Node { branch: forecast.root(), halves: None }] }
    }

    /// The shares of so many `targets`. The `rules` may compare only bits of the forecast's order.
    pub(crate) fn shares(&mut self, rules: &[Rule], targets: usize) -> Shares {
        let mut shares = Shares { forecast: vec![0.0; targets], sampled: vec![0.0; targets] };
        self.descend(0, &mut rules.to_vec(), 0, &mut shares);
        shares
    }

    /// Hands out the traffic of a node. The rules that meet it are those of `stack` from `start`
    /// on.
    fn descend(&mut self, node: usize, stack: &mut Vec<Rule>, start: usize, shares: &mut Shares) {
        let Branch { cube, share, sampled, .. } = self.nodes[node].branch;
        let Some(first) = stack.get(start).filter(|_| share > 0.0 || sampled > 0.0) else { return };
        if first.cube.contains(cube) {
            shares.forecast[first.target] += share;
            shares.sampled[first.target] += sampled;
            return;
        }
        let end = stack.len();
        for half in self.halves(node) {
            for at in start..end {
                if stack[at].cube.meets(self.nodes[half].branch.cube) {
                    stack.push(stack[at]);
                }
            }
            self.descend(half, stack, end, shares);
            stack.truncate(end);
        }
    }

    fn halves(&mut self, node: usize) -> [usize; 2] {
        if let Some(halves) = self.nodes[node].halves {
            return halves;
        }
        let branches = self.forecast.halves(&self.nodes[node].branch);
        let branches = branches.expect("a rule compares a further bit of the order");
        let halves = [self.nodes.len(), self.nodes.len() + 1];
        self.nodes.extend(branches.map(|branch| Node { branch, halves: None }));
        self.nodes[node].halves = Some(halves);
        halves
    }
}
