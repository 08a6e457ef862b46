//! The changes that make the rules smallest again, once the candidates are right.
//!
//! A table is smallest exactly if each node does one of these with the label that reaches it:
//!
//! - If that is a candidate, it has no rule.
//! - If not, it has a rule for any candidate.
//! - Or it has none and leaves the rules to its children. That costs the same if the label suits
//!   one of them, or if they share no candidate.
//!
//! One pass takes the likeliest choice at each node. A short search then looks for fewer changes.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;

use tcam_core::{Prefix, Word};

use super::labels::Id;
use super::sets::Set;
use super::trie::{Spot, Step, Trie};

/// The most nodes that the search visits. This also limits how deep it recurses.
const SEARCH_STEPS: u32 = 48;

/// A rule that changes. `None` is no rule.
pub(super) struct Edit<A: Word> {
    pub(super) prefix: Prefix<A>,
    pub(super) old: Option<Id>,
    pub(super) new: Option<Id>,
}

struct Visit<A: Word> {
    spot: Spot<A>,
    /// The label of the closest rule above, before the changes and after them.
    old: Id,
    new: Id,
    /// Whether the update may have changed an address below.
    is_stale: bool,
}

/// What a node may do in a smallest table.
struct Choices<'a> {
    /// Its present rule.
    rule: Option<Id>,
    may_have_none: bool,
    /// The labels that its rule may have, if it may have one.
    labels: Option<Cow<'a, Set>>,
}

impl Choices<'_> {
    fn labels(&self) -> &[Id] {
        self.labels.as_ref().map_or(&[], |set| set.labels())
    }

    fn allow(&self, choice: Option<Id>) -> bool {
        choice.map_or(self.may_have_none, |label| self.labels().binary_search(&label).is_ok())
    }

    /// Best is to stay as it is, and next to hand down the label that it did.
    fn likeliest<A: Word>(&self, visit: &Visit<A>) -> Option<Id> {
        let stays = self.rule.is_some() || visit.old == visit.new;
        let liked = stays.then_some(self.rule).into_iter().chain([Some(visit.old), None]);
        let mut allowed = liked.filter(|&choice| self.allow(choice));
        allowed.next().unwrap_or_else(|| self.labels().first().copied())
    }
}

struct Plan<'a, A: Word> {
    trie: &'a Trie<A>,
    updated: &'a Prefix<A>,
    edits: Vec<Edit<A>>,
    steps: u32,
}

/// The edits after an update of the route at `updated`, which has changed no candidates above
/// `top`.
pub(super) fn edits<A: Word>(
    trie: &Trie<A>,
    updated: &Prefix<A>,
    [top, parent]: [Step; 2],
) -> Vec<Edit<A>> {
    let mut plan = Plan { trie, updated, edits: Vec::new(), steps: SEARCH_STEPS };
    let visit = |step: Step| Visit {
        spot: trie.spot(step),
        old: step.ruled,
        new: step.ruled,
        is_stale: true,
    };

    let mut waiting = vec![visit(top)];
    while let Some(visit) = waiting.pop() {
        let choices = plan.choices(&visit);
        waiting.extend(
            plan.choose(&visit, choices.rule, choices.likeliest(&visit)).into_iter().flatten(),
        );
    }

    // One edit is needed, and one for each rule by which the table grows or shrinks.
    let first = core::mem::take(&mut plan.edits);
    let growth: isize = first
        .iter()
        .map(|edit| isize::from(edit.new.is_some()) - isize::from(edit.old.is_some()))
        .sum();
    let can_be_fewer = first.len() > growth.unsigned_abs().max(1);
    if can_be_fewer && plan.search(&visit(parent), first.len() - 1) { plan.edits } else { first }
}

impl<'a, A: Word> Plan<'a, A> {
    fn choices(&self, visit: &Visit<A>) -> Choices<'a> {
        let trie = self.trie;
        let spot = &visit.spot;
        let rule = trie.node(spot).and_then(|node| node.rule);
        if let Some(label) = rule.filter(|_| trie.is_fixed(&spot.prefix)) {
            return Choices {
                rule,
                may_have_none: false,
                labels: Some(Cow::Owned(Set::One(label))),
            };
        }
        let candidates = trie.candidates(spot);
        if candidates.admits(visit.new) {
            return Choices { rule, may_have_none: true, labels: None };
        }
        let may_have_none = trie.children(spot).is_some_and(|children| {
            let [left, right] = children.map(|child| trie.candidates(&child));
            let any = candidates.labels()[0];
            let share_none = !left.admits(any) || !right.admits(any);
            share_none || left.admits(visit.new) || right.admits(visit.new)
        });
        Choices { rule, may_have_none, labels: Some(candidates) }
    }

    /// Makes a node's `rule` the `choice`, and returns the children at which something may change.
    fn choose(
        &mut self,
        visit: &Visit<A>,
        rule: Option<Id>,
        choice: Option<Id>,
    ) -> [Option<Visit<A>>; 2] {
        if rule != choice {
            self.edits.push(Edit { prefix: visit.spot.prefix.clone(), old: rule, new: choice });
        }
        let old = rule.unwrap_or(visit.old);
        let new = choice.unwrap_or(visit.new);
        let Some(children) = self.trie.children(&visit.spot) else { return [None, None] };
        children.map(|mut spot| {
            let is_stale = visit.is_stale && self.is_reached(&spot);
            if old == new && !is_stale {
                return None;
            }
            // If the label suits all that branches off, nothing happens before the next stored
            // node.
            if self.trie.policy.uniform(spot.inherited).admits(new) {
                spot.prefix = self.trie[spot.below?].prefix.clone();
            }
            Some(Visit { spot, old, new, is_stale })
        })
    }

    /// Whether the update reaches `spot`, given that it reaches its parent.
    fn is_reached(&self, spot: &Spot<A>) -> bool {
        let has_route = || self.trie.node(spot).is_some_and(|node| node.route.is_some());
        spot.prefix.contains(self.updated) || self.updated.contains(&spot.prefix) && !has_route()
    }

    /// Appends the fewest edits for a subtree, unless that is more than `limit`.
    ///
    /// ```text
    /// edits   | the caller's | the best so far | this attempt |
    ///                      start             mark
    /// ```
    fn search(&mut self, visit: &Visit<A>, mut limit: usize) -> bool {
        let choices = self.choices(visit);
        let start = self.edits.len();
        let all = [None].into_iter().chain(choices.labels().iter().copied().map(Some));
        let mut is_found = false;
        // Leaving the rule as it is comes first, since it takes no edit.
        for choice in [choices.rule].into_iter().chain(all.filter(|&other| other != choices.rule)) {
            if self.steps == 0 || limit == 0 && choice != choices.rule {
                break;
            } else if !choices.allow(choice) {
                continue;
            }
            self.steps -= 1;
            let mark = self.edits.len();
            let mut children = self.choose(visit, choices.rule, choice).into_iter().flatten();
            if children.all(|child| self.search(&child, limit - (self.edits.len() - mark))) {
                // The attempt is the new best, and the next must take fewer.
                self.edits.drain(start..mark);
                let Some(fewer) = (self.edits.len() - start).checked_sub(1) else { return true };
                limit = fewer;
                is_found = true;
            } else {
                self.edits.truncate(mark);
            }
        }
        is_found
    }
}
