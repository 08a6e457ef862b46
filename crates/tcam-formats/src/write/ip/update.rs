//! The commands that turn one loaded table into another.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ipnet::IpNet;

use super::batch::{Batch, Entry, IpOptions, Names, Verb};
use super::scaffold;
use crate::route::{Gateways, effective_metric};
use crate::{Error, Label, Rules};

/// The order is that of [`Table::changes_to`](tcam_core::Table::changes_to). But the kernel can hold
/// several routes for a prefix, one for each metric, so a change may take several commands. The
/// connected routes are the kernel's to add and remove.
pub(crate) fn update<'a>(
    old: &'a Rules,
    new: &'a Rules,
    options: &IpOptions,
) -> Result<Batch<'a>, Error> {
    let mut batch = Batch::new(&placed(options, old, new)?, Names::OrActions)?;
    let (old, new) = (entries(&mut batch, old, None)?, entries(&mut batch, new, options.metric)?);
    let mut prefixes = BTreeMap::<IpNet, [Vec<&Entry>; 2]>::new();
    for (side, entries) in [&old, &new].into_iter().enumerate() {
        for entry in entries.iter().filter(|entry| !entry.rank.is_connected) {
            prefixes.entry(entry.network).or_default()[side].push(entry);
        }
    }

    let metric =
        |entry: &Entry| effective_metric(entry.rank.metric, entry.network.addr().is_ipv6());
    let (mut sets, mut removals) = (Vec::new(), Vec::new());
    for [mut old, mut new] in prefixes.into_values() {
        // The new winner comes first, and the old one goes last, so that no backup ever forwards.
        new.sort_by_key(|entry| metric(entry));
        old.sort_by_key(|entry| Reverse(metric(entry)));
        let is_kept = |entry: &Entry| {
            old.iter().any(|old| metric(old) == metric(entry) && old.way == entry.way)
        };
        let is_replaced = |entry: &Entry| new.iter().any(|new| metric(new) == metric(entry));
        let steps = if new.is_empty() { &mut removals } else { &mut sets };
        steps.extend(
            new.iter().filter(|entry| !is_kept(entry)).map(|&entry| (Verb::Replace, entry.clone())),
        );
        steps.extend(
            old.iter()
                .filter(|entry| !is_replaced(entry))
                .map(|&entry| (Verb::Delete, entry.clone())),
        );
    }

    // A way to a gateway goes ahead of the routes that use it, unless it must wait for longer ones.
    let gateways =
        Gateways::from_iter(sets.iter().flat_map(|(_, entry)| entry.way.gateways.iter().copied()));
    let links = Vec::from_iter(
        sets.iter()
            .map(|(_, entry)| entry)
            .filter(|entry| entry.leads_to(&gateways))
            .map(|entry| entry.network),
    );
    sets.sort_by_cached_key(|(_, Entry { network, .. })| {
        (!links.iter().any(|link| link.contains(network)), Reverse(network.prefix_len()))
    });
    removals.sort_by_key(|(_, entry)| entry.network.prefix_len());
    batch.steps = [sets, removals].concat();
    let indirect = old.iter().filter(|entry| entry.way.link.is_none()).map(|entry| entry.network);
    scaffold::add(&mut batch, &Vec::from_iter(indirect), &new);
    Ok(batch)
}

/// The options, with the table and the protocol that the files name where they leave them open.
fn placed(options: &IpOptions, old: &Rules, new: &Rules) -> Result<IpOptions, Error> {
    let placements =
        Vec::from_iter([new, old].into_iter().flat_map(|rules| &rules.host).map(|host| &host.0));
    let mut options = options.clone();
    options.table =
        options.table.or_else(|| placements.iter().find_map(|placement| placement.table.clone()));
    options.protocol = options
        .protocol
        .or_else(|| placements.iter().find_map(|placement| placement.protocol.clone()));
    let wanted = options.table.as_ref().filter(|_| !options.is_for_main_table());
    let mut telling =
        placements.iter().filter(|placement| placement.is_batch || placement.table.is_some());
    match telling.find(|placement| placement.table.as_ref() != wanted) {
        Some(other) => {
            let [found, wanted] =
                [other.table.as_ref(), wanted].map(|table| table.map_or("main", String::as_str));
            Err(Error::Unsuitable(format!(
                "the update is for the routing table {wanted}, but a file is for {found}"
            )))
        }
        None => Ok(options),
    }
}

/// All routes of a file. Those of `ip route` have their own metrics, or if alone at a prefix and
/// without one, `lone_metric`.
fn entries<'a>(
    batch: &mut Batch<'a>,
    rules: &'a Rules,
    lone_metric: Option<u32>,
) -> Result<Vec<Entry<'a>>, Error> {
    let name = |label: Label| rules.labels().route_name(label);
    let mut entries = Vec::new();
    let Some((_, routes)) = &rules.host else {
        return rules
            .networks()
            .iter()
            .map(|(network, label)| batch.entry(network, name(*label)))
            .collect();
    };
    for equal in routes.chunk_by(|a, b| a.network == b.network) {
        for route in equal {
            let mut rank = route.rank;
            rank.metric = rank.metric.or(lone_metric.filter(|_| equal.len() == 1));
            entries.push(Entry { rank, ..batch.entry(route.network, name(route.label))? });
        }
    }
    Ok(entries)
}
