//! The benchmarks' workloads. Criterion times them, and so does the `report` behind the docs.
//!
//! The real tables must be in `.data`, where `cargo xtask data` puts them.

pub mod alternatives;
pub mod command;
pub mod growth;
pub mod lists;
pub mod lookups;
mod race;
pub mod races;
pub mod tables;
pub mod updates;
pub mod weights;

use std::time::{Duration, Instant};

/// Some work, which returns its answer: a number of rules.
pub type Work = Box<dyn Fn() -> usize>;

/// The answer of `work`, and how long it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (std::hint::black_box(work()), start.elapsed())
}
