//! Commands for `ip -batch`: a `batch` of them, which is a first `load` or an `update`, with a
//! `scaffold` for the gateways that the kernel would not find.

mod batch;
mod load;
mod scaffold;
mod update;

pub use batch::IpOptions;
pub(super) use batch::{Batch, Names};
pub(super) use load::load;
pub(super) use update::update;

pub(super) fn needs_routes() -> crate::Error {
    let text = "routes need IP prefixes, each with a gateway or a device as its label";
    crate::Error::Unsuitable(text.into())
}
