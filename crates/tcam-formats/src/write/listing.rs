//! The rules of any table as text, CSV, JSON and masks.

use std::io::{self, Write};

use csv::{QuoteStyle, WriterBuilder};
use serde::Serialize;
use tcam_core::internal::words::low_bits;
use tcam_core::{BigUint, TcamEntry, Width, Word};
use tcam_devices::internal::{check_label, hex};

use super::any_split::AnySplit;
use super::quote;
use crate::labels::MATCH;
use crate::spreadsheet::guard;
use crate::{Block, Error, Labels, MatchBits, RouteTables, TernaryRules};

/// The formats that hold every kind of rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are the values of the command's `--format`")]
pub enum Format {
    Text,
    Json,
    Csv,
    Masks,
}

/// Rules that are ready to be written.
#[derive(Debug, Clone, Copy)]
pub enum Listing<'a> {
    /// A split, and the bits of an address that its patterns match.
    Split(&'a AnySplit<'a>, MatchBits),
    /// The prefixes of each family.
    Prefixes(RouteTables<'a>),
    /// The ternary list of each family.
    Ternary(&'a TernaryRules),
}

/// One rule of any kind and any width.
pub(super) struct Row<'a> {
    /// Its label is a name, which is empty for the members of a list.
    pub(super) entry: TcamEntry<BigUint, &'a str>,
    pub(super) width: Width<BigUint>,
    /// A block of the rule's IP family, unless the rule is a bare pattern.
    pub(super) family: Option<Block>,
    pub(super) is_exception: bool,
}

pub(super) type Rows<'a> = Box<dyn Iterator<Item = Row<'a>> + 'a>;

#[derive(Default, Serialize)]
pub(super) struct JsonRule<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) pattern: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) prefix: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) target: Option<&'a str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub(super) label: &'a str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) exception: bool,
    #[serde(flatten)]
    pub(super) entry: Option<JsonEntry>,
}

#[derive(Serialize)]
pub(super) struct JsonEntry {
    value: String,
    mask: String,
    priority: u32,
}

impl<'a> Row<'a> {
    pub(super) fn new<A: Word>(
        entry: TcamEntry<A, &'a str>,
        width: Width<A>,
        family: Option<Block>,
    ) -> Self {
        let TcamEntry { value, mask, priority, label } = entry;
        let entry = TcamEntry { value: value.to_big(), mask: mask.to_big(), priority, label };
        let width = Width::new(width.bits()).expect("no word is wider");
        Self { entry, width, family, is_exception: false }
    }

    /// Its pattern or, in an IP family, its network or its address and mask.
    pub(super) fn addresses(&self) -> String {
        let TcamEntry { value, mask, .. } = &self.entry;
        match self.family {
            Some(family) => family.show(low_bits(value), low_bits(mask)),
            None => self.width.pattern(value, mask),
        }
    }

    fn sign(&self) -> &'static str {
        if self.is_exception { "!" } else { "" }
    }

    pub(super) fn json_entry(&self) -> JsonEntry {
        let TcamEntry { value, mask, priority, .. } = &self.entry;
        JsonEntry {
            value: hex(value, self.width),
            mask: hex(mask, self.width),
            priority: *priority,
        }
    }
}

impl<'a> Listing<'a> {
    /// Writes the rules, after checking every name.
    ///
    /// # Errors
    /// If the format cannot hold a name or tell the rules apart, or writing fails.
    pub fn write(self, out: &mut dyn Write, format: Format) -> Result<(), Error> {
        match (format, self) {
            (Format::Text, _) => self.write_text(out),
            (Format::Csv, _) => self.write_csv(out),
            (Format::Masks, _) => self.write_masks(out),
            (Format::Json, Self::Split(split, _)) => split.write_json(out),
            (Format::Json, _) => {
                writeln!(out, "{{")?;
                self.write_json_rules(out)?;
                Ok(writeln!(out, "\n}}")?)
            }
        }
    }

    /// The rules in the order of the file: prefixes by address, and others as they are tried.
    fn rows(self) -> Result<Rows<'a>, Error> {
        match self {
            Self::Split(split, bits) => split.rows(bits),
            Self::Prefixes(tables) => Ok(tables.rows(false)),
            Self::Ternary(rules) => rules.rows(),
        }
    }

    fn labels(self) -> Option<&'a Labels> {
        match self {
            Self::Split(..) => None,
            Self::Prefixes(tables) => Some(tables.labels),
            Self::Ternary(rules) => Some(rules.labels()),
        }
    }

    fn has_names(self) -> bool {
        !self.labels().is_some_and(Labels::is_list)
    }

    /// Refuses a name that text and CSV would not give back as it is.
    fn check_names(self) -> Result<(), Error> {
        if self.has_names() && !self.labels().is_some_and(Labels::are_words) {
            for row in self.rows()? {
                quote::check_name(row.entry.label)?;
            }
        }
        Ok(())
    }

    fn write_text(self, out: &mut dyn Write) -> Result<(), Error> {
        self.check_names()?;
        let rows = match self {
            Self::Prefixes(tables) => {
                tables.write_networks(out)?;
                tables.pattern_rows(false)
            }
            _ => self.rows()?,
        };
        for row in rows {
            write!(out, "{}{}", row.sign(), quote::field(&row.addresses()))?;
            if self.has_names() {
                write!(out, "\t{}", quote::field(row.entry.label))?;
            }
            writeln!(out)?;
        }
        match self {
            Self::Split(split, _) => split.write_shares(out),
            _ => Ok(()),
        }
    }

    fn write_csv(self, out: &mut dyn Write) -> Result<(), Error> {
        self.check_names()?;
        let header: &[&str] = match self {
            Self::Split(AnySplit { block: None, .. }, _) => &["pattern", "target"],
            Self::Split(..) => &["prefix", "target"],
            _ if self.has_names() => &["prefix", "label"],
            _ => &["prefix"],
        };
        let needs_quotes = |row: Row| {
            row.width.bits() == 0 && !row.is_exception
                || self.has_names() && quote::needs_quotes(row.entry.label)
        };
        let style =
            if self.rows()?.any(needs_quotes) { QuoteStyle::Always } else { QuoteStyle::Necessary };
        let mut csv = WriterBuilder::new().quote_style(style).from_writer(out);
        let keep_kind = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        };
        csv.write_record(header).map_err(keep_kind)?;
        for row in self.rows()? {
            let mut addresses = row.addresses();
            addresses.insert_str(0, row.sign());
            let fields = [&addresses, &*guard(row.entry.label)];
            csv.write_record(&fields[..header.len()]).map_err(keep_kind)?;
        }
        Ok(csv.flush()?)
    }

    /// Writes the key `rules` of a table's JSON, with its list.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json_rules(self, out: &mut dyn Write) -> Result<(), Error> {
        // A network's length is its priority, so it needs no entry beside it.
        let is_ternary = matches!(self, Self::Ternary(_));
        let rules = self.rows()?.map(|row| JsonRule {
            prefix: Some(row.addresses()),
            label: if row.is_exception { "" } else { row.entry.label },
            exception: row.is_exception,
            entry: (is_ternary || row.family.is_none()).then(|| row.json_entry()),
            ..JsonRule::default()
        });
        Ok(quote::write_json_list(out, "rules", rules)?)
    }

    fn write_masks(self, out: &mut dyn Write) -> Result<(), Error> {
        let rows = || match self {
            Self::Prefixes(tables) => Ok(tables.rows(true)),
            _ => self.rows(),
        };
        let first = rows()?.next().map(|row| (row.family, row.width));
        if rows()?.any(|row| Some((row.family, row.width)) != first) {
            return Err(Error::Unsuitable(
                "a value and a mask do not show their IP family, and this table has both; \
                 exclude ::/0 to get the IPv4 rules, and 0.0.0.0/0 to get the IPv6 ones"
                    .into(),
            ));
        } else if self.labels().and_then(|labels| labels.name(labels.exception()?)) == Some(MATCH) {
            let problem = "cannot be the drop label, as the list's own entries have that label";
            return Err(Error::Name { name: MATCH.into(), problem });
        }
        let Some((_, width)) = first else { return Ok(()) };

        let name = |row: &Row<'a>| match self.has_names() || row.is_exception {
            true => row.entry.label,
            false => MATCH,
        };
        for row in rows()? {
            check_label(name(&row))?;
            quote::check_name(name(&row))?;
        }
        let entries = rows()?.map(|row| {
            let name = quote::field(name(&row));
            row.entry.map_label(|_| name)
        });
        Ok(tcam_devices::masks::write(out, width, entries)?)
    }
}
