//! The prefixes of one order of the bits.
//!
//! Only the heaviest branches of the forecast become nodes, so the search takes the same time for
//! any number of rows. A node's own traffic is the part that no rule with a longer prefix matches.
//! A rule at the node takes that traffic from the one target that has it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use tcam_masks::internal::Cube;

use super::aim::{Aim, Offers};
use super::{Baseline, Draft, Line, MANY_TARGETS, Place, Rule, Space};
use crate::forecast::Forecast;
use crate::goal::ALL;

const MOST_NODES: usize = 1 << 15;
/// The steps that trying a rule for one target counts as, where looking at a node is one.
const STEPS_PER_TRY: u64 = 3;

/// Which further rules are tried for a draft.
#[derive(Clone, Copy)]
struct Reach {
    /// A rule is tried for this many of the targets that lack the most.
    takers: usize,
    /// A rule that moves less than the largest surplus divided by this is left for later.
    negligible: i64,
}

const USUAL_REACH: Reach = Reach { takers: 8, negligible: 32 };
const GREEDY_REACH: Reach = Reach { takers: 2, negligible: 8 };

impl Place {
    /// In a trie, a place is the index of a node.
    fn node(self) -> usize {
        self.0 as usize
    }
}

struct Node {
    cube: Cube<u128>,
    /// The units of the forecast within it.
    amount: i64,
    /// The root is its own parent.
    parent: usize,
    /// The target that the loaded table gives its own traffic.
    loaded: Option<usize>,
    /// Whether that target must keep it.
    is_protected: bool,
}

pub(crate) struct Trie {
    /// From the heaviest down, and so each before its children.
    nodes: Vec<Node>,
    loaded: Vec<Line>,
    targets: usize,
    /// For the draft in hand, the target of each node's rule.
    rules: Vec<Option<usize>>,
    /// For the draft in hand, each node's own traffic.
    own: Vec<i64>,
    /// For the draft in hand, the target that has each node's own traffic. A scan fills it in.
    owners: Vec<usize>,
    steps: u64,
}

impl Trie {
    /// Whether each of these rules is a prefix in this order of the bits.
    pub(crate) fn holds(order: &[u32], rules: &[Rule]) -> bool {
        rules.iter().all(|rule| ancestors(order, rule.cube).last() == Some(rule.cube))
    }

    /// The trie down to branches with the share `finest`, and down to the rules of any `baseline`,
    /// which it must hold.
    pub(crate) fn new(
        forecast: &Forecast,
        finest: f64,
        baseline: Option<&Baseline>,
        targets: usize,
    ) -> Self {
        let mut labels = BTreeMap::new();
        let mut above_rules = BTreeSet::new();
        for &Rule { cube, target } in baseline.map_or(&[][..], |baseline| baseline.rules) {
            let path = || ancestors(&forecast.order, cube);
            // A rule within an earlier one never matches.
            if !path().any(|wider| labels.contains_key(&wider)) {
                labels.insert(cube, target);
                above_rules.extend(path().filter(|wider| *wider != cube));
            }
        }

        let mut nodes: Vec<Node> = Vec::new();
        let mut lines = Vec::new();
        let mut branches = vec![(forecast.root(), 0)];
        let mut waiting = BinaryHeap::from([(ALL, Reverse(0))]);
        while let Some((amount, Reverse(at))) = waiting.pop() {
            let (branch, parent) = branches[at].clone();
            let place = nodes.len();
            let label = labels.get(&branch.cube).copied();
            let loaded = label.or(nodes.get(parent).and_then(|parent| parent.loaded));
            let is_protected =
                baseline.zip(loaded).is_some_and(|(old, target)| old.protects(target));
            nodes.push(Node { cube: branch.cube, amount, parent, loaded, is_protected });
            lines.extend(label.map(|target| Line { place: Place(place as u32), target }));

            let halves = if above_rules.contains(&branch.cube) {
                forecast.halves(&branch)
            } else if branches.len() < MOST_NODES && branch.share > finest {
                forecast.next_fork(branch)
            } else {
                None
            };
            let Some([low, high]) = halves else { continue };
            let low_amount = ((low.share * ALL as f64) as i64).min(amount);
            for (half, amount) in [(low, low_amount), (high, amount - low_amount)] {
                waiting.push((amount, Reverse(branches.len())));
                branches.push((half, place));
            }
        }
        lines.reverse();
        Self {
            rules: vec![None; nodes.len()],
            own: nodes.iter().map(|node| node.amount).collect(),
            owners: vec![0; nodes.len()],
            nodes,
            loaded: lines,
            targets,
            steps: 0,
        }
    }

    /// Calls `work` while `rules` and `own` are those of these lines.
    fn with_lines<T>(&mut self, lines: &[Line], work: impl FnOnce(&mut Self) -> T) -> T {
        for line in lines {
            self.rules[line.place.node()] = Some(line.target);
        }
        self.hide(lines, 1);
        let result = work(self);
        self.hide(lines, -1);
        for line in lines {
            self.rules[line.place.node()] = None;
        }
        result
    }

    /// Takes each rule's traffic from the nodes above it, up to the next rule. A `sign` of −1
    /// undoes that.
    fn hide(&mut self, lines: &[Line], sign: i64) {
        for line in lines {
            let mut at = line.place.node();
            let amount = self.nodes[at].amount;
            while at > 0 {
                at = self.nodes[at].parent;
                self.own[at] -= sign * amount;
                self.steps += 2;
                if self.rules[at].is_some() {
                    break;
                }
            }
        }
    }

    /// The target that the rules in hand give the own traffic of a node.
    fn owner(&self, mut at: usize) -> usize {
        loop {
            match self.rules[at] {
                Some(target) => return target,
                None => at = self.nodes[at].parent,
            }
        }
    }

    /// Compares a `draft` with the loaded table, and notes what it moves.
    fn compare(&mut self, draft: &mut Draft) {
        // With a rule wherever either table has one, each rule's own traffic has one old target.
        let mut both = draft.lines.clone();
        self.with_lines(&draft.lines, |trie| {
            for &Line { place, .. } in &trie.loaded {
                if trie.rules[place.node()].is_none() {
                    both.push(Line { place, target: trie.owner(place.node()) });
                }
            }
        });
        self.with_lines(&both, |trie| {
            for line in &both {
                let node = &trie.nodes[line.place.node()];
                if node.loaded != Some(line.target) {
                    draft.moved += trie.own[line.place.node()];
                    draft.is_forbidden |= node.is_protected;
                }
            }
        });
    }

    /// Offers a rule at each node that is heavy enough, for the rules in hand.
    fn scan(&mut self, draft: &Draft, aim: &Aim, offers: &mut Offers) {
        let reach = if self.targets > MANY_TARGETS { GREEDY_REACH } else { USUAL_REACH };
        let surplus = |target: usize| draft.amounts[target] - aim.wanted[target];
        let largest = (0..self.targets).map(|target| surplus(target).abs()).max().unwrap_or(0);
        let mut takers = Vec::from_iter((0..self.targets).filter(|&target| aim.wanted[target] > 0));
        takers.sort_by_key(|&target| surplus(target));
        takers.truncate(reach.takers);
        let penalties = aim.penalties(draft);
        let score = penalties.iter().sum::<i64>() + aim.for_moving(draft.moved);
        self.steps += 20 * self.targets as u64;

        for (at, node) in self.nodes.iter().enumerate() {
            if node.amount <= largest / reach.negligible {
                break;
            }
            let giver = self.rules[at].unwrap_or(self.owners[node.parent]);
            let own = self.own[at];
            self.owners[at] = giver;
            self.steps += 1;
            let must_stay = node.is_protected && node.loaded == Some(giver);
            if self.rules[at].is_some() || must_stay || own == 0 || own > 4 * largest {
                continue;
            }
            let given = score - penalties[giver] + aim.penalty(giver, draft.amounts[giver] - own);
            let for_moving = aim.for_moving(own);
            for &taker in takers.iter().filter(|&&taker| taker != giver) {
                let taken = aim.penalty(taker, draft.amounts[taker] + own) - penalties[taker];
                let leaves = i64::from(node.loaded == Some(giver));
                let returns = i64::from(node.loaded == Some(taker));
                let line = Line { place: Place(at as u32), target: taker };
                let position = || draft.lines.partition_point(|other| other.place > line.place);
                offers.offer(given + taken + (leaves - returns) * for_moving, line, position);
            }
            self.steps += STEPS_PER_TRY * (1 + takers.len() as u64);
        }
    }
}

impl Space for Trie {
    fn cube(&self, place: Place) -> Cube<u128> {
        self.nodes[place.node()].cube
    }

    fn loaded(&self) -> &[Line] {
        &self.loaded
    }

    fn measure(&mut self, lines: Vec<Line>) -> Draft {
        let mut amounts = vec![0; self.targets];
        self.with_lines(&lines, |trie| {
            for line in &lines {
                amounts[line.target] += trie.own[line.place.node()];
            }
        });
        self.steps += 200 + 4 * self.targets as u64;
        let mut draft = Draft { lines, amounts, moved: 0, is_forbidden: false };
        if !self.loaded.is_empty() {
            self.compare(&mut draft);
        }
        draft
    }

    fn propose(&mut self, draft: &Draft, aim: &Aim, offers: &mut Offers) {
        self.with_lines(&draft.lines, |trie| trie.scan(draft, aim, offers));
    }

    fn steps(&self) -> u64 {
        self.steps
    }
}

/// The prefixes in this order of the bits that contain `cube`, from the root down.
fn ancestors(order: &[u32], cube: Cube<u128>) -> impl Iterator<Item = Cube<u128>> {
    let fixed = order.iter().map(|bit| 1 << bit).take_while(move |bit| cube.mask & bit != 0);
    let longer = fixed.scan(Cube::EVERYTHING, move |prefix, bit| {
        *prefix = prefix.fixing(bit, cube.value);
        Some(*prefix)
    });
    [Cube::EVERYTHING].into_iter().chain(longer)
}
