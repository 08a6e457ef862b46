//! The lists that a beam starts from.

use tcam_core::internal::{Monitor, SharedSort};

use crate::goal::Goal;
use crate::space::{Line, Place, Space};

/// The loaded rules whose targets have a weight, above a rule for everything. Without a loaded
/// table, there is only that last rule.
pub(super) struct Start {
    lines: Vec<Line>,
    /// The positions of all rules but the last, with those first whose removal moves the least.
    removals: Vec<usize>,
}

impl Start {
    /// Ranking the removals takes quadratic time, so it ends after about `most_steps`. The rules
    /// that have not been tried by then are removed last.
    pub(super) fn new(
        space: &mut dyn Space,
        goal: &Goal,
        most_steps: u64,
        monitor: &mut Monitor,
    ) -> Self {
        let staying = space.loaded().iter().filter(|line| goal.serves(line.target));
        let mut lines = Vec::from_iter(staying.copied());
        match lines.iter().position(|line| line.place == Place::EVERYTHING) {
            Some(last) => lines.truncate(last + 1),
            None => lines.push(Line { place: Place::EVERYTHING, target: neediest(goal, &lines) }),
        }

        let end = space.steps() + most_steps;
        let mut tried = Vec::new();
        for position in 0..lines.len() - 1 {
            if space.steps() > end || monitor.watch(0).is_break() {
                break;
            }
            let draft = space.measure([&lines[..position], &lines[position + 1..]].concat());
            tried.push((draft.is_forbidden, draft.moved, position));
        }
        tried.shared_sort_by(Ord::cmp);
        let untried = tried.len()..lines.len() - 1;
        let removals = tried.into_iter().map(|(.., position)| position).chain(untried).collect();
        Self { lines, removals }
    }

    /// The number of its rules.
    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    /// The list that is left when all but so many `rules` are removed, unless it has fewer.
    pub(super) fn shortened(&self, rules: usize) -> Option<Vec<Line>> {
        let mut lines = Vec::from_iter(self.lines.iter().copied().map(Some));
        for &position in &self.removals[..self.len().checked_sub(rules)?] {
            lines[position] = None;
        }
        Some(lines.into_iter().flatten().collect())
    }
}

/// The target that gets what these `lines` leave: the largest without a rule, or else the largest.
fn neediest(goal: &Goal, lines: &[Line]) -> usize {
    let mut has_rule = vec![false; goal.targets()];
    for line in lines {
        has_rule[line.target] = true;
    }
    let by_need = |&a: &usize, &b: &usize| {
        has_rule[b].cmp(&has_rule[a]).then(goal.wanted(a).total_cmp(&goal.wanted(b)))
    };
    let served = (0..goal.targets()).filter(|&target| goal.serves(target));
    served.max_by(by_need).expect("some weight is positive")
}
