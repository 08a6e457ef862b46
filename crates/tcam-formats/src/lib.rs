#![doc = include_str!("../README.md")]

mod block;
mod error;
mod form;
mod labels;
pub mod limits;
mod net;
mod place;
mod problem;
mod read;
mod route;
mod spreadsheet;
mod threads;
mod warning;
mod write;

pub use block::{Block, MatchBits};
pub use error::Error;
pub use form::Form;
pub use labels::{Label, Labels};
pub use place::Place;
pub use problem::{ErrorKind, Remedy};
pub use read::tables::{
    LabelColumn, OnConflict, Reading, RouteOptions, Routes, Rules, TernaryRules,
};
pub use read::text::Source;
pub use read::traffic::Periods;
pub use read::weights::WeightList;
pub use tcam_core::{self, BigUint, Count, Fraction, RangeMap, Table, Target, Word};
pub use warning::Warning;
pub use write::changes::Update;
pub use write::diff::{Compare, write_differences};
pub use write::ip::IpOptions;
pub use write::rules::RouteTables;
pub use write::split::Split;

/// What only the `tcam` command uses. It is no stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::read::changes::{AnyPrefix, ChangeLines, Order};
    pub use crate::threads::LARGE_FILE;
    pub use crate::write::any_split::{AnySplit, SplitFormat, SplitRules, TrafficReport};
    pub use crate::write::diff::{Differences, write_ternary_differences};
    pub use crate::write::listing::{Format, Listing};
    pub use crate::write::quote::write_json_list;
    pub use crate::write::stream::ChangeWriter;
}
