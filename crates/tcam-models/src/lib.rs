#![doc = include_str!("../README.md")]

pub mod budgets;
pub mod changes;
pub mod counted;
pub mod graphs;
pub mod inputs;
pub mod leaves;
pub mod lists;
pub mod moves;
pub mod printed;
pub mod rows;
pub mod search;
pub mod ternary;
pub mod traffic;

use std::sync::atomic::{AtomicUsize, Ordering};

pub use tcam_core::BigUint;
pub use tcam_core::internal::Rng;

/// Calls `check::<A>(width)` for each word at its edge widths, from 0 to 200.
///
/// With `in three words`, `u128` stands in for `u64`. That is for the searches, which take long to
/// compile for each word.
#[macro_export]
macro_rules! at_every_width {
    ($check:ident) => {
        $crate::check_widths([
            ($check::<$crate::BigUint>, &[200, 129, 64, 1, 0]),
            ($check::<u128>, &[128, 65, 1]),
            ($check::<u64>, &[64, 33, 0]),
            ($check::<u32>, &[32, 31, 5, 1, 0]),
        ])
    };
    ($check:ident in three words) => {
        $crate::check_widths([
            ($check::<$crate::BigUint>, &[200, 129, 64, 1, 0]),
            ($check::<u128>, &[128, 65, 64, 33, 1, 0]),
            ($check::<u32>, &[32, 31, 5, 1, 0]),
        ])
    };
}

/// The check of one word, and the widths to give it.
type WordCheck = (fn(u32), &'static [u32]);

/// The work of [`at_every_width`].
#[doc(hidden)]
pub fn check_widths<const N: usize>(words: [WordCheck; N]) {
    let mut cases = Vec::new();
    for (check, widths) in words {
        cases.extend(widths.iter().map(|&width| (check, width)));
    }
    in_parallel(&cases, |&(check, width)| check(width));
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
