//! Routing tables as text, JSON and CSV.

use std::fmt;
use std::io::Write;

use ipnet::IpNet;
use serde::Serialize;
use tcam_core::{BigUint, Prefix, Table, Width};

use super::{digits, ip, quote};
use crate::{Block, Error, Label, Labels};

/// The tables of one file, ready to be written: IPv4, then IPv6, each in address order.
///
/// [`Routes::read`](crate::Routes::read) reads every format back.
#[derive(Debug, Clone, Copy)]
pub struct RouteTables<'a> {
    ipv4: &'a Table<u32, Label>,
    ipv6: &'a Table<u128, Label>,
    patterns: Option<&'a Table<BigUint, Label>>,
    labels: &'a Labels,
}

#[derive(Clone, Copy)]
enum Addresses<'a> {
    Network(IpNet),
    Pattern(&'a Prefix<BigUint>),
}

impl fmt::Display for Addresses<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Network(network) => network.fmt(f),
            Self::Pattern(prefix) => prefix.fmt(f),
        }
    }
}

impl<'a> RouteTables<'a> {
    /// The tables, with the names of their labels.
    ///
    /// `labels` must be those that the tables were made with. Another file's are noticed only if
    /// they are too few, and otherwise give the rules wrong names. To combine the tables of several
    /// files, read them with [`Routes::read_each`](crate::Routes::read_each).
    ///
    /// # Errors
    /// If an IP table has another width than its family, or a label is not one of `labels`.
    pub fn new(
        ipv4: &'a Table<u32, Label>,
        ipv6: &'a Table<u128, Label>,
        patterns: Option<&'a Table<BigUint, Label>>,
        labels: &'a Labels,
    ) -> Result<Self, Error> {
        let tables = Self { ipv4, ipv6, patterns, labels };
        if (ipv4.width(), ipv6.width()) != (Width::IPV4, Width::IPV6) {
            return Err(Error::Unsuitable("IP tables must be 32 and 128 bits wide".into()));
        }
        if tables.rules().any(|(_, label)| label.index() >= labels.len()) {
            return Err(Error::Unsuitable("a table has a label of another file".into()));
        }
        Ok(tables)
    }

    fn rules(&self) -> impl Iterator<Item = (Addresses<'a>, Label)> + Clone + use<'a> {
        let ipv4 =
            self.ipv4.rules().iter().map(|rule| (Block::IPV4.network(&rule.prefix), rule.label));
        let ipv6 =
            self.ipv6.rules().iter().map(|rule| (Block::IPV6.network(&rule.prefix), rule.label));
        let networks =
            ipv4.chain(ipv6).map(|(network, label)| (Addresses::Network(network), label));
        let patterns = self.patterns.into_iter().flatten();
        networks.chain(patterns.map(|rule| (Addresses::Pattern(&rule.prefix), rule.label)))
    }

    fn name(&self, label: Label) -> &'a str {
        self.labels.name(label).unwrap_or_default()
    }

    /// Whether a rule with this label takes addresses out of a list.
    fn is_exception(&self, label: Label) -> bool {
        self.labels.is_list() && self.labels.drop_label() == Some(label)
    }

    fn check_names(&self) -> Result<(), Error> {
        let is_used = |label| self.rules().any(|rule| rule.1 == label);
        let mut names = self.labels.iter().filter(|_| !self.labels.is_list());
        names.try_for_each(|(label, name)| {
            quote::check_name(name)
                .or_else(|error| if is_used(label) { Err(error) } else { Ok(()) })
        })
    }

    /// Writes one `prefix<TAB>label` line for each rule. In a list, it writes only the prefix, with
    /// `!` before an exception.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        self.check_names()?;
        let mut is_plain = vec![false; self.labels.len()];
        let mut text = Vec::new();
        self.rules().try_for_each(|(addresses, label)| {
            if self.is_exception(label) {
                text.push(b'!');
            }
            match addresses {
                Addresses::Network(network) => digits::append(&mut text, network),
                Addresses::Pattern(prefix) => {
                    text.extend(quote::field(&prefix.to_string()).bytes())
                }
            }
            if !self.labels.is_list() {
                let name = self.name(label);
                let field = if is_plain[label.index()] { name.into() } else { quote::field(name) };
                is_plain[label.index()] = field.len() == name.len();
                text.push(b'\t');
                text.extend_from_slice(field.as_bytes());
            }
            text.push(b'\n');
            if text.len() >= 1 << 16 {
                out.write_all(&text)?;
                text.clear();
            }
            Ok::<_, Error>(())
        })?;
        Ok(out.write_all(&text)?)
    }

    /// Writes `{"rules": [{"prefix": …, "label": …}]}`. In a list, a rule has no label, and an
    /// exception has `"exception": true`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        #[derive(Serialize)]
        struct Rule<'a> {
            prefix: String,
            #[serde(skip_serializing_if = "str::is_empty")]
            label: &'a str,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            exception: bool,
        }
        let rules = self.rules().map(|(addresses, label)| {
            let exception = self.is_exception(label);
            let label = if exception { "" } else { self.name(label) };
            Rule { prefix: addresses.to_string(), label, exception }
        });
        writeln!(out, "{{")?;
        quote::write_json_list(&mut out, "rules", rules)?;
        Ok(writeln!(out, "\n}}")?)
    }

    /// Writes CSV with the columns `prefix` and, if there are labels, `label`.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_csv(&self, out: impl Write) -> Result<(), Error> {
        self.check_names()?;
        let header = if self.labels.is_list() { &["prefix"][..] } else { &["prefix", "label"] };
        let rows = self.rules().map(|(addresses, label)| {
            let sign = if self.is_exception(label) { "!" } else { "" };
            (format!("{sign}{addresses}"), self.name(label))
        });
        Ok(quote::write_csv(out, header, rows)?)
    }

    /// Writes commands for `ip -batch`. A label is a gateway, a device, or an action that was read
    /// from `ip route`. The drop label, and the label `drop`, become `unreachable`.
    ///
    /// # Errors
    /// If a label is none of these, the table is one of patterns or has no labels, or writing fails.
    pub fn write_ip(&self, out: impl Write) -> Result<(), Error> {
        if self.patterns.is_some() || self.labels.is_list() {
            let problem = "routes need IP prefixes, each with a gateway or a device as its label";
            return Err(Error::Unsuitable(problem.into()));
        }
        let routes = self.rules().filter_map(|(addresses, label)| {
            let Addresses::Network(network) = addresses else { return None };
            let is_drop =
                self.labels.drop_label().map_or(self.name(label) == "drop", |drop| drop == label);
            Some((network, if is_drop { "unreachable" } else { self.name(label) }))
        });
        ip::write(out, routes, ip::Names::OrActions)
    }
}
