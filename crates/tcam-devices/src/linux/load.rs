//! The commands that load a whole table.

use std::cmp::Reverse;

use tcam_core::internal::SharedSort;

use super::batch::{Batch, Entry, Names, Options, Verb};
use super::route::{Gateways, Route};
use super::scaffold;
use crate::{Error, IpNet};

/// What a table for a host must respect, besides the labels of the addresses.
#[derive(Debug, Clone, Copy)]
pub struct Host<'h, 'a> {
    /// The routes that it cannot do without, in address order.
    pub fixed: &'h [Route<&'a str>],
    /// The prefixes of its other routes that cover an IPv6 gateway.
    pub over_gateways: &'h [IpNet],
}

impl<'a> Batch<'a> {
    /// The commands that load `routes`, each a prefix and its label. They remove no route.
    ///
    /// The routes that lead to gateways come first. The others follow from the longest prefix to
    /// the shortest, so that on a host that forwards alike already, no address ever goes elsewhere.
    ///
    /// # Errors
    /// If the kernel would refuse a label, or a name in the options is not one plain word.
    pub fn load(
        routes: impl IntoIterator<Item = (IpNet, &'a str)>,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::load_with(routes, options, Names::OrActions, None)
    }

    /// Where a route is one of the `host`'s fixed ones, the host's own routes stand for it.
    #[doc(hidden)]
    #[allow(clippy::missing_errors_doc, reason = "only `tcam-formats` uses it")]
    pub fn load_with(
        routes: impl IntoIterator<Item = (IpNet, &'a str)>,
        options: &Options,
        names: Names,
        host: Option<Host<'_, 'a>>,
    ) -> Result<Self, Error> {
        let mut batch = Self::new(options, names)?;
        add_all(&mut batch, &mut routes.into_iter(), host)?;
        Ok(batch)
    }
}

fn add_all<'a>(
    batch: &mut Batch<'a>,
    rules: &mut dyn Iterator<Item = (IpNet, &'a str)>,
    host: Option<Host<'_, 'a>>,
) -> Result<(), Error> {
    let mut others = Vec::new();
    for (network, name) in rules {
        let own = routes_for(host.map_or(&[], |host| host.fixed), network);
        if own.iter().any(|route| route.wins && route.label == name) {
            add_fixed(batch, own)?;
        } else {
            others.push((Verb::Add, batch.entry(network, name)?));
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
    batch.steps.shared_sort_by_key(|(_, entry)| {
        (entry.way.link.is_none(), entry.network, entry.rank.metric)
    });
    batch.steps.extend(others);

    let table = Vec::from_iter(batch.steps.iter().map(|(_, entry)| entry.clone()));
    scaffold::add(batch, host.map_or(&[], |host| host.over_gateways), &table);
    Ok(())
}

fn routes_for<L>(routes: &[Route<L>], network: IpNet) -> &[Route<L>] {
    let later = &routes[routes.partition_point(|route| route.network < network)..];
    &later[..later.partition_point(|route| route.network == network)]
}

/// Adds the host's own routes for one prefix, so that they replace themselves.
fn add_fixed<'a>(batch: &mut Batch<'a>, own: &[Route<&'a str>]) -> Result<(), Error> {
    for &Route { network, label, rank, wins } in own {
        let mut entry = batch.entry(network, label)?;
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
            batch.steps.push((Verb::Add, entry));
        }
    }
    Ok(())
}
