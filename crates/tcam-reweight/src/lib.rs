#![doc = include_str!("../README.md")]

mod baseline;
mod direct;
mod draft;
mod gaps;
mod moves;
mod rounds;
mod rules;
mod scale;
mod search;
mod settler;
mod sites;

#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{self, Count, Partition, Table, Target, TcamEntry, Word};
use tcam_core::{Rule, Shape};

use crate::baseline::Baseline;
use crate::search::Search;

/// Why a table cannot be reweighted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The new partition has fewer bits than the old table.
    #[error("the old table has {old} bits, and the new one only {new}")]
    Narrower {
        /// The old width.
        old: u32,
        /// The new width.
        new: u32,
    },
    /// An error of `tcam-core`.
    #[error(transparent)]
    Core(#[from] tcam_core::Error),
}

/// A table for new shares, and how many addresses it moves.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reweighted<A: Word> {
    table: Table<A, Target>,
    moved: Count<A>,
    least_moved: Count<A>,
}

impl<A: Word> Reweighted<A> {
    /// The table.
    pub fn table(&self) -> &Table<A, Target> {
        &self.table
    }

    /// The table, without a copy.
    pub fn into_table(self) -> Table<A, Target> {
        self.table
    }

    /// The number of addresses, at the new width, that have another target than before.
    pub fn moved(&self) -> Count<A> {
        self.moved.clone()
    }

    /// The number that every table for these shares moves: what the growing targets gain.
    pub fn least_moved(&self) -> Count<A> {
        self.least_moved.clone()
    }

    /// Whether it is proved that no table moves fewer addresses.
    pub fn is_optimal(&self) -> bool {
        self.moved == self.least_moved
    }
}

/// A table for exactly the `new` partition, with at most `spare_rules` more rules than its smallest
/// one, in which few addresses have another target than in `old`. As many spare rules as
/// `tcam_bitmatcher::rule_count` gives are a good choice.
///
/// A target has the same index in both. One that `new` does not have has left, and addresses that
/// `old` does not match count as moved. If `new` is wider, the old rules match its top bits.
///
/// With enough spare rules it moves exactly the least, and an old table that has the new shares
/// and fits comes back as it is. Otherwise the result is that of a deterministic local search, which
/// `docs/changes.md` in the repository describes.
///
/// # Cost
/// Usually O(n log n) word operations for n rules. It repairs the old table up to 16 times, with about n
/// new rules each, and then takes a bounded number of steps to improve the best.
///
/// # Errors
/// If `new` is narrower than `old`.
///
/// ```
/// use tcam_reweight::{Partition, reweight};
///
/// // A third target joins, and there is one more bit.
/// let old = tcam_bitmatcher::table(&Partition::new([5u32, 3])?);
/// let result = reweight(&old, &Partition::new([8u32, 4, 4])?, 3)?;
/// assert_eq!(result.moved(), 4.into());
/// assert!(result.is_optimal());
/// # Ok::<(), tcam_reweight::Error>(())
/// ```
pub fn reweight<A: Word>(
    old: &Table<A, Target>,
    new: &Partition<A>,
    spare_rules: usize,
) -> Result<Reweighted<A>, Error> {
    reweight_with(old, new, spare_rules, |_| {})
}

/// Like [`reweight`], and now and then tells `observer` what share of the work is done.
///
/// # Errors
/// As for [`reweight`].
///
/// ```
/// use tcam_reweight::{Partition, reweight_with};
///
/// let old = tcam_bitmatcher::table(&Partition::new([5u32, 3])?);
/// let new = Partition::new([3u32, 5])?;
/// let result = reweight_with(&old, &new, 2, |done| eprintln!("{:.0}%", 100.0 * done))?;
/// assert_eq!(result.moved(), 2.into());
/// # Ok::<(), tcam_reweight::Error>(())
/// ```
pub fn reweight_with<A: Word>(
    old: &Table<A, Target>,
    new: &Partition<A>,
    spare_rules: usize,
    mut observer: impl FnMut(f64),
) -> Result<Reweighted<A>, Error> {
    let width = new.width();
    let old_bits = old.width().bits();
    if width.bits() < old_bits {
        return Err(Error::Narrower { old: old_bits, new: width.bits() });
    }
    let widen = |rule: &Rule<A, Target>| Rule::new(rule.prefix.at_width(width), rule.label);
    let old = Table::new(width, old.rules().iter().map(widen))?;
    let fresh = tcam_bitmatcher::table(new);
    let baseline = Baseline::new(&old, new);
    let allowed = fresh.len().saturating_add(spare_rules);

    let mut tables = Vec::new();
    if baseline.least_moved.is_zero() {
        tables.push(old.clone());
    }
    if let Shape::Split(parts) = new.shape() {
        let is_done = tables.iter().any(|table| table.len() <= allowed);
        if !is_done && baseline.least_moved != width.size() {
            tables.push(Search::new(&baseline, parts, &old).run(&fresh, allowed, &mut observer));
            tables.push(direct::table(&baseline, parts));
        }
    }
    tables.push(fresh);

    let fitting = tables.into_iter().filter(|table| table.len() <= allowed);
    let results = fitting.map(|table| Reweighted {
        moved: baseline.moved(&table),
        least_moved: baseline.least_moved.clone(),
        table,
    });
    Ok(results
        .min_by_key(|result| (result.moved(), result.table.len()))
        .expect("the fresh table fits"))
}
