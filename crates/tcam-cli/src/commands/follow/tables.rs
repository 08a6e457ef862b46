//! The table that `follow` keeps, of IP prefixes or of bit patterns.

use std::cmp::Reverse;
use std::io::Write;
use std::rc::Rc;

use anyhow::Result;
use tcam_core::{BigUint, Change, IpChange, IpTable};
use tcam_formats::{AnyPrefix, Error, IpOptions, Label, Labels, RouteTables, Routes, Rules};
use tcam_ortc::{Holes, Incremental, IpIncremental};

pub type Name = Rc<str>;
/// A change sets a label or, without one, removes a rule.
pub type AnyChange = (AnyPrefix, Option<Name>);

pub enum Tables {
    Networks(Box<IpIncremental<Name>>),
    Patterns(Box<Incremental<BigUint, Name>>),
}

fn names(labels: &Labels) -> impl Fn(Label) -> Name {
    |label| labels.name(label).unwrap_or_default().into()
}

impl Tables {
    pub fn new(rules: &Rules, host: Option<&Routes>, holes: Holes<Name>) -> Result<Self> {
        if let Some(patterns) = rules.patterns() {
            let source = patterns.clone().map_labels(names(rules.labels()));
            return Ok(Self::Patterns(Incremental::new(&source, holes).into()));
        }
        let source = rules.networks().clone().map_labels(names(rules.labels()));
        let fixed = match host {
            Some(host) => host.fixed_rules().map_labels(names(host.labels())),
            None => IpTable::default(),
        };
        Ok(Self::Networks(IpIncremental::keeping(&source, holes, &fixed)?.into()))
    }

    pub fn rule_count(&self) -> usize {
        match self {
            Self::Networks(table) => table.rule_count(),
            Self::Patterns(table) => table.rule_count(),
        }
    }

    /// The changes that load the table: each family from its longest prefix to its shortest.
    pub fn all_rules(&self) -> Vec<AnyChange> {
        match self {
            Self::Networks(table) => {
                IpTable::default().changes_to(&table.table()).into_iter().map(of_network).collect()
            }
            Self::Patterns(table) => {
                let mut rules = Vec::from_iter(table.table());
                rules.sort_by_key(|rule| Reverse(rule.prefix.length()));
                rules.into_iter().map(|rule| of_pattern(Change::Set(rule))).collect()
            }
        }
    }

    /// Writes what `tcam compress --format ip` does.
    pub fn write_routes(
        &self,
        out: &mut impl Write,
        host: &Routes,
        options: &IpOptions,
    ) -> Result<(), Error> {
        let Self::Networks(table) = self else {
            return Err(Error::Unsuitable("bit patterns are no routes".into()));
        };
        let number = |name: Name| host.labels().find(&name).expect("no update has come yet");
        let table = table.table().map_labels(number);
        RouteTables::for_host(table.ipv4(), table.ipv6(), host)?.write_ip_with(out, options)
    }

    pub fn update(
        &mut self,
        prefix: AnyPrefix,
        label: Option<Name>,
    ) -> Result<Vec<AnyChange>, String> {
        match (self, prefix) {
            (Self::Networks(table), AnyPrefix::Network(network)) => {
                let changes = match label {
                    Some(label) => table.insert(network, label),
                    None => table.remove(network),
                };
                Ok(changes.map_err(explain)?.into_iter().map(of_network).collect())
            }
            (Self::Patterns(table), AnyPrefix::Pattern(pattern)) => {
                let changes = match label {
                    Some(label) => table.insert(pattern, label),
                    None => table.remove(&pattern),
                };
                Ok(changes.map_err(explain)?.into_iter().map(of_pattern).collect())
            }
            (Self::Networks(_), _) => Err("this is a bit pattern, and the table has none".into()),
            (Self::Patterns(_), _) => {
                Err("this is an IP prefix, and the table has bit patterns".into())
            }
        }
    }
}

fn explain(error: tcam_ortc::Error) -> String {
    match error {
        tcam_ortc::Error::FixedPrefix { .. } => "this route is connected or leads to a gateway, and must stay; start again from the new table".into(),
        other => other.to_string(),
    }
}

fn of_network(change: IpChange<Name>) -> AnyChange {
    match change {
        IpChange::Set(network, label) => (AnyPrefix::Network(network), Some(label)),
        IpChange::Remove(network) => (AnyPrefix::Network(network), None),
    }
}

fn of_pattern(change: Change<BigUint, Name>) -> AnyChange {
    match change {
        Change::Set(rule) => (AnyPrefix::Pattern(rule.prefix), Some(rule.label)),
        Change::Remove(prefix) => (AnyPrefix::Pattern(prefix), None),
    }
}
