//! The orders and the bounds of the paper's Section 5.

pub(crate) mod bounds;
pub(crate) mod derandomized;
pub(crate) mod enumerate;
pub(crate) mod greedy;
pub(crate) mod shifting;
