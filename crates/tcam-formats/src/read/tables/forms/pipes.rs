//! What the forms with `|` between their fields share.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::Error;
use crate::problem::Problem;
use crate::read::tables::options::{LabelColumn, RouteOptions};
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::start::Start;
use crate::read::text::records::Chunk;

/// More fields than any of these forms has.
const MOST_FIELDS: usize = 24;

pub(super) fn fields(line: &str) -> SmallVec<[&str; MOST_FIELDS]> {
    line.splitn(MOST_FIELDS, '|').map(str::trim).collect()
}

/// What is taken as the label, where the form's own choice is `part`.
pub(super) fn labels(start: &Start, part: &'static str) -> LabelSource {
    start.labels(match start.options.label_column {
        LabelColumn::Number(number) => LabelSource::Column(number),
        _ => LabelSource::Part(part),
    })
}

/// The name of a row's label, where the form's own choice is `own`.
pub(super) fn label<'a>(
    rows: &Rows,
    options: &RouteOptions,
    fields: &[&'a str],
    own: &'a str,
) -> Cow<'a, str> {
    let field = |number: usize| fields.get(number.wrapping_sub(1)).copied().unwrap_or_default();
    match rows.labels {
        LabelSource::Column(number) => options.joined(field(number).into(), field),
        _ => own.into(),
    }
}

/// Gives `read` the offset and the fields of each row.
pub(super) fn each_row<'a>(
    chunk: &mut Chunk<'a>,
    rows: &mut Rows<'a>,
    read: impl Fn(&mut Rows<'a>, usize, &[&'a str]) -> Result<(), Problem>,
) -> Result<(), Error> {
    while let Some(line) = chunk.next_line() {
        chunk.check_length(line)?;
        let at = chunk.source.offset(line);
        read(rows, at, &fields(line)).map_err(|problem| rows.error(at, problem))?;
    }
    Ok(())
}
