//! What is known of a host's route besides its label.

use std::net::IpAddr;

use ipnet::IpNet;

use crate::Label;

/// What starts a line of `ip` output for a connected route that no command can name. `ip` takes the
/// line for a comment, and the reader for the route.
pub(crate) const CONNECTED: &str = "# connected: ";
/// What ends a command whose effect the same batch undoes.
pub(crate) const TEMPORARY: &str = " # temporary";

/// Whether `table` is the name or the number of the routing table that `ip` uses by default.
pub(crate) fn is_main_table(table: &str) -> bool {
    matches!(table, "main" | "254")
}

/// What decides among the routes for one prefix. Rows of other forms have the default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Rank {
    pub(crate) metric: Option<u32>,
    pub(crate) preference: u8,
    /// Whether the kernel made the route, for one of the host's addresses.
    pub(crate) is_connected: bool,
    /// Whether it is a connected route that a command would not give back as it is.
    pub(crate) is_untouchable: bool,
}

impl Rank {
    /// The lowest wins.
    pub(crate) fn cost(self, is_ipv6: bool) -> (u32, u8) {
        (effective_metric(self.metric, is_ipv6), self.preference)
    }
}

/// The metric that the kernel gives a route. For IPv6, zero means the default.
pub(crate) fn effective_metric(metric: Option<u32>, is_ipv6: bool) -> u32 {
    match metric.unwrap_or(0) {
        0 if is_ipv6 => 1024,
        metric => metric,
    }
}

/// One of the routes for a prefix.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Route {
    pub(crate) network: IpNet,
    pub(crate) label: Label,
    pub(crate) rank: Rank,
    /// Whether it is the one that forwards.
    pub(crate) wins: bool,
}

/// What a table for a host must respect, besides the labels of the addresses.
#[derive(Debug, Clone, Default)]
pub(crate) struct Host {
    /// The routes that it cannot do without, in address order.
    pub(crate) fixed: Vec<Route>,
    /// The prefixes of its other routes that cover an IPv6 gateway.
    pub(crate) over_gateways: Vec<IpNet>,
}

/// Where a file of `ip route` says that its routes are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Placement {
    /// Whether it holds commands, which name every table but the main one. A listing need not.
    pub(crate) is_batch: bool,
    pub(crate) table: Option<String>,
    pub(crate) protocol: Option<String>,
}

/// A gateway, with its device if the route names one.
pub(crate) type Gateway<'a> = (IpAddr, Option<&'a str>);

/// The gateways that the kernel looks up in the table before it accepts a route.
#[derive(Debug, Default)]
pub(crate) struct Gateways<'a>(Vec<Gateway<'a>>);

impl<'a> Gateways<'a> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn within(&self, network: IpNet) -> &[Gateway<'a>] {
        let later = &self.0[self.0.partition_point(|gateway| gateway.0 < network.network())..];
        &later[..later.partition_point(|gateway| gateway.0 <= network.broadcast())]
    }

    /// Whether a route for `network` straight to `device` could be the way to one of them.
    pub(crate) fn are_reached_by(&self, network: IpNet, device: &str) -> bool {
        self.within(network).iter().any(|(_, named)| named.is_none_or(|named| named == device))
    }
}

impl<'a> FromIterator<Gateway<'a>> for Gateways<'a> {
    fn from_iter<I: IntoIterator<Item = Gateway<'a>>>(gateways: I) -> Self {
        let mut gateways = Vec::from_iter(gateways);
        gateways.sort_unstable();
        gateways.dedup();
        Self(gateways)
    }
}
