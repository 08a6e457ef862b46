//! One program for all of these tests, so that the types compile once for each word.

mod changes;
mod entries;
mod fractions;
#[cfg(feature = "ipnet")]
mod ip;
mod released;
mod sequences;
mod shared;
mod tables;
mod updates;
