//! The two searches that prove an order the best.

pub(crate) mod depth_first;
pub(crate) mod meet_in_middle;
mod subsets;
