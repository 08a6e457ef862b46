//! The routes that a host cannot do without, whatever the table around them.

use ipnet::IpNet;
use tcam_core::{Prefix, Width, Word};
use tcam_devices::internal::Action;
use tcam_devices::internal::Gateways;

use super::gathered::Gathered;
use super::rows::Row;
use crate::net::Family;
use crate::route::{Host, Route};
use crate::{Block, Error, Form};

/// The prefix that has the same addresses as a row, if there is one.
pub(super) fn prefix<A: Word>(width: Width<A>, row: &Row<A>) -> Option<Prefix<A>> {
    let prefix = Prefix::at_level(width, &row.first, row.first.xor(&row.last).bit_len());
    (prefix.first() == row.first && prefix.last() == row.last).then_some(prefix)
}

/// Finds the routes that must stay, each with the route that wins at its prefix.
///
/// They are the connected routes, and the routes straight to a device that lead to a gateway. A
/// listing that marks no route as the kernel's does not show which are connected. There it is any
/// that has longer routes inside, as the others lose nothing to a hidden copy of themselves.
pub(super) fn host(all: &Gathered) -> Result<Host, Error> {
    let plain = Host { networks: networks(all), ..Host::default() };
    let is_listing = all.readings().iter().any(|reading| reading.form() == Form::IpRoute);
    // A label with a gateway has an address in it, so most tables need none of theirs parsed.
    if !is_listing && !all.labels.iter().any(|(_, name)| name.contains(['.', ':'])) {
        return Ok(plain);
    }
    let actions =
        Vec::from_iter(all.labels.iter().map(|(_, name)| Action::from_name(name, Family::V4).ok()));
    let gateways = Gateways::from_iter(actions.iter().flatten().flat_map(Action::gateways));
    if gateways.is_empty() && !is_listing {
        return Ok(plain);
    }

    let links = Vec::from_iter(actions.iter().map(|action| action.as_ref()?.link()));
    let survey =
        Survey { all, gateways, links, hides_connected: is_listing && !all.ranks.has_connected() };
    let fixed = [
        survey.fixed(Block::IPV4, Width::IPV4, &all.ipv4)?,
        survey.fixed(Block::IPV6, Width::IPV6, &all.ipv6)?,
    ];
    let indirect = all.ipv6.iter().filter(|row| survey.link(row).is_none());
    let networks = indirect.filter_map(|row| Some(Block::IPV6.network(&prefix(Width::IPV6, row)?)));
    let over_gateways =
        networks.filter(|network| !survey.gateways.within(*network).is_empty()).collect();
    let is_known =
        all.ranks.has_connected() || all.placement().is_some_and(|placement| placement.is_printed);
    let has_learnt = all.placement().is_some_and(|placement| placement.has_learnt);
    Ok(Host { fixed: fixed.concat(), over_gateways, is_known, has_learnt, ..plain })
}

/// The prefixes of a small table. A large one is hardly ever as small as it can be, so nothing asks
/// for them.
fn networks(all: &Gathered) -> Option<Vec<IpNet>> {
    const MOST_ROWS: usize = 10_000;
    let ipv4 = all.ipv4.iter().map(|row| Some(Block::IPV4.network(&prefix(Width::IPV4, row)?)));
    let ipv6 = all.ipv6.iter().map(|row| Some(Block::IPV6.network(&prefix(Width::IPV6, row)?)));
    (all.row_count() <= MOST_ROWS).then(|| ipv4.chain(ipv6).collect()).flatten()
}

struct Survey<'a, 'text> {
    all: &'a Gathered<'text>,
    gateways: Gateways<'a>,
    /// For each label that is a route straight to a device, that device.
    links: Vec<Option<&'a str>>,
    hides_connected: bool,
}

impl Survey<'_, '_> {
    fn link<A>(&self, row: &Row<A>) -> Option<&str> {
        self.links.get(row.label.index()).copied().flatten()
    }

    fn fixed<A: Word>(
        &self,
        block: Block,
        width: Width<A>,
        rows: &[Row<A>],
    ) -> Result<Vec<Route>, Error> {
        let mut fixed = Vec::new();
        let mut rest = rows;
        for equal in rows.chunk_by(Row::has_same_addresses) {
            rest = &rest[equal.len()..];
            let has_link = equal.iter().any(|row| self.link(row).is_some());
            let Some(prefix) = has_link.then(|| prefix(width, &equal[0])).flatten() else {
                continue;
            };
            let network: IpNet = block.network(&prefix);
            let has_longer =
                prefix.length() > 0 && rest.first().is_some_and(|next| next.first <= equal[0].last);
            let must_stay = |row: &Row<A>| {
                self.link(row).is_some_and(|device| {
                    self.all.ranks.of(row.origin).is_connected
                        || self.hides_connected && has_longer
                        || self.gateways.are_reached_by(network, device)
                })
            };
            if equal.iter().any(must_stay) {
                let routes = self.all.routes(network, equal)?.zip(equal);
                fixed.extend(
                    routes
                        .filter(|(route, row)| route.wins || must_stay(row))
                        .map(|(route, _)| route),
                );
            }
        }
        Ok(fixed)
    }
}
