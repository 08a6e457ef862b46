//! New weights for a device that is full.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use tcam_approx::{Approximation, Metric, Weights};
use tcam_core::internal::{Observer, SharedSort};
use tcam_core::{Change, Count, Fraction, Progress, Rule, Table, Target, UpdatePlan, Word};

use crate::baseline::Baseline;
use crate::{Error, Reweighted, Search};

/// How many of the loaded rules are tried as the first to go.
const REMOVALS: usize = 16;

/// What a [`Rebalanced`] table has given up so that its update fits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compromise {
    /// Nothing. The table has the closest shares that fit the capacity less any spare rules, and
    /// moves as few addresses as the search could achieve.
    None,
    /// It has the closest shares, and moves more addresses than another table for them.
    MoreMoves,
    /// Its shares are further from the weights than the closest ones.
    LessAccuracy,
}

/// A table for new weights and the update that leads to it, from [`Search::rebalance`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Rebalanced<A: Word> {
    found: Reweighted<A>,
    plan: UpdatePlan<Change<A, Target>>,
    approximation: Approximation<A>,
    compromise: Compromise,
}

impl<A: Word> Rebalanced<A> {
    /// The table.
    pub fn table(&self) -> &Table<A, Target> {
        self.found.table()
    }

    /// The table, without a copy.
    pub fn into_table(self) -> Table<A, Target> {
        self.found.into_table()
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.found.rule_count()
    }

    /// The fewest rules of any prefix table for its shares. The search uses more in order to move
    /// fewer addresses, so an optimal result is often above this.
    pub fn lower_bound(&self) -> usize {
        self.found.lower_bound()
    }

    /// Whether it is proved that it has the closest shares, and that no table for them moves fewer
    /// addresses.
    pub fn is_optimal(&self) -> bool {
        self.compromise == Compromise::None && self.found.is_optimal()
    }

    /// The changes to the loaded table, in an order that is safe under traffic and stays within the
    /// capacity.
    pub fn plan(&self) -> &UpdatePlan<Change<A, Target>> {
        &self.plan
    }

    /// Its partition and its error.
    pub fn approximation(&self) -> &Approximation<A> {
        &self.approximation
    }

    /// The number of addresses that get another target.
    pub fn moved(&self) -> Count<A> {
        self.found.moved()
    }

    /// The number that every table for its shares moves.
    pub fn least_moved(&self) -> Count<A> {
        self.found.least_moved()
    }

    /// What it has given up so that the update fits.
    pub fn compromise(&self) -> Compromise {
        self.compromise
    }
}

impl Search {
    /// A table for new `weights` at the width of the `loaded` one, with a safe update that never
    /// holds more than `capacity` rules. It needs the feature `weights`.
    ///
    /// It first tries the closest shares that the capacity allows, less any
    /// [`spare_rules`](Self::spare_rules), which trade a little accuracy for far fewer moves. If no
    /// update to those fits, it tries other tables for the same shares, and then coarser shares. If
    /// the loaded prefixes are at least as close as the next shares to try, it keeps their shares.
    ///
    /// A target that has the weight zero, or has left, gets no address. That needs no free entry,
    /// since its rules can be given to other targets.
    ///
    /// # Cost
    /// One [`Weights::closest`], [`run`](Self::run) and [`Table::plan_update`] for each try: mostly
    /// one, and O(log² `capacity`) at most.
    ///
    /// # Errors
    /// If the capacity is zero or the loaded table is above it. It also fails if the loaded table
    /// is full, leaves some address unmatched, and no update fits.
    ///
    /// ```
    /// use tcam_reweight::{Metric, Search, Weights, Width};
    ///
    /// let loaded = Weights::new([50, 30, 20])?.closest(Width::IPV4, Metric::Max, 6)?.table();
    /// let next = Search::new().rebalance(&loaded, &Weights::new([45, 30, 25])?, Metric::Max, 6)?;
    /// assert!(next.plan().peak() <= 6);
    /// assert!(next.approximation().error(Metric::Max) < "0.5%".parse()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rebalance<A: Word>(
        &self,
        loaded: &Table<A, Target>,
        weights: &Weights,
        metric: Metric,
        capacity: usize,
    ) -> Result<Rebalanced<A>, Error> {
        self.rebalance_with(loaded, weights, metric, capacity, |_| ControlFlow::Continue(()))
    }

    /// Like [`rebalance`](Self::rebalance), with an observer as in [`run_with`](Self::run_with).
    /// Its progress starts anew with each try. If it breaks, the remaining tries are cut short, and
    /// the update still fits.
    ///
    /// # Errors
    /// As for [`rebalance`](Self::rebalance).
    pub fn rebalance_with<A: Word>(
        &self,
        loaded: &Table<A, Target>,
        weights: &Weights,
        metric: Metric,
        capacity: usize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Rebalanced<A>, Error> {
        let mut flow = ControlFlow::Continue(());
        let mut observer = |progress| {
            flow?;
            flow = observer(progress);
            flow
        };
        let drained = drained(loaded, weights)?;
        Device { search: self, loaded, drained, capacity }.rebalance(weights, metric, &mut observer)
    }
}

struct Device<'a, A: Word> {
    search: &'a Search,
    loaded: &'a Table<A, Target>,
    /// The loaded prefixes, with only targets that have a weight.
    drained: Table<A, Target>,
    capacity: usize,
}

impl<A: Word> Device<'_, A> {
    fn rebalance(
        &self,
        weights: &Weights,
        metric: Metric,
        observer: Observer,
    ) -> Result<Rebalanced<A>, Error> {
        let no_room = Error::NoRoom { loaded: self.loaded.len(), capacity: self.capacity };
        if self.loaded.len().max(1) > self.capacity {
            return Err(no_room);
        }
        let within =
            |rules| weights.closest(self.loaded.width(), metric, rules).expect("there is a rule");
        let closest =
            within(self.capacity.saturating_sub(self.search.spare_rules.unwrap_or(0)).max(1));
        let present = self.drained.to_partition(weights.shares().len()).ok();
        let present = present.map(|partition| Approximation::new(weights, partition));

        for rules in descending(closest.rule_count(), 1) {
            let shares = within(rules);
            // The drained table needs no free entry, so its shares are always within reach.
            let is_as_close =
                |present: &&Approximation<A>| present.error(metric) <= shares.error(metric);
            let shares = present.as_ref().filter(is_as_close).cloned().unwrap_or(shares);
            if let Some(mut result) = self.fit(shares, observer)? {
                if result.approximation.error(metric) > closest.error(metric) {
                    result.compromise = Compromise::LessAccuracy;
                }
                return Ok(result);
            }
        }
        let kept = present.map(|present| self.fit(present, observer)).transpose()?.flatten();
        kept.map(|kept| Rebalanced { compromise: Compromise::LessAccuracy, ..kept }).ok_or(no_room)
    }

    /// The first table for these `shares` whose update fits. From each start, each try leaves more
    /// of the device free. The last try is the drained table, if it has these shares.
    fn fit(
        &self,
        shares: Approximation<A>,
        observer: Observer,
    ) -> Result<Option<Rebalanced<A>>, Error> {
        let fewest = shares.rule_count();
        let partition = shares.partition();
        let baseline = Baseline::new(self.loaded, partition);
        let mut first_moved = None;
        let mut if_it_fits = |table: Table<A, Target>| {
            let found = Reweighted::new(table, &baseline, fewest);
            let plan = self.loaded.plan_update(found.table())?;
            let moves_more = found.moved() > *first_moved.get_or_insert(found.moved());
            let compromise = if moves_more { Compromise::MoreMoves } else { Compromise::None };
            let fits = plan.peak() <= self.capacity;
            Ok(fits.then(|| Rebalanced { found, plan, approximation: shares.clone(), compromise }))
        };

        for start in self.starts()? {
            for allowed in descending(self.capacity, fewest) {
                let search = self.search.clone().spare_rules(allowed - fewest);
                let table = search.run_with(&start, partition, &mut *observer)?.into_table();
                if let Some(result) = if_it_fits(table)? {
                    return Ok(Some(result));
                }
            }
        }
        if self.drained.to_partition(partition.targets().len()).as_ref() == Ok(partition) {
            return if_it_fits(self.drained.clone());
        }
        Ok(None)
    }

    /// The tables that a search starts from: the loaded one, and then the loaded one without one of
    /// its smallest rules. A search from there mostly leaves the addresses of that rule where they
    /// fall, so the update can begin by removing it.
    fn starts(&self) -> Result<Vec<Table<A, Target>>, Error> {
        let prefixes = self.loaded.iter().map(|rule| &rule.prefix);
        let mut removable = Vec::from_iter(prefixes.filter(|prefix| prefix.length() > 0));
        removable.shared_sort_by_key(|prefix| prefix.level());
        let mut starts = vec![self.loaded.clone()];
        for removed in removable.into_iter().take(REMOVALS) {
            let others = self.loaded.iter().filter(|rule| rule.prefix != *removed);
            starts.push(Table::new(self.loaded.width(), others.cloned())?);
        }
        Ok(starts)
    }
}

/// The `loaded` table, in which each rule of a target without a weight has gone to the target that
/// lacks the most. The rules with the most addresses are handed out first.
fn drained<A: Word>(
    loaded: &Table<A, Target>,
    weights: &Weights,
) -> Result<Table<A, Target>, Error> {
    // The deficit of each target that has a weight, as a share of all addresses.
    let mut deficits = BTreeMap::new();
    for (index, share) in weights.shares().enumerate() {
        if !share.is_zero() {
            deficits.insert(Target::new(index), share.to_f64());
        }
    }

    let mut rules = loaded.rules().to_vec();
    let numbered = rules.iter().enumerate().map(|(at, rule)| Rule::new(rule.prefix.clone(), at));
    let mut shares = vec![0.0; rules.len()];
    for (range, &at) in Table::new(loaded.width(), numbered)?.ranges() {
        let share = Fraction::new(range.size(), loaded.width().size());
        shares[at] += share.unwrap_or_default().to_f64();
    }

    let mut orphans = Vec::new();
    for (at, rule) in rules.iter().enumerate() {
        match deficits.get_mut(&rule.label) {
            Some(deficit) => *deficit -= shares[at],
            None => orphans.push(at),
        }
    }
    orphans.shared_sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    for at in orphans {
        let neediest = deficits.iter_mut().max_by(|a, b| a.1.total_cmp(b.1));
        let (&target, deficit) = neediest.expect("some weight is positive");
        *deficit -= shares[at];
        rules[at].label = target;
    }
    Ok(Table::new(loaded.width(), rules)?)
}

/// The numbers `most` minus 0, 1, 2, 3, 4, 6, 9 and so on, which end with `least`.
fn descending(most: usize, least: usize) -> impl Iterator<Item = usize> {
    let next = move |&number: &usize| {
        let step = ((most - number) / 2).max(1);
        (number > least).then(|| number.saturating_sub(step).max(least))
    };
    std::iter::successors(Some(most), next)
}
