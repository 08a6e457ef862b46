//! A depth-first search for an order within a given number of rules.
//!
//! Giving the placed ranges one color never adds a rule, and neither does freeing the rest from
//! being ranges. So an order that starts with some ranges needs at least their clashes plus λ of
//! the partition in which they are one part. The search also prunes by dominance among the states
//! that it has seen, and by the rules that an order would need if all remaining parts were one.
//!
//! Where the bound is close, this search is very short. For random 32-bit parts it is too weak to
//! prune before half of them are placed, and costs more than a step of `meet_in_middle`, which so
//! does without it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tcam_core::{Partition, Word};
use tcam_segments::internal::Frontier;

use crate::distinct_parts::{SizeOrder, Sizes};
use crate::verdict::Verdict;
use tcam_core::internal::{Halt, Monitor};

/// The observer is told once in this many visits.
const VISITS_PER_REPORT: u64 = 256;

/// What is known of one set of placed parts.
struct Visited<A> {
    /// λ with those parts as one.
    merged: usize,
    /// The frontiers that the search has gone on from.
    frontiers: SmallVec<[Frontier<A>; 2]>,
}

struct Node<A> {
    frontier: Frontier<A>,
    position: A,
    /// The sizes still to try next, each after its rules if the rest were one part. Best last.
    options: Vec<(u32, usize)>,
}

/// Whether the search alone finds that no order has at most this many `rules`, so that `verify` can
/// check it. At least two parts must be positive.
pub fn rules_out_orders<A: Word>(partition: &Partition<A>, rules: usize) -> bool {
    let sizes = Sizes::new(partition);
    let mut search = DepthFirst::new(&sizes, usize::MAX);
    let mut steps = u64::MAX;
    let verdict = Monitor::unwatched(|monitor| search.search(rules, &mut steps, monitor));
    matches!(verdict, Verdict::Impossible)
}

pub(crate) struct DepthFirst<'a, A: Word> {
    sizes: &'a Sizes<A>,
    visited: FxHashMap<Box<[usize]>, Visited<A>>,
    /// The most sets that `visited` may hold.
    capacity: usize,
    /// The most nodes that the path may have.
    depth: usize,
}

impl<'a, A: Word> DepthFirst<'a, A> {
    pub(crate) fn new(sizes: &'a Sizes<A>, memory: usize) -> Self {
        // The map holds up to three slots for each entry while it grows.
        let entry = size_of_val(&sizes.counts[..])
            + 4 * (size_of::<Visited<A>>() + sizes.heap_bytes(4) + 16);
        let node = size_of::<Node<A>>() + 2 * size_of::<(u32, usize)>() * sizes.sizes.len();
        Self {
            sizes,
            visited: FxHashMap::default(),
            capacity: memory / 2 / entry,
            depth: memory / 2 / node,
        }
    }

    /// Looks for an order of at most `limit` rules, for about `steps` steps, which it counts down.
    pub(crate) fn search(
        &mut self,
        limit: usize,
        steps: &mut u64,
        monitor: &mut Monitor,
    ) -> Result<Verdict<SizeOrder>, Halt> {
        for visited in self.visited.values_mut() {
            visited.frontiers.clear();
        }
        let allowed = *steps;
        let mut visits = 0u64;
        let mut left = self.sizes.counts.clone();
        let mut order = SizeOrder::new();
        let mut path = vec![self.node(Frontier::default(), A::ZERO, &left, limit)];
        while let Some(node) = path.last_mut() {
            let Some((_, size)) = node.options.pop() else {
                path.pop();
                if let Some(size) = order.pop() {
                    left[size] += 1;
                }
                continue;
            };
            let end = node.position.plus(&self.sizes.sizes[size]);
            let frontier = node.frontier.advance(&node.position, &end);
            left[size] -= 1;
            order.push(size);
            if order.len() + 1 == self.sizes.parts() {
                order.extend(left.iter().position(|&count| count == 1));
                return Ok(Verdict::Found(order));
            }

            // A visit is mostly a run of Bit Matcher.
            let Some(rest) =
                steps.checked_sub(self.sizes.parts() as u64 + 2 * u64::from(self.sizes.width()))
            else {
                return Ok(Verdict::Undecided);
            };
            if path.len() > self.depth {
                return Ok(Verdict::Undecided);
            }
            *steps = rest;
            visits += 1;
            if visits % VISITS_PER_REPORT == 0 {
                monitor.report((allowed - rest) as usize, allowed as usize)?;
            }
            if self.is_promising(&frontier, &end, &left, limit) {
                path.push(self.node(frontier, end, &left, limit));
            } else {
                order.pop();
                left[size] += 1;
            }
        }
        Ok(Verdict::Impossible)
    }

    fn node(&self, frontier: Frontier<A>, position: A, left: &[usize], limit: usize) -> Node<A> {
        let options = (0..left.len()).filter(|&size| left[size] > 0).map(|size| {
            let end = position.plus(&self.sizes.sizes[size]);
            (frontier.advance(&position, &end).finish(&end, self.sizes.width()), size)
        });
        let mut options: Vec<_> = options.filter(|&(rules, _)| rules as usize <= limit).collect();
        options.sort_unstable_by(|a, b| b.cmp(a));
        Node { frontier, position, options }
    }

    /// Whether the bound allows going on from here, and nothing as good has been tried.
    fn is_promising(
        &mut self,
        frontier: &Frontier<A>,
        position: &A,
        left: &[usize],
        limit: usize,
    ) -> bool {
        let merged = || {
            let rest = self
                .sizes
                .sizes
                .iter()
                .zip(left)
                .flat_map(|(size, &n)| std::iter::repeat_n(size, n));
            let mut parts = Vec::with_capacity(self.sizes.parts());
            parts.extend(rest.chain([position]).cloned());
            tcam_bitmatcher::rule_count(&Partition::new(parts).expect("the sum is the same"))
        };
        let fits = |merged: usize| frontier.clashes as usize + merged <= limit;
        let Some(visited) = self.visited.get_mut(left) else {
            let merged = merged();
            if self.visited.len() < self.capacity {
                self.visited.insert(
                    left.into(),
                    Visited { merged, frontiers: [frontier.clone()][..].into() },
                );
            }
            return fits(merged);
        };
        let is_promising =
            fits(visited.merged) && !visited.frontiers.iter().any(|old| old.dominates(frontier));
        if is_promising {
            visited.frontiers.push(frontier.clone());
        }
        is_promising
    }
}
