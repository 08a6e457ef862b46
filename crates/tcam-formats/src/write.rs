//! The writers.

pub(crate) mod curve;
pub(crate) mod diff;
mod digits;
mod ip;
pub(crate) mod ovs;
mod picture;
pub(crate) mod quote;
pub(crate) mod rules;
pub(crate) mod split;
mod svg;
