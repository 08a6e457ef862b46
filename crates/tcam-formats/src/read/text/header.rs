//! Telling a header, and titles above it, from a malformed first row.
//!
//! A row is skipped only if it names its columns with known words or stands above one that does.
//! Anything else is data, and an error if it does not read as such.

use super::fields::Dialect;
use super::records::{Record, Records};
use crate::warning::Doubt;

/// How far down a header may stand.
const LOOKAHEAD: usize = 12;

/// The warning for a header that names only one of its two columns with known words.
pub(crate) const GUESSED: Doubt =
    Doubt("this row is read as a header; put # before it to confirm that", &[]);

/// The lower-case words of a column's name, such as `startIP` or `next_hop`.
fn words(field: &str) -> Vec<String> {
    let mut spaced = String::new();
    for symbol in field.chars().take(100) {
        if symbol.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if symbol.is_alphabetic() { symbol } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn is_among(word: &str, known: &str) -> bool {
    known.split(' ').any(|known| matches!(word.strip_prefix(known), Some("" | "s" | "es")))
}

/// Whether `field` has words, and all of them are `known`, or their plurals.
pub(crate) fn is_named(field: &str, known: &str) -> bool {
    let words = words(field);
    !has_digit(field) && !words.is_empty() && words.iter().all(|word| is_among(word, known))
}

/// Whether any word of `field` is `known`.
pub(crate) fn mentions(field: &str, known: &str) -> bool {
    !has_digit(field) && words(field).iter().any(|word| is_among(word, known))
}

/// Whether `field` has a digit, as `gw1` and `AS64500` do, other than that of `IPv4` or `IPv6`.
pub(crate) fn has_digit(field: &str) -> bool {
    field.replace("v4", "").replace("v6", "").contains(|symbol: char| symbol.is_ascii_digit())
}

/// Moves `records` past the header, if there is one, and returns it with what `columns` makes of
/// it. A header has no row above it that `is_data`, or that fills its columns.
pub(crate) fn take<'a, C>(
    records: &mut Records<'a>,
    columns: impl Fn(&Record) -> Option<C>,
    is_data: impl Fn(&Record) -> bool,
) -> Option<(Record<'a>, C)> {
    // A column's name may hold spaces, whatever the dialect of the rows.
    let mut ahead = records.with_dialect(Dialect::Strongest);
    let mut shapes = Vec::new();
    let mut header = None;
    for _ in 0..LOOKAHEAD {
        let Some(Ok(mut record)) = ahead.next() else { break };
        if record.separator == ' ' && record.text.contains("  ") && !record.text.contains('"') {
            record.fields = record.text.split("  ").map(|name| name.trim().into()).collect();
            record.fields.retain(|name| !name.is_empty());
        }
        record.close_gaps(None);
        let shape = (record.separator, record.fields.len());
        let is_below_row = record.separator != ' ' && shapes.contains(&shape);
        match columns(&record).filter(|_| !is_below_row) {
            Some(columns) => {
                records.chunk = ahead.chunk;
                header = Some((record, columns));
            }
            None if is_data(&record) => break,
            None => {}
        }
        shapes.push(shape);
    }
    header
}
