//! The commands of a batch, and how they are written.

use std::collections::HashMap;
use std::io::Write;
use std::rc::Rc;

use super::action::Action;
use super::kernel;
use super::route::{
    CONNECTED, Gateway, Gateways, Rank, TEMPORARY, effective_metric, is_main_table, number,
};
use crate::family::Family;
use crate::names::is_word;
use crate::{Error, IpNet};

/// Where `ip` commands put their routes. Start from the default, which leaves that to `ip`, and set
/// fields.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// The routing table, by number or name.
    pub table: Option<String>,
    /// The protocol, by number or name. It marks the routes, so that they can be listed or flushed.
    pub protocol: Option<String>,
    /// The metric. Of several routes for one prefix, the lowest wins. Without one, a route replaces
    /// any that the host has for its prefix at the default metric, such as a connected one.
    pub metric: Option<u32>,
}

impl Options {
    pub(super) fn is_for_main_table(&self) -> bool {
        self.table.as_deref().is_none_or(is_main_table)
    }
}

/// What a name may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Names {
    /// A gateway, a device, or both.
    GatewaysAndDevices,
    /// Those, or the words of a route.
    OrActions,
}

/// A checked label, as the words of a command.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Way<'a> {
    /// What stands before the prefix, after it, and at the end of the command.
    words: [String; 3],
    pub(super) gateways: Vec<Gateway<'a>>,
    /// The device, if the route goes straight to it.
    pub(super) link: Option<&'a str>,
    /// Whether the kernel takes it as the way to a gateway.
    pub(super) has_link_scope: bool,
}

impl<'a> Way<'a> {
    pub(super) fn of(action: &Action<'a>, family: Family) -> Self {
        let [own, hops] = action
            .words(family)
            .map(|words| String::from_iter(words.iter().flat_map(|word| [" ", word])));
        let kind = action.kind.map_or(String::new(), |kind| format!("{kind} "));
        let has_link_scope = action.link().is_some() && !own.contains(" scope ");
        Self {
            words: [kind, own, hops],
            gateways: action.gateways().collect(),
            link: action.link(),
            has_link_scope,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Entry<'a> {
    pub(super) network: IpNet,
    pub(super) way: Rc<Way<'a>>,
    pub(super) rank: Rank,
}

impl Entry<'_> {
    /// The metric that the kernel gives it.
    pub(super) fn metric(&self) -> u32 {
        effective_metric(self.rank.metric, self.network.addr().is_ipv6())
    }

    /// Whether it could be the way to one of the `gateways`.
    pub(super) fn leads_to(&self, gateways: &Gateways) -> bool {
        self.way.link.is_some_and(|device| gateways.are_reached_by(self.network, device))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    /// Both are written as `replace`, which unlike `add` also works where the prefix has a route.
    Add,
    Replace,
    /// Removes a route of any protocol, as a host's own listing has them, or only one of ours.
    Delete,
    DeleteOwn,
    /// Only a comment names the route.
    Leave,
    /// Adds a temporary route, and removes it.
    Raise,
    Lower,
}

impl Verb {
    pub(super) fn sets(self) -> bool {
        matches!(self, Self::Add | Self::Replace)
    }
}

/// Commands for `ip -batch`, which have been checked and are ready to be written.
#[derive(Debug)]
#[must_use]
pub struct Batch<'a> {
    pub(super) options: Options,
    names: Names,
    ways: HashMap<(&'a str, Family), Rc<Way<'a>>>,
    pub(super) steps: Vec<(Verb, Entry<'a>)>,
    /// The routes that are there before the first command.
    pub(super) routes_before: usize,
    /// How many of those are not ours, and yet are removed, replaced or beaten.
    pub(super) displaced: usize,
}

impl<'a> Batch<'a> {
    pub(super) fn new(options: &Options, names: Names) -> Result<Self, Error> {
        let table = "is not the name of a routing table, or a number below 2^32";
        let protocol = "is not the name of a protocol, or a number up to 255";
        for (name, most, problem) in
            [(&options.table, u32::MAX, table), (&options.protocol, u8::MAX.into(), protocol)]
        {
            let Some(name) = name else { continue };
            let is_taken = match number(name) {
                Some(number) => number <= most,
                None => is_word(name) && name.contains(|symbol: char| symbol.is_ascii_alphabetic()),
            };
            if !is_taken {
                return Err(Error::Name { name: name.clone(), problem });
            }
        }
        Ok(Self {
            options: options.clone(),
            names,
            ways: HashMap::default(),
            steps: Vec::new(),
            routes_before: 0,
            displaced: 0,
        })
    }

    /// The route for `network` that `name` stands for, at the batch's metric.
    pub(super) fn entry(&mut self, network: IpNet, name: &'a str) -> Result<Entry<'a>, Error> {
        let family = Family::of(network.addr());
        if family == Family::V4 && network != network.trunc() {
            let text = format!("{network} has host bits, which the kernel refuses");
            return Err(Error::Unsuitable(text));
        }
        let rank = Rank { metric: self.options.metric, ..Rank::default() };
        if let Some(way) = self.ways.get(&(name, family)) {
            return Ok(Entry { network, way: way.clone(), rank });
        }
        let action = match self.names {
            Names::GatewaysAndDevices => Action::from_hop(name, family),
            Names::OrActions => Action::from_name(name, family),
        };
        let action = action.and_then(|action| kernel::check(&action, family).map(|()| action));
        let way = Rc::new(Way::of(
            &action.map_err(|problem| Error::Name { name: name.into(), problem })?,
            family,
        ));
        self.ways.insert((name, family), way.clone());
        Ok(Entry { network, way, rank })
    }

    /// The command that sets the route `name`. Without a name it removes a route that an earlier
    /// batch with these options has set.
    #[doc(hidden)]
    #[allow(clippy::missing_errors_doc, reason = "only the command uses it")]
    pub fn change(network: IpNet, name: Option<&'a str>, options: &Options) -> Result<Self, Error> {
        let mut batch = Self::new(options, Names::OrActions)?;
        // A removal names no way, so any will do.
        let entry = batch.entry(network, name.unwrap_or("unreachable"))?;
        batch.steps.push((if name.is_some() { Verb::Add } else { Verb::DeleteOwn }, entry));
        Ok(batch)
    }

    /// The number of routes that it sets or removes for good.
    pub fn change_count(&self) -> usize {
        self.steps
            .iter()
            .filter(|(verb, _)| !matches!(verb, Verb::Leave | Verb::Raise | Verb::Lower))
            .count()
    }

    /// The number of connected routes, and of routes of another protocol, that it removes, replaces
    /// or beats.
    #[doc(hidden)]
    pub fn displaced_count(&self) -> usize {
        self.displaced
    }

    /// The most routes that the table holds on the way, the temporary ones included.
    pub fn peak(&self) -> usize {
        let mut routes = self.routes_before;
        let mut peak = routes;
        for (verb, _) in &self.steps {
            match verb {
                Verb::Add | Verb::Raise | Verb::Leave => routes += 1,
                Verb::Delete | Verb::DeleteOwn | Verb::Lower => routes = routes.saturating_sub(1),
                Verb::Replace => {}
            }
            peak = peak.max(routes);
        }
        peak
    }

    /// Writes one command in each line.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, mut out: impl Write) -> Result<(), Error> {
        for (verb, entry @ Entry { network, way, rank }) in &self.steps {
            let [kind, own, hops] = &way.words;
            match verb {
                Verb::Add | Verb::Replace | Verb::Raise => {
                    write!(out, "route replace {kind}{network}{own}")
                }
                Verb::Delete | Verb::DeleteOwn => write!(out, "route del {network}"),
                Verb::Lower => write!(out, "route del {network}{own}"),
                Verb::Leave => write!(out, "{CONNECTED}{network}{own}"),
            }?;
            let protocol =
                if rank.is_connected { Some("kernel") } else { self.options.protocol.as_deref() };
            if let Some(name) = protocol.filter(|_| *verb != Verb::Delete) {
                write!(out, " proto {name}")?;
            }
            // `ip` would put these types into the local table.
            let is_local = matches!(kind.trim_end(), "local" | "broadcast" | "anycast");
            let table = self.options.table.as_deref().or(is_local.then_some("main"));
            if let Some(name) = table {
                write!(out, " table {name}")?;
            }
            // Without a metric, a removal takes the route with the lowest, which in IPv6 need not
            // be ours.
            let is_removal = matches!(verb, Verb::Delete | Verb::DeleteOwn);
            if is_removal && network.addr().is_ipv6() {
                write!(out, " metric {}", entry.metric())?;
            } else if let Some(metric) = rank.metric {
                write!(out, " metric {metric}")?;
            }
            match verb {
                Verb::Add | Verb::Replace => writeln!(out, "{hops}"),
                Verb::Raise | Verb::Lower => writeln!(out, "{TEMPORARY}"),
                Verb::Delete | Verb::DeleteOwn | Verb::Leave => writeln!(out),
            }?;
        }
        Ok(())
    }
}
