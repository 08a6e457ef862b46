use std::io::Write;
use std::rc::Rc;

use ipnet::IpNet;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::action::{Action, is_word};
use crate::net::Family;
use crate::route::{CONNECTED, Gateway, Gateways, Rank, TEMPORARY, is_main_table};

/// Where `ip` commands put their routes. Start from the default, which leaves that to `ip`, and set
/// fields.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct IpOptions {
    /// The routing table, by number or name.
    pub table: Option<String>,
    /// The protocol, by number or name. It marks the routes, so that they can be listed or flushed.
    pub protocol: Option<String>,
    /// The metric. Of several routes for one prefix, the lowest wins.
    pub metric: Option<u32>,
}

impl IpOptions {
    pub(super) fn is_for_main_table(&self) -> bool {
        self.table.as_deref().is_none_or(is_main_table)
    }
}

/// What a name may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Names {
    GatewaysAndDevices,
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
    /// Whether it could be the way to one of the `gateways`.
    pub(super) fn leads_to(&self, gateways: &Gateways) -> bool {
        self.way.link.is_some_and(|device| gateways.are_reached_by(self.network, device))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verb {
    /// Unlike `add`, this also works where the prefix has a route.
    Replace,
    Delete,
    /// Only a comment names the route.
    Leave,
    /// Adds a temporary route, and removes it.
    Raise,
    Lower,
}

/// Commands that are checked as they are gathered, and written only when all have been.
#[derive(Debug)]
pub(crate) struct Batch<'a> {
    pub(super) options: IpOptions,
    names: Names,
    ways: FxHashMap<(&'a str, Family), Rc<Way<'a>>>,
    pub(super) steps: Vec<(Verb, Entry<'a>)>,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(options: &IpOptions, names: Names) -> Result<Self, Error> {
        if let Some(name) =
            [&options.table, &options.protocol].into_iter().flatten().find(|name| !is_word(name))
        {
            let problem = "is not the name or number of a routing table or a protocol";
            return Err(Error::Name { name: name.clone(), problem });
        }
        Ok(Self { options: options.clone(), names, ways: FxHashMap::default(), steps: Vec::new() })
    }

    /// The route for `network` that `name` stands for, at the batch's metric.
    pub(super) fn entry(&mut self, network: IpNet, name: &'a str) -> Result<Entry<'a>, Error> {
        let (family, rank) =
            (Family::of(network.addr()), Rank { metric: self.options.metric, ..Rank::default() });
        if let Some(way) = self.ways.get(&(name, family)) {
            return Ok(Entry { network, way: way.clone(), rank });
        }
        let action = match self.names {
            Names::GatewaysAndDevices => Action::from_hop(name, family),
            Names::OrActions => Action::from_name(name, family),
        };
        let action = action.and_then(|action| action.check(family).map(|()| action));
        let way = Rc::new(Way::of(
            &action.map_err(|problem| Error::Name { name: name.into(), problem })?,
            family,
        ));
        self.ways.insert((name, family), way.clone());
        Ok(Entry { network, way, rank })
    }

    /// Adds the command that sets the route `name`, or without one removes the route.
    pub(crate) fn change(&mut self, network: IpNet, name: Option<&'a str>) -> Result<(), Error> {
        // A removal names only its prefix.
        let entry = self.entry(network, name.unwrap_or("unreachable"))?;
        self.steps.push((if name.is_some() { Verb::Replace } else { Verb::Delete }, entry));
        Ok(())
    }

    /// The number of commands that last.
    pub(crate) fn len(&self) -> usize {
        self.steps.iter().filter(|(verb, _)| matches!(verb, Verb::Replace | Verb::Delete)).count()
    }

    pub(crate) fn write(&self, mut out: impl Write) -> Result<(), Error> {
        for (verb, Entry { network, way, rank }) in &self.steps {
            let [kind, own, hops] = &way.words;
            match verb {
                Verb::Replace | Verb::Raise => write!(out, "route replace {kind}{network}{own}"),
                Verb::Delete => write!(out, "route del {network}"),
                Verb::Lower => write!(out, "route del {network}{own}"),
                Verb::Leave => write!(out, "{CONNECTED}{network}{own}"),
            }?;
            let protocol =
                if rank.is_connected { Some("kernel") } else { self.options.protocol.as_deref() };
            // The route to remove may be of any protocol, as in a host's own listing.
            protocol
                .filter(|_| *verb != Verb::Delete)
                .map_or(Ok(()), |name| write!(out, " proto {name}"))?;
            // `ip` would put these types into the local table.
            let is_local = matches!(kind.trim_end(), "local" | "broadcast" | "anycast");
            let table = self.options.table.as_deref().or(is_local.then_some("main"));
            table.iter().try_for_each(|name| write!(out, " table {name}"))?;
            rank.metric.iter().try_for_each(|metric| write!(out, " metric {metric}"))?;
            match verb {
                Verb::Replace => writeln!(out, "{hops}"),
                Verb::Raise | Verb::Lower => writeln!(out, "{TEMPORARY}"),
                Verb::Delete | Verb::Leave => writeln!(out),
            }?;
        }
        Ok(())
    }
}
