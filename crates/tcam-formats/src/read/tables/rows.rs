//! The rows of a chunk as they are collected, whatever their form.

use std::borrow::Cow;
use std::net::IpAddr;

use tcam_core::{BigUint, Width};
use tcam_devices::internal::Rank;
use tcam_masks::Pattern;

use super::further::Further;
use super::reading::LabelSource;
use super::span::Span;
use crate::labels::Interner;
use crate::limits::LINES;
use crate::net::Family;
use crate::problem::{ErrorKind, Problem};
use crate::read::account::Subject;
use crate::warning::{Doubt, Warnings};
use crate::{Error, Label, Remedy, Source};

pub(in crate::read) const HOST_BITS: Doubt =
    Doubt("the address has bits set past its prefix length, which are ignored", &[]);

/// The fewest rows that are worth a thread.
pub(super) const ROWS_PER_TASK: usize = 1 << 15;

#[derive(Debug, Clone)]
pub(super) struct Row<A> {
    pub(super) first: A,
    pub(super) last: A,
    pub(super) label: Label,
    /// Its offset in the text of all files, back to back.
    pub(super) origin: u32,
}

impl<A: PartialEq> Row<A> {
    #[inline]
    pub(super) fn has_same_addresses(&self, other: &Self) -> bool {
        self.first == other.first && self.last == other.last
    }
}

/// A row that only a ternary list can have.
#[derive(Debug, Clone)]
pub(super) struct TernaryRow {
    /// The family of its addresses, unless it has values.
    pub(super) family: Option<Family>,
    pub(super) pattern: Pattern<BigUint>,
    pub(super) label: Label,
    pub(super) origin: u32,
}

/// The ranks of rows by their origins, each kept only where it changes.
#[derive(Debug, Default)]
pub(super) struct Ranks(Vec<(u32, Rank)>);

impl Ranks {
    #[inline]
    pub(super) fn set_from(&mut self, origin: u32, rank: Rank) {
        if self.0.last().map_or(Rank::default(), |last| last.1) != rank {
            self.0.push((origin, rank));
        }
    }

    pub(super) fn of(&self, origin: u32) -> Rank {
        let earlier = &self.0[..self.0.partition_point(|change| change.0 <= origin)];
        earlier.last().map_or(Rank::default(), |last| last.1)
    }

    pub(super) fn has_connected(&self) -> bool {
        self.0.iter().any(|(_, rank)| rank.is_connected && !rank.is_untouchable)
    }

    /// Adds the ranks of the rows from `origin` on.
    pub(super) fn append(&mut self, origin: u32, later: Self) {
        self.set_from(origin, Rank::default());
        self.0.extend(later.0);
    }
}

pub(super) struct Rows<'a> {
    pub(super) source: &'a Source,
    /// The origin of the file's first byte.
    pub(super) base: u32,
    pub(super) labels: LabelSource,
    pub(super) names: Interner<'a>,
    pub(super) ipv4: Vec<Row<u32>>,
    pub(super) ipv6: Vec<Row<u128>>,
    pub(super) patterns: Vec<(Width<BigUint>, Row<BigUint>)>,
    pub(super) ternary: Vec<TernaryRow>,
    pub(super) ranks: Ranks,
    pub(super) warnings: Warnings,
    /// The name of the first row's label.
    pub(super) example: Option<Cow<'a, str>>,
    /// The first address or number that is passed over without a warning.
    pub(super) passed_over: Option<String>,
    /// How many rows are passed over because they have no addresses.
    pub(super) skipped: usize,
    pub(super) further: Further<'a>,
    /// The label with the empty name, once a row has it.
    unnamed: Option<Label>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(source: &'a Source, base: u32, labels: LabelSource) -> Self {
        Self {
            source,
            base,
            labels,
            names: Interner::default(),
            ipv4: Vec::new(),
            ipv6: Vec::new(),
            patterns: Vec::new(),
            ternary: Vec::new(),
            ranks: Ranks::default(),
            warnings: Warnings::default(),
            example: None,
            passed_over: None,
            skipped: 0,
            further: Further::default(),
            unnamed: None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.ipv4.len() + self.ipv6.len() + self.patterns.len() + self.ternary.len()
    }

    /// For the forms in which the limit on lines does not bound the rows.
    #[inline]
    pub(super) fn check_room(&self) -> Result<(), Error> {
        if self.len() <= LINES {
            Ok(())
        } else {
            Err(Error::limit(self.source.name(), LINES, "rules"))
        }
    }

    pub(super) fn warn(&mut self, at: usize, doubt: Doubt) {
        self.warnings.at(|| self.source.place(at), doubt);
    }

    pub(super) fn warn_offering(&mut self, at: usize, doubt: Doubt, remedy: Option<Remedy>) {
        self.warnings.offering(|| self.source.place(at), doubt, remedy);
    }

    /// Accounts for a part of the file that is not read.
    pub(super) fn pass_over(&mut self, text: &str) {
        Subject::Addresses.check(&mut self.warnings, self.source, text, None);
    }

    pub(super) fn error(&self, at: usize, problem: Problem) -> Error {
        self.source.place(at).error(problem)
    }

    #[inline]
    pub(super) fn origin(&self, at: usize) -> u32 {
        self.base + at as u32
    }

    /// The label of every row of a list.
    #[inline]
    pub(super) fn unnamed(&mut self) -> Label {
        *self.unnamed.get_or_insert_with(|| self.names.intern("".into()))
    }

    /// The label of a row that has this name, or none if it is empty. All rows have one, or none
    /// has.
    #[inline(always)]
    pub(super) fn label(&mut self, name: Cow<'a, str>) -> Result<Label, Problem> {
        let text = match (self.labels, name.is_empty()) {
            (LabelSource::Ignored, _) | (LabelSource::Absent, true) => return Ok(self.unnamed()),
            (LabelSource::Absent, false) => "the row has a label, but the first has none",
            (_, true) => "the row has no label, but the first has one",
            (_, false) => {
                self.example.get_or_insert_with(|| name.clone());
                return Ok(self.names.intern(name));
            }
        };
        let text = format!("{text}; give every row a label, or none");
        Err(ErrorKind::Label.because(text).offering(Remedy::IgnoreLabels))
    }

    /// The mark of a row that takes addresses out of a list.
    pub(super) fn exception(&mut self) -> Result<Label, Problem> {
        if self.labels.is_present() {
            return Err(ErrorKind::Label.because("only a list without labels can have exceptions"));
        }
        self.unnamed();
        Ok(Label::EXCEPTION)
    }

    pub(super) fn push(&mut self, at: usize, span: Span, label: Label) {
        if matches!(span, Span::Network(network) if network != network.trunc()) {
            self.warn(at, HOST_BITS);
        }
        let origin = self.origin(at);
        match (span.ends(), span) {
            (Some((IpAddr::V4(first), IpAddr::V4(last))), _) => {
                self.ipv4.push(Row { first: first.into(), last: last.into(), label, origin })
            }
            (Some((IpAddr::V6(first), IpAddr::V6(last))), _) => {
                self.ipv6.push(Row { first: first.into(), last: last.into(), label, origin })
            }
            (_, Span::Values(width, range)) => {
                let row = Row { first: range.first(), last: range.last(), label, origin };
                self.patterns.push((width, row))
            }
            (_, Span::Ternary(family, pattern)) => {
                self.ternary.push(TernaryRow { family, pattern, label, origin })
            }
            _ => unreachable!("the ends of a span are of one family"),
        }
    }
}

/// Extends `all`, without a copy of the first part.
pub(super) fn append<T>(all: &mut Vec<T>, part: Vec<T>) {
    if all.is_empty() { *all = part } else { all.extend(part) }
}
