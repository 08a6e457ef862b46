//! From the header and the first rows to the [`Sheet`], which holds for the whole file.

use std::collections::BTreeSet;

use tcam_core::internal::SharedSort;

use super::cells::{Cells, ColumnOrder};
use super::checks::repeats;
use super::choice::choose_form;
use super::notation::Found;
use super::sheet::Sheet;
use super::values::Field;
use crate::read::tables::forms::ip_route;
use crate::read::tables::heading::Partner;
use crate::read::tables::options::LabelColumn;
use crate::read::tables::plan::Plan;
use crate::read::tables::reading::LabelSource;
use crate::read::tables::start::{SAMPLE_ROWS, Start, sample};
use crate::read::text::fields::{Dialect, Semicolon, is_remark};
use crate::read::text::header;
use crate::read::text::records::{Chunk, Record};
use crate::warning::{Doubt, Warnings};
use crate::{Error, Form, Remedy};

const MIXED: Doubt =
    Doubt("the file has routes of `ip route`, and this row is read as addresses and a label", &[]);
const COULD_BE_REMARKS: Doubt = Doubt(
    "what follows the semicolon is read as the label, and could be a remark",
    &[Remedy::Form(Form::Table), Remedy::Form(Form::List)],
);

const TWO_COLUMNS: Doubt = Doubt("the header names two columns that could hold the values", &[]);

pub(in crate::read::tables) fn plan<'a>(start: &Start<'a>) -> Result<Plan<'a>, Error> {
    let mut sheet = frame(start);
    let records = first_records(&sheet, sample(start.body.chunk));
    sheet.pass_over_empty_columns(&records);
    sheet.first_row = records.first().cloned();
    let order = sheet.order.clone();
    let rows = Vec::from_iter(records.iter().map(|record| Cells { record, order: &order }));
    sheet.field = start.options.field().map(|width| Field::new(width, sheet.label_column, &rows));

    let mut warnings = doubts_of_header(start);
    let mut doubts = Vec::from_iter(choose_form(&mut sheet, start, &rows)?);
    let found = Vec::from_iter(rows.iter().map_while(|&row| Some((row, sheet.find(row).ok()?))));
    sheet.repeats = repeated_cells(&sheet, &found);
    sheet.has_further =
        found.iter().any(|(row, found)| row.len() > found.cells + sheet.repeats + 1);
    let labels = start.labels(label_source(&sheet, &found));
    sheet.has_remarks = has_remarks(start, &rows);

    if let Some(first) = records.first() {
        doubts.extend(start.is_mixed.then_some((first.at, MIXED)));
        let could_be_remarks = sheet.has_remarks && labels_differ(&rows);
        doubts.extend(could_be_remarks.then_some((first.at, COULD_BE_REMARKS)));
    }
    for (at, doubt) in doubts {
        warnings.at(|| start.source.place(at), doubt);
    }
    Ok(Plan { warnings, ..Plan::new(sheet.notation.form, labels, start.body.chunk, sheet) })
}

fn doubts_of_header(start: &Start) -> Warnings {
    let mut warnings = Warnings::default();
    let Some((header, heading)) = &start.header else { return warnings };
    let place = || start.source.place(header.at);
    if heading.is_guessed {
        warnings.at(place, header::GUESSED);
    } else if let Some(rival) = heading.rival.filter(|_| start.options.address_column.is_none()) {
        let taken = heading.order[0];
        let remedies = [taken, rival].map(|column| Remedy::AddressColumn(column + 1));
        let detail = || format!(", and `{}` is taken", header.field(taken));
        warnings.naming(place, TWO_COLUMNS, remedies, detail);
    }
    warnings
}

/// How many cells after the addresses say the same again in all of the first rows.
fn repeated_cells(sheet: &Sheet, rows: &[(Cells, Found)]) -> usize {
    let is_repeated =
        |count| !rows.is_empty() && rows.iter().all(|(row, found)| repeats(*row, found, count));
    let partner = sheet.header.as_ref().and_then(|(_, heading)| heading.partner);
    if is_repeated(2) {
        2
    } else {
        usize::from(partner.is_some_and(|partner| partner != Partner::Label) && is_repeated(1))
    }
}

/// Where the labels are. The first row shows whether there are any, unless it may be a hole.
fn label_source(sheet: &Sheet, rows: &[(Cells, Found)]) -> LabelSource {
    let mut label_cells = rows.iter().map(|(row, found)| (row, found.cells + sheet.repeats));
    let first =
        label_cells.find(|(row, cell)| !sheet.options.empty_is_hole || !row.get(*cell).is_empty());
    match (sheet.label_column, first) {
        (LabelColumn::Number(number), _) => LabelSource::Column(number),
        (_, Some((row, cell))) if !row.get(cell).is_empty() => {
            LabelSource::Column(sheet.order.column(cell) + row.joined_columns() + 1)
        }
        _ if sheet.has_routes => LabelSource::Part("the action"),
        _ => LabelSource::Absent,
    }
}

/// What the header and the comments say, before any row is read.
fn frame<'a>(start: &Start<'a>) -> Sheet<'a> {
    let mut records = start.body;
    let mut header = start.header.clone();
    let is_separator = |line: &&str| {
        header.as_ref().is_some_and(|(header, _)| header.separator == ';')
            || is_split_by_semicolon(line)
    };
    if start.has_semicolon_comments
        && records.semicolon == Semicolon::CommentsLines
        && !start.lines.iter().any(is_separator)
    {
        records.semicolon = Semicolon::CommentsRows;
    }
    let mut order = ColumnOrder::default();
    if let Some((record, heading)) = &mut header {
        // Between single spaces, the words of `Start IP End IP` are not columns.
        let columns = { records }.next().and_then(Result::ok).map(|first| first.fields.len());
        if record.separator == ' ' && heading.order[0] == 0 && columns != Some(record.fields.len())
        {
            heading.order.shared_sort_by(Ord::cmp);
            heading.is_label.fill(false);
        }
        order = ColumnOrder {
            columns: heading.order.clone(),
            width: heading.order.len(),
            has_header: true,
        };
        if !order.is_natural() {
            records = records.with_dialect(Dialect::Known(record.separator)).with_comments();
        }
    }
    if let Some(number) = start.options.address_column {
        order =
            ColumnOrder { columns: vec![number.saturating_sub(1)], width: number.max(1), ..order };
    }
    Sheet { has_routes: start.is_mixed, ..Sheet::new(records, header, order, start.options) }
}

/// Whether the first thing after a row's first word is a semicolon, with more columns behind it.
fn is_split_by_semicolon(line: &str) -> bool {
    line.split_once(';').is_some_and(|(first, rest)| {
        !first.trim_end().contains([' ', '\t', ','])
            && (!first.ends_with([' ', '\t']) || !is_remark(rest))
    })
}

/// The rows at the start, up to any that is malformed. The reader will report that one.
fn first_records<'a>(sheet: &Sheet<'a>, chunk: Chunk<'a>) -> Vec<Record<'a>> {
    let records =
        sheet.records.within(chunk).map_while(Result::ok).map(|record| sheet.arrange(record));
    let is_route = |record: &Record| {
        sheet.has_routes && (ip_route::is_route(record.text) || record.fields.len() == 1)
    };
    let is_skipped = |record: &Record| {
        sheet.options.skip_empty && sheet.is_empty(Cells { record, order: &sheet.order })
    };
    let rows =
        records.filter(|record| !record.is_comment && !is_route(record) && !is_skipped(record));
    rows.take(SAMPLE_ROWS).collect()
}

/// Whether the rows are like `192.0.2.0/24 ; REF1`, with nothing to show what the semicolon is.
fn has_remarks(start: &Start, rows: &[Cells]) -> bool {
    let is_padded = |row: &Cells| {
        row.record.separator == ';' && row.len() == 2 && row.record.text.contains(" ;")
    };
    let is_open =
        start.given.is_none() && start.options.label_column == LabelColumn::AfterAddresses;
    is_open && start.header.is_none() && !rows.is_empty() && rows.iter().all(is_padded)
}

/// Whether most rows have a label of their own, as references do and next hops do not.
fn labels_differ(rows: &[Cells]) -> bool {
    let labels = BTreeSet::from_iter(rows.iter().map(|row| row.get(1)));
    4 * labels.len() > 3 * rows.len()
}
