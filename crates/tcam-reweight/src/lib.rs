#![doc = include_str!("../README.md")]

// The `baseline` is the old table. A `draft` is a table that is being changed, in which each
// target has a *debt*: too many addresses, or too few. The `settler` pays those off by `moves`, at
// `sites` that it picks. A `repair` does that once for the whole table, and `rounds` then do it
// again and again for a few rules.
//
// A *piece* is a range of addresses that one rule decides. If `0***` has only `001*` inside it,
// its pieces are 0 to 1 and 4 to 7.

mod baseline;
mod direct;
mod draft;
mod error;
mod gaps;
mod moves;
#[cfg(feature = "weights")]
mod rebalance;
mod repair;
mod rounds;
mod rules;
mod scale;
mod search;
mod settler;
mod sites;

pub use error::Error;
#[cfg(feature = "weights")]
pub use rebalance::{Compromise, Rebalanced};
pub use search::{Reweighted, Search, reweight, reweight_with};
#[cfg(feature = "weights")]
pub use tcam_approx::{self, Approximation, Metric, Weights};
#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{
    self, Change, Count, Partition, Progress, Stage, Table, Target, TcamEntry, UpdatePlan, Width,
    Word,
};
