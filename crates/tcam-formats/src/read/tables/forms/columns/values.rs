//! `1000-1999,web` and `1000,1999,web`: the values of a field that is no IP address.
//!
//! Unlike an address, a value looks like many a label. So a number after the first cell draws a
//! warning, unless the caller, a header or this crate's own way of writing says what it is.

use tcam_core::{BigUint, Width};

use super::cells::Cells;
use super::notation::{Basis, Found};
use super::sheet::Sheet;
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::options::LabelColumn;
use crate::read::tables::value::{self, JOINTS, is_number, is_own_pattern, is_value};
use crate::warning::Doubt;
use crate::{Form, Remedy};

const MEANINGS: &[Remedy] =
    &[Remedy::Form(Form::Table), Remedy::Form(Form::Ranges), Remedy::Form(Form::List)];
const NOT_A_VALUE: Doubt = Doubt(
    "the number in the second column is not read as a value, and could be one or the end of a range",
    MEANINGS,
);
const TWO_VALUES: Doubt = Doubt(
    "the first two numbers are read as the ends of a range, and could be two values",
    MEANINGS,
);

/// The form that the first rows have: two numbers and then a label are a range.
pub(super) fn form(rows: &[Cells], width: Width<BigUint>) -> Form {
    let is_range = |row: &Cells| {
        row.len() > 2
            && !is_own_pattern(row.get(0), width)
            && value::range(row.get(0), row.get(1), width).is_ok()
    };
    if !rows.is_empty() && rows.iter().all(is_range) { Form::Ranges } else { Form::Table }
}

pub(super) fn read(sheet: &Sheet, cells: Cells, width: Width<BigUint>) -> Result<Found, Problem> {
    let first = cells.get(0);
    let second = cells.get(1);
    let is_guessed = sheet.basis == Basis::Rows;
    if sheet.notation.form == Form::Ranges && is_number(first) {
        let span = value::range(first, second, width)?;
        return Ok(Found { span, cells: 2, doubt: is_guessed.then_some(TWO_VALUES) });
    }

    let mut found = Found::new(value::parse(first, width)?, 1);
    if is_own_pattern(first, width) || !is_guessed {
        return Ok(found);
    }
    let end =
        second.strip_prefix(JOINTS).or(second.strip_prefix("..")).or(second.strip_prefix("to"));
    let end = end.map(|end| if end.is_empty() { cells.get(2) } else { end });
    if cells.record.separator == ' ' && end.is_some_and(is_number) {
        return Err(ErrorKind::Syntax.because("write a range without blanks, as in 1000-1999"));
    }
    let is_plainly_label = sheet.label_column == LabelColumn::Number(2)
        || cells.record.separator == '\t' && cells.len() == 2;
    if !is_plainly_label && second.split([' ', ',', ';']).next().is_some_and(is_value) {
        found.doubt = Some(NOT_A_VALUE);
    }
    Ok(found)
}
