//! What a row holds besides its addresses and its label.

use std::borrow::Cow;

use super::cells::Cells;
use super::checks::is_all_addresses;
use super::layout::Layout;
use super::notation::Basis;
use crate::net::{self, is_digits};
use crate::read::account::first_address;
use crate::read::tables::options::LabelColumn;
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::read::text::header::is_named;
use crate::read::text::records::CUT_BY_COMMENT;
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

/// Accounts for a row whose addresses fill `used` cells, and whose label has this column and this name.
pub(super) fn account<'a>(
    layout: &Layout,
    cells: Cells<'_, 'a>,
    used: usize,
    (column, name): (usize, &Cow<'a, str>),
    rows: &mut Rows<'a>,
) {
    let record = cells.record;
    let has_label = rows.labels.is_present();
    let is_usual_label = has_label && layout.label_column == LabelColumn::AfterAddresses;
    let more_labels =
        layout.options.more_label_columns.iter().map(|&number| cells.column_numbered(number));
    let is_read = |other: usize| {
        has_label && (other == column || more_labels.clone().any(|label| label == other))
    };
    let further = (used + layout.repeats..cells.len()).map(|cell| layout.order.column(cell));
    let further = further.filter(|&other| !is_read(other));

    let before = 0..layout.options.address_column.map_or(0, |number| number.saturating_sub(1));
    let unread = before.clone().filter(|&other| !is_read(other)).chain(further.clone());

    let is_list_by_default = rows.labels == LabelSource::Absent && !before.is_empty();
    if is_list_by_default
        || is_usual_label && (layout.has_further || unread.clone().next().is_some())
    {
        let cell = |other: usize| {
            Some((other + cells.joined_columns() + 1, record.fields.get(other)?.clone()))
        };
        let filled = unread.clone().filter_map(cell).filter(|(_, text)| !text.is_empty());
        rows.further.note(name.clone(), record.at, filled.collect());
    }

    // An address in a column that the header names as a label, such as a gateway, is no surprise.
    let is_named_label = |other: usize| {
        layout
            .header
            .as_ref()
            .is_some_and(|(_, heading)| heading.is_label.get(other) == Some(&true))
    };
    let is_surprise = |other: usize| match is_named_label(other) {
        true => has_block(record.field(other)),
        false => first_address(record.field(other)).is_some(),
    };
    let named = layout.header.as_ref().map_or(0, |(header, _)| header.fields.len());
    let is_open = layout.basis != Basis::Caller;
    let address = unread.clone().find_map(|other| first_address(record.field(other)));

    if has_label && column + 1 == record.fields.len() && record.may_be_cut(layout.header.is_some())
    {
        rows.warn(record.at, CUT_BY_COMMENT);
    } else if is_open && used == 1 && has_distant_length(layout, cells) {
        warn_offering_forms(layout, cells, DISTANT_LENGTH, rows);
    } else if is_open && is_usual_label && has_block(record.field(column)) {
        warn_offering_forms(layout, cells, PREFIX_AS_LABEL, rows);
    } else if is_open && address.is_some() && further.clone().any(is_surprise) {
        return warn_offering_forms(layout, cells, NOT_READ, rows);
    } else if is_usual_label
        && record.separator == ' '
        && cells.len() > named.max(used + layout.repeats + 1)
    {
        rows.warn(record.at, ONE_WORD);
    }
    if let Some(address) = address {
        rows.passed_over.get_or_insert_with(|| address.into());
    }
}

/// Whether a cell holds a prefix or a range.
fn has_block(cell: &str) -> bool {
    cell.split([' ', ',', ';', '|']).any(|word| {
        let is_range = word.split_once('-').is_some_and(|(_, last)| !is_digits(last));
        (is_range || word.contains(['/', '*'])) && Span::of_word(word).is_some()
    })
}

fn warn_offering_forms(layout: &Layout, cells: Cells, doubt: Doubt, rows: &mut Rows) {
    let as_list = &[Remedy::Form(Form::List)];
    let doubt = if is_all_addresses(cells.record) { Doubt(doubt.0, as_list) } else { doubt };
    rows.warn_offering(cells.record.at, doubt, Some(Remedy::Form(layout.notation.form)));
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
