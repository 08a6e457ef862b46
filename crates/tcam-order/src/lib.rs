#![doc = include_str!("../README.md")]

mod beam;
mod bits;
mod bounds;
mod deepening;
mod derandomized;
mod enumerate;
mod greedy;
mod halves;
mod monitor;
mod parallel;
mod search;
mod shifting;
mod sizes;

pub use bounds::Bounds;
pub use derandomized::derandomized;
pub use enumerate::{layouts, random};
pub use greedy::greedy;
pub use monitor::{Progress, Stage};
pub use num_rational::Ratio;
pub use search::{Search, Solution};
pub use shifting::shift_subtrees;
#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{self, Coloring, Partition, Table, Target, Word};
pub use tcam_segments::{self, Layout};
