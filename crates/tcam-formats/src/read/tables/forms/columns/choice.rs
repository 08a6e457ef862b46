//! Which of the forms in columns a file has.

use super::cells::Cells;
use super::notation::{Basis, Fit, Notation};
use super::sheet::Sheet;
use super::values::Field;
use super::{ipv6_integers, lengths, netmasks, patterns, ranges, table, wildcards};
use crate::net::{self, is_digits};
use crate::problem::ErrorKind;
use crate::read::tables::heading::{Partner, is_data, looks_like_address, names_first, names_last};
use crate::read::tables::span::{Span, is_pattern};
use crate::read::tables::start::Start;
use crate::warning::Doubt;
use crate::{Error, Form};

/// The forms, in the order in which they are tried.
const NOTATIONS: [&Notation; 7] = [
    &patterns::NOTATION,
    &ipv6_integers::NOTATION,
    &wildcards::NOTATION,
    &netmasks::NOTATION,
    &ranges::NOTATION,
    &lengths::NOTATION,
    &table::NOTATION,
];

/// Gives the sheet the form that the caller or the header names, or else the first that fits the
/// rows. Returns what those leave open, with the offset of a row that shows it.
pub(super) fn choose_form(
    sheet: &mut Sheet,
    start: &Start,
    rows: &[Cells],
) -> Result<Option<(usize, Doubt)>, Error> {
    let partner = sheet.header.as_ref().and_then(|(_, heading)| heading.partner);
    let has_column = start.options.address_column.is_some();
    let named = match (start.given, sheet.field) {
        (Some(form), _) => Some((form, Basis::Caller)),
        (_, Some(field)) => Some(field_form(sheet, field, rows)),
        _ if has_column => Some((Form::Table, Basis::Caller)),
        _ => partner.map(|partner| (named_form(partner, rows), Basis::Header)),
    };
    if let Some((form, basis)) = named {
        let notation = NOTATIONS.into_iter().find(|notation| notation.form == form);
        sheet.notation = notation.expect("the form is one in columns");
        sheet.basis = basis;
        return Ok(None);
    }
    refuse_unknown_text(start, rows)?;
    for notation in NOTATIONS {
        sheet.notation = notation;
        match (notation.fits)(rows) {
            Fit::No => {}
            Fit::Yes => break,
            Fit::Doubtful(row, doubt) => return Ok(Some((rows[row].record.at, doubt))),
        }
    }
    Ok(None)
}

/// The form of a file of values. Under a header, two columns are a range only if their names
/// suggest one.
fn field_form(sheet: &Sheet, field: Field, rows: &[Cells]) -> (Form, Basis) {
    let has_column = sheet.options.address_column.is_some();
    let Some((header, heading)) = &sheet.header else {
        return (if has_column { Form::Table } else { field.form(rows) }, Basis::Rows);
    };
    let is_first = names_first(header.field(sheet.order.column(0)));
    let is_last = names_last(header.field(sheet.order.column(1)));
    match heading.partner {
        Some(_) if has_column && !is_last => (Form::Table, Basis::Header),
        _ if has_column => (Form::Table, Basis::Rows),
        Some(Partner::LastAddress) if is_first => (Form::Ranges, Basis::Header),
        // `port,to` could also say where a port is forwarded.
        Some(Partner::LastAddress) => (Form::Ranges, Basis::Rows),
        Some(_) => (Form::Table, Basis::Header),
        None if heading.is_guessed || is_first || is_last => (field.form(rows), Basis::Rows),
        None => (Form::Table, Basis::Rows),
    }
}

/// The form of a file whose header names the column beside the addresses.
fn named_form(partner: Partner, rows: &[Cells]) -> Form {
    let fits = |fits: fn(&[Cells]) -> Fit| matches!(fits(rows), Fit::Yes);
    match partner {
        Partner::Label if rows.iter().all(|row| is_pattern(row.get(0))) && !rows.is_empty() => {
            Form::Patterns
        }
        Partner::Label => Form::Table,
        Partner::Wildcard => Form::Wildcards,
        Partner::LastAddress if fits(ipv6_integers::fits) => Form::Ipv6Integers,
        Partner::LastAddress => Form::Ranges,
        Partner::Mask if rows.iter().any(|row| is_digits(row.get(1).trim_start_matches('/'))) => {
            Form::Lengths
        }
        Partner::Mask if fits(wildcards::NOTATION.fits) => Form::Wildcards,
        Partner::Mask => Form::Netmasks,
    }
}

/// Refuses a text that has addresses, but does not start its rows with them.
fn refuse_unknown_text(start: &Start, rows: &[Cells]) -> Result<(), Error> {
    let starts_well = |row: &&Cells| {
        let first = row.get(0);
        first.starts_with(|c: char| c.is_ascii_digit() || c == '*')
            || first.is_empty()
            || Span::parse_rule(first).is_ok()
            || first.chars().all(|c| c.is_ascii_hexdigit() || ":/-".contains(c))
                && first.contains("::")
    };
    let Some(first) = rows.first().filter(|row| !starts_well(row) && start.header.is_none()) else {
        return Ok(());
    };
    let has_address = |row: &Cells| row.record.fields.iter().any(|field| looks_like_address(field));
    let is_lone_stray = !has_address(first) && rows[1..].iter().all(|row| starts_well(&row));
    if is_lone_stray || is_data(first.record) && !has_address(first) {
        return Ok(());
    }
    let column = first.record.fields.iter().position(|field| net::network(field).is_ok());
    let next = column.map_or("", |column| first.record.field(column + 1));
    let has_second_part =
        first.record.separator != ' ' && (net::address(next).is_some() || is_digits(next));
    let problem = if column == Some(1) && first.len() == 2 || has_second_part {
        ErrorKind::Form.because("the rows do not start with addresses; a header such as label,prefix or label,first,last says where they are")
    } else {
        ErrorKind::Form
            .because("the rows do not start with addresses, so the file has no known form")
    };
    let problem = problem.or_as(if has_second_part { &[] } else { &[Form::Scan] });
    Err(start.source.place(first.record.at).error(problem))
}
