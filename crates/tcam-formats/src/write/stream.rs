//! Changes that are written as they are found.

use std::io::Write;

use ipnet::IpNet;

use super::changes::{Effect, Line};
use super::ip::{self, IpOptions};
use crate::Error;
use crate::read::changes::AnyPrefix;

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
            let mut batch = ip::Batch::new(options, ip::Names::OrActions)?;
            batch.change(network, if is_drop { Some("unreachable") } else { label })?;
            return batch.write(out);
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
