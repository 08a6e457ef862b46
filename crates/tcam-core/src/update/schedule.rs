//! A safe order with a low peak, in near linear time.
//!
//! Where a node and its parent both change, two *ties* keep every address safe, whatever the
//! labels:
//!
//! - A rule that is added comes before its parent's change, so its addresses never see that.
//! - A rule that is removed goes after its parent's change, so its addresses fall onto their new
//!   label.
//!
//! Changes that are tied together form a *job*. Jobs do not affect each other, so they run one
//! after another, and those that make room come first.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::forest::Forest;

/// The ties of one node to its children.
#[derive(Clone, Default)]
struct Ties {
    /// The children that are added before it changes, and those that are removed after it.
    before: Vec<usize>,
    after: Vec<usize>,
    /// The rules that its change adds, with all that must come before it from below.
    cost: usize,
}

#[derive(Default)]
struct Job {
    order: Vec<usize>,
    /// How far it raises the number of rules at most, and in the end.
    rise: isize,
    growth: isize,
}

/// The changing nodes, in a safe order.
pub(super) fn order<L: PartialEq>(forest: &Forest<L>) -> Vec<usize> {
    let nodes = &forest.nodes;
    let mut ties = vec![Ties::default(); nodes.len()];
    let mut tops = Vec::new();
    for (index, node) in nodes.iter().enumerate().rev().filter(|(_, node)| node.changes()) {
        ties[index].cost += usize::from(node.old.is_none());
        match node.parent.filter(|&parent| nodes[parent].changes()) {
            Some(parent) if node.old.is_none() => {
                ties[parent].before.push(index);
                ties[parent].cost += ties[index].cost;
            }
            Some(parent) if node.new.is_none() => ties[parent].after.push(index),
            _ => tops.push(index),
        }
    }

    let mut is_done = vec![false; nodes.len()];
    let mut jobs =
        Vec::from_iter(tops.iter().rev().map(|&top| job(forest, &ties, top, &mut is_done)));
    // The jobs that make room come first, and among them those that need the least room while they
    // run. Among the other jobs, those that give back the most of their room come first.
    jobs.sort_by_key(
        |job| {
            if job.growth <= 0 { (0, job.rise) } else { (1, job.growth - job.rise) }
        },
    );
    jobs.into_iter().flat_map(|job| job.order).collect()
}

/// Orders the changes that are tied to `top`. Next comes the cheapest that removes a rule or frees
/// one for removal.
fn job<L: PartialEq>(forest: &Forest<L>, ties: &[Ties], top: usize, is_done: &mut [bool]) -> Job {
    let entry = |node: usize| {
        let is_useless = forest.nodes[node].new.is_some() && ties[node].after.is_empty();
        Reverse((is_useless, ties[node].cost, node))
    };
    let mut job = Job::default();
    let mut ready = BinaryHeap::from_iter(with_earlier(ties, top, is_done).into_iter().map(entry));
    while let Some(Reverse((.., chosen))) = ready.pop() {
        for node in with_earlier(ties, chosen, is_done).into_iter().rev() {
            is_done[node] = true;
            job.order.push(node);
            job.growth += forest.nodes[node].growth();
            job.rise = job.rise.max(job.growth);
            for &freed in &ties[node].after {
                ready.extend(with_earlier(ties, freed, is_done).into_iter().map(entry));
            }
        }
    }
    job
}

/// Those of a node and the additions below it that are not done yet, each before its children.
fn with_earlier(ties: &[Ties], node: usize, is_done: &[bool]) -> Vec<usize> {
    let mut found = Vec::new();
    let mut unvisited = vec![node];
    while let Some(node) = unvisited.pop() {
        if !is_done[node] {
            found.push(node);
            unvisited.extend(&ties[node].before);
        }
    }
    found
}
