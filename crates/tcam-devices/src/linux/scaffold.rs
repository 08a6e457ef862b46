//! Temporary routes to the gateways that the kernel would not find during a batch.
//!
//! The kernel accepts a gateway only if a route straight to its device covers it. That route may
//! have to come later in the batch. And in IPv6 a longer route through a gateway hides it, though
//! routes that were added before go on working. A host route, for the time of the batch, mends
//! both.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::rc::Rc;

use super::action::Action;
use super::batch::{Batch, Entry, Verb, Way};
use super::route::{Gateways, Rank};
use crate::IpNet;
use crate::family::Family;

/// What covers one gateway.
#[derive(Default)]
struct Cover {
    /// The length of the longest route straight to its device, and of the longest other route.
    link: Option<u8>,
    other: Option<u8>,
    /// Whether such a route is there, and of link scope, when the gateway is first used.
    is_in_time: bool,
}

/// Wraps the batch in the host routes that it needs on the way to the `new` table, where the host
/// has routes through gateways for the `old` prefixes.
/// A gateway without a device gets none, since only the host knows where it is.
pub(super) fn add<'a>(batch: &mut Batch<'a>, old: &[IpNet], new: &[Entry<'a>]) {
    let mut first_uses = BTreeMap::<(IpAddr, &str), usize>::new();
    let mut positions = BTreeMap::new();
    for (position, (_, entry)) in batch.steps.iter().enumerate().filter(|(_, step)| step.0.sets()) {
        for &(gateway, device) in &entry.way.gateways {
            if let Some(device) = device {
                first_uses.entry((gateway, device)).or_insert(position);
            }
        }
        if let Some(device) = entry.way.link {
            positions.insert((entry.network, device), position);
        }
    }

    let gateways =
        Gateways::from_iter(first_uses.keys().map(|&(gateway, device)| (gateway, Some(device))));
    let mut covers = BTreeMap::<(IpAddr, &str), Cover>::new();
    let old = old.iter().map(|&network| (network, None));
    for (network, way) in old.chain(new.iter().map(|entry| (entry.network, Some(&entry.way)))) {
        for &(gateway, device) in gateways.within(network) {
            let key = (gateway, device.expect("each has a device"));
            let cover = covers.entry(key).or_default();
            let length = Some(network.prefix_len());
            match way.filter(|way| way.link.is_some()) {
                None => cover.other = cover.other.max(length),
                Some(way) if way.link == device => {
                    cover.link = cover.link.max(length);
                    cover.is_in_time |= way.has_link_scope
                        && positions.get(&(network, key.1)) < first_uses.get(&key);
                }
                Some(_) => {}
            }
        }
    }

    let mut scaffold = Vec::<Entry>::new();
    for ((gateway, device), cover) in covers {
        let is_hidden = gateway.is_ipv6() && cover.other >= cover.link;
        if cover.link.is_none() || cover.is_in_time && !is_hidden {
            continue;
        }
        // The lowest metric that no other route for this address has.
        let network = IpNet::from(gateway);
        let family = Family::of(gateway);
        let taken =
            Vec::from_iter(scaffold.iter().chain(new).filter(|other| other.network == network));
        let metric =
            (1..).find(|metric| taken.iter().all(|other| other.rank.metric != Some(*metric)));
        let way = Rc::new(Way::of(&Action::forward(None, Some(device), family), family));
        scaffold.push(Entry { network, way, rank: Rank { metric, ..Rank::default() } });
    }
    batch.steps.splice(..0, scaffold.iter().map(|entry| (Verb::Raise, entry.clone())));
    batch.steps.extend(scaffold.into_iter().map(|entry| (Verb::Lower, entry)));
}
