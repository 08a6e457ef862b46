use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::sequence::transfer;
use crate::{Error, Partition, Receiver, Sequence, Target, Word};

/// Which targets trade with each other while all still hold addresses (Definition 4).
///
/// ```
/// use tcam_core::{Partition, Receiver, Sequence, Target, Transaction, TransactionGraph};
///
/// let [a, b, c] = [0, 1, 2].map(Target::new);
/// let sequence = Sequence::from(vec![
///     Transaction::new(a, 0, b),
///     Transaction::new(c, 1, b),
///     Transaction::new(c, 2, a), // empties the third target, so it adds no edge
///     Transaction::new(a, 4, b),
///     Transaction::new(b, 5, Receiver::Unallocated),
/// ]);
/// let graph = TransactionGraph::new(&sequence, &Partition::new([13u32, 13, 6])?)?;
/// assert!(graph.edges().eq([(a, b), (b, c)]));
/// assert!(!graph.is_clique());
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TransactionGraph {
    nodes: usize,
    edges: BTreeSet<(Target, Target)>,
}

impl TransactionGraph {
    /// The graph of a sequence that zeroes `partition`, in O(k + n log n) time. Its nodes are the
    /// targets that have addresses.
    ///
    /// # Errors
    /// If the transactions, smallest first, do not zero the partition, or more than one of them
    /// unallocates addresses.
    pub fn new<A: Word>(sequence: &Sequence, partition: &Partition<A>) -> Result<Self, Error> {
        let sorted = Sequence::from(sequence.by_size());
        sorted.validate(partition)?;
        let transactions = sorted.transactions();
        let count = transactions.iter().filter(|t| t.receiver == Receiver::Unallocated).count();
        if count != 1 {
            return Err(Error::ManyRoots { count });
        }

        let mut holdings: Vec<_> = partition.parts().collect();
        let mut emptied = BTreeSet::new();
        // The paper's A_L is `transactions[..counted]`.
        let mut applied = 0;
        let mut counted = 0;
        for level in transactions.chunk_by(|a, b| a.level == b.level) {
            for &transaction in level {
                transfer(&mut holdings, transaction)?;
                emptied.insert(transaction.sender);
            }
            emptied.retain(|&target| {
                holdings[target.index()].is_zero() && !partition.part(target).is_zero()
            });
            applied += level.len();
            if emptied.is_empty() {
                counted = applied;
            }
        }

        let is_node = |target| !partition.part(target).is_zero();
        let edges = transactions[..counted].iter().filter_map(|t| match t.receiver {
            Receiver::Target(other) if other != t.sender && is_node(other) && is_node(t.sender) => {
                Some((t.sender.min(other), t.sender.max(other)))
            }
            _ => None,
        });
        Ok(Self { nodes: partition.positive_parts(), edges: edges.collect() })
    }

    /// The edges in order, each with its lower target first.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (Target, Target)> + Clone {
        self.edges.iter().copied()
    }

    /// Whether every two nodes share an edge.
    pub fn is_clique(&self) -> bool {
        let nodes = self.nodes as u64;
        self.edges.len() as u64 == nodes * (nodes - 1) / 2
    }
}
