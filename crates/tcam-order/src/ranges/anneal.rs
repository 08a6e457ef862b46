//! A search for ranges in which all of a shortest sequence's transactions are between neighbors.
//!
//! A shortest sequence says at which levels each target takes a block, and at which it gives one:
//! the target's *digits*. Which giver serves which taker is free. If each digit has a partner in a
//! neighboring range, a rule for each pair moves their boundary, and the table has λ(P) rules.
//!
//! The `chains` are ranges in which some digits have partners, and the others are *open*. Random
//! `moves` change them, and simulated annealing keeps those that leave few digits open. Now and
//! then, `routes` passes the blocks of the open digits through other targets, at a few rules each.

mod chains;
mod moves;
mod routes;

use tcam_core::internal::floats::rough_log2;
use tcam_core::{Partition, Table, Target, Word};

use self::chains::{Chains, Score};
use super::table_of;
use tcam_core::internal::{Halt, Monitor, Rng};

/// The steps that one move counts as.
const STEPS_PER_MOVE: u64 = 64;
/// The annealing runs in rounds, each twice as long as the one before, so that it need not know the
/// effort. The first has this many moves for each rule. With fewer, most digits would stay open.
const FIRST_ROUND: u64 = 100;
/// A problem that this many rounds have not solved is left to the other stages.
const MOST_ROUNDS: u32 = 11;
/// A move that raises the cost by this much is taken half of the time, at the start of a round and
/// at its end. These and the two prices were fitted on seeded uniform parts with k = 12 to 1,000.
const HOT: f64 = 0.7;
const COLD: f64 = 0.4;
const PRICE_OF_OPEN_DIGIT: f64 = 2.1;
/// A digit beyond those of a shortest sequence is easy to add and hard to remove again.
const PRICE_OF_DIGIT: f64 = 9.0;
/// Each routing ends by building a table. To pay for that, the next one waits this many moves for
/// each rule.
const PAUSE_PER_RULE: u64 = 4;
/// The observer is told after this many moves.
const MOVES_PER_REPORT: u64 = 1 << 12;

pub(super) struct Annealer<'a, A: Word> {
    partition: &'a Partition<A>,
    chains: Chains<A>,
    rng: Rng,
    lambda: u64,
    /// The moves so far.
    moves: u64,
    /// No open digits are routed before this many moves, so that routing takes little of the time.
    next_routing: u64,
}

impl<'a, A: Word> Annealer<'a, A> {
    /// At least two parts must be positive.
    pub(super) fn new(partition: &'a Partition<A>, most: usize) -> Self {
        Self {
            partition,
            chains: Chains::new(partition, most),
            rng: Rng::with_seed(0),
            lambda: tcam_bitmatcher::rule_count(partition) as u64,
            moves: 0,
            next_routing: 0,
        }
    }

    /// Goes on until it has taken `steps` steps in all, or `best` has `lower_bound` rules. It
    /// replaces `best` by each smaller table that it finds.
    pub(super) fn run(
        &mut self,
        steps: u64,
        best: &mut Table<A, Target>,
        lower_bound: usize,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        let first_round = FIRST_ROUND * self.lambda;
        let end = (steps / STEPS_PER_MOVE).min(first_round << MOST_ROUNDS);
        while first_round <= end && self.moves < end && best.len() > lower_bound {
            if self.moves % MOVES_PER_REPORT == 0 {
                monitor.report(self.moves as usize, end as usize)?;
            }
            // With a first round of f moves, the round of r = 2^i f moves starts after r − f moves.
            let round = first_round << (self.moves / first_round + 1).ilog2();
            let done = (self.moves + first_round - round) as f64 / round as f64;
            self.try_move(HOT + (COLD - HOT) * done);
            if let Some(table) = self.table_below(best.len()) {
                monitor.progress.rule_count = table.len();
                *best = table;
            }
        }
        Ok(())
    }

    /// Makes a random move, and keeps it unless it raises the cost by too much.
    fn try_move(&mut self, temperature: f64) {
        let cost = |score: Score| {
            PRICE_OF_OPEN_DIGIT * score.open as f64 + PRICE_OF_DIGIT * score.digits as f64
        };
        let limit = cost(self.chains.score()) - temperature * rough_log2(1.0 - self.rng.f64());
        let is_made = moves::make(&mut self.chains, &mut self.rng);
        if is_made && self.chains.finish(|score| cost(score) <= limit) {
            self.chains.commit();
        } else {
            self.chains.undo();
        }
        self.moves += 1;
    }

    /// The table of the chains as they are, if it is time to look and it has fewer rules than
    /// `limit`.
    fn table_below(&mut self, limit: usize) -> Option<Table<A, Target>> {
        let open = self.chains.score().open;
        let is_due = open == 0 || self.moves >= self.next_routing;
        // Routing a pair of open digits mostly costs a rule or more.
        if !is_due || self.chains.rule_count() + open / 2 >= limit {
            return None;
        }
        let row = self.chains.row();
        self.next_routing = self.moves + (open * row.len()) as u64 + PAUSE_PER_RULE * self.lambda;
        let row = routes::settle(row, self.chains.digits())?;
        Some(table_of(self.partition.width(), row)).filter(|table| table.len() < limit)
    }
}
