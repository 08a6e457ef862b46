#![doc = include_str!("../README.md")]

mod arrangement;
mod error;
mod families;
mod forced;
mod grid;
mod hypercube;
mod neighbors;
mod shortest;

pub use arrangement::linear_arrangement;
pub use error::Error;
pub use families::{OrderGap, embed, greedy_blowup, greedy_loser, order_gap};
pub use forced::{
    Forced, force_clique, force_sequence, force_transaction, fragmentation_bound,
    fragmentation_witness, stretch,
};
pub use grid::grid_coloring;
pub use hypercube::halving_gap;
pub use neighbors::neighbor_order;
pub use shortest::{ShortestSequences, shortest_sequences};
#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{
    self, Coloring, Partition, Prefix, Sequence, Target, Transaction, Width, Word,
};
