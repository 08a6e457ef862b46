//! What a table's header says of its columns.

use tcam_core::internal::SharedSort;

use super::value::is_value;
use crate::net;
use crate::read::text::fields::Dialect;
use crate::read::text::header::{has_digit, is_named, mentions};
use crate::read::text::records::{Record, Records};

/// A column of addresses has one of these words, and besides only others of them or [`QUALIFIERS`].
const ADDRESS_WORDS: &str = "addr address adresse begin block cidr dest destination dst first from ip \
    ipv net netz netzwerk network pattern prefix präfix préfixe range red route réseau source start \
    subnet von";
/// The same for a column with the values of another field.
const VALUE_WORDS: &str = "begin dport dscp first from id len length low mark min number pattern port \
    prefix protocol range sport start value vid vlan von";
/// Those of them that also name what stands beside the values, as in `id,port` or `protocol,port`.
const SERIAL_WORDS: &str = "id num number";
const ASIDE_WORDS: &str = "id len length num number protocol";
/// Those that name a label as often, as in `protocol,mark`.
const VAGUE_WORDS: &str = "mark value";
const QUALIFIERS: &str = "can int list low num number";
const MASK_WORDS: &str = "bits genmask len length mask masklen netmask prefixlen";
const WILDCARD_WORDS: &str = "inverse wildcard";
const FIRST_WORDS: &str = "begin first from low min start von";
const LAST_WORDS: &str = "bis end high last stop to";
/// Further words that suggest the end of a range, and do not settle it.
const UPPER_WORDS: &str = "ende final hi max maximum through thru till until upper upto";
const LABEL_WORDS: &str = "action as asn backend cc city code country description dev device gateway \
    gw hop id iface interface label land name next nexthop origin pays port site tag target value via \
    vlan ziel";

/// A spreadsheet has no more.
const MOST_COLUMNS: usize = 1 << 14;

/// What a header puts beside the first column of addresses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Partner {
    /// A netmask or a length.
    Mask,
    Wildcard,
    LastAddress,
    Label,
}

#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub(super) partner: Option<Partner>,
    /// Whether no column is named as an address, so that the first is taken for one.
    pub(super) is_guessed: bool,
    /// The columns: those of the addresses, those after them, and then the nearest before them.
    pub(super) order: Vec<usize>,
    /// For each column, whether it is named as a label.
    pub(super) is_label: Vec<bool>,
    /// A column that only numbers the rows.
    pub(super) serial: Option<usize>,
    /// Another column that could hold the values.
    pub(super) rival: Option<usize>,
}

impl Heading {
    /// The columns that `record` names, if it is the header of a table of addresses.
    pub(super) fn of_addresses(record: &Record) -> Option<Self> {
        Self::of(record, false)
    }

    /// The same for a table of values, such as ports.
    pub(super) fn of_values(record: &Record) -> Option<Self> {
        Self::of(record, true)
    }

    fn of(record: &Record, is_field: bool) -> Option<Self> {
        let fields = &record.fields;
        let has_value = fields.iter().any(|field| field.starts_with(|c: char| c.is_ascii_digit()));
        if has_value || has_digit(&fields[0]) || is_data(record) || fields.len() > MOST_COLUMNS {
            return None;
        }
        let first = columns_named(record, is_field, key_words(is_field), "").next();
        let named = fields.iter().position(|field| !field.is_empty())?;
        let heading = Self::starting_at(record, first.unwrap_or(named), is_field);
        let is_guessed = first.is_none();
        // `oops net` is a bad row, but `name net` is a header.
        let names_values = is_field && record.separator != ' ' && !is_guessed;
        let is_row = first != Some(named) && !heading.is_label.contains(&true) && !names_values
            || is_guessed && (fields.len() == 1 || !fields[0].contains(char::is_alphabetic));
        (!is_row).then_some(Self { is_guessed, ..heading })
    }

    /// The heading of a table whose addresses or values are in the column `first`.
    fn starting_at(record: &Record, first: usize, is_field: bool) -> Self {
        let fields = &record.fields;
        let find = |words, besides| columns_named(record, is_field, words, besides).next();
        let is_start = names_first(&fields[first]);
        // In `vlan,start,end`, the end belongs to a range beside the values.
        let other_range = find(FIRST_WORDS, "").filter(|_| is_field && !is_start);
        let may_end = other_range.is_none();
        // In `port,action,max`, the maximum is a limit of something else.
        let max = find("max", "").filter(|&column| is_start || column == first + 1);
        let partners = [
            (find(LAST_WORDS, "").filter(|_| is_start), Partner::LastAddress),
            (find(WILDCARD_WORDS, MASK_WORDS).filter(|_| !is_field), Partner::Wildcard),
            (find(MASK_WORDS, "").filter(|_| !is_field), Partner::Mask),
            (max.filter(|_| is_field && may_end), Partner::LastAddress),
            (find(LAST_WORDS, "").filter(|_| may_end), Partner::LastAddress),
        ];
        let partner = partners.into_iter().find_map(|(column, partner)| Some((column?, partner)));
        let mut order =
            Vec::from_iter([first].into_iter().chain(partner.map(|(column, _)| column)));
        let others = (first..fields.len()).chain((0..first).rev());
        order.extend(Vec::from_iter(others.filter(|column| !order.contains(column))));

        let is_label = Vec::from_iter(fields.iter().map(|field| is_named(field, LABEL_WORDS)));
        let label = order.get(1).filter(|column| is_label[**column]).map(|_| Partner::Label);
        let partner = partner.map(|(_, partner)| partner).or(label);
        let value_columns = if partner == Some(Partner::LastAddress) { 2 } else { 1 };
        let are_ports = |column: &usize| {
            is_field && [first, *column].iter().all(|&at| mentions(&fields[at], "port"))
        };
        let other_ports = order[value_columns..].iter().copied().find(are_ports);
        let rival = other_range.or(other_ports);
        Self { partner, is_guessed: false, order, is_label, serial: None, rival }
    }

    /// Picks the column of the values where a `header` names several, for a field of so many
    /// `bits`.
    ///
    /// It is the first that has values in its `rows`, unless that is one such as `id` and another
    /// is one such as `port`. Identifiers in hexadecimal are values, and so are protocols if they
    /// fill the field.
    pub(super) fn choosing_values(self, header: &Record, rows: Records, bits: u32) -> Self {
        let rows = rows.with_dialect(Dialect::Known(header.separator)).map_while(Result::ok);
        let lines_up =
            |row: &Record| header.separator != ' ' || row.fields.len() == header.fields.len();
        let rows = Vec::from_iter(rows.take(20).filter(lines_up));
        let cells = |column: usize| rows.iter().map(move |row| row.field(column));
        let has_values = |column: &usize| cells(*column).any(starts_with_value);
        let named = columns_named(header, true, VALUE_WORDS, "");
        let candidates = Vec::from_iter(named.filter(has_values));
        let Some(&first) = candidates.first() else { return self };
        let is_aside = |column: usize| {
            is_named(header.field(column), ASIDE_WORDS)
                && !cells(column).any(|cell| net::hex_digits(cell).is_some())
                && (bits != 8 || !is_named(header.field(column), "protocol"))
        };
        let other = candidates.into_iter().find(|&column| !is_aside(column));
        let Some(other) = other.filter(|&other| other != first) else {
            let mut heading = Self::starting_at(header, first, true);
            heading.rival = heading.rival.filter(has_values);
            return heading.passing_row_numbers(header, &rows);
        };

        let is_serial = is_named(header.field(first), SERIAL_WORDS);
        let numbers_rows = is_serial && counts_up(&rows, first);
        // The two columns could also be identifiers and their labels.
        let is_pair = header.fields.len() == 2;
        let mut heading = Self::starting_at(header, other, true);
        let is_lone_start =
            names_first(header.field(other)) && heading.partner != Some(Partner::LastAddress);
        let is_vague = is_lone_start || is_named(header.field(other), VAGUE_WORDS);
        if !numbers_rows && (is_pair && is_serial || is_vague) {
            return Self { rival: Some(other), ..Self::starting_at(header, first, true) };
        }
        let aside = (is_pair || is_serial && !numbers_rows).then_some(first);
        heading.rival = aside.or(heading.rival.filter(has_values));
        if is_serial {
            heading.order.shared_sort_by_key(|&column| column == first);
            heading.serial = Some(first);
        }
        heading
    }

    /// Takes the labels from the next column that is named as a label, if their own only numbers
    /// the `rows`.
    fn passing_row_numbers(mut self, header: &Record, rows: &[Record]) -> Self {
        let value_columns = if self.partner == Some(Partner::LastAddress) { 2 } else { 1 };
        if let Some(&[label, next, ..]) = self.order.get(value_columns..)
            && is_named(header.field(label), SERIAL_WORDS)
            && counts_up(rows, label)
            && self.is_label[next]
        {
            self.order.shared_sort_by_key(|&column| column == label);
            self.serial = Some(label);
        }
        self
    }
}

/// Whether the name of a column says that it holds the first end of a range.
pub(super) fn names_first(name: &str) -> bool {
    mentions(name, FIRST_WORDS)
}

/// Whether the name of a column suggests the last end of a range.
pub(super) fn names_last(name: &str) -> bool {
    mentions(name, LAST_WORDS) || mentions(name, UPPER_WORDS)
}

/// Whether a column numbers the `rows`, from 0 or from 1.
fn counts_up(rows: &[Record], column: usize) -> bool {
    let numbers = Vec::from_iter(rows.iter().map(|row| row.field(column).parse::<u64>().ok()));
    (0..=1).any(|start| (start..).zip(&numbers).all(|(n, cell)| *cell == Some(n)))
}

fn key_words(is_field: bool) -> &'static str {
    if is_field { VALUE_WORDS } else { ADDRESS_WORDS }
}

/// The columns whose names have one of the `words`, and otherwise only known ones or those
/// `besides`.
fn columns_named(
    header: &Record,
    is_field: bool,
    words: &str,
    besides: &str,
) -> impl Iterator<Item = usize> {
    let known = format!("{} {ADDRESS_WORDS} {QUALIFIERS} {words} {besides}", key_words(is_field));
    (0..header.fields.len()).filter(move |&column| {
        mentions(header.field(column), words) && is_named(header.field(column), &known)
    })
}

/// Whether a cell starts with a value, which may be one of several.
pub(super) fn starts_with_value(cell: &str) -> bool {
    cell.trim_start_matches('!').split([' ', '\t', ',', ';']).next().is_some_and(is_value)
}

/// Whether a word is meant as an address, even if it is malformed.
pub(super) fn looks_like_address(word: &str) -> bool {
    word.contains("::") || word.matches(':').count() == 7 || word.matches('.').count() >= 3
}

/// Whether a row of a table of values is meant as data, even if it is malformed.
pub(super) fn has_values(record: &Record) -> bool {
    is_data(record) || record.fields.iter().any(|field| is_value(field.trim_start_matches('!')))
}

/// Whether a row is meant as data, even if it is malformed.
pub(super) fn is_data(record: &Record) -> bool {
    let first = record.fields[0].split(' ').next().unwrap_or_default();
    let is_part = |symbol: char| symbol.is_ascii_hexdigit() || ".:/-*".contains(symbol);
    let is_prose = record.separator == ' ' && record.fields.len() > 2;
    let is_numeric =
        first.starts_with(|c: char| c.is_ascii_digit() || c == '*') && first.chars().all(is_part);
    let has_prefix = |field: &str| field.contains('/') && net::network(field).is_ok();
    matches!(first, "default" | "any" | "all")
        || record.text.starts_with("\"\"") && record.fields.len() <= 2
        || looks_like_address(first)
        || !is_prose
            && (is_numeric || record.fields.iter().any(|field| net::network(field).is_ok()))
        || tcam_devices::internal::is_type(first) && has_prefix(record.field(1))
}
