//! The commands that turn one loaded table into another.
//!
//! The kernel can hold several routes for a prefix, one for each metric, so the change of one
//! prefix may take several commands. The connected routes are the kernel's to add and remove.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use tcam_core::internal::SharedSort;

use super::batch::{Batch, Entry, Names, Options, Verb};
use super::order::{self, Prefixes, Sides, UpdateOrder};
use super::owner::Owner;
use super::route::{Rank, Route};
use super::scaffold;
use crate::{Error, IpNet};

impl<'a> Batch<'a> {
    /// The commands that turn the `old` routes, which were loaded with the same `options`, into the
    /// `new` ones.
    ///
    /// At each step every address has its old or its new route, and the [`peak`](Self::peak) is
    /// low, as with [`IpTable::plan_update`](tcam_core::IpTable::plan_update). A removal names the
    /// protocol of the `options`, so that it cannot take another program's route.
    ///
    /// # Errors
    /// As for [`load`](Self::load), and if a table has a prefix twice.
    pub fn update(
        old: impl IntoIterator<Item = (IpNet, &'a str)>,
        new: impl IntoIterator<Item = (IpNet, &'a str)>,
        options: &Options,
    ) -> Result<Self, Error> {
        let old =
            tcam_core::IpTable::new(old).map_err(|error| Error::Unsuitable(error.to_string()))?;
        let new =
            tcam_core::IpTable::new(new).map_err(|error| Error::Unsuitable(error.to_string()))?;
        let rank = Rank { metric: options.metric, ..Rank::default() };
        let [old, new] = [old, new].map(|table| {
            Vec::from_iter(table.iter().map(|(network, &label)| Route {
                network,
                label,
                rank,
                wins: true,
            }))
        });
        Self::update_with(&old, &new, options, UpdateOrder::LowPeak)
    }

    /// The same for routes that have their own metrics.
    #[doc(hidden)]
    #[allow(clippy::missing_errors_doc, reason = "only `tcam-formats` uses it")]
    pub fn update_with(
        old: &[Route<&'a str>],
        new: &[Route<&'a str>],
        options: &Options,
        order: UpdateOrder,
    ) -> Result<Self, Error> {
        let mut batch = Self::new(options, Names::OrActions)?;
        let owner = Owner::new(options, old);
        let old = batch.entries(old)?;
        let new = batch.entries(new)?;
        batch.plan(&old, &new, order, |_| true);
        batch.mark_own_removals(owner);
        let foreign =
            old.iter().filter(|old| old.rank.is_connected || !owner.has_protocol_of(old.rank));
        batch.displaced = batch.count_displaced(foreign);
        Ok(batch)
    }

    /// A foreign route can have the same prefix and metric as ours, so a removal of ours names our
    /// protocol.
    pub(super) fn mark_own_removals(&mut self, owner: Owner) {
        for (verb, entry) in &mut self.steps {
            if *verb == Verb::Delete && owner.has_protocol_of(entry.rank) {
                *verb = Verb::DeleteOwn;
            }
        }
    }

    /// How many of the `routes` a step removes, replaces or beats at their own prefix.
    fn count_displaced<'e>(&self, routes: impl Iterator<Item = &'e Entry<'e>>) -> usize {
        let mut steps = BTreeMap::<IpNet, Vec<(Verb, u32)>>::new();
        for (verb, entry) in &self.steps {
            steps.entry(entry.network).or_default().push((*verb, entry.metric()));
        }
        let is_displaced = |route: &&Entry| {
            steps.get(&route.network).into_iter().flatten().any(|&(verb, metric)| {
                verb.sets() && metric <= route.metric()
                    || verb == Verb::Delete && metric == route.metric()
            })
        };
        routes.filter(is_displaced).count()
    }

    pub(super) fn entries(&mut self, routes: &[Route<&'a str>]) -> Result<Vec<Entry<'a>>, Error> {
        let entry = |route: &Route<&'a str>| {
            Ok(Entry { rank: route.rank, ..self.entry(route.network, route.label)? })
        };
        routes.iter().map(entry).collect()
    }

    /// Makes the steps those from `old` to `new`. An old route that is as wanted is set again
    /// unless it `may_stay`.
    pub(super) fn plan(
        &mut self,
        old: &[Entry<'a>],
        new: &[Entry<'a>],
        order: UpdateOrder,
        may_stay: impl Fn(&Entry) -> bool,
    ) {
        let mut prefixes: Prefixes = BTreeMap::new();
        for entry in old.iter().filter(|entry| !entry.rank.is_connected) {
            prefixes.entry(entry.network).or_default().old.push(entry);
        }
        for entry in new.iter().filter(|entry| !entry.rank.is_connected) {
            prefixes.entry(entry.network).or_default().new.push(entry);
        }
        for sides in prefixes.values_mut() {
            sides.steps = steps(sides, &may_stay);
        }

        let steps =
            order::of(&prefixes, order).into_iter().flat_map(|network| &prefixes[&network].steps);
        self.steps = steps.map(|&(verb, entry)| (verb, entry.clone())).collect();
        self.routes_before = old.len();
        let indirect =
            old.iter().filter(|entry| entry.way.link.is_none()).map(|entry| entry.network);
        scaffold::add(self, &Vec::from_iter(indirect), new);
    }
}

/// The commands for one prefix. The new winner comes first and the old one goes last, so that no
/// backup ever forwards.
fn steps<'e, 'a>(
    sides: &mut Sides<'e, 'a>,
    may_stay: impl Fn(&Entry) -> bool,
) -> Vec<(Verb, &'e Entry<'a>)> {
    sides.new.shared_sort_by_key(|entry| entry.metric());
    sides.old.shared_sort_by_key(|entry| Reverse(entry.metric()));
    let mut steps = Vec::new();
    for &new in &sides.new {
        let mut same_metric =
            sides.old.iter().filter(|old| old.metric() == new.metric()).peekable();
        let verb = if same_metric.peek().is_some() { Verb::Replace } else { Verb::Add };
        if !same_metric.any(|old| old.way == new.way && may_stay(old)) {
            steps.push((verb, new));
        }
    }
    for &old in &sides.old {
        if sides.new.iter().all(|new| new.metric() != old.metric()) {
            steps.push((Verb::Delete, old));
        }
    }
    steps
}
