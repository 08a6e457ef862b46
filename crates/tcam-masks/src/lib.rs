#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod cells;
mod closest;
mod compare;
mod counting;
mod covering;
mod cube;
mod error;
mod frame;
mod grouping;
mod harm;
mod index;
mod labels;
mod meaning;
mod ordered;
mod pattern;
mod primes;
mod rule;
mod search;
mod shorten;
mod solution;
#[cfg(feature = "serde")]
mod stored;
mod table;
mod work;

pub use error::Error;
pub use pattern::Pattern;
pub use rule::TernaryRule;
pub use search::Search;
pub use solution::Solution;
pub use table::TernaryTable;
#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{
    self, Count, Progress, RangeMap, Stage, Table, Target, TcamEntry, Traffic, Width, Word,
};
pub use tcam_ortc::Holes;

/// What only the `tcam` crates share. It is no stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::compare::most_ranges;
    pub use crate::counting::Addresses;
    pub use crate::covering::{Covering, smallest_cover};
    pub use crate::cube::Cube;
    pub use crate::table::count;
}
