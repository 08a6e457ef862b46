#![doc = include_str!("../README.md")]

mod bits;
mod error;
#[doc(hidden)]
mod family;
pub mod ipset;
pub mod linux;
pub mod masks;
mod names;
pub mod nft;
pub mod ovs;

pub use bits::AddressBits;
pub use error::Error;
#[doc(hidden)]
pub use family::{Family, low_bits, number};
pub use tcam_core::ipnet::IpNet;
pub use tcam_core::{self, IpTable, TcamEntry, Width, Word};
