#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod matcher;
mod niagara;
mod planes;

pub use matcher::{rule_count, sequence, table, transfers};
pub use niagara::{NiagaraSteps, niagara};
#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{self, Partition, Sequence, Table, Target, TcamEntry, Word};
