//! The values of a field that is no IP address, such as a port or a VLAN.

use tcam_core::{AddressRange, BigUint, Width};
use tcam_masks::Pattern;

use super::span::{Span, is_pattern};
use crate::limits::WIDTH;
use crate::net::{BARS, hex_digits, is_digits, is_number};
use crate::problem::{ErrorKind, Problem};
use crate::read::account::first_number;
use crate::read::text::fields::JOINTS;
use crate::warning::Doubt;

const COULD_BE_MASK: Doubt = Doubt(
    "the colon is read as making a range; write an identifier and its mask as in 0x100/0x7f0, or a range as in 0x100-0x7f0",
    &[],
);
pub(super) const COULD_END_VALUE: Doubt = Doubt(
    "the colon is read as making a range, and could only end a value; write a range with a dash, or leave the colon out",
    &[],
);

/// The words and signs with which access lists compare a field to a number.
const COMPARISONS: [&str; 13] =
    ["gt", "ge", "lt", "le", "neq", "ne", "not", ">", ">=", "<", "<=", "!=", "!"];

/// The ends of a range. The last is empty if the range runs to the end of the field.
fn ends(text: &str) -> Option<(&str, &str)> {
    let (first, last) = JOINTS.iter().find_map(|joint| text.split_once(joint))?;
    let is_open = last.is_empty() && !text.ends_with("to");
    Some((first.trim(), last.trim()))
        .filter(|(first, last)| is_number(first) && (is_open || is_number(last)))
}

/// Whether `text` is a range without its last value, such as `1024-`.
pub(in crate::read) fn is_open(text: &str) -> bool {
    ends(text).is_some_and(|(_, last)| last.is_empty())
}

/// Whether `text` is written as a number, a range, a value with its mask or a pattern, of whatever
/// width.
pub(in crate::read) fn is_value(text: &str) -> bool {
    is_number(text)
        || ends(text).is_some()
        || value_and_mask(text).is_some_and(|(_, mask)| is_number(mask))
        || !text.is_empty() && is_pattern(text)
}

/// What else a value could mean.
pub(super) fn doubt(text: &str) -> Option<Doubt> {
    let (first, last) = text.split_once(':')?;
    if hex_digits(last.trim()).is_some() {
        Some(COULD_BE_MASK)
    } else {
        (last.starts_with(' ') && !first.ends_with(' ')).then_some(COULD_END_VALUE)
    }
}

pub(super) fn is_comparison(word: &str) -> bool {
    COMPARISONS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether a word beside some values says that the row stands for others.
pub(super) fn is_modifier(word: &str) -> bool {
    is_comparison(word) || ["except", "remove"].iter().any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn comparison() -> Problem {
    ErrorKind::Address.because(
        "a comparison is no value; write `gt 1023` as 1024-, `lt 1024` as 0-1023, and `neq 22` as 0-21 and 23-",
    )
}

/// The two sides of `0x100/0x7f0`. A mask is in hexadecimal, as `80/8` could give a length.
pub(super) fn value_and_mask(text: &str) -> Option<(&str, &str)> {
    text.split_once('/').filter(|(value, mask)| is_number(value) && hex_digits(mask).is_some())
}

/// Whether `text` is a pattern of `width` bits. No number that fits the width looks like another
/// pattern, since a decimal number of W digits needs more than W bits, or is 0 or 1.
pub(super) fn is_own_pattern(text: &str, width: Width<BigUint>) -> bool {
    is_pattern(text) && text.len() == width.bits() as usize
}

/// Reads a number, a range, a value with its mask, or a pattern.
pub(in crate::read) fn parse(text: &str, width: Width<BigUint>) -> Result<Span, Problem> {
    if is_own_pattern(text, width) {
        return Span::pattern(text);
    } else if is_pattern(text) && text.contains('*') {
        let text = format!("the pattern has {} bits, and the field has {width}", text.len());
        return Err(ErrorKind::Address.because(text));
    } else if !is_value(text) {
        return Err(no_value(text));
    } else if let Some((value, mask)) = value_and_mask(text) {
        return masked(value, mask, width).map(Span::of_values);
    }
    match ends(text).unwrap_or((text, text)) {
        (first, "") => range(first, &width.last_address().to_string(), width),
        (first, last) => range(first, last, width),
    }
}

/// Says how to write what `text` could mean.
fn no_value(text: &str) -> Problem {
    if is_comparison(text) || text.starts_with(['<', '>']) {
        return comparison();
    } else if text.contains('|') {
        return ErrorKind::Address.because(format!("`{text}` {BARS}"));
    }
    let refusal = format!("`{text}` is not a value such as 443, 0x1bb, 1000-1999 or 0x100/0x7f0");
    let starred = text.replace(['x', 'X', '?'], "*");
    if text.len() > 1 && is_pattern(&starred) {
        return ErrorKind::Address.because(format!(
            "{refusal}; in a pattern the wildcard is *, as in {starred}, and each bit of the field has a symbol"
        ));
    } else if is_number(&format!("0x{text}"))
        && text.contains(|symbol: char| symbol.is_ascii_digit())
    {
        return ErrorKind::Address.because(format!("{refusal}; write hexadecimal as 0x{text}"));
    }
    let word = text.split([':', '/', ' ']).find(|part| part.starts_with(char::is_alphabetic));
    let value = text.split(['/', ':', ' ']).find(|part| is_value(part));
    ErrorKind::Address.because(match (value.or(first_number(text)), word) {
        (Some(value), Some(word)) => {
            format!("{refusal}; write {value} alone, or with a label as {value},{word}")
        }
        _ => refusal,
    })
}

/// Reads a value and its mask.
pub(super) fn masked(
    value: &str,
    mask: &str,
    width: Width<BigUint>,
) -> Result<Pattern<BigUint>, Problem> {
    let pattern = Pattern::new(width, number(value, width)?, number(mask, width)?);
    pattern.map_err(|error| {
        ErrorKind::Address.because(format!("{error}; clear them, or widen the mask"))
    })
}

/// Reads the two ends of a range.
pub(super) fn range(first: &str, last: &str, width: Width<BigUint>) -> Result<Span, Problem> {
    match AddressRange::new(number(first, width)?, number(last, width)?) {
        Ok(range) => Ok(Span::Values(width, range)),
        Err(_) => Err(ErrorKind::Address.because(format!(
            "the range from {first} to {last} ends before it starts; write the lower end first"
        ))),
    }
}

fn number(text: &str, width: Width<BigUint>) -> Result<BigUint, Problem> {
    let refuse = |why: &str| Err(ErrorKind::Address.because(format!("`{text}` {why}")));
    if !is_number(text) {
        return refuse("is not a number such as 443 or 0x1bb");
    } else if is_digits(text) && text.len() > 1 && text.starts_with('0') {
        return refuse("has a leading zero, so it could be octal or a pattern of another width");
    }
    let (digits, radix) = hex_digits(text).map_or((text, 10), |digits| (digits, 16));
    // Parsing is quadratic, and so many digits fit no width.
    let digits = Some(digits).filter(|digits| digits.len() <= WIDTH as usize);
    match digits.and_then(|digits| BigUint::parse_bytes(digits.as_bytes(), radix)) {
        Some(number) if number <= width.last_address() => Ok(number),
        _ if width.bits() > 64 => refuse(&format!("does not fit in {width} bits")),
        _ => refuse(&format!(
            "does not fit in {width} bits, whose largest value is {}",
            width.last_address()
        )),
    }
}
