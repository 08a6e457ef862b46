//! Where the columns of a file are, and what they mean.

use super::cells::{Cells, ColumnOrder};
use super::notation::{Basis, Found, Notation};
use super::table;
use super::values::Field;
use crate::Form;
use crate::problem::Problem;
use crate::read::tables::heading::{Heading, Partner};
use crate::read::tables::options::{LabelColumn, RouteOptions};
use crate::read::tables::span::Span;
use crate::read::tables::value::is_value;
use crate::read::text::records::{Filled, Record, Records};

/// What holds for every row of one file in columns.
pub(super) struct Sheet<'a> {
    /// How the text is cut into rows.
    pub(super) records: Records<'a>,
    pub(super) header: Option<(Record<'a>, Heading)>,
    pub(super) order: ColumnOrder,
    /// The columns that are passed over because the first rows have nothing in them.
    pub(super) empty: Vec<usize>,
    pub(super) notation: &'static Notation,
    pub(super) basis: Basis,
    /// If the rows have the values of a field, how they are read. The notation then gives only the
    /// form.
    pub(super) field: Option<Field>,
    /// How many cells after the addresses only say the same again.
    pub(super) repeats: usize,
    pub(super) label_column: LabelColumn,
    pub(super) options: &'a RouteOptions,
    /// Whether routes of `ip route` stand among the rows.
    pub(super) has_routes: bool,
    /// Whether the first rows have cells besides their addresses and their label.
    pub(super) has_further: bool,
    pub(super) first_row: Option<Record<'a>>,
    /// Whether the labels could be remarks.
    pub(super) has_remarks: bool,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(
        records: Records<'a>,
        header: Option<(Record<'a>, Heading)>,
        order: ColumnOrder,
        options: &'a RouteOptions,
    ) -> Self {
        Self {
            records,
            header,
            order,
            empty: Vec::new(),
            notation: &table::NOTATION,
            basis: Basis::Rows,
            repeats: 0,
            field: None,
            label_column: options.label_column,
            options,
            has_routes: false,
            has_further: false,
            first_row: None,
            has_remarks: false,
        }
    }

    /// The addresses or the values of a row.
    pub(super) fn find(&self, cells: Cells) -> Result<Found, Problem> {
        match self.field {
            Some(field) => field.read(cells, self.notation.form, self.basis),
            None => (self.notation.read)(cells, self.basis),
        }
    }

    /// Whether a row has nothing where its addresses or values belong. Only `""` is a pattern.
    pub(super) fn is_empty(&self, cells: Cells) -> bool {
        let has_last = self.notation.form != Form::Table && !cells.get(1).is_empty();
        let could_be_pattern = cells.record.text.starts_with("\"\"") && cells.len() <= 2;
        cells.get(0).is_empty() && !cells.is_exception() && !has_last && !could_be_pattern
    }

    /// Puts the fields of a row into their columns.
    pub(super) fn arrange(&self, mut record: Record<'a>) -> Record<'a> {
        if !matches!(self.label_column, LabelColumn::Number(_)) && !self.options.empty_is_hole {
            record.close_gaps(self.header.as_ref().map(|(header, _)| header.fields.len()));
        }
        if let Some((header, _)) = self.header.as_ref().filter(|(_, heading)| heading.order[0] > 0)
        {
            record.open_indent(header);
        }
        // `;10.0.0.0/8;a` under `note;prefix;label` starts with an empty cell.
        let could_be_row = record.field(0).is_empty() || record.has_slashes();
        record.is_comment &= !(could_be_row && self.starts_with_addresses(&record));
        record
    }

    pub(super) fn starts_with_addresses(&self, record: &Record) -> bool {
        let first = Cells { record, order: &self.order }.get(0);
        let is_entry = if self.options.width.is_some() {
            is_value(first)
        } else {
            Span::of_word(first).is_some()
        };
        is_entry && record.fields.len() <= self.order.width
    }

    /// Takes the columns in which none of the first `records` has a value out of the order.
    pub(super) fn pass_over_empty_columns(&mut self, records: &[Record]) {
        let mut filled = Filled::default();
        for record in records {
            filled.note(record);
        }
        let width = records.iter().map(|record| record.fields.len()).max().unwrap_or(0);
        // The columns that a header names as addresses stay, and so does the pattern `""`.
        let is_quoted = records
            .iter()
            .any(|record| record.text.starts_with("\"\"") && record.fields.len() <= 2);
        let kept = match &self.header {
            Some((_, Heading { partner: None | Some(Partner::Label), .. })) => 1,
            Some(_) => 2,
            None => usize::from(is_quoted),
        };
        let ColumnOrder { columns, width: named, .. } = &mut self.order;
        columns.extend(*named..width);
        *named = width.max(*named);
        let mut position = 0..;
        self.empty = Vec::from_iter(columns.extract_if(.., |&mut column| {
            position.next() >= Some(kept) && !filled.contains(column)
        }));
    }
}
