#![doc = include_str!("../README.md")]

pub mod changes;
pub mod counted;
pub mod inputs;
pub mod leaves;
pub mod lists;
pub mod moves;
pub mod printed;
pub mod rows;
pub mod search;

pub use fastrand::Rng;
pub use tcam_core::BigUint;

/// Calls `check::<A>(width)` for each word at its edge widths, from 0 to 200.
#[macro_export]
macro_rules! at_every_width {
    ($check:ident) => {
        [0, 1, 5, 31, 32].into_iter().for_each($check::<u32>);
        [0, 33, 64].into_iter().for_each($check::<u64>);
        [1, 65, 128].into_iter().for_each($check::<u128>);
        [0, 1, 64, 129, 200].into_iter().for_each($check::<$crate::BigUint>);
    };
}
