//! `1000-1999,web` and `1000,1999,web`: the values of a field that is no IP address.
//!
//! Unlike an address, a value looks like many a label. So a number after the first cell draws a
//! warning, unless the caller, a header or the other rows say what it is.

use tcam_core::{BigUint, Width};

use super::cells::Cells;
use super::notation::{Basis, Found};
use crate::net::is_number;
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::heading::starts_with_value;
use crate::read::tables::options::LabelColumn;
use crate::read::tables::value::{self, is_own_pattern};
use crate::read::text::fields::JOINTS;
use crate::warning::Doubt;
use crate::{Form, Remedy};

const MEANINGS: &[Remedy] =
    &[Remedy::Form(Form::Table), Remedy::Form(Form::Ranges), Remedy::Form(Form::List)];
const NOT_A_VALUE: Doubt = Doubt(
    "the number after the first is not read as a value, and could be one or the end of a range",
    MEANINGS,
);
const TWO_VALUES: Doubt = Doubt(
    "the first two numbers are read as the ends of a range, and could be two values",
    MEANINGS,
);

/// What holds for the values of one file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Field {
    pub(super) width: Width<BigUint>,
    label_column: LabelColumn,
    /// Whether the first rows show that a number after a tab is a label: one of them could end no
    /// range.
    has_number_labels: bool,
}

impl Field {
    pub(super) fn new(width: Width<BigUint>, label_column: LabelColumn, rows: &[Cells]) -> Self {
        let is_label = |row: &Cells| {
            is_tabbed_pair(*row)
                && is_number(row.get(1))
                && (row.get(0) == row.get(1)
                    || value::range(row.get(0), row.get(1), width).is_err())
        };
        Self { width, label_column, has_number_labels: rows.iter().any(is_label) }
    }

    /// The form that the first rows have: two numbers and then a label are a range.
    pub(super) fn form(&self, rows: &[Cells]) -> Form {
        let is_range = |row: &Cells| {
            row.len() > 2
                && !is_own_pattern(row.get(0), self.width)
                && value::range(row.get(0), row.get(1), self.width).is_ok()
        };
        if !rows.is_empty() && rows.iter().all(is_range) { Form::Ranges } else { Form::Table }
    }

    /// Whether the row is written as a table with labels is, so that its second cell is one even as
    /// a number.
    pub(super) fn has_plain_label(&self, cells: Cells) -> bool {
        is_own_pattern(cells.get(0), self.width)
            || self.has_number_labels && is_tabbed_pair(cells) && is_number(cells.get(1))
    }

    pub(super) fn read(&self, cells: Cells, form: Form, basis: Basis) -> Result<Found, Problem> {
        let [first, second, third] = [0, 1, 2].map(|cell| cells.get(cell));
        let is_guessed = basis == Basis::Rows;
        let is_phrase = cells.record.separator == ' ' && is_number(first);
        let before = cells.before().filter(|_| is_phrase && !cells.order.has_header);
        if before.is_some_and(value::is_comparison) {
            return Err(value::comparison());
        } else if before == Some("range") && is_number(second) {
            return Ok(Found::new(value::range(first, second, self.width)?, 2));
        } else if is_phrase && JOINTS.contains(&second) && is_number(third) {
            return Ok(Found::new(value::range(first, third, self.width)?, 3));
        } else if form == Form::Ranges && is_number(first) {
            let found = Found::new(value::range(first, second, self.width)?, 2);
            return Ok(Found { doubt: is_guessed.then_some(TWO_VALUES), ..found });
        }

        let mut found = self.read_first(cells)?;
        if !is_guessed || self.has_plain_label(cells) {
            return Ok(found);
        } else if is_phrase
            && JOINTS.iter().filter_map(|joint| second.strip_prefix(joint)).any(is_number)
        {
            return Err(ErrorKind::Syntax.because("write a range as in 1000-1999 or 1000 - 1999"));
        }
        let is_explained = match self.label_column {
            LabelColumn::Number(number) => cells.column_numbered(number) == cells.order.column(1),
            // The accounting names what is not read.
            LabelColumn::Ignore => true,
            LabelColumn::AfterAddresses => false,
        };
        if !is_explained && starts_with_value(second) {
            found.doubt = Some(NOT_A_VALUE);
        }
        Ok(found)
    }

    /// Reads the first cell, which may hold several values with commas between them.
    fn read_first(&self, cells: Cells) -> Result<Found, Problem> {
        let cell = cells.get(0);
        let mut parts = cell.split(',').map(str::trim);
        let mut found = Found::new(value::parse(parts.next().unwrap_or(cell), self.width)?, 1);
        for part in parts {
            found.more.push(value::parse(part, self.width)?);
        }
        let ends_in_colon =
            cell.ends_with(':') && cells.record.separator == '\t' && cells.len() > 1;
        found.doubt = cell
            .split(',')
            .find_map(value::doubt)
            .or(ends_in_colon.then_some(value::COULD_END_VALUE));
        Ok(found)
    }
}

fn is_tabbed_pair(cells: Cells) -> bool {
    cells.record.separator == '\t' && cells.len() == 2
}
