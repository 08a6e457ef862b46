//! How well the neighbors in a row suit the rules that are still to come.
//!
//! Bit Matcher says at which levels each target must gain a block, and at which it must lose one.
//! Such a digit is *met* if a neighbor must do the opposite there, since one moved boundary then
//! serves both. The low digits hardly depend on what was done above them, so they are found once.

use smallvec::SmallVec;
use tcam_core::{Partition, Receiver, Transaction, Word};

use super::row::{Row, Step};

pub(super) struct Lookahead {
    /// Bit Matcher's transactions between targets, smallest first.
    transactions: Vec<Transaction>,
    /// Those of each target.
    digits: Vec<Digits>,
}

/// The levels among the next 64 at which a target gains, and at which it loses, as bits.
#[derive(Clone, Copy, Default)]
struct Digits {
    gains: u64,
    losses: u64,
}

/// The targets beside each target's ranges, once for each boundary.
pub(super) type Neighbors = Vec<SmallVec<[u32; 6]>>;

impl Lookahead {
    pub(super) fn new<A: Word>(partition: &Partition<A>) -> Self {
        let mut transactions = tcam_bitmatcher::sequence(partition).transactions().to_vec();
        transactions.pop();
        Self { transactions, digits: vec![Digits::default(); partition.targets().len()] }
    }

    /// Looks at the smallest `count` transactions only.
    pub(super) fn focus(&mut self, count: usize) {
        let ahead = &self.transactions[..count.min(self.transactions.len())];
        let top = ahead.last().map_or(0, |largest| largest.level);
        self.digits.fill(Digits::default());
        for transaction in ahead.iter().rev().take_while(|transaction| top - transaction.level < 64)
        {
            let bit = 1 << (top - transaction.level);
            self.digits[transaction.sender.index()].gains |= bit;
            if let Receiver::Target(giver) = transaction.receiver {
                self.digits[giver.index()].losses |= bit;
            }
        }
    }

    /// The digits of `target` that none of `neighbors` meets.
    fn unmet_of(&self, target: usize, neighbors: impl Iterator<Item = usize>) -> i64 {
        let Digits { mut gains, mut losses } = self.digits[target];
        for neighbor in neighbors {
            gains &= !self.digits[neighbor].losses;
            losses &= !self.digits[neighbor].gains;
        }
        (gains | losses).count_ones().into()
    }

    /// The unmet digits of all targets.
    pub(super) fn unmet(&self, neighbors: &Neighbors) -> i64 {
        let each = neighbors.iter().enumerate();
        each.map(|(target, own)| self.unmet_of(target, own.iter().map(|&other| other as usize)))
            .sum()
    }

    /// How many more are unmet once `step` has put a new range between two others.
    pub(super) fn change<A: Word>(
        &self,
        row: &Row<A>,
        neighbors: &Neighbors,
        step: &Step<A>,
    ) -> i64 {
        let (giver, beyond) = (row.owner(step), row.neighbor(step));
        let own = |target: usize| neighbors[target].iter().map(|&other| other as usize);
        let mut change = self.unmet_of(step.to, own(step.to).chain([giver]).chain(beyond))
            - self.unmet_of(step.to, own(step.to));
        for (target, parted) in [(Some(giver), beyond), (beyond, Some(giver))] {
            let Some(target) = target else { continue };
            let gone = own(target).position(|other| Some(other) == parted);
            let kept =
                own(target).enumerate().filter(|(at, _)| Some(*at) != gone).map(|(_, other)| other);
            change +=
                self.unmet_of(target, kept.chain([step.to])) - self.unmet_of(target, own(target));
        }
        change
    }
}

pub(super) fn find_neighbors<A: Word>(row: &Row<A>, neighbors: &mut Neighbors) {
    neighbors.resize(row.debts.len(), SmallVec::new());
    neighbors.iter_mut().for_each(SmallVec::clear);
    for pair in row.ranges.windows(2) {
        neighbors[pair[0].target].push(pair[1].target as u32);
        neighbors[pair[1].target].push(pair[0].target as u32);
    }
}
