//! The table that `follow` keeps, of IP prefixes or of bit patterns.

use std::io::Write;
use std::rc::Rc;

use anyhow::Result;
use tcam_core::{BigUint, Change, IpChange, IpTable, Table};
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

    /// The changes that turn the `loaded` rules, or none, into the table.
    pub fn changes_from(
        &self,
        loaded: Option<&Rules>,
        is_list: bool,
    ) -> Result<Vec<AnyChange>, Error> {
        let unlike = |text: &str| {
            Error::Unsuitable(format!("the table and the loaded rules differ: {text}"))
        };
        let loaded =
            loaded.filter(|rules| !rules.networks().is_empty() || rules.patterns().is_some());
        if loaded.is_some_and(|rules| rules.labels().is_list() != is_list) && self.rule_count() > 0
        {
            return Err(unlike("only one has labels"));
        } else if loaded
            .is_some_and(|rules| rules.patterns().is_some() != matches!(self, Self::Patterns(_)))
        {
            return Err(unlike("only one has bit patterns"));
        }
        match self {
            Self::Networks(table) => {
                let old =
                    loaded.map(|rules| rules.networks().clone().map_labels(names(rules.labels())));
                Ok(old
                    .unwrap_or_default()
                    .changes_to(&table.table())
                    .into_iter()
                    .map(of_network)
                    .collect())
            }
            Self::Patterns(table) => {
                let new = table.table();
                let old = loaded.and_then(|rules| {
                    Some(rules.patterns()?.clone().map_labels(names(rules.labels())))
                });
                let old =
                    old.unwrap_or_else(|| Table::new(new.width(), []).expect("it has no rules"));
                let changes = old.changes_to(&new).map_err(|error| unlike(&error.to_string()))?;
                Ok(changes.into_iter().map(of_pattern).collect())
            }
        }
    }

    /// Writes the commands that lead to the table, and returns how many `loaded` routes are foreign.
    pub fn write_routes(
        &self,
        out: &mut impl Write,
        host: &Routes,
        options: &IpOptions,
        source: &Rules,
        loaded: Option<&Rules>,
    ) -> Result<usize, Error> {
        let Self::Networks(table) = self else {
            return Err(Error::Unsuitable("bit patterns are no routes".into()));
        };
        let number = |name: Name| host.labels().find(&name).expect("no update has come yet");
        let table = table.table().map_labels(number);
        RouteTables::for_host(table.ipv4(), table.ipv6(), host)?
            .write_ip_start(out, options, source, loaded)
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
