//! The rows that fit the columns of their file, and yet mean something else.

use super::cells::Cells;
use super::notation::{Basis, Found};
use super::sheet::Sheet;
use crate::net::{self, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::forms::ip_route;
use crate::read::tables::heading::looks_like_address;
use crate::read::tables::options::LabelColumn;
use crate::read::tables::span::{Span, is_length_filter, length_filter, offer_scan_for_port};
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

    let is_route = record.separator == ' ' && ip_route::is_route(record.text);
    let text = if is_route && sheet.label_column != LabelColumn::Ignore {
        "this is a route of `ip route`, but the file does not start as one"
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

/// Says how to skip a row that has nothing like an address, and only such a row.
pub(super) fn explain_addresses(mut problem: Problem, sheet: &Sheet, cells: Cells) -> Problem {
    let first = cells.get(0);
    let is_like_data = |field: &str| looks_like_address(field) || field.contains('/');
    if matches!(first, "default" | "any" | "all") {
        problem.text = format!("`{first}` names no family; write 0.0.0.0/0 or ::/0");
    } else if first.starts_with(char::is_alphabetic)
        && !cells.record.fields.iter().any(|field| is_like_data(field))
    {
        problem.text += ", or put # before the row if it is not data";
    }
    // A text that only seemed to have a header may still have addresses in it.
    let is_first = sheet.first_row.as_ref().is_some_and(|first| first.at == cells.record.at);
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
