//! Routing tables and lists of ranges.

use tcam_core::{BigUint, RangeMap, Width, Word};

use super::columns::{Columns, is_data};
use super::records::{Dialect, Records};
use super::rows::{Row, Rows};
use super::{header, ip_route, json, overlap, plain, row};
use crate::error::Warnings;
use crate::{Error, Label, Labels, Source, Warning};

/// Which row wins where two give the same addresses different labels and neither is narrower.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OnConflict {
    /// Neither: reading fails.
    #[default]
    Error,
    /// The one that comes first in the file.
    First,
    /// The one that comes last.
    Last,
}

/// The column that holds a row's label.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelColumn {
    /// The first one after the addresses.
    #[default]
    AfterAddresses,
    /// The one with this number, counted from 1 at the start of the row.
    Number(usize),
    /// None: the file is a plain list of addresses.
    Ignore,
}

/// How [`Routes::read`] reads. Start from the default and set fields.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RouteOptions {
    /// Which of two conflicting rows wins.
    pub on_conflict: OnConflict,
    /// Where the label is.
    pub label_column: LabelColumn,
    /// A label that means no match, for [`Labels::drop_label`]. A row that has it draws a warning.
    pub drop_label: Option<String>,
}

/// The function from addresses to labels that a file describes.
///
/// A file holds IP addresses of either family, or bit patterns of one width. Where rows nest, the
/// narrower one wins.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Routes {
    ipv4: RangeMap<u32, Label>,
    ipv6: RangeMap<u128, Label>,
    patterns: Option<RangeMap<BigUint, Label>>,
    labels: Labels,
    rows: usize,
    warnings: Warnings,
}

impl Routes {
    /// Reads rows of prefixes, ranges or patterns, the output of `ip route`, or anything that
    /// [`RouteTables`](crate::RouteTables) writes. It takes O(n log n) time.
    ///
    /// # Errors
    /// If a row is malformed, two rows conflict, or the file exceeds the [`limits`](crate::limits).
    pub fn read(source: &Source, options: &RouteOptions) -> Result<Self, Error> {
        let mut rows = Rows::new(source, options);
        if ["{", "[{"].iter().any(|start| source.text().trim_start().starts_with(start)) {
            json::read(&mut rows)?;
        } else {
            read_rows(&mut rows)?;
        }

        let count = rows.ipv4.len() + rows.ipv6.len() + rows.patterns.len();
        if count == 0 {
            rows.warnings.in_file(source.name(), "there are no rows, so the table is empty");
        }
        if let (Some((_, false)), Some(_)) = (rows.first_label, &options.drop_label) {
            let problem = "a list without labels cannot have drop rules; keep its holes".into();
            return Err(Error::File { file: source.name().into(), problem });
        }
        let (labels, renumbered) = rows.labels.finish(options.drop_label.as_deref());
        let mut resolver = Resolver {
            context: overlap::Context {
                source,
                on_conflict: options.on_conflict,
                ranks: &rows.ranks,
            },
            renumbered,
            drop: labels.drop_label(),
            warnings: rows.warnings,
        };
        Ok(Self {
            ipv4: resolver.resolve(Width::IPV4, rows.ipv4)?,
            ipv6: resolver.resolve(Width::IPV6, rows.ipv6)?,
            patterns: rows.width.map(|width| resolver.resolve(width, rows.patterns)).transpose()?,
            labels,
            rows: count,
            warnings: resolver.warnings,
        })
    }

    /// The IPv4 addresses.
    pub fn ipv4(&self) -> &RangeMap<u32, Label> {
        &self.ipv4
    }

    /// The IPv6 addresses.
    pub fn ipv6(&self) -> &RangeMap<u128, Label> {
        &self.ipv6
    }

    /// The addresses of a file of bit patterns.
    pub fn patterns(&self) -> Option<&RangeMap<BigUint, Label>> {
        self.patterns.as_ref()
    }

    /// The names of the labels.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The number of rows of data in the file.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// What could have been meant otherwise.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }
}

fn read_rows(rows: &mut Rows) -> Result<(), Error> {
    let mut records = Records::new(rows.source, Dialect::AfterFirstField);
    let (header, columns) = header::take(&mut records, Columns::of, is_data).unzip();
    let columns = columns.unwrap_or_default();
    if let Some(header) = header {
        if columns.is_guessed {
            rows.warn(header.line, header::GUESSED);
        }
        if columns.has_label && rows.label_column != LabelColumn::Ignore {
            rows.first_label = Some((header.line, true));
        }
        if let Some(order) = &columns.order {
            records = records.with_dialect(Dialect::Known(header.separator));
            if let LabelColumn::Number(number) = &mut rows.label_column {
                *number =
                    order.iter().position(|at| at + 1 == *number).map_or(*number, |at| at + 1);
            }
        }
    }

    let mut reader = row::Reader::new(columns.second);
    let mut table = None;
    loop {
        while columns.order.is_none()
            && records.take_line(|text, line| plain::read(rows, text, line))
        {}
        let Some(mut record) = records.next().transpose()? else { return reader.finish(rows) };
        let outcome = if ip_route::is_route(&record) || records.goes_on_with("nexthop ") {
            ip_route::read(rows, &record, &mut records, &mut table)
        } else {
            if !matches!(rows.label_column, LabelColumn::Number(_)) {
                record.close_gaps(columns.count);
            }
            columns.arrange(&mut record);
            reader.read(rows, &record)
        };
        outcome.map_err(|problem| records.place(&record).error(problem))?;
    }
}

struct Resolver<'a> {
    context: overlap::Context<'a>,
    renumbered: Vec<Label>,
    drop: Option<Label>,
    warnings: Warnings,
}

impl Resolver<'_> {
    fn resolve<A: Word>(
        &mut self,
        width: Width<A>,
        mut rows: Vec<Row<A>>,
    ) -> Result<RangeMap<A, Label>, Error> {
        for row in &mut rows {
            row.label = self.renumbered[row.label.index()];
            if Some(row.label) == self.drop {
                let message = "this label is the drop label, so its addresses count as holes; \
                               --drop-label picks another";
                self.warnings.at(|| self.context.source.place(row.line), message);
            }
        }
        let ranges = overlap::flatten(rows, &self.context)?;
        Ok(RangeMap::new(width, ranges).expect("flattened ranges are disjoint"))
    }
}
