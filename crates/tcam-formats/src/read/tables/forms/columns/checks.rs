//! The rows that can be read by a layout, and yet mean something else.

use super::cells::Cells;
use super::layout::Layout;
use super::notation::{Basis, Found};
use crate::net::{self, is_digits};
use crate::problem::{ErrorKind, Problem};
use crate::read::tables::forms::ip_route;
use crate::read::tables::heading::looks_like_address;
use crate::read::tables::options::LabelColumn;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::{Span, is_length_filter, length_filter};
use crate::read::text::header::is_named;
use crate::read::text::records::{CUT_BY_COMMENT, Record};
use crate::warning::Doubt;
use crate::{Form, Remedy};

const PREFIX_AS_LABEL: Doubt =
    Doubt("a prefix or a range is read as the label, and could be one more entry", &[]);
const NOT_READ: Doubt = Doubt("an address in a further column is not read", &[]);
const DISTANT_LENGTH: Doubt = Doubt(
    "the row is read as one address, though a column could be its length; a header that names it `length` or `mask` settles that",
    &[],
);
const ONE_WORD: Doubt =
    Doubt("only the first word after the addresses is the label; quote a label with spaces", &[]);

/// Refuses a row that has addresses where the layout expects them, but is not a row of it.
pub(super) fn check_fit<'a>(
    layout: &Layout<'a>,
    cells: Cells<'_, 'a>,
    found: &Found,
) -> Result<(), Problem> {
    let (record, next) = (cells.record, cells.get(found.cells));
    let has_bound = is_digits(cells.get(found.cells + 1).trim_start_matches('/'));
    let is_phrase = match record.separator {
        ' ' => has_bound || next.ends_with("longer") || next.ends_with("range"),
        separator => has_bound && separator == '\t',
    };
    if is_phrase && is_length_filter(next) {
        return Err(length_filter());
    } else if layout.label_column == LabelColumn::AfterAddresses
        && !repeats(cells, found, layout.repeats)
    {
        let text =
            "the first rows repeat their addresses in the next columns, but this one does not";
        let column = layout.order.column(found.cells + layout.repeats);
        return Err(ErrorKind::Form.because(text).offering(Remedy::LabelColumn(column + 1)));
    } else if layout.basis == Basis::Caller {
        return Ok(());
    }

    let is_route = record.separator == ' ' && ip_route::is_route(record.text);
    let text = if is_route && layout.label_column != LabelColumn::Ignore {
        "this is a route of `ip route`, but the file does not start as one; give it a file of its own"
    } else if found.cells == 1
        && layout.first_row.as_ref().is_some_and(|first| continues(cells, first))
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

/// Warns of what a row holds besides addresses in `used` cells and a plain label in `column`.
pub(super) fn warn_of_the_rest(
    layout: &Layout,
    cells: Cells,
    used: usize,
    column: usize,
    rows: &mut Rows,
) {
    let (record, has_label) = (cells.record, rows.labels.is_present());
    let is_usual_label = has_label && layout.label_column == LabelColumn::AfterAddresses;
    let has = |column: usize, test: fn(&str) -> bool| {
        record.field(column).split([' ', ',', ';', '|']).any(test)
    };
    let is_address = |word: &str| Span::of_word(word).is_some();
    let is_block = |word: &str| {
        let is_range = word.split_once('-').is_some_and(|(_, last)| !is_digits(last));
        (is_range || word.contains('/')) && Span::of_word(word).is_some()
    };
    let is_label = |column: usize| {
        layout
            .header
            .as_ref()
            .is_some_and(|(_, heading)| heading.is_label.get(column) == Some(&true))
    };
    let further = (used + layout.repeats..cells.len()).map(|cell| layout.order.column(cell));
    let mut further = further.filter(|further| !has_label || *further != column);
    let named = layout.header.as_ref().map_or(0, |(header, _)| header.fields.len());

    let is_open = layout.basis != Basis::Caller;
    let doubt = if has_label
        && column + 1 == record.fields.len()
        && record.may_be_cut(layout.header.is_some())
    {
        return rows.warn(record.at, CUT_BY_COMMENT);
    } else if is_open && used == 1 && has_distant_length(layout, cells) {
        DISTANT_LENGTH
    } else if is_open && is_usual_label && has(column, is_block) {
        PREFIX_AS_LABEL
    } else if is_open
        && further
            .any(|further| has(further, if is_label(further) { is_block } else { is_address }))
    {
        NOT_READ
    } else if is_usual_label
        && record.separator == ' '
        && cells.len() > named.max(used + layout.repeats + 1)
    {
        return rows.warn(record.at, ONE_WORD);
    } else {
        return;
    };
    let as_list = &[Remedy::Form(Form::List)];
    let doubt = if is_all_addresses(record) { Doubt(doubt.0, as_list) } else { doubt };
    rows.warn_offering(record.at, doubt, Some(Remedy::Form(layout.notation.form)));
}

/// Whether a row has a bare address, and in some other column what looks like its length.
fn has_distant_length(layout: &Layout, cells: Cells) -> bool {
    let Some(address) = cells.bare() else { return false };
    let is_sizing = |column| {
        layout
            .header
            .as_ref()
            .is_some_and(|(header, _)| is_named(header.field(column), "cidr prefix size subnet"))
    };
    (1..cells.len()).any(|cell| {
        let (text, column) = (cells.get(cell), layout.order.column(cell));
        let length = text.strip_prefix('/').or(is_sizing(column).then_some(text));
        length.is_some_and(|length| net::with_suffix(address, length).is_ok())
            || net::address(text).is_some_and(|mask| net::is_netmask(address, mask))
    })
}

fn is_all_addresses(record: &Record) -> bool {
    let words = record.fields.iter().flat_map(|field| field.split([' ', ',', ';']));
    words.filter(|word| !word.is_empty()).all(|word| Span::of_word(word).is_some())
}

/// Says how to skip a row that has nothing like an address, and only such a row.
pub(super) fn explain_addresses(mut problem: Problem, cells: Cells) -> Problem {
    let first = cells.get(0);
    let is_like_data = |field: &str| looks_like_address(field) || field.contains('/');
    if matches!(first, "default" | "any" | "all") {
        problem.text = format!("`{first}` names no family; write 0.0.0.0/0 or ::/0");
    } else if first.starts_with(char::is_alphabetic)
        && !cells.record.fields.iter().any(|field| is_like_data(field))
    {
        problem.text += ", or put # before the row if it is not data";
    }
    problem
}

/// Adds the ways out for a row that has a label where the first has none, or the other way round.
pub(super) fn explain_label(problem: Problem, layout: &Layout, cells: Cells) -> Problem {
    if layout.basis == Basis::Rows
        && is_all_addresses(cells.record)
        && layout.first_row.as_ref().is_some_and(is_all_addresses)
    {
        // Ignoring the labels would drop addresses.
        return Problem { remedies: Vec::new(), ..problem }.or_as(&[Form::List, Form::Table]);
    }
    problem.offering(Remedy::LabelColumn(cells.record.fields.len() + cells.joined_columns()))
}
