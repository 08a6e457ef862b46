//! What a Linux route does with a packet, in the words of `ip route`.
//!
//! The reader reduces each route to these words and the writer accepts no others, so a label can
//! never smuggle in a table, a metric or a second command.

use std::iter::Peekable;
use std::net::IpAddr;

use super::route::{Gateway, is_main_table};
use crate::family::Family;
use crate::names::{is_device, is_word};

/// The types of route that forward nothing. They stand before the prefix.
const REJECTS: [&str; 4] = ["blackhole", "unreachable", "prohibit", "throw"];
/// The other types that `ip route` prints.
const DELIVERS: [&str; 4] = ["local", "broadcast", "multicast", "anycast"];
/// The words for a property of the path, which take one plain value, perhaps after `lock`.
const SETTINGS: &str = "advmss congctl cwnd fastopen_no_cookie hoplimit initcwnd initrwnd mtu \
    quickack realm reordering rto_min rtt rttvar ssthresh weight window";
/// The settings before whose value `ip` prints `lock`, and does not accept it.
const ALWAYS_LOCKED: [&str; 3] = ["rto_min", "quickack", "fastopen_no_cookie"];
/// The words that only describe the state of a route or a hop.
const FLAGS: [&str; 6] =
    ["linkdown", "offload", "trap", "rt_offload", "rt_trap", "rt_offload_failed"];

/// Whether `word` is a type of route, which stands before the prefix.
pub fn is_type(word: &str) -> bool {
    REJECTS.contains(&word) || DELIVERS.contains(&word) || word == "unicast"
}

/// Whether `word` can follow the prefix of a route.
pub fn is_keyword(word: &str) -> bool {
    "via dev nexthop metric nhid proto scope src table from tos encap \\"
        .split(' ')
        .any(|known| known == word)
}

/// Whether `word` sets a property of the path.
fn is_setting(word: &str) -> bool {
    SETTINGS.split(' ').any(|setting| setting == word)
}

/// One way out of a route.
#[derive(Debug, Clone, Default)]
pub(super) struct Hop<'a> {
    pub(super) gateway: Option<IpAddr>,
    pub(super) device: Option<&'a str>,
    pub(super) words: Vec<&'a str>,
    is_dead: bool,
}

impl Hop<'_> {
    /// The word after each `key`, and after any `lock`.
    pub(super) fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        let mut words = self.words.iter().copied();
        std::iter::from_fn(move || {
            loop {
                match words.next()? {
                    word if word == key => return words.find(|word| *word != "lock"),
                    // A device may have the name of a setting.
                    "dev" => _ = words.next(),
                    _ => {}
                }
            }
        })
    }

    pub(super) fn value(&self, key: &str) -> Option<&str> {
        self.values(key).next()
    }

    /// Whether its weight is one that only a nexthop object can have.
    fn is_too_heavy(&self) -> bool {
        self.value("weight")
            .is_some_and(|weight| weight.parse::<u32>().is_ok_and(|weight| weight > 256))
    }
}

/// A route without its prefix.
#[derive(Debug, Clone, Default)]
pub struct Action<'a> {
    /// Its type, unless that is `unicast`.
    pub kind: Option<&'a str>,
    /// What stands before any `nexthop`.
    own: Hop<'a>,
    /// The hops of a multipath route that are alive.
    nexthops: Vec<Hop<'a>>,
    object: Option<&'a str>,
    /// Its scope, if it names one.
    pub scope: Option<&'a str>,
    /// Its metric, if it names one.
    pub metric: Option<u32>,
    /// An IPv6 route's `pref`, from 0 for `high`.
    pub preference: u8,
    /// Its routing table, unless that is the main one.
    pub table: Option<&'a str>,
    /// Who has added it.
    pub protocol: Option<&'a str>,
    /// Whether it ends after some time.
    pub expires: bool,
    /// Whether the kernel passes over it, as none of its hops is alive.
    pub is_dead: bool,
    /// The family that it reads like.
    pub family: Option<Family>,
    /// Whether it has words that are no part of its label.
    has_notes: bool,
}

impl<'a> Action<'a> {
    /// Reads the `words` after the prefix of a route whose type is `kind`.
    pub fn parse(
        kind: Option<&'a str>,
        words: impl IntoIterator<Item = &'a str>,
    ) -> Result<Self, String> {
        let mut action = Self { kind: kind.filter(|kind| *kind != "unicast"), ..Self::default() };
        let mut words = words.into_iter().peekable();
        while let Some(word) = words.next() {
            action.take(word, &mut words)?;
        }

        let forwards = action.forwards();
        if kind.is_some_and(|kind| REJECTS.contains(&kind)) {
            // IPv6 prints `dev lo` with these.
            action.own = Hop::default();
            action.nexthops = Vec::new();
            action.object = None;
        } else if !forwards && action.object.is_none() {
            return Err(String::from("the route has no gateway and no device"));
        }
        action.is_dead = match &action.nexthops[..] {
            [] => action.own.is_dead,
            hops => hops.iter().all(|hop| hop.is_dead),
        };
        action.nexthops.retain(|hop| !hop.is_dead);
        Ok(action)
    }

    /// Takes in `word` and the words that belong to it.
    fn take(
        &mut self,
        word: &'a str,
        rest: &mut Peekable<impl Iterator<Item = &'a str>>,
    ) -> Result<(), String> {
        let hop = self.nexthops.last_mut().unwrap_or(&mut self.own);
        let qualifier = rest.next_if(|next| match *next {
            "inet" | "inet6" => word == "via",
            "lock" => word != "dev",
            _ => false,
        });
        let mut value = || rest.next().ok_or_else(|| format!("`{word}` needs a value"));
        let number =
            |value: &str| value.parse::<u32>().map_err(|_| format!("`{word}` needs a number"));
        match word {
            _ if qualifier == Some("lock") && !is_setting(word) => {
                return Err(format!("`{word}` cannot be locked"));
            }
            "nexthop" => self.nexthops.push(Hop { words: vec![word], ..Hop::default() }),
            "onlink" => hop.words.push(word),
            "via" | "src" => {
                let text = value()?;
                let address = text.parse().map_err(|_| format!("`{text}` is not an IP address"))?;
                // Only a gateway of the other family is written with its family.
                let is_ipv6 = (Family::of(address) == Family::V6) == qualifier.is_none();
                self.family.get_or_insert(if is_ipv6 { Family::V6 } else { Family::V4 });
                hop.gateway = hop.gateway.or((word == "via").then_some(address));
                hop.words.extend([Some(word), qualifier, Some(text)].into_iter().flatten());
            }
            "dev" => match value()? {
                name if is_device(name) => {
                    hop.device = Some(name);
                    hop.words.extend([word, name]);
                }
                name => return Err(format!("`{name}` is not a device name")),
            },
            "features" => {
                let is_feature = |next: &&str| {
                    matches!(*next, "ecn" | "tcp_usec_ts")
                        || next.starts_with("0x") && is_word(next)
                };
                let first = rest
                    .next_if(is_feature)
                    .ok_or_else(|| String::from("`features` needs a value"))?;
                hop.words.extend([word, first]);
                hop.words.extend(std::iter::from_fn(|| rest.next_if(is_feature)));
            }
            "scope" => match value()? {
                scope if is_word(scope) => self.scope = Some(scope),
                scope => return Err(format!("`{scope}` is not a scope")),
            },
            "nhid" => self.object = Some(value().and_then(|id| number(id).map(|_| id))?),
            _ if is_setting(word) => match value()? {
                plain if is_word(plain) => {
                    let lock = qualifier.filter(|_| !ALWAYS_LOCKED.contains(&word));
                    hop.words.extend([Some(word), lock, Some(plain)].into_iter().flatten());
                }
                other => return Err(format!("`{other}` is not a value for `{word}`")),
            },
            _ => {
                self.has_notes = true;
                match word {
                    "dead" => hop.is_dead = true,
                    "metric" => self.metric = Some(number(value()?)?),
                    "table" => self.table = Some(value()?).filter(|id| !is_main_table(id)),
                    "proto" => self.protocol = Some(value()?),
                    "pref" => {
                        let preference = value()?;
                        self.preference =
                            u8::from(preference != "high") + u8::from(preference == "low");
                        self.family = Some(Family::V6);
                    }
                    "expires" => self.expires = value().is_ok(),
                    "error" => _ = value()?,
                    // `ip -details` repeats the nexthop object, up to the route's own hops.
                    "nh_info" => while rest.next_if(|next| *next != "nexthop").is_some() {},
                    _ if FLAGS.contains(&word) => {}
                    _ => {
                        let text =
                            format!("routes with `{word}` are not supported; leave them out");
                        return Err(text);
                    }
                }
            }
        }
        Ok(())
    }

    /// The action that `label` spells, if it spells one and nothing else.
    fn from_label(label: &'a str) -> Option<Self> {
        let mut words = label.split(' ').peekable();
        let kind = words.next_if(|word| is_type(word) && *word != "unicast");
        if kind.is_some_and(|kind| REJECTS.contains(&kind)) && words.peek().is_some() {
            return None;
        }
        Self::parse(kind, words).ok().filter(|action| !action.has_notes)
    }

    /// The route through one gateway or device, or both.
    pub fn forward(
        gateway: Option<(&'a str, IpAddr)>,
        device: Option<&'a str>,
        family: Family,
    ) -> Self {
        let mut own =
            Hop { gateway: gateway.map(|(_, address)| address), device, ..Hop::default() };
        match gateway {
            Some((text, IpAddr::V6(_))) if family == Family::V4 => {
                own.words = vec!["via", "inet6", text]
            }
            Some((text, _)) => own.words = vec!["via", text],
            None => {}
        }
        own.words.extend(device.into_iter().flat_map(|device| ["dev", device]));
        Self { own, ..Self::default() }
    }

    /// The action that a label stands for: the words of a route, or a single hop.
    pub fn from_name(name: &'a str, family: Family) -> Result<Self, &'static str> {
        Self::from_label(name).map_or_else(|| Self::from_hop(name, family), Ok)
    }

    /// The route through a gateway, a device, or `gateway%device`.
    pub fn from_hop(name: &'a str, family: Family) -> Result<Self, &'static str> {
        let (gateway, device) =
            name.split_once('%').map_or((name, None), |(gateway, device)| (gateway, Some(device)));
        match gateway.parse() {
            Ok(address) if device.is_none_or(is_device) => {
                Ok(Self::forward(Some((gateway, address)), device, family))
            }
            _ if is_device(name) => Ok(Self::forward(None, Some(name), family)),
            _ => Err(
                "is not a gateway address, nor a device name of up to 15 letters, digits, _, . and -",
            ),
        }
    }

    /// Whether the kernel made it, for one of the host's addresses.
    pub fn is_from_kernel(&self) -> bool {
        matches!(self.protocol, Some("kernel" | "2"))
    }

    /// The gateways that the kernel must find in the table.
    pub fn gateways(&self) -> impl Iterator<Item = Gateway<'a>> {
        let is_link_local = |gateway: &IpAddr| matches!(gateway, IpAddr::V6(gateway) if gateway.is_unicast_link_local());
        let looked_up = self.hops().filter(|hop| !hop.words.contains(&"onlink"));
        looked_up.filter_map(move |hop| {
            Some((hop.gateway.filter(|gateway| !is_link_local(gateway))?, hop.device))
        })
    }

    pub(super) fn hops(&self) -> impl Iterator<Item = &Hop<'a>> {
        std::iter::once(&self.own).chain(&self.nexthops)
    }

    /// Whether some hop names a gateway or a device.
    fn forwards(&self) -> bool {
        self.hops().any(|hop| hop.gateway.is_some() || hop.device.is_some())
    }

    /// The device of a unicast route that has no gateway.
    pub fn link(&self) -> Option<&'a str> {
        let is_direct =
            self.kind.is_none() && self.nexthops.is_empty() && self.own.gateway.is_none();
        self.own.device.filter(|_| is_direct)
    }

    /// The words that decide the forwarding in `family`: those of the route, and those of its hops,
    /// which must end a command.
    pub fn words(&self, family: Family) -> [Vec<&'a str>; 2] {
        // The hops of a nexthop object say more than its number, but a route cannot spell all of
        // them.
        let forwards = self.forwards();
        let is_unspellable = self
            .nexthops
            .iter()
            .any(|hop| family == Family::V6 && hop.gateway.is_none() || hop.is_too_heavy());
        let mut own = self.own.words.clone();
        if let Some(id) = self.object.filter(|_| !forwards || is_unspellable) {
            own.extend(["nhid", id]);
            return [own, Vec::new()];
        }
        let usual = match self.kind {
            Some("local") => "host",
            Some("broadcast" | "multicast" | "anycast") => "link",
            _ if self.link().is_some() => "link",
            _ => "global",
        };
        if let Some(scope) =
            self.scope.filter(|scope| *scope != usual && family == Family::V4 && forwards)
        {
            own.extend(["scope", scope]);
        }
        [own, self.nexthops.iter().flat_map(|hop| hop.words.iter().copied()).collect()]
    }

    /// The words of the route as one label.
    pub fn label(&self, family: Family) -> String {
        let words = self.kind.into_iter().chain(self.words(family).into_iter().flatten());
        words.collect::<Vec<_>>().join(" ")
    }
}
