//! Changes that are written as they are found.

use std::collections::BTreeMap;
use std::io::Write;

use ipnet::IpNet;
use tcam_core::IpTable;
use tcam_devices::internal::{Foreign, Owner};
use tcam_devices::linux::Batch;

use super::changes::{Effect, Line};
use super::ip::{self, IpOptions};
use crate::read::changes::AnyPrefix;
use crate::{Error, Routes, Rules};

/// Writes single changes, as change lines or as commands for `ip -batch`.
#[derive(Debug, Clone)]
pub struct ChangeWriter {
    /// Where the routes go, if it writes commands.
    pub routes: Option<IpOptions>,
    /// The label that stands for no match.
    pub drop_label: Option<String>,
    /// Whether the table is a list, in which that label makes an exception.
    pub is_list: bool,
}

impl ChangeWriter {
    /// Writes the change that sets `label` at `prefix`, or without one removes the rule.
    ///
    /// # Errors
    /// If the change cannot be written in the format, or writing fails.
    pub fn write(
        &self,
        mut out: impl Write,
        prefix: &AnyPrefix,
        label: Option<&str>,
    ) -> Result<(), Error> {
        let network: Result<IpNet, _> = match prefix {
            AnyPrefix::Network(network) => Ok(*network),
            AnyPrefix::Pattern(pattern) => Err(pattern),
        };
        let is_drop = label.is_some_and(|label| self.is_drop(label));
        if let Some(options) = &self.routes {
            let network = network.ok().filter(|_| !self.is_list).ok_or_else(ip::needs_routes)?;
            let name = label.map(|label| self.route_name(label));
            return Ok(Batch::change(network, name, &options.for_device())?.write(out)?);
        }
        let effect = if self.is_list && is_drop {
            Some(Effect::Exception)
        } else {
            label.map(Effect::Label)
        };
        let line = Line {
            prefix: network.map_or_else(ToString::to_string, |network| network.to_string()),
            effect,
        };
        line.check()?;
        line.write(&mut out)
    }

    fn is_drop(&self, label: &str) -> bool {
        label == self.drop_label.as_deref().unwrap_or("drop")
    }

    fn route_name<'a>(&self, label: &'a str) -> &'a str {
        if self.is_drop(label) { "unreachable" } else { label }
    }

    /// Writes the commands with which a stream starts, for a `table` that is made from the file
    /// `source`, whose routes are `host`. Returns how many of the `loaded` routes are foreign, and
    /// stay.
    ///
    /// If it is not known what is loaded, every route is set. If the source is the host's own
    /// listing, its other routes are then removed.
    ///
    /// # Errors
    /// If it writes no commands, a route would replace a foreign one, or writing fails.
    pub fn write_start(
        &self,
        out: impl Write,
        table: &IpTable<impl AsRef<str>>,
        (source, host): (&Rules, &Routes),
        loaded: Option<&Rules>,
    ) -> Result<usize, Error> {
        let options =
            self.routes.as_ref().filter(|_| !self.is_list).ok_or_else(ip::needs_routes)?;
        let rules = table.iter().map(|(network, label)| (network, self.route_name(label.as_ref())));
        let mut batch = ip::load(rules, Some(&host.host), host.labels(), options)?;
        let mut foreign = 0;
        if let Some(loaded) = loaded {
            ip::placed(options, loaded, loaded).and_then(|placed| check_table(&placed, options))?;
            let routes = ip::routes(loaded, options, None)?;
            foreign = batch.start_from(&routes, source.adopted(options))?;
        } else if source.is_listing_of(options) {
            batch.clear(&ip::routes(source, options, None)?)?;
        }
        batch.write(out)?;
        Ok(foreign)
    }
}

/// Refuses a file that is for another routing table than the commands.
fn check_table(file: &IpOptions, commands: &IpOptions) -> Result<(), Error> {
    match &file.table {
        Some(table) if commands.table.is_none() && !file.is_for_main_table() => {
            Err(Error::Unsuitable(format!(
                "the loaded routes are in the routing table {table}, and the commands are for main"
            )))
        }
        _ => Ok(()),
    }
}

#[doc(hidden)]
impl Rules {
    /// Whether `ip` has printed this file, of the routing table that the `options` name.
    pub fn is_listing_of(&self, options: &IpOptions) -> bool {
        let Some((placement, routes)) = &self.host else { return false };
        let is_same_table = match &placement.table {
            Some(table) => options.table.as_ref() == Some(table),
            // A listing of one table does not name it, but only the main one has connected routes.
            None => {
                options.is_for_main_table() || !routes.iter().any(|route| route.rank.is_connected)
            }
        };
        placement.is_printed && is_same_table
    }

    /// Whether the route for a prefix is ours whatever its protocol, because this listing is our
    /// table.
    fn adopted(&self, options: &IpOptions) -> impl Fn(IpNet) -> bool {
        let is_listing = self.is_listing_of(options);
        move |network| is_listing && self.networks().get(network).is_some()
    }

    /// The prefixes at which these loaded routes are connected or foreign, for a stream from
    /// `source`.
    pub fn foreign(&self, options: &IpOptions, source: &Self) -> BTreeMap<IpNet, Foreign> {
        let Some((_, routes)) = &self.host else { return BTreeMap::new() };
        Owner::new(&options.for_device(), routes).foreign(routes, source.adopted(options))
    }

    /// Whether the file has connected routes, and so lists more than those of one program.
    pub fn has_connected_routes(&self) -> bool {
        self.host.iter().flat_map(|(_, routes)| routes).any(|route| route.rank.is_connected)
    }

    /// Whether the file shows the host's connected routes, or gives all its routes metrics.
    pub fn knows_host(&self) -> bool {
        self.host.as_ref().is_some_and(|(placement, routes)| {
            placement.is_printed
                || self.has_connected_routes()
                || !routes.is_empty() && routes.iter().all(|route| route.rank.metric.is_some())
        })
    }

    /// Whether the file has a dead route or next hop.
    pub fn has_dead_routes(&self) -> bool {
        self.host.as_ref().is_some_and(|(placement, _)| placement.has_dead)
    }
}
