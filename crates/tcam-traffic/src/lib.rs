#![doc = include_str!("../README.md")]

mod beam;
mod blind;
mod candidate;
mod error;
mod estimate;
mod explore;
mod forecast;
mod goal;
mod problem;
mod run;
mod sample;
mod search;
mod serve;
mod settings;
mod solution;
mod space;
mod tally;

pub use error::Error;
pub use search::Search;
pub use solution::{Origin, Solution};
pub use tcam_approx::{self, Metric, Weights};
pub use tcam_core::{
    self, BigUint, Fraction, Prefix, Progress, Stage, Table, Target, TcamEntry, Traffic, Width,
    Word,
};
pub use tcam_masks::{Pattern, TernaryRule, TernaryTable};
