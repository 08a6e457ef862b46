//! Changes that are written as they are found.

use std::io::Write;

use ipnet::IpNet;
use tcam_devices::linux::Batch;

use super::changes::{Effect, Line};
use super::ip::{self, IpOptions};
use crate::read::changes::AnyPrefix;
use crate::{Error, RouteTables, Rules};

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
        let is_drop = label == Some(self.drop_label.as_deref().unwrap_or("drop"));
        if let Some(options) = &self.routes {
            let network = network.ok().filter(|_| !self.is_list).ok_or_else(ip::needs_routes)?;
            let name = if is_drop { Some("unreachable") } else { label };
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
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc, reason = "only the command uses it")]
impl<'a> RouteTables<'a> {
    /// Writes the commands with which a stream starts, for these tables of the file `source`. Returns
    /// how many of the `loaded` routes are foreign, and stay.
    ///
    /// If it is not known what is loaded, every route is set. If the source is the host's own
    /// listing, its other routes are then removed.
    pub fn write_ip_start(
        &self,
        out: impl Write,
        options: &IpOptions,
        source: &'a Rules,
        loaded: Option<&'a Rules>,
    ) -> Result<usize, Error> {
        let mut batch = self.batch(options)?;
        let is_listing = source.is_listing_of(options);
        let mut foreign = 0;
        if let Some(loaded) = loaded {
            ip::placed(options, loaded, loaded).and_then(|placed| check_table(&placed, options))?;
            let adopted = |network| is_listing && source.networks().get(network).is_some();
            foreign = batch.start_from(&ip::routes(loaded, options, None)?, adopted)?;
        } else if is_listing {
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

    /// Whether the file shows the host's connected routes, or gives all its routes metrics.
    pub fn knows_host(&self) -> bool {
        self.host.as_ref().is_some_and(|(placement, routes)| {
            placement.is_printed
                || routes.iter().any(|route| route.rank.is_connected)
                || !routes.is_empty() && routes.iter().all(|route| route.rank.metric.is_some())
        })
    }

    /// Whether the file has a dead route or next hop.
    pub fn has_dead_routes(&self) -> bool {
        self.host.as_ref().is_some_and(|(placement, _)| placement.has_dead)
    }
}
