//! What a table's header says of its columns.

use super::header::{self, ADDRESS_WORDS, LABEL_WORDS};
use super::ip_route;
use super::records::Record;
use super::row::Second;

const MASK_WORDS: &str = "genmask mask netmask";
const LAST_WORDS: &str = "bis end high last stop to";

#[derive(Default)]
pub(super) struct Columns {
    /// What the second column of addresses is, if there is one.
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
        let has_digit = |text: &str| {
            text.replace("v4", "").replace("v6", "").contains(|c: char| c.is_ascii_digit())
        };
        let is_named = |field: &str, words| !has_digit(field) && header::is_named(field, words);
        let has_value = fields.iter().any(|field| field.starts_with(|c: char| c.is_ascii_digit()));
        if has_value || has_digit(&fields[0]) || is_data(record) {
            return None;
        }
        let first = fields.iter().position(|field| is_named(field, ADDRESS_WORDS));
        let has_label = fields.iter().any(|field| is_named(field, LABEL_WORDS));
        let is_guessed = first.is_none();
        // `oops net` is a bad row, but `name net` is a header.
        if first != Some(0) && !has_label || is_guessed && fields.len() == 1 {
            return None;
        }

        let first = first.unwrap_or(0);
        let second = [(MASK_WORDS, Second::Netmask), (LAST_WORDS, Second::LastAddress)]
            .into_iter()
            .find_map(|(words, meaning)| {
                let known = format!("{ADDRESS_WORDS} {words}");
                let at = fields.iter().position(|field| {
                    header::mentions(field, words) && header::is_named(field, &known)
                });
                Some((at.filter(|&at| at != first)?, meaning))
            });
        let mut order = Vec::from_iter([first].into_iter().chain(second.map(|(at, _)| at)));
        let others: Vec<_> = (0..fields.len()).filter(|at| !order.contains(at)).collect();
        let is_backwards = others.last().is_some_and(|&last| last < first);
        // Columns that stand before the addresses are read from the addresses outwards.
        if is_backwards {
            order.extend(others.into_iter().rev())
        } else {
            order.extend(others)
        }
        Some(Self {
            second: second.map(|(_, meaning)| meaning),
            has_label,
            is_guessed,
            order: (!order.is_sorted()).then_some(order),
        })
    }

    /// Puts a row's addresses first.
    pub(super) fn arrange(&self, record: &mut Record) {
        if let Some(order) = &self.order {
            record.fields = order
                .iter()
                .map(|&at| record.fields.get(at).cloned().unwrap_or_default())
                .collect();
        }
    }
}

/// Whether a row is meant as data, even if it is malformed.
pub(super) fn is_data(record: &Record) -> bool {
    let first = &*record.fields[0];
    let is_part = |symbol: char| symbol.is_ascii_hexdigit() || ".:/-*".contains(symbol);
    let is_prose = record.separator == ' ' && record.fields.len() > 2;
    let starts_with_digit = first.starts_with(|symbol: char| symbol.is_ascii_digit());
    let is_address = |field: &str| {
        field.contains("::") || field.matches(':').count() == 7 || field.matches('.').count() == 3
    };
    first == "default"
        || is_address(first)
        || !is_prose && record.fields.iter().any(|field| crate::net::Network::parse(field).is_ok())
        || !is_prose && first.chars().all(is_part) && (starts_with_digit || first.starts_with('*'))
        || ip_route::is_route(record)
}
