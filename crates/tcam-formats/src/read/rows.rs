//! The rows of a table as they are collected, whatever their syntax.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use tcam_core::{BigUint, Prefix, Width};

use crate::error::{Problem, Warnings};
use crate::labels::Interner;
use crate::limits::WIDTH;
use crate::net::{Address, Family, Network};
use crate::{Label, LabelColumn, RouteOptions, Source};

pub(super) struct Row<A> {
    pub(super) first: A,
    pub(super) last: A,
    pub(super) label: Label,
    pub(super) line: u32,
}

/// The addresses of a row.
pub(super) enum Span {
    Network(Network),
    Range(Address, Address),
    Pattern(Prefix<BigUint>),
}

impl Span {
    /// Reads a network, a bare address, `first-last` or a bit pattern.
    pub(super) fn parse(text: &str) -> Result<Self, Problem> {
        if text.bytes().all(|symbol| b"01*".contains(&symbol)) {
            if text.len() > WIDTH as usize {
                return Err(format!("the pattern is over the limit of {WIDTH} bits"));
            }
            return text.parse().map(Self::Pattern).map_err(|error| error.to_string());
        }
        match text.split_once(['-', '–']).filter(|_| !text.contains('/')) {
            Some((first, last)) => {
                Ok(Self::Range(range_end(first.trim())?, range_end(last.trim())?))
            }
            None => Network::parse(text).map(Self::Network),
        }
    }
}

/// An end of a range: an address, or an IPv4 address as a decimal integer.
pub(super) fn range_end(text: &str) -> Result<Address, Problem> {
    if !super::list::is_digits(text) {
        return Address::require(text);
    }
    let value: u32 = text.parse().map_err(|_| {
        format!("{text} is above the last IPv4 address; write IPv6 addresses with colons")
    })?;
    Ok(Address { family: Family::V4, value: value.into() })
}

pub(super) struct Rows<'a> {
    pub(super) source: &'a Source,
    pub(super) label_column: LabelColumn,
    pub(super) ipv4: Vec<Row<u32>>,
    pub(super) ipv6: Vec<Row<u128>>,
    pub(super) patterns: Vec<Row<BigUint>>,
    /// The width of the patterns.
    pub(super) width: Option<Width<BigUint>>,
    /// The rank of each route that has one, by its line. The lowest wins.
    pub(super) ranks: FxHashMap<u32, u64>,
    pub(super) labels: Interner<'a>,
    /// The first line, and whether it has a label: all rows do, or none.
    pub(super) first_label: Option<(u32, bool)>,
    pub(super) warnings: Warnings,
}

impl<'a> Rows<'a> {
    pub(super) fn new(source: &'a Source, options: &RouteOptions) -> Self {
        Self {
            source,
            label_column: options.label_column,
            ipv4: Vec::new(),
            ipv6: Vec::new(),
            patterns: Vec::new(),
            width: None,
            ranks: FxHashMap::default(),
            labels: Interner::default(),
            first_label: None,
            warnings: source.warnings(),
        }
    }

    pub(super) fn warn(&mut self, line: u32, message: &'static str) {
        self.warnings.at(|| self.source.place(line), message);
    }

    /// Adds a row. An empty label is none.
    pub(super) fn push(
        &mut self,
        line: u32,
        span: Span,
        label: Cow<'a, str>,
    ) -> Result<(), Problem> {
        let label = if self.label_column == LabelColumn::Ignore { "".into() } else { label };
        match (*self.first_label.get_or_insert((line, !label.is_empty())), label.is_empty()) {
            ((first, true), true) => {
                return Err(format!(
                    "the row has no label, but line {first} has; add one, or use --label-column or --no-labels"
                ));
            }
            ((first, false), false) => {
                return Err(format!(
                    "the row has a label, but line {first} has none; add one, or use --label-column or --no-labels"
                ));
            }
            _ => {}
        }
        let label = self.labels.intern(label);
        match span {
            Span::Network(network) => {
                if network.has_host_bits() {
                    self.warn(
                        line,
                        "the address has bits set past its prefix length, which are ignored",
                    );
                }
                let Address { family, value } = network.address;
                self.push_addresses(
                    family,
                    value & !network.host_mask(),
                    value | network.host_mask(),
                    label,
                    line,
                );
            }
            Span::Range(first, last) if first.family != last.family => {
                return Err("the range has one IPv4 end and one IPv6 end".into());
            }
            Span::Range(first, last) if last.value < first.value => {
                return Err(format!(
                    "the range from {first} to {last} ends before it starts; write both addresses in full, the lower first"
                ));
            }
            Span::Range(first, last) => {
                self.push_addresses(first.family, first.value, last.value, label, line)
            }
            Span::Pattern(prefix) => {
                let width = *self.width.get_or_insert(prefix.width());
                if width != prefix.width() {
                    return Err(format!(
                        "the pattern has {} bits, but others have {width}",
                        prefix.width()
                    ));
                }
                self.patterns.push(Row { first: prefix.first(), last: prefix.last(), label, line });
            }
        }
        if self.width.is_some() && self.ipv4.len() + self.ipv6.len() > 0 {
            return Err(
                "the file mixes bit patterns and IP addresses; keep them in separate files".into(),
            );
        }
        Ok(())
    }

    fn push_addresses(&mut self, family: Family, first: u128, last: u128, label: Label, line: u32) {
        match family {
            Family::V4 => {
                self.ipv4.push(Row { first: first as u32, last: last as u32, label, line })
            }
            Family::V6 => self.ipv6.push(Row { first, last, label, line }),
        }
    }
}
