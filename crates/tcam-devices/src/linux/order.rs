//! The order in which an update changes its prefixes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use tcam_core::internal::SharedSort;
use tcam_core::{IpChange, IpTable};

use super::batch::{Entry, Verb, Way};
use super::route::Gateways;
use crate::IpNet;

/// Both orders give every address its old or its new route at each step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UpdateOrder {
    /// That of [`Table::changes_to`](tcam_core::Table::changes_to).
    SetsFirst,
    /// That of [`Table::plan_update`](tcam_core::Table::plan_update).
    LowPeak,
}

/// The routes of one prefix, and the commands that lead from the old ones to the new.
#[derive(Default)]
pub(super) struct Sides<'e, 'a> {
    pub(super) old: Vec<&'e Entry<'a>>,
    pub(super) new: Vec<&'e Entry<'a>>,
    pub(super) steps: Vec<(Verb, &'e Entry<'a>)>,
}

pub(super) type Prefixes<'e, 'a> = BTreeMap<IpNet, Sides<'e, 'a>>;

/// The prefixes that have commands, in their order.
///
/// The kernel takes a route only while there is a way to its gateway. So new ways to gateways come
/// first, with the longer routes for which they must wait. Old ways go last, with those inside
/// them.
pub(super) fn of(prefixes: &Prefixes, order: UpdateOrder) -> Vec<IpNet> {
    let changing = || prefixes.iter().filter(|(_, sides)| !sides.steps.is_empty());
    let entries = || changing().flat_map(|(_, sides)| &sides.steps).map(|(_, entry)| entry);
    let gateways =
        Gateways::from_iter(entries().flat_map(|entry| entry.way.gateways.iter().copied()));
    let links = |are_removed: bool| {
        let links = entries().filter(|entry| entry.leads_to(&gateways)).map(|entry| entry.network);
        Vec::from_iter(links.filter(|link| prefixes[link].new.is_empty() == are_removed))
    };
    let new_links = links(false);
    let old_links = links(true);

    let mut first = Vec::new();
    let mut last = Vec::new();
    for (&network, sides) in changing() {
        let is_within = |links: &[IpNet]| links.iter().any(|link| link.contains(&network));
        match sides.new.is_empty() {
            false if is_within(&new_links) => {
                first.push((0, Reverse(network.prefix_len()), network))
            }
            false if order == UpdateOrder::SetsFirst => {
                first.push((1, Reverse(network.prefix_len()), network))
            }
            true if order == UpdateOrder::SetsFirst || is_within(&old_links) => last.push(network),
            _ => {}
        }
    }
    first.shared_sort_by(Ord::cmp);
    last.shared_sort_by_key(IpNet::prefix_len);
    let first = Vec::from_iter(first.into_iter().map(|(.., network)| network));
    let between = if order == UpdateOrder::LowPeak {
        with_low_peak(prefixes, &first, &last)
    } else {
        Vec::new()
    };
    [first, between, last].concat()
}

/// The other prefixes that change, when the `first` have changed and the `last` have not.
fn with_low_peak(prefixes: &Prefixes, first: &[IpNet], last: &[IpNet]) -> Vec<IpNet> {
    let table = |is_new: bool, exceptions: &[IpNet]| {
        let exceptions = BTreeSet::from_iter(exceptions);
        let rules = prefixes.iter().filter_map(|(network, sides)| {
            let routes =
                if is_new != exceptions.contains(network) { &sides.new } else { &sides.old };
            let mut label: Vec<(u32, &Way)> =
                routes.iter().map(|entry| (entry.metric(), &*entry.way)).collect();
            label.shared_sort_by_key(|(metric, _)| *metric);
            (!label.is_empty()).then_some((*network, label))
        });
        IpTable::from_iter(rules)
    };
    let changes = table(false, first).plan_update(&table(true, last)).into_changes();
    let network = |(IpChange::Set(network, _) | IpChange::Remove(network))| network;
    changes.into_iter().map(network).collect()
}
