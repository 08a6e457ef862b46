//! Good orders for more parts than a proof can take.

pub(crate) mod beam;
