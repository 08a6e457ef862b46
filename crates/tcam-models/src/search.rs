//! Searches over all sequences and all orders, which know nothing of Bit Matcher.

use std::collections::{BTreeSet, HashMap, VecDeque};

use itertools::{Itertools, iproduct};
use tcam_core::{Partition, Receiver, Sequence, Target, Transaction};

use crate::inputs::parts;

/// The length of a shortest sequence for every small partition, as Definition 2 has it.
#[derive(Debug)]
pub struct Lengths(HashMap<Vec<u32>, usize>);

impl Lengths {
    /// Searches breadth first from the zero weights over all transactions among `targets` targets
    /// and the unallocated pool, with at most 2^`width` addresses allocated.
    pub fn new(width: u32, targets: usize) -> Self {
        let mut lengths = HashMap::from([(vec![], 0)]);
        let mut queue = VecDeque::from([vec![]]);
        while let Some(weights) = queue.pop_front() {
            let length = lengths[&weights] + 1;
            let pool = (1 << width) - weights.iter().sum::<u32>();
            let spare = (weights.len() < targets).then_some(0);
            let holders = [pool].into_iter().chain(weights).chain(spare).collect_vec();
            let distinct = (0..holders.len()).filter(|&i| i < 3 || holders[i] != holders[i - 2]);
            for (from, to, level) in iproduct!(distinct.clone(), distinct, 0..=width) {
                if from != to && holders[from] >= 1 << level {
                    let mut next = holders.clone();
                    next[from] -= 1 << level;
                    next[to] += 1 << level;
                    lengths.entry(canonical(&next[1..])).or_insert_with_key(|next| {
                        queue.push_back(next.clone());
                        length
                    });
                }
            }
        }
        Self(lengths)
    }

    /// λ of a partition within the searched range.
    pub fn of(&self, partition: &Partition<u32>) -> usize {
        self.0[&canonical(&parts(partition))]
    }
}

fn canonical(weights: &[u32]) -> Vec<u32> {
    weights.iter().copied().filter(|&weight| weight > 0).sorted().collect()
}

/// Every shortest sorted sequence that zeroes `partition` and unallocates once, by trying all
/// multisets of transactions. Weights may go negative on the way.
pub fn shortest_sequences(partition: &Partition<u32>) -> BTreeSet<Sequence> {
    struct Search {
        moves: Vec<Transaction>,
        width: u32,
        chosen: Vec<Transaction>,
        found: BTreeSet<Sequence>,
    }

    impl Search {
        fn extend(&mut self, weights: &[i64], from: usize, more: usize) {
            if more == 0 {
                if let Ok((owner, _)) =
                    weights.iter().enumerate().filter(|w| *w.1 != 0).exactly_one()
                {
                    let root =
                        Transaction::new(Target::new(owner), self.width, Receiver::Unallocated);
                    self.found.insert(self.chosen.iter().copied().chain([root]).collect());
                }
                return;
            }
            for index in from..self.moves.len() {
                let step @ Transaction { level, sender, receiver } = self.moves[index];
                // Larger transactions cannot clear a smaller bit.
                if weights.iter().any(|weight| weight % (1 << level) != 0) {
                    return;
                }
                let Receiver::Target(receiver) = receiver else { continue };
                let mut next = weights.to_vec();
                next[sender.index()] -= 1 << level;
                next[receiver.index()] += 1 << level;
                self.chosen.push(step);
                self.extend(&next, index, more - 1);
                self.chosen.pop();
            }
        }
    }

    let width = partition.width().bits();
    let moves = iproduct!(0..=width, partition.targets(), partition.targets())
        .filter(|(_, from, to)| from != to)
        .map(|(level, from, to)| Transaction::new(from, level, to));
    let mut search =
        Search { moves: moves.collect(), width, chosen: Vec::new(), found: BTreeSet::new() };
    let weights = parts(partition).into_iter().map(i64::from).collect_vec();
    for length in 0.. {
        search.extend(&weights, 0, length);
        if !search.found.is_empty() {
            break;
        }
    }
    search.found
}

/// The partition with its parts in each of the k! orders.
pub fn permutations(partition: &Partition<u32>) -> impl Iterator<Item = Partition<u32>> {
    let orders = partition.parts().permutations(partition.parts().len());
    orders.map(|parts| Partition::from_counts(parts).expect("the same sum"))
}

/// The fewest of so many `columns` that cover all `rows`, each of which lists its own. It tries
/// every set of columns, from the smallest on.
pub fn smallest_cover(rows: &[Vec<u32>], columns: u32) -> usize {
    let bits = |row: &Vec<u32>| row.iter().fold(0u64, |bits, column| bits | 1 << column);
    let rows = Vec::from_iter(rows.iter().map(bits));
    let covers = |chosen: Vec<u32>| {
        let chosen = bits(&chosen);
        rows.iter().all(|row| row & chosen != 0)
    };
    let has_cover = |&size: &usize| (0..columns).combinations(size).any(covers);
    (0..=columns as usize).find(has_cover).expect("each row has a column")
}
