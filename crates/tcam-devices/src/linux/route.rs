//! What is known of a host's route besides its label.

use std::net::IpAddr;

use tcam_core::internal::SharedSort;

use crate::IpNet;

/// What starts a line of `ip` output for a connected route that no command can name. `ip` takes the
/// line for a comment, and the reader for the route.
pub const CONNECTED: &str = "# connected: ";
/// What ends a command whose effect the same batch undoes.
pub const TEMPORARY: &str = " # temporary";

/// Whether `table` is the name or the number of the routing table that `ip` uses by default.
pub fn is_main_table(table: &str) -> bool {
    matches!(table, "main" | "254")
}

/// What decides among the routes for one prefix. Rows of other forms have the default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Rank {
    /// The metric, if the route names one.
    pub metric: Option<u32>,
    /// An IPv6 route's `pref`, from 0 for `high`.
    pub preference: u8,
    /// Whether the kernel made the route, for one of the host's addresses.
    pub is_connected: bool,
    /// Whether it is a connected route that a command would not give back as it is.
    pub is_untouchable: bool,
    /// Its protocol, if a listing names it.
    pub protocol: Option<Protocol>,
}

/// The protocols that `ip` lists by name and not by number, as its file `rt_protos` has them.
const PROTOCOL_NAMES: [(u32, &str); 23] = [
    (0, "unspec"),
    (1, "redirect"),
    (2, "kernel"),
    (3, "boot"),
    (4, "static"),
    (8, "gated"),
    (9, "ra"),
    (10, "mrt"),
    (11, "zebra"),
    (12, "bird"),
    (13, "dnrouted"),
    (14, "xorp"),
    (15, "ntk"),
    (16, "dhcp"),
    (18, "keepalived"),
    (42, "babel"),
    (84, "ovn"),
    (99, "openr"),
    (186, "bgp"),
    (187, "isis"),
    (188, "ospf"),
    (189, "rip"),
    (192, "eigrp"),
];

/// Who has added a route. A protocol is the same by its number and by its usual name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    /// It has this number.
    Numbered(u32),
    /// It has a name that only the host knows, which starts with these bytes.
    Named([u8; 12]),
}

impl Protocol {
    /// Without a name, it is the protocol of a plain `ip route add`.
    pub fn new(name: Option<&str>) -> Self {
        let name = name.unwrap_or("boot");
        let known = PROTOCOL_NAMES.iter().find(|(_, known)| *known == name);
        match known.map(|(number, _)| *number).or(number(name)) {
            Some(number) => Self::Numbered(number),
            None => {
                Self::Named(std::array::from_fn(|at| name.as_bytes().get(at).copied().unwrap_or(0)))
            }
        }
    }
}

/// A table's or a protocol's number as `ip` reads it: in hexadecimal after `0x`, in octal after
/// `0`, and else in decimal.
pub(super) fn number(text: &str) -> Option<u32> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None if text.starts_with('0') => u32::from_str_radix(text, 8).ok(),
        None => text.parse().ok(),
    }
}

impl Rank {
    /// The lowest wins.
    pub fn cost(self, is_ipv6: bool) -> (u32, u8) {
        (effective_metric(self.metric, is_ipv6), self.preference)
    }
}

/// The metric that the kernel gives a route. For IPv6, zero means the default.
pub fn effective_metric(metric: Option<u32>, is_ipv6: bool) -> u32 {
    match metric.unwrap_or(0) {
        0 if is_ipv6 => 1024,
        metric => metric,
    }
}

/// One of the routes for a prefix.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Route<L> {
    /// The prefix.
    pub network: IpNet,
    /// What it does with a packet.
    pub label: L,
    /// How it stands to the others.
    pub rank: Rank,
    /// Whether it is the one that forwards.
    pub wins: bool,
}

impl<L> Route<L> {
    /// The same route with another label.
    pub fn with_label<M>(&self, label: M) -> Route<M> {
        Route { network: self.network, label, rank: self.rank, wins: self.wins }
    }
}

/// A gateway, with its device if the route names one.
pub type Gateway<'a> = (IpAddr, Option<&'a str>);

/// The gateways that the kernel looks up in the table before it accepts a route.
#[derive(Debug, Default)]
pub struct Gateways<'a>(Vec<Gateway<'a>>);

impl<'a> Gateways<'a> {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that lie in `network`.
    pub fn within(&self, network: IpNet) -> &[Gateway<'a>] {
        let later = &self.0[self.0.partition_point(|gateway| gateway.0 < network.network())..];
        &later[..later.partition_point(|gateway| gateway.0 <= network.broadcast())]
    }

    /// Whether a route for `network` straight to `device` could be the way to one of them.
    pub fn are_reached_by(&self, network: IpNet, device: &str) -> bool {
        self.within(network).iter().any(|(_, named)| named.is_none_or(|named| named == device))
    }
}

impl<'a> FromIterator<Gateway<'a>> for Gateways<'a> {
    fn from_iter<I: IntoIterator<Item = Gateway<'a>>>(gateways: I) -> Self {
        let mut gateways = Vec::from_iter(gateways);
        gateways.shared_sort_by(Ord::cmp);
        gateways.dedup();
        Self(gateways)
    }
}
