//! The writers.

pub(crate) mod changes;
pub(crate) mod curve;
pub(crate) mod diff;
mod digits;
pub(crate) mod fit;
pub(crate) mod ip;
mod ipset;
mod lines;
mod masks;
pub(crate) mod ovs;
mod picture;
mod plot;
pub(crate) mod quote;
pub(crate) mod range_curve;
pub(crate) mod rules;
pub(crate) mod split;
pub(crate) mod stream;
mod svg;
