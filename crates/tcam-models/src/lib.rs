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

use std::sync::atomic::{AtomicUsize, Ordering};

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

/// Checks each case, two at a time. A test that is much longer than its neighbors would otherwise
/// leave a core idle.
pub fn in_parallel<T: Sync>(cases: &[T], check: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    let work = || {
        while let Some(case) = cases.get(next.fetch_add(1, Ordering::Relaxed)) {
            check(case);
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(work);
        work();
    });
}
