//! What only the `tcam` crates share. It is no stable interface, which is why they pin each other's
//! versions.
//!
//! Every crate that shares something has a module of this name. Its `methods` are those that the
//! public types have only for the other crates.

mod cache;
pub mod debt;
pub mod floats;
mod methods;
mod monitor;
mod random;
pub mod readable;
mod sorting;
mod stack;
mod tasks;
pub mod words;

pub use cache::Cache;
pub use monitor::{Halt, Monitor, Observer};
pub use random::Rng;
pub use sorting::SharedSort;
pub use stack::Stack;
pub use tasks::{Task, map_as_tasks};

pub use crate::traffic::{check_periods, merge_periods};
#[cfg(feature = "unsealed")]
pub use crate::word::Bits;
