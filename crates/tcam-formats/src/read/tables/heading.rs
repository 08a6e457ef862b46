//! What a table's header says of its columns.

use super::value::is_value;
use crate::net;
use crate::read::text::header::{has_digit, is_named, mentions};
use crate::read::text::records::Record;

/// A column of addresses has one of these words, and besides only others of them or [`QUALIFIERS`].
const ADDRESS_WORDS: &str = "addr address adresse begin block cidr dest destination dst first from ip \
    ipv net netz netzwerk network pattern prefix präfix préfixe range red route réseau source start \
    subnet von";
/// The same for a column with the values of another field.
const VALUE_WORDS: &str = "begin dport dscp first from id len length low mark min number pattern port \
    prefix protocol range sport start value vid vlan von";
const QUALIFIERS: &str = "int list low num number";
const MASK_WORDS: &str = "bits genmask len length mask masklen netmask prefixlen";
const WILDCARD_WORDS: &str = "inverse wildcard";
const LAST_WORDS: &str = "bis end high last stop to";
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
        let key_words = if is_field { VALUE_WORDS } else { ADDRESS_WORDS };
        let fields = &record.fields;
        let has_value = fields.iter().any(|field| field.starts_with(|c: char| c.is_ascii_digit()));
        if has_value || has_digit(&fields[0]) || is_data(record) || fields.len() > MOST_COLUMNS {
            return None;
        }
        let find = |words: &str, besides: &str| {
            let known = format!("{key_words} {ADDRESS_WORDS} {QUALIFIERS} {words} {besides}");
            fields.iter().position(|field| mentions(field, words) && is_named(field, &known))
        };
        let first = find(key_words, "");
        let is_label = Vec::from_iter(fields.iter().map(|field| is_named(field, LABEL_WORDS)));
        let named = fields.iter().position(|field| !field.is_empty())?;
        let is_guessed = first.is_none();
        // `oops net` is a bad row, but `name net` is a header.
        if first != Some(named) && !is_label.contains(&true)
            || is_guessed && (fields.len() == 1 || !fields[0].contains(char::is_alphabetic))
        {
            return None;
        }

        let first = first.unwrap_or(named);
        let is_start = mentions(&fields[first], "begin first from low start von");
        let partners = [
            (find(LAST_WORDS, "").filter(|_| is_start), Partner::LastAddress),
            (find(WILDCARD_WORDS, MASK_WORDS).filter(|_| !is_field), Partner::Wildcard),
            (find(MASK_WORDS, "").filter(|_| !is_field), Partner::Mask),
            (find("max", "").filter(|_| is_field), Partner::LastAddress),
            (find(LAST_WORDS, ""), Partner::LastAddress),
        ];
        let partner = partners.into_iter().find_map(|(column, partner)| Some((column?, partner)));
        let mut order =
            Vec::from_iter([first].into_iter().chain(partner.map(|(column, _)| column)));
        let others = (first..fields.len()).chain((0..first).rev());
        order.extend(Vec::from_iter(others.filter(|column| !order.contains(column))));

        let label = order.get(1).filter(|column| is_label[**column]).map(|_| Partner::Label);
        let partner = partner.map(|(_, partner)| partner).or(label);
        Some(Self { partner, is_guessed, order, is_label })
    }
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
        || tcam_devices::linux::action::is_type(first) && has_prefix(record.field(1))
}
