//! Weights: an `entry` is one as written, `decimal` settles the marks in its number, a `line` holds
//! several, a `file` holds lines or columns, and a `list` is the checked result.

mod decimal;
mod entry;
mod file;
mod line;
mod list;

pub use list::WeightList;
