use alloc::string::String;

use crate::Target;
use crate::internal::readable;

/// Why a value of this crate could not be made.
///
/// Numbers that may exceed every machine integer are carried as decimal text, and prefixes as
/// patterns. The messages show large numbers in hexadecimal too, and prefixes as wide as an IP
/// address as networks.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message names its fields")]
pub enum Error {
    /// The word is too narrow.
    #[error("a width of {width} bits is more than the {limit} that this word holds")]
    TooWide { width: u64, limit: u32 },
    /// Two values belong to different address spaces.
    #[error("expected a width of {expected} bits, found {found}")]
    WidthMismatch { expected: u32, found: u32 },
    /// An address lies outside the address space.
    #[error("address {} does not fit in {width} bits", readable::address(address))]
    AddressTooLarge { address: String, width: u32 },
    /// A prefix is longer than an address.
    #[error("a prefix of {length} bits is longer than the width, {width}")]
    PrefixTooLong { length: u32, width: u32 },
    /// A prefix's address has bits set past its length.
    #[error("address {} has bits set past its prefix length, {length}", readable::address(address))]
    HostBits { address: String, length: u32 },
    /// Text is not a pattern such as `01**`.
    #[error("{text:?} is not a pattern: write 0s and 1s, then only *s")]
    BadPattern { text: String },
    /// Text is not a number that can be held.
    #[error("{text:?} {reason}")]
    BadNumber { text: String, reason: &'static str },
    /// A range ends before it starts.
    #[error(
        "the range from {} to {} ends before it starts",
        readable::address(first),
        readable::address(last)
    )]
    ReversedRange { first: String, last: String },
    /// Two ranges of a map share an address.
    #[error("two ranges share address {}", readable::address(address))]
    Overlap { address: String },
    /// One prefix has two labels.
    #[error("prefix {} has two different labels", readable::prefix(prefix))]
    ConflictingRules { prefix: String },
    /// The parts do not fill an address space.
    #[error("the parts sum to {sum}, which is not a power of two")]
    SumNotPowerOfTwo { sum: String },
    /// The parts sum to more than the word can address.
    #[error("the parts sum to more than 2^{limit}: use a wider word")]
    SumTooLarge { limit: u32 },
    /// There are more than [`MAX_PARTS`](crate::MAX_PARTS) parts.
    #[error("{parts} parts are more than the limit of {limit}")]
    TooManyParts { parts: usize, limit: usize },
    /// A target is not one of the partition's.
    #[error("target index {} is out of range: the number of targets is {parts}", target.index())]
    UnknownTarget { target: Target, parts: usize },
    /// A table leaves addresses unmatched where all must be matched.
    #[error("the table leaves some addresses unmatched")]
    Unmatched,
    /// A coloring was asked of a table with no match-all rule.
    #[error("the table has no match-all rule, so the root of its trie has no color")]
    NoRoot,
    /// A transaction moves addresses that are not there.
    #[error("transaction {transaction} moves addresses that are not there")]
    Overdraft { transaction: crate::Transaction },
    /// A sequence does not zero the partition.
    #[error("the sequence leaves {addresses} addresses to {}", readable::target(target))]
    NotZeroed { target: Target, addresses: String },
    /// The transactions graph needs exactly one transaction to the unallocated pool.
    #[error("{count} transactions unallocate addresses; the graph needs exactly one")]
    ManyRoots { count: usize },
    /// No volume is above zero.
    #[error("there is no traffic")]
    NoTraffic,
    /// The volumes sum to more than a `u64` holds.
    #[error("the volumes sum to 2^64 or more; count them in a larger unit")]
    TooMuchTraffic,
}
