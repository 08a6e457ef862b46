#![doc = include_str!("../README.md")]

mod bounds;
mod budget;
mod counting;
mod error;
mod pattern;
mod progress;
mod records;
mod search;
#[cfg(feature = "serde")]
mod stored;
mod table;
mod window;

pub use budget::Budgeted;
pub use error::Error;
pub use pattern::Pattern;
pub use progress::Progress;
pub use search::{Search, Solution};
pub use table::{TernaryRule, TernaryTable};
pub use tcam_approx::{self, Approximation, Metric, Weights};
pub use tcam_core::{self, BigUint, Count, Fraction, Partition, Target, TcamEntry, Width, Word};
