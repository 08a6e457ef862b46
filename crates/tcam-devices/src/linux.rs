//! Routes for the Linux kernel, as commands for `ip -batch`.
//!
//! The label of a route is a gateway such as `192.0.2.1`, a device such as `eth0`, both as
//! `fe80::1%eth0`, or the words that `ip route` prints, such as `unreachable` or
//! `via 192.0.2.1 dev eth0`.

// `action` is the grammar of a route, and `kernel` checks one. A `batch` of commands is a first
// `load` or an `update` in some `order`, with a `scaffold` for the gateways that the kernel would
// not find.
#[allow(clippy::missing_errors_doc, reason = "it is no public interface")]
pub(crate) mod action;
pub(crate) mod batch;
mod kernel;
pub(crate) mod load;
mod loaded;
pub(crate) mod order;
pub(crate) mod owner;
pub(crate) mod route;
mod scaffold;
mod tables;
mod update;

pub use batch::{Batch, Options};
pub use tables::{write_table, write_update};
