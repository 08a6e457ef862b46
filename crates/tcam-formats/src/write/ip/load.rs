//! The commands that load a whole table.

use std::cmp::Reverse;

use ipnet::IpNet;

use super::batch::{Batch, Entry, Verb};
use super::scaffold;
use crate::route::{Gateways, Host, Route};
use crate::{Error, Labels};

/// Adds `rules` to the batch. Where a rule is one of the `host`'s fixed ones, its routes stand for it.
///
/// The routes that lead to gateways come first. The others follow from the longest prefix to the
/// shortest, so that on a host that forwards alike already, no address ever goes elsewhere.
pub(crate) fn load<'a>(
    batch: &mut Batch<'a>,
    rules: impl Iterator<Item = (IpNet, &'a str)>,
    host: Option<(&Host, &'a Labels)>,
) -> Result<(), Error> {
    let mut others = Vec::new();
    for (network, name) in rules {
        match host.map(|(host, labels)| (routes_for(host, network), labels)) {
            Some((own, labels))
                if own.iter().any(|route| route.wins && labels.route_name(route.label) == name) =>
            {
                add_fixed(batch, own, labels)?
            }
            _ => others.push((Verb::Replace, batch.entry(network, name)?)),
        }
    }

    // Without a host, any route straight to a device could be the way to a gateway.
    let gateways =
        others.iter().filter(|_| host.is_none()).flat_map(|(_, entry)| &entry.way.gateways);
    let gateways = Gateways::from_iter(gateways.copied());
    others.sort_by_cached_key(|(_, entry)| {
        (
            !entry.leads_to(&gateways),
            entry.network.addr().is_ipv6(),
            Reverse(entry.network.prefix_len()),
        )
    });
    batch
        .steps
        .sort_by_key(|(_, entry)| (entry.way.link.is_none(), entry.network, entry.rank.metric));
    batch.steps.extend(others);

    let table = Vec::from_iter(batch.steps.iter().map(|(_, entry)| entry.clone()));
    scaffold::add(batch, host.map_or(&[], |(host, _)| &host.over_gateways), &table);
    Ok(())
}

fn routes_for(host: &Host, network: IpNet) -> &[Route] {
    let later = &host.fixed[host.fixed.partition_point(|route| route.network < network)..];
    &later[..later.partition_point(|route| route.network == network)]
}

/// Adds the host's own routes for one prefix, so that they replace themselves.
fn add_fixed<'a>(batch: &mut Batch<'a>, own: &[Route], labels: &'a Labels) -> Result<(), Error> {
    for &Route { network, label, rank, wins } in own {
        let mut entry = batch.entry(network, labels.route_name(label))?;
        // A lone route without a metric goes where the others do.
        if own.len() > 1 || rank.is_connected || rank.metric.is_some() {
            entry = Entry { rank, ..entry };
        }
        // `replace` names a route by its metric alone, so with a tie it could hit the other.
        let is_tied =
            own.iter().any(|other| other.label != label && other.rank.metric == rank.metric);
        let is_there = rank.is_connected && batch.options.is_for_main_table();
        if is_there && (is_tied || rank.is_untouchable) {
            batch.steps.push((Verb::Leave, entry));
        } else if wins || !is_tied {
            batch.steps.push((Verb::Replace, entry));
        }
    }
    Ok(())
}
