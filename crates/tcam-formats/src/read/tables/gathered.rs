//! The rows of one or more files, sorted and under one set of labels.

use ipnet::IpNet;
use tcam_core::internal::SharedSort;
use tcam_core::{BigUint, RangeMap, Width, Word};

use super::file::File;
use super::merged::Merged;
use super::options::{OnConflict, RouteOptions};
use super::overlap::{self, Context, Fault};
use super::reading::Reading;
use super::rows::{ROWS_PER_TASK, Ranks, Row, TernaryRow};
use crate::limits::{NESTING, WIDTH};
use crate::route::{Placement, Route};
use crate::warning::{Doubt, Warnings};
use crate::{Error, ErrorKind, Label, Labels, Place, Remedy, Source, threads};

const IS_DROP_LABEL: Doubt =
    Doubt("this label is the drop label, so its addresses count as holes", &[Remedy::DropLabel]);

const ONLY_EXCEPTIONS: Doubt = Doubt(
    "every row is an exception, so nothing is matched; add the wider row that they are exceptions to",
    &[],
);

pub(super) struct Gathered<'a> {
    files: Vec<File<'a>>,
    on_conflict: OnConflict,
    /// Whether a table with labels may have exceptions too.
    has_holes: bool,
    pub(super) ipv4: Vec<Row<u32>>,
    pub(super) ipv6: Vec<Row<u128>>,
    pub(super) patterns: Option<(Width<BigUint>, Vec<Row<BigUint>>)>,
    pub(super) ternary: Vec<TernaryRow>,
    pub(super) ranks: Ranks,
    pub(super) labels: Labels,
    pub(super) warnings: Warnings,
}

impl<'a> Gathered<'a> {
    pub(super) fn read(
        sources: impl IntoIterator<Item = &'a Source>,
        options: &'a RouteOptions,
    ) -> Result<Self, Error> {
        if options.width.is_some_and(|bits| bits > WIDTH) {
            return Err(Error::limit("the width", WIDTH as usize, "bits"));
        }
        let mut files = Vec::new();
        let mut base = 0u32;
        for source in sources {
            let end =
                u32::try_from(source.text().len() + 1).ok().and_then(|size| base.checked_add(size));
            let end = end.ok_or_else(|| Error::limit("the files", u32::MAX as usize, "bytes"))?;
            files.push(File::read(source, base, options)?);
            base = end;
        }

        let has_label = |file: &File| file.parts.iter().any(|(_, rows)| rows.example.is_some());
        if options.empty_is_hole
            && !files.iter().any(has_label)
            && let Some(file) = files.iter().find(|file| file.rows > 0)
        {
            let problem = "no row has a label, so every row would be a hole".into();
            return Err(Error::File { file: file.source.name().into(), problem });
        }
        let parts = Vec::from_iter(files.iter_mut().flat_map(|file| file.parts.drain(..)));
        let Merged { ipv4, ipv6, patterns, ternary, ranks, labels } =
            Merged::of(parts, options.drop_label.as_deref());
        let mut warnings = Warnings::default();
        for file in &mut files {
            warnings.append(std::mem::take(&mut file.warnings));
        }

        let on_conflict = options.on_conflict;
        let mut all = Self {
            files,
            on_conflict,
            has_holes: options.empty_is_hole,
            ipv4,
            ipv6,
            patterns: None,
            ternary,
            ranks,
            labels,
            warnings,
        };
        all.check_labels()?;
        let of_values = all.ternary.iter().filter(|row| row.family.is_none());
        let widths = patterns.iter().map(|(width, row)| (*width, row.origin));
        let widths = widths.chain(of_values.map(|row| (row.pattern.width(), row.origin)));
        let first = widths.clone().min_by_key(|(_, origin)| *origin);
        if let Some(width) = options.field().or(first.map(|(width, _)| width)) {
            all.check_kind(width, widths)?;
            let mut rows = Vec::from_iter(patterns.into_iter().map(|(_, row)| row));
            overlap::sort(&mut rows);
            all.patterns = Some((width, rows));
        }
        Ok(all)
    }

    /// Like [`read`](Self::read), for a table in which the narrower row wins.
    pub(super) fn read_prefixes(
        sources: impl IntoIterator<Item = &'a Source>,
        options: &'a RouteOptions,
    ) -> Result<Self, Error> {
        let all = Self::read(sources, options)?;
        let Some(row) = all.ternary.first() else { return Ok(all) };
        let text = match row.pattern.to_prefix() {
            Some(_) => "rules with priorities are a ternary list, and no table of prefixes",
            None => {
                "this rule has a wildcard before a fixed bit, so it is a ternary rule and no prefix"
            }
        };
        Err(all.place(row.origin).error(ErrorKind::Address.because(text).offering(Remedy::Ternary)))
    }

    /// A table of patterns or values has one width, and no IP addresses. Each of `widths` comes
    /// with the origin of its row.
    fn check_kind(
        &self,
        width: Width<BigUint>,
        mut widths: impl Iterator<Item = (Width<BigUint>, u32)> + Clone,
    ) -> Result<(), Error> {
        let refuse =
            |origin, text: &str| Err(self.place(origin).error(ErrorKind::Form.because(text)));
        if let Some((other, origin)) = widths.clone().find(|(other, _)| *other != width) {
            return refuse(
                origin,
                &format!("the pattern has {other} bits, but the table has {width}"),
            );
        }
        let ipv4 = self.ipv4.first().map(|row| row.origin);
        let ipv6 = self.ipv6.first().map(|row| row.origin);
        let ternary = self.ternary.iter().find(|row| row.family.is_some()).map(|row| row.origin);
        match (ipv4.or(ipv6).or(ternary), widths.next()) {
            (None, _) => Ok(()),
            (Some(_), Some((_, origin))) => refuse(
                origin,
                "bit patterns and IP addresses cannot be in one table; keep them apart",
            ),
            (Some(origin), None) => {
                refuse(origin, &format!("an IP address is no value of a field of {width} bits"))
            }
        }
    }

    /// All files have labels, or none has.
    fn check_labels(&self) -> Result<(), Error> {
        let with = |has_labels| {
            self.files
                .iter()
                .find(|file| file.rows > 0 && file.plan.labels.is_present() == has_labels)
        };
        let (Some(labelled), Some(list)) = (with(true), with(false)) else { return Ok(()) };
        let mut body = list.plan.body;
        let at = body.next_line().map_or(0, |line| list.source.offset(line));
        let text = format!("this file has no labels, but {} has", labelled.source.name());
        Err(list
            .source
            .place(at)
            .error(ErrorKind::Label.because(text).offering(Remedy::IgnoreLabels)))
    }

    /// Warns of the rows that have the drop label, and of a list that has nothing but exceptions.
    pub(super) fn warn_of_holes(&mut self) {
        let mut warnings = Warnings::default();
        let ipv4 = self.ipv4.iter().map(|row| (row.label, row.origin));
        let ipv6 = self.ipv6.iter().map(|row| (row.label, row.origin));
        let patterns =
            self.patterns.iter().flat_map(|(_, rows)| rows).map(|row| (row.label, row.origin));
        let ternary = self.ternary.iter().map(|row| (row.label, row.origin));
        let rows = ipv4.chain(ipv6).chain(patterns).chain(ternary);
        if let Some((_, origin)) = rows.clone().next()
            && rows.clone().all(|(label, _)| label == Label::EXCEPTION)
        {
            warnings.at(|| self.place(origin), ONLY_EXCEPTIONS);
        }
        if let Some(drop) = self.labels.drop_label() {
            let mut origins = Vec::from_iter(rows.filter(|row| row.0 == drop).map(|row| row.1));
            origins.shared_sort_by(Ord::cmp);
            for origin in origins {
                warnings.at(|| self.place(origin), IS_DROP_LABEL);
            }
        }
        self.warnings.append(warnings);
    }

    pub(super) fn row_count(&self) -> usize {
        self.files.iter().map(|file| file.rows).sum()
    }

    pub(super) fn readings(&self) -> Vec<Reading> {
        self.files.iter().map(|file| file.reading.clone()).collect()
    }

    pub(super) fn placement(&self) -> Option<Placement> {
        self.files.first()?.plan.placement.clone()
    }

    /// The routes of `equal`, which are all the rows for `network`.
    pub(super) fn routes<A: Word>(
        &self,
        network: IpNet,
        equal: &[Row<A>],
    ) -> Result<impl Iterator<Item = Route>, Error> {
        let winner = self.context().among_equal(equal).map_err(|fault| self.explain(fault))?.origin;
        let route = move |row: &Row<A>| Route {
            network,
            label: row.label,
            rank: self.ranks.of(row.origin),
            wins: row.origin == winner,
        };
        Ok(equal.iter().map(route))
    }

    /// The file that holds `origin`, and the offset in it.
    fn locate(&self, origin: u32) -> (&File<'a>, usize) {
        let file = &self.files[self.files.partition_point(|file| file.base <= origin) - 1];
        (file, (origin - file.base) as usize)
    }

    pub(super) fn place(&self, origin: u32) -> Place {
        let (file, at) = self.locate(origin);
        file.source.place(at)
    }

    pub(super) fn context(&self) -> Context<'_> {
        Context { on_conflict: self.on_conflict, ranks: &self.ranks }
    }

    pub(super) fn explain(&self, fault: Fault) -> Error {
        match fault {
            Fault::TooDeep(row) => {
                Error::limit(self.place(row), NESTING, "rows that cover one address")
            }
            Fault::Conflict(first, second) => {
                let (file, _) = self.locate(first);
                let (other, _) = self.locate(second);
                let is_one_file = file.base == other.base;
                let remedies = if is_one_file {
                    file.plan.reader.on_conflict()
                } else {
                    vec![Remedy::OnConflict]
                };
                Error::conflict(self.place(first), self.place(second), remedies)
            }
        }
    }

    /// The function that some of the rows describe.
    pub(super) fn function<A: Word>(
        &self,
        width: Width<A>,
        rows: &[Row<A>],
    ) -> Result<RangeMap<A, Label>, Error> {
        let tasks = threads::tasks(rows.len(), ROWS_PER_TASK);
        let mut ranges =
            overlap::flatten(rows, &self.context(), tasks).map_err(|fault| self.explain(fault))?;
        if self.labels.is_list() || self.has_holes {
            ranges.retain(|(_, label)| *label != Label::EXCEPTION);
        }
        Ok(RangeMap::from_sorted(width, ranges))
    }
}
