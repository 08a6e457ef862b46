//! `01**,east`: a bit pattern, whose length is the width of the table.

use super::cells::Cells;
use super::notation::{Basis, Fit, Found, Notation};
use crate::Form;
use crate::net::is_digits;
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::span::{Span, is_pattern};

pub(super) const NOTATION: Notation = Notation { form: Form::Patterns, fits, read };

/// `10,11` is a pattern and its label, but `10,11,a` is a range, and so is `0,255` above `256,511`.
pub(super) fn fits(rows: &[Cells]) -> Fit {
    let is_range = |row: &Cells| is_digits(row.get(0)) && is_digits(row.get(1));
    let Some(first) = rows.first().filter(|row| is_written(**row)) else { return Fit::No };
    let has_wildcard = rows.iter().any(|row| row.get(0).contains('*'));
    let is_unlike = |row: &Cells| {
        !is_pattern(row.get(0)) || row.get(0).len() != first.get(0).len() || row.len() > 2
    };
    if has_wildcard || !rows.iter().any(|row| is_range(row) && is_unlike(row)) {
        Fit::Yes
    } else {
        Fit::No
    }
}

/// Only `""` is the pattern of width zero.
fn is_written(cells: Cells) -> bool {
    is_pattern(cells.get(0)) && (!cells.get(0).is_empty() || cells.record.text.starts_with("\"\""))
}

fn read(cells: Cells, _: Basis) -> Result<Found, Problem> {
    if !is_written(cells) {
        let text = format!(
            "the file starts with bit patterns, but `{}` is none; keep them apart",
            cells.get(0)
        );
        return Err(ErrorKind::Form.because(text));
    }
    Ok(Found::new(Span::pattern(cells.get(0))?, 1))
}
