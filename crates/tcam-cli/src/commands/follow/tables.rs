//! The tables that `follow` keeps, one for each family.

use std::io::Write;
use std::rc::Rc;

use anyhow::Result;
use tcam_core::{BigUint, Change, Prefix, Table, Word};
use tcam_formats::{AnyPrefix, Error, IpOptions, Label, Labels, RouteTables, Routes, Rules};
use tcam_ortc::{Holes, Incremental};

pub type Name = Rc<str>;
/// A change sets a label or, without one, removes a rule.
pub type AnyChange = (AnyPrefix, Option<Name>);

pub struct Tables {
    ipv4: Incremental<u32, Name>,
    ipv6: Incremental<u128, Name>,
    patterns: Option<Incremental<BigUint, Name>>,
}

impl Tables {
    pub fn new(rules: &Rules, host: Option<&Routes>, holes: Holes<Name>) -> Result<Self> {
        fn named<A: Word>(table: Table<A, Label>, labels: &Labels) -> Table<A, Name> {
            table.map_labels(|label| labels.name(label).unwrap_or_default().into())
        }
        let (ipv4, ipv6) = (
            named(rules.ipv4().clone(), rules.labels()),
            named(rules.ipv6().clone(), rules.labels()),
        );
        let patterns = rules
            .patterns()
            .map(|table| Incremental::new(&named(table.clone(), rules.labels()), holes.clone()));
        Ok(match host {
            None => Self {
                ipv4: Incremental::new(&ipv4, holes.clone()),
                ipv6: Incremental::new(&ipv6, holes),
                patterns,
            },
            Some(host) => Self {
                ipv4: Incremental::keeping(
                    &ipv4,
                    holes.clone(),
                    &named(host.fixed_ipv4(), host.labels()),
                )?,
                ipv6: Incremental::keeping(&ipv6, holes, &named(host.fixed_ipv6(), host.labels()))?,
                patterns,
            },
        })
    }

    pub fn rule_count(&self) -> usize {
        self.ipv4.rule_count()
            + self.ipv6.rule_count()
            + self.patterns.as_ref().map_or(0, Incremental::rule_count)
    }

    /// The changes that load the tables.
    pub fn all_rules(&self) -> Vec<AnyChange> {
        fn load<A: Word>(
            table: &Incremental<A, Name>,
            family: fn(Prefix<A>) -> AnyPrefix,
        ) -> Vec<AnyChange> {
            let table = table.table();
            table
                .first_match_order()
                .map(|rule| (family(rule.prefix.clone()), Some(rule.label.clone())))
                .collect()
        }
        let mut changes = load(&self.ipv4, AnyPrefix::Ipv4);
        changes.extend(load(&self.ipv6, AnyPrefix::Ipv6));
        changes.extend(self.patterns.iter().flat_map(|table| load(table, AnyPrefix::Pattern)));
        changes
    }

    /// Writes what `tcam compress --format ip` does.
    pub fn write_routes(
        &self,
        out: &mut impl Write,
        host: &Routes,
        options: &IpOptions,
    ) -> Result<(), Error> {
        let number = |name: Name| host.labels().find(&name).expect("no update has come yet");
        let (ipv4, ipv6) =
            (self.ipv4.table().map_labels(number), self.ipv6.table().map_labels(number));
        match self.patterns.as_ref().map(|table| table.table().map_labels(number)) {
            None => RouteTables::for_host(&ipv4, &ipv6, host)?.write_ip_with(out, options),
            Some(patterns) => RouteTables::new(&ipv4, &ipv6, Some(&patterns), host.labels())?
                .write_ip_with(out, options),
        }
    }

    pub fn update(
        &mut self,
        prefix: AnyPrefix,
        label: Option<Name>,
    ) -> Result<Vec<AnyChange>, String> {
        match (prefix, &mut self.patterns) {
            (AnyPrefix::Ipv4(prefix), None) => {
                update(&mut self.ipv4, prefix, label, AnyPrefix::Ipv4)
            }
            (AnyPrefix::Ipv6(prefix), None) => {
                update(&mut self.ipv6, prefix, label, AnyPrefix::Ipv6)
            }
            (AnyPrefix::Pattern(prefix), Some(table)) => {
                update(table, prefix, label, AnyPrefix::Pattern)
            }
            (AnyPrefix::Pattern(_), None) => {
                Err("this is a bit pattern, and the table has none".into())
            }
            (_, Some(_)) => Err("this is an IP prefix, and the table has bit patterns".into()),
        }
    }
}

fn update<A: Word>(
    table: &mut Incremental<A, Name>,
    prefix: Prefix<A>,
    label: Option<Name>,
    family: fn(Prefix<A>) -> AnyPrefix,
) -> Result<Vec<AnyChange>, String> {
    let outcome = match label {
        Some(label) => table.insert(prefix, label),
        None => table.remove(&prefix),
    };
    let changes = outcome.map_err(|error| match error {
        tcam_ortc::Error::FixedPrefix { .. } => "this route is connected or leads to a gateway, and must stay; start again from the new table".into(),
        other => other.to_string(),
    })?;
    let any = |change| match change {
        Change::Set(rule) => (family(rule.prefix), Some(rule.label)),
        Change::Remove(prefix) => (family(prefix), None),
    };
    Ok(changes.into_iter().map(any).collect())
}
