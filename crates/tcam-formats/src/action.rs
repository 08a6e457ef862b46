//! What a Linux route does with a packet, in the words of `ip route`.
//!
//! The reader reduces each route to these words and the writer accepts no others, so a label can
//! never smuggle in a table, a metric or a second command.

use crate::error::Problem;
use crate::net::Address;

/// The types of route that forward nothing. They stand before the prefix.
const REJECTS: [&str; 4] = ["blackhole", "unreachable", "prohibit", "throw"];
/// The other types that `ip route` prints.
const DELIVERS: [&str; 4] = ["local", "broadcast", "multicast", "anycast"];
/// Words that change the forwarding, and take one plain value.
const SETTINGS: &str = "advmss congctl cwnd fastopen_no_cookie features hoplimit initcwnd initrwnd mtu \
    quickack realm reordering rto_min rtt rttvar ssthresh weight window";
/// Words that only describe the route, with a value and without one.
const NOTES: [&str; 5] = ["proto", "scope", "pref", "expires", "error"];
const FLAGS: [&str; 7] =
    ["linkdown", "dead", "offload", "trap", "rt_offload", "rt_trap", "rt_offload_failed"];

pub(crate) fn is_type(word: &str) -> bool {
    REJECTS.contains(&word) || DELIVERS.contains(&word) || word == "unicast"
}

/// Whether `word` can follow the prefix of a route.
pub(crate) fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "via"
            | "dev"
            | "nexthop"
            | "metric"
            | "nhid"
            | "proto"
            | "table"
            | "from"
            | "tos"
            | "encap"
    )
}

/// Whether `ip -batch` takes `text` as one plain word.
fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte))
}

/// Whether `name` is a plain word that the kernel takes as a device.
pub(crate) fn is_device(name: &str) -> bool {
    let mistyped_address =
        name.contains('.') && name.bytes().all(|b| b == b'.' || b.is_ascii_digit());
    name.len() <= 15 && is_word(name) && !mistyped_address
}

/// A route without its prefix.
#[derive(Debug, Default)]
pub(crate) struct Action<'a> {
    /// Its type, unless that is `unicast`.
    pub(crate) kind: Option<&'a str>,
    /// The words that decide the forwarding.
    pub(crate) words: Vec<&'a str>,
    metric: u32,
    /// An IPv6 route's `pref`, from 0 for `high`.
    preference: u8,
    /// Whether the kernel passes over it.
    pub(crate) is_dead: bool,
    pub(crate) table: Option<&'a str>,
    /// Whether it reads like an IPv6 route, or like an IPv4 one.
    pub(crate) is_ipv6: Option<bool>,
}

impl<'a> Action<'a> {
    pub(crate) fn parse(
        kind: Option<&'a str>,
        words: impl IntoIterator<Item = &'a str>,
    ) -> Result<Self, Problem> {
        let mut action = Self { kind: kind.filter(|kind| *kind != "unicast"), ..Self::default() };
        let mut words = words.into_iter().peekable();
        let mut object = None;
        while let Some(word) = words.next() {
            if matches!(word, "nexthop" | "onlink") {
                action.words.push(word);
                continue;
            } else if FLAGS.contains(&word) {
                action.is_dead |= word == "dead" && !action.words.contains(&"nexthop");
                continue;
            }
            let qualifier = words.next_if(|next| {
                matches!(
                    (word, *next),
                    ("via", "inet" | "inet6") | ("mtu" | "advmss" | "rto_min" | "congctl", "lock")
                )
            });
            let value = words.next().ok_or_else(|| format!("`{word}` needs a value"))?;
            let number = || value.parse::<u32>().map_err(|_| format!("`{word}` needs a number"));
            match word {
                "via" | "src" => {
                    Address::require(value)?;
                    let is_ipv6 = qualifier.map_or(value.contains(':'), |_| !value.contains(':'));
                    action.is_ipv6.get_or_insert(is_ipv6);
                }
                "dev" if is_device(value) => {}
                "dev" => return Err(format!("`{value}` is not a device name")),
                "metric" => action.metric = number()?,
                "table" => {
                    action.table = Some(value).filter(|table| !["main", "254"].contains(table))
                }
                "nhid" => object = Some(number().map(|_| value)?),
                "pref" => {
                    action.is_ipv6 = Some(true);
                    action.preference =
                        ["high", "medium"].iter().position(|known| *known == value).unwrap_or(2)
                            as u8;
                }
                _ if SETTINGS.split(' ').any(|setting| setting == word) && is_word(value) => {}
                _ if NOTES.contains(&word) => {}
                _ => return Err(format!("routes with `{word}` are not supported; leave them out")),
            }
            if !NOTES.contains(&word) && !matches!(word, "metric" | "table" | "nhid") {
                action.words.extend([Some(word), qualifier, Some(value)].into_iter().flatten());
            }
        }

        let forwards = action.words.iter().any(|word| matches!(*word, "via" | "dev"));
        match object {
            // IPv6 prints `dev lo` with these.
            _ if kind.is_some_and(|kind| REJECTS.contains(&kind)) => action.words.clear(),
            _ if forwards => {}
            Some(id) => action.words.extend(["nhid", id]),
            None => return Err("the route has no gateway and no device".into()),
        }
        Ok(action)
    }

    /// Of the routes for one prefix, the kernel takes the one of the lowest rank.
    pub(crate) fn rank(&self) -> u64 {
        u64::from(self.is_dead) << 40 | u64::from(self.metric) << 2 | u64::from(self.preference)
    }

    /// A route that only has these words.
    pub(crate) fn forward(words: Vec<&'a str>) -> Self {
        Self { words, ..Self::default() }
    }

    /// The action that `label` spells exactly, if any.
    pub(crate) fn from_label(label: &'a str) -> Option<Self> {
        let mut words = label.split(' ').peekable();
        let kind = words.next_if(|word| is_type(word));
        Self::parse(kind, words).ok().filter(|action| action.label() == label)
    }

    pub(crate) fn label(&self) -> String {
        self.kind.iter().chain(&self.words).copied().collect::<Vec<_>>().join(" ")
    }
}
