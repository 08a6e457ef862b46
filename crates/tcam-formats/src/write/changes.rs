//! The changes between two files of rules.

use std::io::Write;

use serde::Serialize;
use tcam_core::{BigUint, Change, IpChange, Rule, Table, Width};
use tcam_devices::internal::UpdateOrder;

use super::ip::{self, IpOptions};
use super::quote;
use crate::{Error, Label, Labels, Rules};

/// The fewest changes that turn the rules of one file into those of another, ready to be written.
///
/// Their order is that of [`Table::changes_to`], for IPv4 and then IPv6. Labels compare by their
/// names, and patterns of two widths as the same top bits.
///
/// ```
/// use tcam_formats::{RouteOptions, Rules, Source, Update};
///
/// let read = |text: &str| Rules::read(&Source::read("table", text.as_bytes())?, &RouteOptions::default());
/// let (old, new) = (read("10.0.0.0/8 a\n10.0.0.0/9 b")?, read("10.0.0.0/8 b")?);
///
/// let mut out = Vec::new();
/// Update::new(&old, &new)?.write_text(&mut out)?;
/// assert_eq!(out, b"+\t10.0.0.0/8\tb\n-\t10.0.0.0/9\n");
/// # Ok::<(), tcam_formats::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Update<'a> {
    files: [&'a Rules; 2],
    order: UpdateOrder,
    lines: Vec<Line<'a>>,
    peak: usize,
}

/// What a rule does with its addresses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect<'a> {
    /// In a list the name is empty.
    Label(&'a str),
    Exception,
}

impl<'a> Effect<'a> {
    fn of(label: Label, labels: &'a Labels) -> Self {
        match labels.exception() == Some(label) {
            true => Self::Exception,
            false => Self::Label(labels.name(label).unwrap_or_default()),
        }
    }
}

/// A change, with its prefix as text. One without an effect removes a rule.
#[derive(Debug, Clone)]
pub(super) struct Line<'a> {
    pub(super) prefix: String,
    pub(super) effect: Option<Effect<'a>>,
}

impl Line<'_> {
    pub(super) fn check(&self) -> Result<(), Error> {
        match self.effect {
            Some(Effect::Label(name)) if !name.is_empty() => quote::check_name(name),
            _ => Ok(()),
        }
    }

    pub(super) fn write(&self, out: &mut impl Write) -> Result<(), Error> {
        let prefix = quote::field(&self.prefix);
        Ok(match self.effect {
            None => writeln!(out, "-\t{prefix}"),
            Some(Effect::Exception) => writeln!(out, "+\t!{prefix}"),
            Some(Effect::Label("")) => writeln!(out, "+\t{prefix}"),
            Some(Effect::Label(name)) => writeln!(out, "+\t{prefix}\t{}", quote::field(name)),
        }?)
    }
}

impl<'a> Update<'a> {
    /// The changes from `old` to `new`.
    ///
    /// # Errors
    /// If only one of them has patterns, or only one has labels. An empty file goes with any.
    pub fn new(old: &'a Rules, new: &'a Rules) -> Result<Self, Error> {
        Self::in_order(old, new, UpdateOrder::SetsFirst)
    }

    /// The same changes for a device that is nearly full, in the order of [`Table::plan_update`].
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_low_peak(old: &'a Rules, new: &'a Rules) -> Result<Self, Error> {
        Self::in_order(old, new, UpdateOrder::LowPeak)
    }

    fn in_order(old: &'a Rules, new: &'a Rules, order: UpdateOrder) -> Result<Self, Error> {
        if !old.is_empty() && !new.is_empty() {
            if old.patterns().is_some() != new.patterns().is_some() {
                return Err(Error::Unsuitable(
                    "one table has bit patterns and the other IP addresses".into(),
                ));
            } else if old.labels().is_list() != new.labels().is_list() {
                return Err(Error::Unsuitable(
                    "one table has labels and the other has none".into(),
                ));
            }
        }
        let mut update = Self { files: [old, new], order, lines: Vec::new(), peak: 0 };
        match [old, new].iter().filter_map(|rules| Some(rules.patterns()?.width())).max() {
            Some(width) => update.compare_patterns(width),
            None => update.compare_networks(),
        }
        Ok(update)
    }

    fn compare_networks(&mut self) {
        let [old, new] = self.files.map(|rules| {
            rules.networks().clone().map_labels(|label| Effect::of(label, rules.labels()))
        });
        let changes = match self.order {
            UpdateOrder::SetsFirst => old.changes_to(&new),
            UpdateOrder::LowPeak => old.plan_update(&new).into_changes(),
        };
        let line = |change| {
            let (network, effect) = match change {
                IpChange::Set(network, effect) => (network, Some(effect)),
                IpChange::Remove(network) => (network, None),
            };
            (Line { prefix: network.to_string(), effect }, old.get(network).is_some())
        };
        self.record(old.len(), changes.into_iter().map(line));
    }

    fn compare_patterns(&mut self, width: Width<BigUint>) {
        let [old, new] = self
            .files
            .map(|rules| widen(rules, width).map_labels(|label| Effect::of(label, rules.labels())));
        let changes = match self.order {
            UpdateOrder::SetsFirst => old.changes_to(&new),
            UpdateOrder::LowPeak => old.plan_update(&new).map(|plan| plan.into_changes()),
        };
        let line = |change: Change<BigUint, Effect<'a>>| {
            let effect = if let Change::Set(rule) = &change { Some(rule.label) } else { None };
            (
                Line { prefix: change.prefix().to_string(), effect },
                old.get(change.prefix()).is_some(),
            )
        };
        self.record(old.len(), changes.expect("the widths are the same").into_iter().map(line));
    }

    /// Takes the changes to a table of `rules` rules, each with whether its prefix had a rule.
    fn record(&mut self, mut rules: usize, lines: impl Iterator<Item = (Line<'a>, bool)>) {
        self.peak = rules;
        for (line, had_rule) in lines {
            rules = rules + usize::from(line.effect.is_some()) - usize::from(had_rule);
            self.peak = self.peak.max(rules);
            self.lines.push(line);
        }
    }

    /// The most rules that the device holds before, between or after the changes.
    pub fn peak(&self) -> usize {
        self.peak
    }

    /// The same for the commands of [`write_ip`](Self::write_ip). It counts every route of the old
    /// file, and the temporary ones.
    ///
    /// # Errors
    /// As for [`write_ip`](Self::write_ip).
    pub fn ip_peak(&self, options: &IpOptions) -> Result<usize, Error> {
        Ok(ip::update(self.files[0], self.files[1], options, self.order)?.peak())
    }

    /// How many connected routes, and routes of another protocol, those commands remove, replace or
    /// beat.
    #[doc(hidden)]
    #[allow(clippy::missing_errors_doc, reason = "only the command uses it")]
    pub fn displaced_count(&self, options: &IpOptions) -> Result<usize, Error> {
        Ok(ip::update(self.files[0], self.files[1], options, self.order)?.displaced_count())
    }

    /// Writes `+<TAB>prefix<TAB>label` to set a rule, and `-<TAB>prefix` to remove one. In a list
    /// there is no label, and an exception has `!` before its prefix. Returns the number of lines.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<usize, Error> {
        self.lines.iter().try_for_each(Line::check)?;
        self.lines.iter().try_for_each(|line| line.write(&mut out))?;
        Ok(self.lines.len())
    }

    /// Writes `{"changes": [{"op": "set", "prefix": …, "label": …}, {"op": "remove", "prefix":
    /// …}]}`. Returns the number of changes.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<usize, Error> {
        #[derive(Serialize)]
        struct Item<'a> {
            op: &'a str,
            prefix: &'a str,
            #[serde(skip_serializing_if = "str::is_empty")]
            label: &'a str,
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            exception: bool,
        }
        let items = self.lines.iter().map(|Line { prefix, effect }| Item {
            op: if effect.is_some() { "set" } else { "remove" },
            prefix,
            label: if let Some(Effect::Label(name)) = effect { name } else { "" },
            exception: *effect == Some(Effect::Exception),
        });
        writeln!(out, "{{")?;
        quote::write_json_list(&mut out, "changes", items)?;
        writeln!(out, "\n}}")?;
        Ok(self.lines.len())
    }

    /// Writes commands for `ip -batch`, and returns how many routes they set or remove.
    ///
    /// A file of `ip route` has its own table, protocol and metrics, and may be the host's own
    /// listing: its backup routes are removed too, and its connected routes are left alone.
    ///
    /// # Errors
    /// As for [`RouteTables::write_ip`](crate::RouteTables::write_ip), and if the files and the
    /// options name different routing tables.
    pub fn write_ip(&self, out: impl Write, options: &IpOptions) -> Result<usize, Error> {
        let batch = ip::update(self.files[0], self.files[1], options, self.order)?;
        batch.write(out)?;
        Ok(batch.change_count())
    }
}

/// The patterns of a file, with wildcards at their ends up to `width`.
fn widen(rules: &Rules, width: Width<BigUint>) -> Table<BigUint, Label> {
    let patterns = rules.patterns().into_iter().flatten();
    let wider = patterns.map(|rule| Rule::new(rule.prefix.at_width(width), rule.label));
    Table::new(width, wider).expect("the rules are those of a table")
}
