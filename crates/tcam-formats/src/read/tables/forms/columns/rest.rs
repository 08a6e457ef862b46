//! What a row holds besides its addresses and its label.

use std::borrow::Cow;
use std::ops::Range;

use super::cells::Cells;
use super::checks::is_all_addresses;
use super::notation::Basis;
use super::sheet::Sheet;
use crate::net::{self, is_digits};
use crate::read::account::{NUMBER_NOT_READ, WORD_NOT_READ, first_address, first_number};
use crate::read::tables::options::LabelColumn;
use crate::read::tables::reading::LabelSource;
use crate::read::tables::rows::Rows;
use crate::read::tables::span::Span;
use crate::read::tables::value::{self, is_modifier};
use crate::read::text::header::{is_named, mentions};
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
const BEYOND_HEADER: Doubt = Doubt(
    "the row has more columns than the header, and the further ones are not read; put several values in quotes, as in \"80,443\",web",
    &[],
);
const ONE_WORD: Doubt =
    Doubt("only the first word after the addresses is the label; quote a label with spaces", &[]);
const COULD_BE_MASK: Doubt = Doubt(
    "a column of masks is not applied to the values; write a value and its mask in one column, as in 0x100/0x7f0",
    &[],
);

/// Accounts for a row whose addresses fill `used` cells, and whose label has this column and this
/// name.
pub(super) fn account<'a>(
    sheet: &Sheet,
    cells: Cells<'_, 'a>,
    used: usize,
    (column, name): (usize, &Cow<'a, str>),
    rows: &mut Rows<'a>,
) {
    let row = Rest { sheet, cells, used, label: rows.labels.is_present().then_some(column) };
    row.note_further_columns(name.clone(), rows);
    if sheet.field.is_some() && sheet.basis != Basis::Caller {
        row.warn_of_modifier(rows);
    }
    let subject = sheet.options.subject();
    let unread = row.unread().find_map(|other| subject.first(cells.record.field(other)));
    let is_told = row.warn_of_number(rows) || row.warn(unread.is_some(), rows);
    if let Some(unread) = unread.filter(|_| !is_told) {
        rows.passed_over.get_or_insert_with(|| unread.into());
    }
}

/// A row whose addresses and label have been read.
struct Rest<'r, 's, 'a> {
    sheet: &'r Sheet<'s>,
    cells: Cells<'r, 'a>,
    /// The cells that its addresses fill.
    used: usize,
    /// The column of its label, if the table has labels.
    label: Option<usize>,
}

impl<'a> Rest<'_, '_, 'a> {
    /// Whether the label is the column after the addresses, because no flag names another.
    fn has_usual_label(&self) -> bool {
        self.label.is_some() && self.sheet.label_column == LabelColumn::AfterAddresses
    }

    fn is_label(&self, column: usize) -> bool {
        let mut more = self.sheet.options.more_label_columns.iter();
        self.label.is_some_and(|label| {
            label == column || more.any(|&number| self.cells.column_numbered(number) == column)
        })
    }

    /// The columns before a column of addresses that a flag names.
    fn before(&self) -> Range<usize> {
        0..self.sheet.options.address_column.map_or(0, |number| number.saturating_sub(1))
    }

    /// The unread columns after the addresses.
    fn further(&self) -> impl Iterator<Item = usize> {
        let cells =
            self.used + self.sheet.repeats..self.cells.len().max(self.sheet.order.columns.len());
        let columns = cells.map(|cell| self.sheet.order.column(cell));
        columns.filter(|&column| column < self.cells.record.fields.len() && !self.is_label(column))
    }

    fn unread(&self) -> impl Iterator<Item = usize> {
        self.before().filter(|&column| !self.is_label(column)).chain(self.further())
    }

    /// Keeps the unread cells, which show later whether rows with one label differ in another
    /// column.
    fn note_further_columns(&self, name: Cow<'a, str>, rows: &mut Rows<'a>) {
        let record = self.cells.record;
        let is_list_by_default = rows.labels == LabelSource::Absent && !self.before().is_empty();
        let has_unread = || self.sheet.has_further || self.unread().next().is_some();
        if is_list_by_default || self.has_usual_label() && has_unread() {
            let numbered = |column: usize| {
                Some((column + self.cells.joined_columns() + 1, record.fields.get(column)?.clone()))
            };
            let serial = self.sheet.header.as_ref().and_then(|(_, heading)| heading.serial);
            let telling = self.unread().filter(|&column| Some(column) != serial);
            let filled = telling.filter_map(numbered).filter(|(_, text)| !text.is_empty());
            rows.further.note(name, record.at, filled.collect());
        }
    }

    /// In the file of a field, warns of another column that could change which values the row
    /// stands for.
    fn warn_of_modifier(&self, rows: &mut Rows) {
        let record = self.cells.record;
        if let Some(word) =
            self.unread().map(|column| record.field(column)).find(|text| is_modifier(text))
        {
            let place = || rows.source.place(record.at);
            rows.warnings.naming(place, WORD_NOT_READ, None, || format!(": `{word}`"));
        }
        let Some((header, _)) = &self.sheet.header else { return };
        let is_mask = |column: usize| {
            column != self.sheet.order.column(0)
                && net::hex_digits(record.field(column)).is_some()
                && mentions(header.field(column), "mask")
        };
        if (0..header.fields.len()).any(is_mask) {
            rows.warn(record.at, COULD_BE_MASK);
        }
    }

    /// In the file of a field, warns of a further number that nothing explains, and returns whether
    /// there is one.
    fn warn_of_number(&self, rows: &mut Rows) -> bool {
        let Self { sheet, cells, .. } = *self;
        let Some(field) = sheet.field else { return false };
        if sheet.basis == Basis::Caller || matches!(sheet.label_column, LabelColumn::Number(_)) {
            return false;
        }
        let named = sheet.header.as_ref().map_or(0, |(header, _)| header.fields.len());
        let plain_label = field.has_plain_label(cells).then(|| cells.order.column(1));
        let mut unexplained =
            self.further().filter(|&column| column >= named && Some(column) != plain_label);
        let Some(number) = unexplained.find_map(|column| first_number(cells.record.field(column)))
        else {
            return false;
        };
        let place = || rows.source.place(cells.record.at);
        let could_end =
            self.used == 1 && value::range(cells.get(0), cells.get(1), field.width).is_ok();
        let forms = could_end.then_some(Form::Ranges).into_iter().chain([sheet.notation.form]);
        let detail = || format!(": `{number}`; write those as in \"80,443\" or 1000-1999");
        rows.warnings.naming(place, NUMBER_NOT_READ, forms.map(Remedy::Form), detail);
        true
    }

    /// Warns of the first doubt that the row raises, and returns whether that is about an unread
    /// address.
    fn warn(&self, has_unread_address: bool, rows: &mut Rows) -> bool {
        let Self { sheet, cells, used, label } = *self;
        let record = cells.record;
        let named = sheet.header.as_ref().map_or(0, |(header, _)| header.fields.len());
        // The form is a guess, unless the caller has named it.
        let is_guess = sheet.basis != Basis::Caller;
        let is_label_last = label.is_some_and(|label| label + 1 == record.fields.len());
        let is_label_a_block = || label.is_some_and(|label| has_block(record.field(label)));

        if is_label_last && record.may_be_cut(sheet.header.is_some()) {
            rows.warn(record.at, CUT_BY_COMMENT);
        } else if is_guess && used == 1 && has_distant_length(sheet, cells) {
            warn_offering_forms(sheet, cells, DISTANT_LENGTH, rows);
        } else if is_guess && self.has_usual_label() && is_label_a_block() {
            warn_offering_forms(sheet, cells, PREFIX_AS_LABEL, rows);
        } else if is_guess
            && has_unread_address
            && sheet.field.is_none()
            && self.further().any(|column| self.is_surprise(column))
        {
            warn_offering_forms(sheet, cells, NOT_READ, rows);
            return true;
        } else if self.has_usual_label()
            && record.separator == ' '
            && cells.len() > named.max(used + sheet.repeats + 1)
        {
            rows.warn(record.at, ONE_WORD);
        } else if sheet.field.is_some()
            && (1..record.fields.len()).contains(&named)
            && (record.separator != ' ' || has_unread_address)
        {
            rows.warn(record.at, BEYOND_HEADER);
        }
        false
    }

    /// Whether a column has an address that nothing explains. One that the header names as a label,
    /// such as a gateway, explains a single address.
    fn is_surprise(&self, column: usize) -> bool {
        let text = self.cells.record.field(column);
        let is_named_label = self
            .sheet
            .header
            .as_ref()
            .is_some_and(|(_, heading)| heading.is_label.get(column) == Some(&true));
        if is_named_label { has_block(text) } else { first_address(text).is_some() }
    }
}

/// Whether a cell holds a prefix or a range.
fn has_block(cell: &str) -> bool {
    cell.split([' ', ',', ';', '|']).any(|word| {
        let is_range = word.split_once('-').is_some_and(|(_, last)| !is_digits(last));
        (is_range || word.contains(['/', '*'])) && Span::of_word(word).is_some()
    })
}

fn warn_offering_forms(sheet: &Sheet, cells: Cells, doubt: Doubt, rows: &mut Rows) {
    let as_list = &[Remedy::Form(Form::List)];
    let doubt = if is_all_addresses(cells.record) { Doubt(doubt.0, as_list) } else { doubt };
    rows.warn_offering(cells.record.at, doubt, Some(Remedy::Form(sheet.notation.form)));
}

/// Whether a row has a bare address, and in some other column what looks like its length.
fn has_distant_length(sheet: &Sheet, cells: Cells) -> bool {
    let Some(address) = cells.bare() else { return false };
    let is_sizing = |column| {
        sheet
            .header
            .as_ref()
            .is_some_and(|(header, _)| is_named(header.field(column), "cidr prefix size subnet"))
    };
    (1..cells.len()).any(|cell| {
        let text = cells.get(cell);
        let column = sheet.order.column(cell);
        let length = text.strip_prefix('/').or(is_sizing(column).then_some(text));
        length.is_some_and(|length| net::with_suffix(address, length).is_ok())
            || net::address(text).is_some_and(|mask| net::is_netmask(address, mask))
    })
}
