#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod blocks;
mod candidates;
mod constraints;
mod downward;
mod error;
mod holes;
mod incremental;
#[cfg(feature = "ipnet")]
mod ip;
#[cfg(feature = "rayon")]
mod parallel;
mod upward;

pub use constraints::Constraints;
pub use error::Error;
pub use holes::Holes;
pub use incremental::Incremental;
#[cfg(feature = "ipnet")]
pub use ip::{IpIncremental, compress_ip};
#[cfg(feature = "rayon")]
pub use parallel::par_compress_ranges;
#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{
    self, AddressRange, Change, Prefix, RangeMap, Rule, Table, TcamEntry, Width, Word,
};
#[cfg(feature = "ipnet")]
pub use tcam_core::{IpChange, IpTable, ipnet};

use crate::blocks::Input;

/// The smallest table that gives every matched address the label that `table` gives it.
///
/// The result depends only on that function and on the order of the labels, so compressing it again
/// with [`Holes::Keep`] or the same [`Holes::Drop`] changes nothing. For plain aggregation of
/// prefixes, use `()` as the label.
///
/// # Cost
/// The trie is never built. One pass takes each innermost rule as a block, cuts the gaps between
/// them into at most 2W blocks each, and joins each block with its sibling. A join takes time in
/// proportion to the labels below that node, whatever their number in the table, and large sets of
/// them are sorted once. That makes O(nW) at worst and O(n) for real tables. A label that is large
/// or owns memory is cloned only for the rules of the result.
///
/// ```
/// use tcam_ortc::{Holes, Rule, Table, Width, compress};
///
/// // a a a ·
/// let rules = [Rule::new("0*".parse()?, "a"), Rule::new("10".parse()?, "a")];
/// let table = Table::new(Width::<u32>::new(2)?, rules)?;
/// assert_eq!(compress(&table, Holes::Keep), table);
/// assert_eq!(compress(&table, Holes::Drop("drop")).to_string(), "11 → drop\n** → a\n");
/// assert_eq!(compress(&table, Holes::Ignore).to_string(), "** → a\n");
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[must_use]
pub fn compress<A: Word, L: Ord + Clone>(table: &Table<A, L>, holes: Holes<L>) -> Table<A, L> {
    Table::from_sorted(table.width(), Input::Rules(table.rules()).compress(table.width(), &holes))
}

/// The smallest table that gives every address of `map` its label. Otherwise like [`compress`].
///
/// ```
/// use tcam_ortc::{Holes, RangeMap, Width, compress_ranges};
///
/// let ports = RangeMap::from_ranges(Width::PORT, [(1..=65534, "in")])?;
/// assert_eq!(compress_ranges(&ports, Holes::Keep).len(), 30);
/// assert_eq!(compress_ranges(&ports, Holes::Drop("out")).len(), 3);
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[must_use]
pub fn compress_ranges<A: Word, L: Ord + Clone>(
    map: &RangeMap<A, L>,
    holes: Holes<L>,
) -> Table<A, L> {
    Table::from_sorted(map.width(), Input::Ranges(map.as_slice()).compress(map.width(), &holes))
}
