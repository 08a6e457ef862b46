//! The public type for the prefixes of a routing table or a list.

use std::io::{self, Write};

use ipnet::IpNet;
use tcam_core::{BigUint, IpTable, Rule, Table, Width, Word};
use tcam_devices::linux::Batch;
use tcam_devices::{ipset, nft};

use super::lines::Lines;
use super::listing::{Format, Listing, Row, Rows};
use super::{digits, ip};
use crate::route::Host;
use crate::{Block, Error, IpOptions, Label, Labels, Routes};

/// The tables of one file, ready to be written: IPv4, then IPv6, each in address order.
///
/// [`Routes::read`](crate::Routes::read) reads its text, CSV, JSON and `ip` commands back.
#[derive(Debug, Clone, Copy)]
pub struct RouteTables<'a> {
    ipv4: &'a Table<u32, Label>,
    ipv6: &'a Table<u128, Label>,
    patterns: Option<&'a Table<BigUint, Label>>,
    pub(super) labels: &'a Labels,
    host: Option<&'a Host>,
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
        if (ipv4.width(), ipv6.width()) != (Width::IPV4, Width::IPV6) {
            return Err(Error::Unsuitable("IP tables must be 32 and 128 bits wide".into()));
        }
        let mut used = ipv4
            .iter()
            .map(|rule| rule.label)
            .chain(ipv6.iter().map(|rule| rule.label))
            .chain(patterns.into_iter().flatten().map(|rule| rule.label));
        if used.any(|label| label.index() >= labels.len()) {
            return Err(Error::Unsuitable("a table has a label of another file".into()));
        }
        Ok(Self { ipv4, ipv6, patterns, labels, host: None })
    }

    /// The IP tables for the host whose `routes` were read, with the labels of those.
    ///
    /// Where a table has one of the host's [fixed rules](Routes::fixed_ipv4), its `ip` commands
    /// give that prefix the routes that the host had, with their metrics.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn for_host(
        ipv4: &'a Table<u32, Label>,
        ipv6: &'a Table<u128, Label>,
        routes: &'a Routes,
    ) -> Result<Self, Error> {
        Ok(Self { host: Some(&routes.host), ..Self::new(ipv4, ipv6, None, routes.labels())? })
    }

    /// Writes one `prefix<TAB>label` line for each rule. In a list, it writes only the prefix, with
    /// `!` before an exception.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Prefixes(*self).write(&mut out, Format::Text)
    }

    /// Writes `{"rules": [{"prefix": …, "label": …}]}`. In a list, a rule has no label, and an
    /// exception has `"exception": true`. A pattern also has the `value`, `mask` and `priority` of
    /// [`write_masks`](Self::write_masks).
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Prefixes(*self).write(&mut out, Format::Json)
    }

    /// Writes CSV with the columns `prefix` and, if there are labels, `label`.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Prefixes(*self).write(&mut out, Format::Csv)
    }

    /// Writes one `priority<TAB>0xvalue/0xmask<TAB>label` line for each rule, highest priority
    /// first. In a list the label is `match`, or for an exception the drop label.
    ///
    /// # Errors
    /// If there are rules of both IP families, which a value and a mask cannot tell apart. Also if
    /// a label would not read back as it is, the drop label of a list is `match`, or writing fails.
    pub fn write_masks(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Prefixes(*self).write(&mut out, Format::Masks)
    }

    /// Writes commands for `ip -batch`, which remove no route. A label is a gateway, a device,
    /// `gateway%device`, or an action that was read from `ip route`. The drop label, and the label
    /// `drop`, become `unreachable`.
    ///
    /// # Errors
    /// If a label is none of these, the table is one of patterns or has no labels, or writing
    /// fails.
    pub fn write_ip(&self, out: impl Write) -> Result<(), Error> {
        self.write_ip_with(out, &IpOptions::default())
    }

    /// Like [`write_ip`](Self::write_ip), for a routing table, a protocol and a metric.
    ///
    /// # Errors
    /// As for [`write_ip`](Self::write_ip), and if a name in the options is not one plain word.
    pub fn write_ip_with(&self, out: impl Write, options: &IpOptions) -> Result<(), Error> {
        Ok(self.batch(options)?.write(out)?)
    }

    /// Writes a list for `ipset restore`, as the `hash:net` sets `NAME-v4` and `NAME-v6`, with
    /// exceptions as `nomatch`. See [`ipset::write`].
    ///
    /// # Errors
    /// If the table has labels or patterns, `name` is not up to 24 letters, digits, `_`, `.` and
    /// `-`, or writing fails.
    pub fn write_ipset(&self, out: impl Write, name: &str) -> Result<(), Error> {
        Ok(ipset::write(out, name, &self.set()?)?)
    }

    /// Writes a list for `nft -f`, as the sets `NAME-v4` and `NAME-v6` of `table`. See
    /// [`nft::write`].
    ///
    /// # Errors
    /// If the table has labels or patterns, nftables would not take a name, or writing fails.
    pub fn write_nft(&self, out: impl Write, table: &str, name: &str) -> Result<(), Error> {
        Ok(nft::write(out, table, name, &self.set()?)?)
    }

    /// The rules of each family, in address order or else with the longest first.
    pub(super) fn rows(self, are_longest_first: bool) -> Rows<'a> {
        let ipv4 = self.rows_of(self.ipv4, Some(Block::IPV4), are_longest_first);
        let ipv6 = self.rows_of(self.ipv6, Some(Block::IPV6), are_longest_first);
        Box::new(ipv4.chain(ipv6).chain(self.pattern_rows(are_longest_first)))
    }

    pub(super) fn pattern_rows(self, are_longest_first: bool) -> Rows<'a> {
        match self.patterns {
            Some(patterns) => self.rows_of(patterns, None, are_longest_first),
            None => Box::new(std::iter::empty()),
        }
    }

    fn rows_of<A: Word>(
        self,
        table: &'a Table<A, Label>,
        family: Option<Block>,
        are_longest_first: bool,
    ) -> Rows<'a> {
        let row = move |rule: &Rule<A, Label>| {
            let entry = rule.prefix.entry(self.labels.name(rule.label).unwrap_or_default());
            let is_exception = self.labels.exception() == Some(rule.label);
            Row { is_exception, ..Row::new(entry, table.width(), family) }
        };
        match are_longest_first {
            true => Box::new(table.first_match_order().map(row)),
            false => Box::new(table.iter().map(row)),
        }
    }

    /// Writes the IP rules as text. A full table is written on all cores, and without its rows.
    pub(super) fn write_networks(self, out: &mut dyn Write) -> io::Result<()> {
        let lines = Lines::new(self.labels);
        lines.write(out, self.ipv4.rules(), digits::append_ipv4)?;
        lines.write(out, self.ipv6.rules(), digits::append_ipv6)
    }

    pub(super) fn batch(&self, options: &IpOptions) -> Result<Batch<'a>, Error> {
        if self.patterns.is_some() || self.labels.is_list() {
            return Err(ip::needs_routes());
        }
        let route = |network: IpNet, label| (network, self.labels.route_name(label));
        let ipv4 =
            self.ipv4.iter().map(|rule| route(Block::IPV4.network(&rule.prefix), rule.label));
        let ipv6 =
            self.ipv6.iter().map(|rule| route(Block::IPV6.network(&rule.prefix), rule.label));
        ip::load(ipv4.chain(ipv6), self.host, self.labels, options)
    }

    /// The rules, each with whether its addresses are listed.
    fn set(&self) -> Result<IpTable<bool>, Error> {
        let rules = IpTable::from_families(self.ipv4.clone(), self.ipv6.clone())
            .expect("the widths have been checked");
        if self.patterns.is_some() || !self.labels.is_list() && !rules.is_empty() {
            return Err(Error::Unsuitable("a set holds IP addresses without labels".into()));
        }
        Ok(rules.map_labels(|label| self.labels.exception() != Some(label)))
    }
}
