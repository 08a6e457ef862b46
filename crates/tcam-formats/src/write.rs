//! The writers.
//!
//! [`listing`] writes the rules of every kind of table as text, CSV, JSON and masks. The public
//! types only say what their rules are, and hand them to it, to `tcam-devices` or to
//! `tcam-pictures`.

pub(crate) mod any_split;
pub(crate) mod changes;
pub(crate) mod diff;
mod digits;
pub(crate) mod ip;
mod lines;
pub(crate) mod listing;
pub(crate) mod quote;
pub(crate) mod rules;
pub(crate) mod split;
pub(crate) mod stream;
mod ternary;
