//! The rows that fit the columns of their file, and yet mean something else.

use super::cells::Cells;
use super::notation::{Basis, Found};
use super::sheet::Sheet;
use crate::net::{self, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::forms::ip_route;
use crate::read::tables::heading::{looks_like_address, starts_with_value};
use crate::read::tables::options::LabelColumn;
use crate::read::tables::span::{
    Span, is_length_filter, is_pattern, length_filter, offer_scan_for_port,
};
use crate::read::tables::value::is_value;
use crate::read::text::records::Record;
use crate::{Form, Remedy};

/// Refuses a row that has addresses where its file should, but is not a row of that form.
pub(super) fn check_fit<'a>(
    sheet: &Sheet<'a>,
    cells: Cells<'_, 'a>,
    found: &Found,
) -> Result<(), Problem> {
    let record = cells.record;
    let next = cells.get(found.cells);
    let has_bound = is_digits(cells.get(found.cells + 1).trim_start_matches('/'));
    let is_phrase = match record.separator {
        ' ' => has_bound || next.ends_with("longer") || next.ends_with("range"),
        separator => has_bound && separator == '\t',
    };
    if is_phrase && is_length_filter(next) {
        return Err(length_filter());
    } else if sheet.label_column == LabelColumn::AfterAddresses
        && !repeats(cells, found, sheet.repeats)
    {
        let text =
            "the first rows repeat their addresses in the next columns, but this one does not";
        let column = sheet.order.column(found.cells + sheet.repeats);
        return Err(ErrorKind::Form.because(text).offering(Remedy::LabelColumn(column + 1)));
    } else if sheet.basis == Basis::Caller {
        return Ok(());
    }

    let named = sheet.header.as_ref().map_or(usize::MAX, |(header, _)| header.fields.len());
    let is_shifted = sheet.field.is_some()
        && sheet.label_column == LabelColumn::AfterAddresses
        && record.fields.len() > named.max(found.cells + 1)
        && record.separator == ','
        && is_value(next);
    let is_route = record.separator == ' ' && ip_route::is_route(record.text);
    let text = if is_route && sheet.label_column != LabelColumn::Ignore {
        "this is a route of `ip route`, but the file does not start as one"
    } else if is_shifted {
        "the row has more columns than the header; put several values in quotes, as in \"80,443\",web"
    } else if found.cells == 1
        && sheet.first_row.as_ref().is_some_and(|first| continues(cells, first))
    {
        "this could be a further next hop of the row above; put all hops into that row's label, or add /32 to a host"
    } else {
        return Ok(());
    };
    Err(ErrorKind::Form.because(text))
}

/// Whether a row is like the `first` without its prefix, as routers print a second next hop.
fn continues<'a>(cells: Cells<'_, 'a>, first: &Record<'a>) -> bool {
    let above = Cells { record: first, ..cells };
    let has_gateway = || above.get(0).contains('/') && net::address(above.get(1)).is_some();
    let is_indented = cells.record.indent.len() > first.indent.len();
    cells.len() < above.len()
        && cells.bare().is_some()
        && (is_indented || has_gateway() && net::address(cells.get(1)).is_none())
}

/// Whether the `count` cells after the addresses say the same again: one as their length, netmask
/// or end, and two as both ends, in any notation.
pub(super) fn repeats(cells: Cells, found: &Found, count: usize) -> bool {
    let Some((first, last)) = found.span.ends().filter(|_| count > 0) else { return count == 0 };
    let is = |cell: usize, end| {
        let text = cells.get(found.cells + cell);
        text.parse() == Ok(net::number(end)) || net::address(text) == Some(end)
    };
    let as_block = || net::with_suffix(first, cells.get(found.cells).trim_start_matches('/'));
    match count {
        1 => {
            is(0, last)
                || as_block()
                    .is_ok_and(|block| (block.network(), block.broadcast()) == (first, last))
        }
        _ => is(0, first) && is(1, last),
    }
}

pub(super) fn is_all_addresses(record: &Record) -> bool {
    let words = record.fields.iter().flat_map(|field| field.split([' ', ',', ';']));
    words.filter(|word| !word.is_empty()).all(|word| Span::of_word(word).is_some())
}

/// Adds the ways out for a row whose addresses cannot be read. Only a row without data is told to
/// become a comment.
pub(super) fn explain_addresses(mut problem: Problem, sheet: &Sheet, cells: Cells) -> Problem {
    let first = cells.get(0);
    let has_data = |field: &str| match sheet.field {
        Some(_) => field.contains(|symbol: char| symbol.is_ascii_digit()),
        None => looks_like_address(field) || field.contains('/'),
    };
    let fields = &cells.record.fields;
    if sheet.is_empty(cells) {
        let noun = if sheet.field.is_some() { "value" } else { "address" };
        problem.text = format!("the row has no {noun}; fill it in");
        return problem.offering(Remedy::SkipEmpty);
    } else if first.is_empty() && cells.is_exception() {
        return ErrorKind::Syntax
            .because("write `!` directly before what it takes out, without a blank");
    } else if matches!(first, "default" | "any" | "all") {
        problem.text = match sheet.field {
            Some(_) => format!("`{first}` is not a value; write 0- for all of them"),
            None => format!("`{first}` names no family; write 0.0.0.0/0 or ::/0"),
        };
    } else if first.starts_with(char::is_alphabetic) && !fields.iter().any(|field| has_data(field))
    {
        problem.text += ", or put # before the row if it is not data";
    }
    let is_first = sheet.first_row.as_ref().is_some_and(|first| first.at == cells.record.at);
    if sheet.field.is_some() {
        // In a later row, or at the start of a range, only this cell is wrong and not its column.
        let could_be_elsewhere = is_first && sheet.notation.form == Form::Table;
        let column = fields.iter().position(|field| starts_with_value(field));
        let column = column.filter(|&column| could_be_elsewhere && column != cells.order.column(0));
        return column
            .into_iter()
            .fold(problem, |problem, column| problem.offering(Remedy::AddressColumn(column + 1)));
    } else if is_value(first) && !first.contains(':') && !is_pattern(first) {
        return problem.offering(Remedy::Width);
    }
    // A text that only seemed to have a header may still have addresses in it.
    let is_text = is_first && first.starts_with(char::is_alphabetic) && sheet.header.is_some();
    offer_scan_for_port(problem, first).or_as(if is_text { &[Form::Scan] } else { &[] })
}

/// Adds the ways out for a row that has a label where the first has none, or the other way round.
pub(super) fn explain_label(problem: Problem, sheet: &Sheet, cells: Cells) -> Problem {
    if sheet.basis == Basis::Rows
        && is_all_addresses(cells.record)
        && sheet.first_row.as_ref().is_some_and(is_all_addresses)
    {
        // Ignoring the labels would drop addresses.
        return Problem { remedies: Vec::new(), ..problem }.or_as(&[Form::List, Form::Table]);
    }
    problem.offering(Remedy::LabelColumn(cells.record.fields.len() + cells.joined_columns()))
}
