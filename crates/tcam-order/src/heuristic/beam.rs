//! A beam search, for more parts than the exact search can take.
//!
//! It places ranges from left to right, and keeps a fixed number of the most promising beginnings.
//! A beginning is scored by its rules if the rest were one part, less a credit for each part that
//! it has placed. Without the credit it would spend the easy parts first and end with the hard
//! ones.

use bitvec::prelude::*;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tcam_core::Word;
use tcam_segments::internal::{Frontier, least_added};

use crate::distinct_parts::{SizeOrder, Sizes};
use crate::parallel;
use tcam_core::internal::{Halt, Monitor};

/// Scores are in hundredths of a rule. The two credits were fitted on uniform, Zipf and repeated
/// parts from seeded generators, and little changes within a third of either.
const RULE: i64 = 100;
const CREDIT_PER_DIGIT: i64 = 35;
const CREDIT_PER_BIT: i64 = 12;
/// Keeping a beginning costs about as much as this many steps.
const STEPS_TO_KEEP: usize = 40;
/// More beginnings than this gain little, and would make one layer too long to wait for.
const MAX_BREADTH: usize = 1 << 18;

/// How many beginnings the steps and the memory allow.
pub(crate) fn breadth<A: Word>(sizes: &Sizes<A>, steps: u64, memory: usize) -> usize {
    let steps_each = sizes.parts() as u64 * (sizes.sizes.len() / 2 + STEPS_TO_KEEP) as u64;
    let layer =
        size_of::<Beginning<A>>() + sizes.heap_bytes(3) + sizes.parts() / 8 + 8 * size_of::<Move>();
    let bytes_each = sizes.parts() * size_of::<Link>() + 2 * layer;
    (steps / steps_each).min(MAX_BREADTH.min(memory / bytes_each) as u64) as usize
}

/// The best order that a beam of `breadth` beginnings finds. Needs at least two parts.
pub(crate) fn search<A: Word>(
    sizes: &Sizes<A>,
    breadth: usize,
    monitor: &mut Monitor,
) -> Result<SizeOrder, Halt> {
    let beam = Beam::new(sizes, breadth);
    let mut open = bitvec![u64, Lsb0; 0; sizes.parts()];
    for first in sizes.starts() {
        open.set(first, true);
    }
    let mut layer = vec![Beginning {
        frontier: Frontier::default(),
        position: A::ZERO,
        open,
        set: 0,
        credit: 0,
    }];
    let mut history = Vec::with_capacity(sizes.parts());
    for placed in 1..sizes.parts() {
        monitor.report(placed, sizes.parts())?;
        let (next, links) = beam.survivors(&layer, beam.best_moves(&layer));
        layer = next;
        history.push(links);
    }

    // One part is left, which ends the order. The links lead back from there to the first part.
    let rules =
        |beginning: &Beginning<A>| beginning.frontier.finish(&beginning.position, beam.width);
    let mut at = layer.iter().position_min_by_key(rules).expect("a layer is never empty");
    let mut order = layer[at].open.iter_ones().map(|last| beam.parts[last].kind).collect_vec();
    for links in history.iter().rev() {
        order.push(beam.parts[links[at].part as usize].kind);
        at = links[at].from as usize;
    }
    order.reverse();
    Ok(order)
}

struct Part<A> {
    size: A,
    /// Its index among the distinct sizes.
    kind: usize,
    hash: u32,
    credit: i64,
}

/// The first ranges of an order.
struct Beginning<A> {
    frontier: Frontier<A>,
    /// Where they end.
    position: A,
    /// The first unplaced part of each size.
    open: BitVec<u64>,
    /// A hash of the placed parts. A collision can only cost the beam one beginning.
    set: u32,
    /// The sum of their credits.
    credit: i64,
}

/// A beginning of the last layer, and the part that follows it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    from: u32,
    part: u32,
}

/// Moves are totally ordered, so the best ones do not depend on how threads share the work.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    score: i64,
    set: u32,
    link: Link,
}

/// Moves among which are the `wanted` best of all that were offered.
struct Shortlist {
    moves: Vec<Move>,
    wanted: usize,
    /// No move with a higher score is among the best.
    cutoff: i64,
}

impl Shortlist {
    /// Keeps up to twice the wanted moves, and then drops the worse half at once.
    #[inline]
    fn offer(&mut self, next: Move) {
        if next.score > self.cutoff {
            return;
        }
        self.moves.push(next);
        if self.moves.len() == 2 * self.wanted {
            let (_, worst_kept, _) = self.moves.select_nth_unstable(self.wanted - 1);
            self.cutoff = worst_kept.score;
            self.moves.truncate(self.wanted);
        }
    }
}

struct Beam<A> {
    parts: Vec<Part<A>>,
    width: u32,
    breadth: usize,
}

impl<A: Word> Beam<A> {
    fn new(sizes: &Sizes<A>, breadth: usize) -> Self {
        let mut rng = tcam_core::internal::Rng::with_seed(0);
        let parts = sizes.descending().into_iter().map(|kind| {
            let size = sizes.sizes[kind].clone();
            let credit = CREDIT_PER_DIGIT * i64::from(size.signed_digits().bit_count())
                + CREDIT_PER_BIT * i64::from(size.bit_len());
            Part { size, kind, hash: rng.u32(..), credit }
        });
        Self { parts: parts.collect(), width: sizes.width(), breadth }
    }

    /// The best moves from a layer, in order. Each thread takes a share of the beginnings.
    fn best_moves(&self, layer: &[Beginning<A>]) -> Vec<Move> {
        // Some moves will turn out to be dominated.
        let wanted = 2 * self.breadth;
        let share = layer.len().div_ceil(parallel::threads());
        let shares = layer.chunks(share).zip((0..).step_by(share)).collect_vec();
        let found = parallel::map(&shares, |&(beginnings, first)| {
            let mut shortlist = Shortlist { moves: Vec::new(), wanted, cutoff: i64::MAX };
            for (from, beginning) in (first..).zip(beginnings) {
                self.offer_moves(from, beginning, &mut shortlist);
            }
            shortlist.moves.sort_unstable();
            shortlist.moves
        });
        found.into_iter().kmerge().take(wanted).collect()
    }

    /// Scores each open part as the next after a beginning, whose index is `from`.
    fn offer_moves(&self, from: u32, beginning: &Beginning<A>, shortlist: &mut Shortlist) {
        let start = &beginning.position;
        let rules_so_far = beginning.frontier.finish(start, self.width);
        for index in ones(&beginning.open) {
            let part = &self.parts[index];
            let end = start.plus(&part.size);
            let score = |rules| RULE * i64::from(rules) - beginning.credit - part.credit;
            // A quick lower bound on the rules spares most parts the exact count.
            if score(rules_so_far + least_added(start, &end)) > shortlist.cutoff {
                continue;
            }
            let rules = beginning.frontier.advance(start, &end).finish(&end, self.width);
            let link = Link { from, part: index as u32 };
            shortlist.offer(Move { score: score(rules), set: beginning.set ^ part.hash, link });
        }
    }

    /// The next layer: the beginnings that the best `moves` make, without the dominated ones, and
    /// how each was made.
    fn survivors(
        &self,
        layer: &[Beginning<A>],
        moves: Vec<Move>,
    ) -> (Vec<Beginning<A>>, Vec<Link>) {
        let room = self.breadth.min(moves.len());
        let mut next = Vec::<Beginning<A>>::with_capacity(room);
        let mut links = Vec::with_capacity(room);
        let mut by_set = FxHashMap::<u32, SmallVec<[u32; 2]>>::default();
        for Move { set, link, .. } in moves {
            let before = &layer[link.from as usize];
            let index = link.part as usize;
            let part = &self.parts[index];
            let position = before.position.plus(&part.size);
            let frontier = before.frontier.advance(&before.position, &position);
            let rivals = by_set.entry(set).or_default();
            if rivals.iter().any(|&rival| next[rival as usize].frontier.dominates(&frontier)) {
                continue;
            }
            rivals.push(next.len() as u32);

            let mut open = before.open.clone();
            open.set(index, false);
            if self.parts.get(index + 1).is_some_and(|twin| twin.kind == part.kind) {
                open.set(index + 1, true);
            }
            next.push(Beginning {
                frontier,
                position,
                open,
                set,
                credit: before.credit + part.credit,
            });
            links.push(link);
            if next.len() == room {
                break;
            }
        }
        (next, links)
    }
}

/// The same as `iter_ones`, with which the whole beam takes a quarter longer.
fn ones(set: &BitVec<u64>) -> impl Iterator<Item = usize> {
    let words = set.as_raw_slice().iter().enumerate();
    words.flat_map(|(at, &word)| crate::bit_set::members(word).map(move |bit| 64 * at + bit))
}
