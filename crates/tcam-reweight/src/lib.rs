#![doc = include_str!("../README.md")]

mod debt;
mod direct;
mod draft;
mod moves;
mod problem;
mod scale;
mod search;

#[cfg(feature = "bigint")]
pub use tcam_core::BigUint;
pub use tcam_core::{self, Count, Partition, Table, Target, TcamEntry, Word};
use tcam_core::{Rule, Shape};

use crate::problem::Problem;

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
/// For n rules, O(n² log W) word operations for a start, and a fixed number of steps to improve it:
/// a fraction of a second for a few thousand rules on machine words.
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
    let (width, old_bits) = (new.width(), old.width().bits());
    if width.bits() < old_bits {
        return Err(Error::Narrower { old: old_bits, new: width.bits() });
    }
    let widen = |rule: &Rule<A, Target>| Rule::new(rule.prefix.at_width(width), rule.label);
    let old = Table::new(width, old.rules().iter().map(widen))?;
    let fresh = tcam_bitmatcher::table(new);
    let (problem, allowed) = (Problem::new(&old, new), fresh.len().saturating_add(spare_rules));

    let mut tables = Vec::new();
    if problem.least_moved.is_zero() {
        tables.push(old.clone());
    }
    if let Shape::Split(parts) = new.shape() {
        let is_done = tables.iter().any(|table| table.len() <= allowed);
        if !is_done && problem.least_moved != width.size() {
            tables.extend(search::best(&problem, parts, &old, &fresh, allowed));
            tables.push(direct::table(&problem, parts));
        }
    }
    tables.push(fresh);

    let fitting = tables.into_iter().filter(|table| table.len() <= allowed);
    let results = fitting.map(|table| Reweighted {
        moved: problem.moved(&table),
        least_moved: problem.least_moved.clone(),
        table,
    });
    Ok(results
        .min_by_key(|result| (result.moved(), result.table.len()))
        .expect("the fresh table fits"))
}
