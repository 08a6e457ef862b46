//! The trie of routes and rules, with the candidates of each node.
//!
//! A node is stored only if it is the root, has a route or a rule, or has two stored children. A
//! [`Spot`] is any node of the full trie, stored or not.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use tcam_core::{Prefix, Width, Word};

use super::arena::{Arena, Key};
use super::labels::Id;
use super::sets::{Policy, Set};

const ROOT: Key = Key::FIRST;

#[derive(Debug, Clone)]
pub(super) struct Node<A: Word> {
    pub(super) prefix: Prefix<A>,
    /// The label in the source.
    pub(super) route: Option<Id>,
    /// The label in the smallest table.
    pub(super) rule: Option<Id>,
    children: [Option<Key>; 2],
    candidates: Set,
}

#[derive(Debug, Clone)]
pub(super) struct Spot<A: Word> {
    pub(super) prefix: Prefix<A>,
    /// The highest stored node at or below it.
    pub(super) below: Option<Key>,
    /// The label of the closest route above it.
    pub(super) inherited: Id,
}

/// A stored node on a path from the root, with the labels of the closest route and rule above it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    node: Key,
    inherited: Id,
    pub(super) ruled: Id,
}

impl Step {
    const ROOT: Self = Self { node: ROOT, inherited: Id::HOLE, ruled: Id::HOLE };
}

#[derive(Debug, Clone)]
pub(super) struct Trie<A: Word> {
    pub(super) policy: Policy,
    nodes: Arena<Node<A>>,
    /// The sorted prefixes whose routes are always rules.
    fixed: Vec<Prefix<A>>,
    /// The path to the prefix that was last reached.
    path: Vec<Step>,
}

impl<A: Word> Trie<A> {
    pub(super) fn new<'a>(
        width: Width<A>,
        policy: Policy,
        routes: impl Iterator<Item = (&'a Prefix<A>, Id)>,
        fixed: Vec<Prefix<A>>,
    ) -> Self {
        let mut trie = Self { policy, nodes: Arena::new(), fixed, path: vec![Step::ROOT] };
        trie.store(Prefix::root(width), None, Id::HOLE);
        for (prefix, label) in routes {
            let node = trie.reach(prefix).node;
            trie[node].route = Some(label);
        }
        trie.refresh_below(Step::ROOT, |_| true);
        trie
    }

    pub(super) fn width(&self) -> Width<A> {
        self[ROOT].prefix.width()
    }

    /// The stored nodes, in address order.
    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node<A>> {
        let mut waiting = vec![ROOT];
        core::iter::from_fn(move || {
            let node = &self[waiting.pop()?];
            waiting.extend(node.children.iter().rev().flatten());
            Some(node)
        })
    }

    pub(super) fn is_fixed(&self, prefix: &Prefix<A>) -> bool {
        self.fixed.binary_search(prefix).is_ok()
    }

    /// The label of the source's route at exactly `prefix`.
    pub(super) fn route(&self, prefix: &Prefix<A>) -> Option<Id> {
        let mut node = &self[ROOT];
        while node.prefix.contains(prefix) {
            if node.prefix == *prefix {
                return node.route;
            }
            node = &self[node.children[side(&node.prefix, prefix)]?];
        }
        None
    }

    /// Sets or removes a route, and repairs the candidates. Returns the route that was there and,
    /// if addresses may have changed, a node above which no rule needs to, and its parent.
    pub(super) fn set_route(
        &mut self,
        prefix: &Prefix<A>,
        label: Option<Id>,
    ) -> (Option<Id>, Option<[Step; 2]>) {
        let here = self.reach(prefix);
        let replaced = core::mem::replace(&mut self[here.node].route, label);
        let mut top = None;
        if replaced.unwrap_or(here.inherited) != label.unwrap_or(here.inherited) {
            let mut at = self.path.len() - 1;
            let mut has_changed = self.refresh_below(here, |node| node.route.is_none());
            while has_changed && at > 0 {
                at -= 1;
                has_changed = self.refresh(self.path[at]);
            }
            top = Some(at);
        }
        self.prune();
        let top = top.map(|at| at.min(self.path.len() - 1));
        (replaced, top.map(|at| [self.path[at], self.path[at.saturating_sub(1)]]))
    }

    pub(super) fn set_rule(&mut self, prefix: &Prefix<A>, label: Id) {
        let node = self.reach(prefix).node;
        self[node].rule = Some(label);
    }

    /// Removes a rule, and returns the level and the label of the closest rule above it.
    pub(super) fn remove_rule(&mut self, prefix: &Prefix<A>) -> Option<(u32, Id)> {
        let node = self.reach(prefix).node;
        self[node].rule = None;
        self.prune();
        let mut above = self.path.iter().rev().map(|step| &self[step.node]);
        above.find_map(|node| Some((node.prefix.level(), node.rule?)))
    }

    /// Makes the path end at `prefix`, and stores a node there if there is none.
    fn reach(&mut self, prefix: &Prefix<A>) -> Step {
        // Work tends to stay in one place, so much of the last path still leads there.
        while !self[self.path[self.path.len() - 1].node].prefix.contains(prefix) {
            self.path.pop();
        }
        let mut step = self.path[self.path.len() - 1];
        while self[step.node].prefix.length() < prefix.length() {
            let parent = step.node;
            let node = &self[step.node];
            let inherited = node.route.unwrap_or(step.inherited);
            let ruled = node.rule.unwrap_or(step.ruled);
            let side = side(&node.prefix, prefix);
            let child = match node.children[side] {
                Some(child) if self[child].prefix.contains(prefix) => child,
                other => {
                    let fork = other.map_or_else(
                        || prefix.clone(),
                        |other| common(prefix, &self[other].prefix),
                    );
                    let child = self.store(fork, other, inherited);
                    self[parent].children[side] = Some(child);
                    child
                }
            };
            step = Step { node: child, inherited, ruled };
            self.path.push(step);
        }
        step
    }

    /// A new node, which has `below` as its only child.
    fn store(&mut self, prefix: Prefix<A>, below: Option<Key>, inherited: Id) -> Key {
        let mut children = [None; 2];
        if let Some(below) = below {
            children[side(&prefix, &self[below].prefix)] = Some(below);
        }
        let candidates = self.candidates_above(prefix.length(), below, inherited).into_owned();
        let node = Node { prefix, route: None, rule: None, children, candidates };
        self.nodes.add(node)
    }

    /// Frees the nodes at the end of the path that need not be stored.
    fn prune(&mut self) {
        while let [.., parent, last] = self.path[..] {
            let Node { route: None, rule: None, children: [None, child] | [child, None], .. } =
                self[last.node]
            else {
                return;
            };
            let side = side(&self[parent.node].prefix, &self[last.node].prefix);
            self[parent.node].children[side] = child;
            self[last.node].candidates = Set::any();
            self.nodes.free(last.node);
            self.path.pop();
        }
    }

    /// Refreshes `top`, after the nodes that it reaches through `is_open` ones.
    fn refresh_below(&mut self, top: Step, is_open: impl Fn(&Node<A>) -> bool) -> bool {
        // A node goes on the stack twice: to be opened, and after its children to be refreshed.
        let mut waiting = Vec::new();
        let open = |trie: &Self, step: Step, waiting: &mut Vec<(Step, bool)>| {
            let inherited = trie[step.node].route.unwrap_or(step.inherited);
            let children = trie[step.node]
                .children
                .into_iter()
                .flatten()
                .filter(|&child| is_open(&trie[child]));
            waiting.extend(children.map(|node| (Step { node, inherited, ..step }, false)));
        };
        open(self, top, &mut waiting);
        while let Some((step, is_opened)) = waiting.pop() {
            if is_opened {
                self.refresh(step);
            } else {
                waiting.push((step, true));
                open(self, step, &mut waiting);
            }
        }
        self.refresh(top)
    }

    /// Computes a node's candidates from its children's, and returns whether they have changed.
    fn refresh(&mut self, step: Step) -> bool {
        let node = &self[step.node];
        let new = if self.is_fixed(&node.prefix) {
            // Its rule hides all that are above it.
            Set::any()
        } else {
            let length = node.prefix.length() + 1;
            let inherited = node.route.unwrap_or(step.inherited);
            let [left, right] =
                node.children.map(|child| self.candidates_above(length, child, inherited));
            self.policy.join(&left, &right)
        };
        let has_changed = new != node.candidates;
        self[step.node].candidates = new;
        has_changed
    }

    pub(super) fn candidates(&self, spot: &Spot<A>) -> Cow<'_, Set> {
        self.candidates_above(spot.prefix.length(), spot.below, spot.inherited)
    }

    /// The candidates at `length` on the way to the stored node `below`. All that branches off that
    /// way has the `inherited` label, which after two such branches is the only candidate.
    fn candidates_above(&self, length: u32, below: Option<Key>, inherited: Id) -> Cow<'_, Set> {
        let beside = self.policy.uniform(inherited);
        let Some(below) = below.map(|below| &self[below]) else { return Cow::Owned(beside) };
        match below.prefix.length() - length {
            0 => Cow::Borrowed(&below.candidates),
            _ if beside.labels().is_empty() => Cow::Borrowed(&below.candidates),
            1 => Cow::Owned(self.policy.join(&below.candidates, &beside)),
            _ => Cow::Owned(beside),
        }
    }

    pub(super) fn spot(&self, step: Step) -> Spot<A> {
        Spot {
            prefix: self[step.node].prefix.clone(),
            below: Some(step.node),
            inherited: step.inherited,
        }
    }

    /// The node that is stored at `spot` itself.
    pub(super) fn node(&self, spot: &Spot<A>) -> Option<&Node<A>> {
        spot.below
            .map(|below| &self[below])
            .filter(|node| node.prefix.length() == spot.prefix.length())
    }

    /// The two halves of `spot`, unless nothing is stored below it.
    pub(super) fn children(&self, spot: &Spot<A>) -> Option<[Spot<A>; 2]> {
        let below = spot.below?;
        let mut inherited = spot.inherited;
        let mut stored = [None; 2];
        match self.node(spot) {
            Some(node) => {
                inherited = node.route.unwrap_or(inherited);
                stored = node.children;
            }
            None => stored[side(&spot.prefix, &self[below].prefix)] = Some(below),
        }
        let [left, right] = spot.prefix.children().filter(|_| stored != [None; 2])?;
        Some([(left, stored[0]), (right, stored[1])].map(|(prefix, below)| Spot {
            prefix,
            below,
            inherited,
        }))
    }
}

/// The half of `outer` that holds `inner`.
fn side<A: Word>(outer: &Prefix<A>, inner: &Prefix<A>) -> usize {
    inner.first().has_bit(outer.level() - 1).into()
}

/// The longest prefix that contains both.
fn common<A: Word>(a: &Prefix<A>, b: &Prefix<A>) -> Prefix<A> {
    let level = a.first().xor(&b.first()).bit_len().max(a.level()).max(b.level());
    Prefix::at_level(a.width(), &a.first(), level)
}

impl<A: Word> Index<Key> for Trie<A> {
    type Output = Node<A>;

    fn index(&self, id: Key) -> &Node<A> {
        &self.nodes[id]
    }
}

impl<A: Word> IndexMut<Key> for Trie<A> {
    fn index_mut(&mut self, id: Key) -> &mut Node<A> {
        &mut self.nodes[id]
    }
}
