//! The changes between two files of rules.

use std::io::Write;

use serde::Serialize;
use tcam_core::{BigUint, Change, Prefix, Rule, Table, Width, Word};

use super::ip::{self, IpOptions};
use super::quote;
use crate::{Block, Error, Label, Labels, Rules};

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
    lines: Vec<Line<'a>>,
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
        let mut update = Self { files: [old, new], lines: Vec::new() };
        update.compare([old.ipv4(), new.ipv4()], |prefix| Block::IPV4.network(prefix).to_string());
        update.compare([old.ipv6(), new.ipv6()], |prefix| Block::IPV6.network(prefix).to_string());
        if let Some(width) =
            [old, new].iter().filter_map(|rules| Some(rules.patterns()?.width())).max()
        {
            update.compare([&widen(old, width), &widen(new, width)], ToString::to_string);
        }
        Ok(update)
    }

    fn compare<A: Word>(
        &mut self,
        tables: [&Table<A, Label>; 2],
        show: impl Fn(&Prefix<A>) -> String,
    ) {
        let [old, new] = [0, 1].map(|side| {
            tables[side].clone().map_labels(|label| Effect::of(label, self.files[side].labels()))
        });
        for change in old.changes_to(&new).expect("the widths are the same") {
            let effect = if let Change::Set(rule) = &change { Some(rule.label) } else { None };
            self.lines.push(Line { prefix: show(change.prefix()), effect });
        }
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

    /// Writes `{"changes": [{"op": "set", "prefix": …, "label": …}, {"op": "remove", "prefix": …}]}`.
    /// Returns the number of changes.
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
        if self.files.iter().any(|rules| rules.patterns().is_some() || rules.labels().is_list()) {
            return Err(ip::needs_routes());
        }
        let batch = ip::update(self.files[0], self.files[1], options)?;
        batch.write(out)?;
        Ok(batch.len())
    }
}

/// The patterns of a file, with wildcards at their ends up to `width`.
fn widen(rules: &Rules, width: Width<BigUint>) -> Table<BigUint, Label> {
    let patterns = rules.patterns().into_iter().flatten();
    let wider = patterns.map(|rule| Rule::new(rule.prefix.at_width(width), rule.label));
    Table::new(width, wider).expect("the rules are those of a table")
}
