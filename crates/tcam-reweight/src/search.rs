//! The entry points.

use std::ops::ControlFlow;

use tcam_core::internal::{Monitor, Observer};
use tcam_core::{Count, Partition, Progress, Rule, Shape, Stage, Table, Target, Word};

use crate::baseline::Baseline;
use crate::repair::Repairer;
use crate::{Error, direct};

/// A search for a table with new shares, in which few addresses have another target than in an old
/// one.
///
/// With enough spare rules it moves exactly the least, and an old table that has the new shares and
/// fits comes back as it is. Otherwise the result is that of a deterministic local search. It gives
/// each rule a price in needlessly moved addresses, drops the old rules that are too small for that
/// price, and settles each target's difference with the cheapest blocks.
///
/// # Cost
/// Usually O(n log n) word operations for n rules. It repairs the old table up to 16 times, with
/// about n new rules each, and then takes up to [`effort`](Self::effort) steps to improve the best.
///
/// ```
/// use tcam_reweight::{Partition, Search};
///
/// // A third target joins, and there is one more bit.
/// let old = tcam_bitmatcher::table(&Partition::new([5u32, 3])?);
/// let best = Search::new().run(&old, &Partition::new([8u32, 4, 4])?)?;
/// assert_eq!(best.moved(), 4.into());
/// assert!(best.is_optimal());
/// # Ok::<(), tcam_reweight::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Search {
    effort: u64,
    pub(crate) spare_rules: Option<usize>,
}

impl Search {
    /// The effort of [`new`](Self::new): about a second at most.
    pub const DEFAULT_EFFORT: u64 = 8_000_000;

    /// A search with the default settings.
    pub fn new() -> Self {
        Self { effort: Self::DEFAULT_EFFORT, spare_rules: None }
    }

    /// Sets about how many steps it may take. Trying one rule takes five, and a small table gets a
    /// share.
    #[must_use]
    pub fn effort(self, steps: u64) -> Self {
        Self { effort: steps, ..self }
    }

    /// Lets the table have this many rules more than the smallest one for the new shares. By
    /// default [`run`](Self::run) may use twice the smallest.
    #[must_use]
    pub fn spare_rules(self, rules: usize) -> Self {
        Self { spare_rules: Some(rules), ..self }
    }

    /// A table for exactly the `new` partition, in which few addresses have another target than in
    /// `old`.
    ///
    /// A target has the same index in both. One that `new` does not have has left, and addresses
    /// that `old` does not match count as moved. If `new` is wider, the old rules match its top
    /// bits.
    ///
    /// # Errors
    /// If `new` is narrower than `old`.
    pub fn run<A: Word>(
        &self,
        old: &Table<A, Target>,
        new: &Partition<A>,
    ) -> Result<Reweighted<A>, Error> {
        self.run_with(old, new, |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), and calls `observer` many times a second. If the observer breaks,
    /// the search finishes its present repair, and returns the best table so far.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_with<A: Word>(
        &self,
        old: &Table<A, Target>,
        new: &Partition<A>,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Reweighted<A>, Error> {
        self.solve(old, new, &mut observer)
    }

    fn solve<A: Word>(
        &self,
        old: &Table<A, Target>,
        new: &Partition<A>,
        observer: Observer,
    ) -> Result<Reweighted<A>, Error> {
        let width = new.width();
        let old_bits = old.width().bits();
        if width.bits() < old_bits {
            return Err(Error::Narrower { old: old_bits, new: width.bits() });
        }
        let widen = |rule: &Rule<A, Target>| Rule::new(rule.prefix.at_width(width), rule.label);
        let old = Table::new(width, old.rules().iter().map(widen))?;
        let fresh = tcam_bitmatcher::table(new);
        let lower_bound = fresh.len();
        let allowed = lower_bound.saturating_add(self.spare_rules.unwrap_or(lower_bound));
        let baseline = Baseline::new(&old, new);

        let can_keep_some = baseline.least_moved != width.size();
        let mut tables = Vec::new();
        if baseline.least_moved.is_zero() && old.len() <= allowed {
            tables.push(old);
        } else if let (Shape::Split(parts), true) = (new.shape(), can_keep_some) {
            let mut monitor = Monitor::planning(observer, Stage::Local, 0);
            monitor.progress.rule_count = allowed;
            monitor.progress.lower_bound = lower_bound;
            let repairer = Repairer::new(&baseline, parts, &old);
            tables.push(repairer.run(&fresh, allowed, self.effort, &mut monitor));
            tables.push(direct::table(&baseline, parts));
        }
        tables.push(fresh);

        let fitting = tables.into_iter().filter(|table| table.len() <= allowed);
        let results = fitting.map(|table| Reweighted::new(table, &baseline, lower_bound));
        Ok(results
            .min_by_key(|result| (result.moved(), result.table.len()))
            .expect("the fresh table fits"))
    }
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

/// A table for new shares, and how many addresses it moves.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reweighted<A: Word> {
    table: Table<A, Target>,
    moved: Count<A>,
    least_moved: Count<A>,
    lower_bound: usize,
}

impl<A: Word> Reweighted<A> {
    pub(crate) fn new(table: Table<A, Target>, baseline: &Baseline<A>, lower_bound: usize) -> Self {
        let least_moved = baseline.least_moved.clone();
        Self { moved: baseline.moved(&table), least_moved, lower_bound, table }
    }

    /// The table.
    pub fn table(&self) -> &Table<A, Target> {
        &self.table
    }

    /// The table, without a copy.
    pub fn into_table(self) -> Table<A, Target> {
        self.table
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// The fewest rules of any prefix table for its shares. The search uses more in order to move
    /// fewer addresses, so an optimal result is often above this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// The number of addresses, at the new width, that have another target than before.
    pub fn moved(&self) -> Count<A> {
        self.moved.clone()
    }

    /// The number that every table for these shares moves: what the growing targets gain.
    pub fn least_moved(&self) -> Count<A> {
        self.least_moved.clone()
    }

    /// Whether the number of moved addresses is proved the least. That says nothing of the number
    /// of rules.
    pub fn is_optimal(&self) -> bool {
        self.moved == self.least_moved
    }
}

/// [`Search::run`] with so many [`spare_rules`](Search::spare_rules).
///
/// # Errors
/// If `new` is narrower than `old`.
pub fn reweight<A: Word>(
    old: &Table<A, Target>,
    new: &Partition<A>,
    spare_rules: usize,
) -> Result<Reweighted<A>, Error> {
    Search::new().spare_rules(spare_rules).run(old, new)
}

/// The same with an `observer` that gets only [`Progress::done`], and cannot end the search.
///
/// # Errors
/// As for [`reweight`].
pub fn reweight_with<A: Word>(
    old: &Table<A, Target>,
    new: &Partition<A>,
    spare_rules: usize,
    mut observer: impl FnMut(f64),
) -> Result<Reweighted<A>, Error> {
    Search::new().spare_rules(spare_rules).run_with(old, new, |progress| {
        observer(progress.done);
        ControlFlow::Continue(())
    })
}
