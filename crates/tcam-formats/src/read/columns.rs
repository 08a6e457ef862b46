//! What a table's header says of its columns.

use super::header::{self, has_digit, is_named, mentions};
use super::ip_route;
use super::records::Record;
use super::row::Second;
use crate::net::Network;

/// A column of addresses has one of these words, and besides only others of them or [`QUALIFIERS`].
const ADDRESS_WORDS: &str = "addr address adresse begin block cidr dest destination dst first from ip \
    ipv net netz netzwerk network pattern prefix präfix préfixe range red route réseau source start \
    subnet von";
const QUALIFIERS: &str = "int list low num number";
const MASK_WORDS: &str = "bits genmask len length mask masklen netmask prefixlen";
const LAST_WORDS: &str = "bis end high last stop to";
const LABEL_WORDS: &str = "action as asn backend cc city code country description dev device gateway \
    gw hop id iface interface label land name next nexthop origin pays port site tag target value via \
    vlan ziel";

#[derive(Default)]
pub(super) struct Columns {
    /// How many there are, if there is a header.
    pub(super) count: Option<usize>,
    /// What follows the first column of addresses, if the header says.
    pub(super) second: Option<Second>,
    /// Whether a column is named as a label.
    pub(super) has_label: bool,
    /// Whether no column is named as an address, so that the first is taken for one.
    pub(super) is_guessed: bool,
    /// The columns with those of the addresses first, unless they are already.
    pub(super) order: Option<Vec<usize>>,
}

impl Columns {
    /// The columns that `record` names, if it is a header.
    pub(super) fn of(record: &Record) -> Option<Self> {
        let fields = &record.fields;
        let has_value = fields.iter().any(|field| field.starts_with(|c: char| c.is_ascii_digit()));
        if has_value || has_digit(&fields[0]) || is_data(record) {
            return None;
        }
        let find = |words: &str| {
            let known = format!("{ADDRESS_WORDS} {QUALIFIERS} {words}");
            fields.iter().position(|field| mentions(field, words) && is_named(field, &known))
        };
        let first = find(ADDRESS_WORDS);
        let has_label = fields.iter().any(|field| is_named(field, LABEL_WORDS));
        let is_guessed = first.is_none();
        // `oops net` is a bad row, but `name net` is a header.
        if first != Some(0) && !has_label
            || is_guessed && (fields.len() == 1 || !fields[0].contains(char::is_alphabetic))
        {
            return None;
        }

        let first = first.unwrap_or(0);
        let partner = [(MASK_WORDS, Second::Netmask), (LAST_WORDS, Second::LastAddress)];
        let partner =
            partner.into_iter().find_map(|(words, meaning)| Some((find(words)?, meaning)));
        let mut order = Vec::from_iter([first].into_iter().chain(partner.map(|(at, _)| at)));
        // The label is the first column after the addresses, or else the nearest before them.
        let others = (first..fields.len()).chain((0..first).rev());
        order.extend(Vec::from_iter(others.filter(|at| !order.contains(at))));

        let is_label = |at: &usize| header::is_named(&fields[*at], LABEL_WORDS);
        let label = order.get(1).filter(|at| is_label(at)).map(|_| Second::Label);
        // Between single spaces, the words of `Start IP End IP` are not columns.
        let is_vague = record.separator == ' ' && first == 0;
        Some(Self {
            count: Some(fields.len()),
            second: partner.map(|(_, meaning)| meaning).or(label),
            has_label,
            is_guessed,
            order: (!order.is_sorted() && !is_vague).then_some(order),
        })
    }

    /// Puts a row's addresses first.
    pub(super) fn arrange(&self, record: &mut Record) {
        if let Some(order) = &self.order {
            let field = |&at: &usize| record.fields.get(at).cloned().unwrap_or_default();
            record.fields = order.iter().map(field).collect();
        }
    }
}

/// Whether a row is meant as data, even if it is malformed.
pub(super) fn is_data(record: &Record) -> bool {
    let first = record.fields[0].split(' ').next().unwrap_or_default();
    let is_part = |symbol: char| symbol.is_ascii_hexdigit() || ".:/-*".contains(symbol);
    let is_prose = record.separator == ' ' && record.fields.len() > 2;
    let is_numeric =
        first.starts_with(|c: char| c.is_ascii_digit() || c == '*') && first.chars().all(is_part);
    matches!(first, "default" | "any" | "all")
        || record.text.starts_with("\"\"") && record.fields.len() <= 2
        || first.contains("::")
        || first.matches(':').count() == 7
        || first.matches('.').count() == 3
        || !is_prose
            && (is_numeric || record.fields.iter().any(|field| Network::parse(field).is_ok()))
        || ip_route::is_route(record)
}
