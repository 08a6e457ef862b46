#![doc = include_str!("../README.md")]

mod action;
mod block;
mod error;
mod labels;
pub mod limits;
mod net;
mod read;
mod write;

pub use block::Block;
pub use error::{Error, Place, Warning};
pub use labels::{Label, Labels};
pub use read::routes::{LabelColumn, OnConflict, RouteOptions, Routes};
pub use read::source::Source;
pub use read::weights::WeightList;
pub use tcam_core::{self, BigUint, Fraction, RangeMap, Table, Target, Word};
pub use write::diff::{Compare, write_differences};
pub use write::ovs::MatchBits;
pub use write::rules::RouteTables;
pub use write::split::Split;
// For the `tcam` command alone.
#[doc(hidden)]
pub use write::{curve::Curve, split::percent};
