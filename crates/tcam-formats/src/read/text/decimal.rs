//! Decimal commas, and marks between thousands.

use std::borrow::Cow;

use tcam_core::Fraction;

use crate::net::is_digits;

/// Whether `field` is meant as a number, even a bad one.
pub(crate) fn is_numeric(field: &str) -> bool {
    let bare = field.trim_start_matches(['+', '-']);
    let is_part = |symbol: char| symbol.is_ascii_digit() || ".,/%eE+- '’".contains(symbol);
    ["nan", "inf", "infinity"].iter().any(|word| bare.eq_ignore_ascii_case(word))
        || bare.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            && bare.chars().all(is_part)
            && bare.matches('.').count() < 3
}

/// Whether `text` has the form of `1,000` or `12,345,678`.
pub(crate) fn has_thousands(text: &str) -> bool {
    is_grouped(text, ',')
}

/// Whether `text` is digits in groups of three, with `mark` between them.
pub(crate) fn is_grouped(text: &str, mark: char) -> bool {
    text.split_once(mark).is_some_and(|(head, groups)| {
        let is_group = |group: &str| group.len() == 3 && is_digits(group);
        is_digits(head)
            && head.len() <= 3
            && !head.starts_with('0')
            && groups.split(mark).all(is_group)
    })
}

/// The mark between the thousands of a number that cannot mean anything else: it has the mark
/// twice, or another one before its decimals, or a mark that is never decimal.
fn thousands_mark(number: &str) -> Option<char> {
    let number = number.trim_end_matches(['%', ' ']);
    [',', '.', ' ', '\'', '’'].into_iter().find(|&mark| {
        match number.split_once(|symbol| symbol != mark && matches!(symbol, ',' | '.')) {
            Some((whole, decimals)) => is_grouped(whole, mark) && is_digits(decimals),
            None if matches!(mark, ',' | '.') && number.matches(mark).count() == 1 => false,
            None => is_grouped(number, mark),
        }
    })
}

/// Takes out the marks between thousands, and turns decimal commas into points. A number such as
/// `1,000` is taken only where the others show what the comma is, or where all are alike, so that
/// the shares are the same either way. An error has the index of a number, and what is wrong with
/// it.
pub(crate) fn normalize(all: &mut [&mut Cow<str>]) -> Result<(), (usize, String)> {
    let numbers = || all.iter().map(|number| &***number).filter(|number| is_numeric(number));
    let groups_with = |mark| numbers().any(|number| thousands_mark(number) == Some(mark));
    let commas_group = groups_with(',');
    let points_group = groups_with('.');
    let is_decimal = |number: &str| {
        number.contains(',') && !has_thousands(number) && thousands_mark(number) != Some(',')
    };
    let commas_are_decimal = points_group || numbers().any(is_decimal);
    let is_zero = |number: &str| number.parse().is_ok_and(|number: Fraction| number.is_zero());
    let all_alike = numbers().all(|number| has_thousands(number) || is_zero(number));

    for (index, number) in all.iter_mut().enumerate().filter(|(_, number)| is_numeric(number)) {
        let unclear = || {
            let text =
                format!("`{number}` could have decimals or thousands; write it as in 1500 or 1.5");
            Err((index, text))
        };
        let mark = match thousands_mark(number) {
            Some(mark) => Some(mark),
            None if has_thousands(number) => match (commas_group, commas_are_decimal) {
                (true, false) => Some(','),
                (false, true) => None,
                _ if all_alike => None,
                _ => return unclear(),
            },
            None if commas_are_decimal && is_grouped(number, '.') => {
                match points_group && !commas_group {
                    true => Some('.'),
                    false => return unclear(),
                }
            }
            None if number.contains(',') && number.matches([',', '.']).count() > 1 => {
                return unclear();
            }
            None => None,
        };
        if mark.is_some() || number.contains(',') {
            **number = number.replace(|symbol| Some(symbol) == mark, "").replace(',', ".").into();
        }
    }
    Ok(())
}
