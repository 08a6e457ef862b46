//! Commas inside numbers.

use tcam_core::Fraction;

use super::list::is_digits;
use super::weights::Entry;
use crate::error::Problem;

/// Whether `field` is meant as a number, even a bad one.
pub(super) fn is_numeric(field: &str) -> bool {
    let bare = field.trim_start_matches(['+', '-']);
    let is_part = |symbol: char| symbol.is_ascii_digit() || ".,/%eE+- ".contains(symbol);
    ["nan", "inf", "infinity"].iter().any(|word| bare.eq_ignore_ascii_case(word))
        || bare.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            && bare.chars().all(is_part)
            && bare.matches('.').count() < 3
}

/// Whether `text` has the form of `1,000` or `12,345,678`.
pub(super) fn has_thousands(text: &str) -> bool {
    is_grouped(text, ',')
}

fn is_grouped(text: &str, mark: char) -> bool {
    text.split_once(mark).is_some_and(|(head, groups)| {
        let is_group = |group: &str| group.len() == 3 && is_digits(group);
        is_digits(head)
            && head.len() <= 3
            && !head.starts_with('0')
            && groups.split(mark).all(is_group)
    })
}

/// Turns decimal commas into points. A number such as `1,000` is taken only where the others show
/// that the comma is decimal, or where all are alike, so that the shares are the same either way.
pub(super) fn normalize(entries: &mut [Entry]) -> Result<(), (u32, Problem)> {
    let has_comma = |entry: &&Entry| entry.number.contains(',');
    let is_doubtful = |entry: &Entry| has_thousands(&entry.number);
    let has_decimal_comma = entries.iter().filter(has_comma).any(|entry| !is_doubtful(entry));
    let is_zero = |entry: &Entry| entry.number.parse().is_ok_and(|n: Fraction| n.is_zero());
    let all_alike = entries.iter().all(|entry| is_doubtful(entry) || is_zero(entry));
    for Entry { line, number, .. } in entries.iter_mut().filter(|entry| is_numeric(&entry.number)) {
        let is_unclear = match number.matches(',').count() {
            0 => has_decimal_comma && is_grouped(number, '.'),
            1 => number.contains('.') || has_thousands(number) && !has_decimal_comma && !all_alike,
            _ => true,
        };
        if is_unclear {
            let problem =
                format!("`{number}` could have decimals or thousands; write it as 1000 or 1.5");
            return Err((*line, problem));
        }
        if number.contains(',') {
            *number = number.replace(',', ".").into();
        }
    }
    Ok(())
}
