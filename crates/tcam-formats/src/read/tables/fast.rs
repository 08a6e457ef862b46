//! The fast path for the addresses that large files are made of, straight from their bytes.
//!
//! It gives up on anything unusual, and on anything that could need a message. The form then reads
//! that row in the general way.

use super::rows::{Row, Rows};
use crate::Label;

/// The first and the last address of a row.
#[derive(Debug, Clone, Copy)]
pub(super) enum Ends {
    V4(u32, u32),
    V6(u128, u128),
}

impl Ends {
    #[inline(always)]
    pub(super) fn push(self, rows: &mut Rows, at: usize, label: Label) {
        let origin = rows.origin(at);
        match self {
            Self::V4(first, last) => rows.ipv4.push(Row { first, last, label, origin }),
            Self::V6(first, last) => rows.ipv6.push(Row { first, last, label, origin }),
        }
    }

    /// The range from one single address to another.
    #[inline(always)]
    pub(super) fn through(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::V4(first, _), Self::V4(last, _)) if first <= last => Some(Self::V4(first, last)),
            (Self::V6(first, _), Self::V6(last, _)) if first <= last => Some(Self::V6(first, last)),
            _ => None,
        }
    }

    /// The prefix that starts at a single address.
    #[inline(always)]
    pub(super) fn with_length(self, length: u32) -> Option<Self> {
        match self {
            Self::V4(first, _) => {
                let hosts = u32::MAX.unbounded_shr(length);
                (length <= 32 && first & hosts == 0).then_some(Self::V4(first, first | hosts))
            }
            Self::V6(first, _) => {
                let hosts = u128::MAX.unbounded_shr(length);
                (length <= 128 && first & hosts == 0).then_some(Self::V6(first, first | hosts))
            }
        }
    }
}

/// Splits `address/length`, `first-last` or a bare address off `text`. Also says whether it is
/// bare.
#[inline(always)]
pub(super) fn span(text: &[u8]) -> Option<(Ends, bool, &[u8])> {
    let (first, rest) = address(text)?;
    match rest {
        [b'/', rest @ ..] => {
            let (length, rest) = octet(rest)?;
            Some((first.with_length(length)?, false, rest))
        }
        [b'-', rest @ ..] => {
            let (last, rest) = address(rest)?;
            Some((first.through(last)?, false, rest))
        }
        _ => Some((first, true, rest)),
    }
}

/// Splits one address off `text`.
#[inline(always)]
pub(super) fn address(text: &[u8]) -> Option<(Ends, &[u8])> {
    match ipv4(text) {
        Some((address, rest)) => Some((Ends::V4(address, address), rest)),
        None => ipv6(text).map(|(address, rest)| (Ends::V6(address, address), rest)),
    }
}

/// Splits an IPv4 address as a decimal integer off `text`.
#[inline(always)]
pub(super) fn integer(text: &[u8]) -> Option<(Ends, &[u8])> {
    let mut number = 0u64;
    let mut digits = 0;
    while let Some(digit) = text.get(digits).filter(|byte| byte.is_ascii_digit() && digits < 10) {
        number = 10 * number + u64::from(digit - b'0');
        digits += 1;
    }
    let address = u32::try_from(number).ok().filter(|_| digits > 0)?;
    Some((Ends::V4(address, address), &text[digits..]))
}

#[inline(always)]
pub(super) fn ipv4(text: &[u8]) -> Option<(u32, &[u8])> {
    let (mut address, mut rest) = octet(text)?;
    for _ in 0..3 {
        let (octet, after) = octet(rest.strip_prefix(b".")?)?;
        address = address << 8 | octet;
        rest = after;
    }
    Some((address, rest))
}

/// Splits a number from 0 to 255, without leading zeros, off `text`.
#[inline(always)]
pub(super) fn octet(text: &[u8]) -> Option<(u32, &[u8])> {
    let digit = |byte: &u8| u32::from(byte - b'0');
    match text {
        [a @ b'1'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', rest @ ..] => {
            Some((100 * digit(a) + 10 * digit(b) + digit(c), rest))
                .filter(|(value, _)| *value < 256)
        }
        [a @ b'1'..=b'9', b @ b'0'..=b'9', rest @ ..] => Some((10 * digit(a) + digit(b), rest)),
        [a @ b'0'..=b'9', rest @ ..] => Some((digit(a), rest)),
        _ => None,
    }
}

/// Splits groups of hexadecimal digits off `text`, with at most one `::` among them.
fn ipv6(mut text: &[u8]) -> Option<(u128, &[u8])> {
    // The groups since the start or the `::`, and those before the `::` in their places.
    let mut low = 0u128;
    let mut high = None;
    let mut groups = 0;
    loop {
        match text {
            [b':', b':', rest @ ..] if high.is_none() && groups < 8 => {
                high = Some(low.unbounded_shl(128 - 16 * groups));
                low = 0;
                text = rest;
                if !text.first().is_some_and(u8::is_ascii_hexdigit) {
                    break;
                }
            }
            [b':', rest @ ..] if groups > 0 && groups < 8 => text = rest,
            _ if groups > 0 => break,
            _ => {}
        }
        let mut group = 0;
        let mut digits = 0;
        while let Some(digit) = text.get(digits).and_then(|&byte| char::from(byte).to_digit(16)) {
            group = (group & 0xffff) << 4 | digit;
            digits += 1;
        }
        if !(1..=4).contains(&digits) {
            return None;
        }
        low = low << 16 | u128::from(group);
        groups += 1;
        text = &text[digits..];
    }
    (high.is_some() == (groups < 8)).then(|| (high.unwrap_or(0) | low, text))
}

#[cfg(test)]
mod tests {
    use std::net::IpAddr;

    use tcam_models::Rng;

    use super::*;
    use crate::net;

    #[test]
    fn whole_addresses_are_those_of_std() {
        let pieces = [
            ":", ":", "::", "0", "1:", "a:b:", "1:2:3:", "ffff", "F", "10000", ".", "1.2.", "255",
            "256",
        ];
        let mut rng = Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..300_000 {
            let text =
                String::from_iter((0..rng.usize(1..8)).map(|_| pieces[rng.usize(..pieces.len())]));
            let ours = match address(text.as_bytes()) {
                Some((Ends::V4(first, _), [])) => Some(first.into()),
                Some((Ends::V6(first, _), [])) => Some(first),
                _ => None,
            };
            // An IPv6 address with a dotted end is left to the general reader.
            let expected =
                text.parse::<IpAddr>().ok().filter(|ip| ip.is_ipv4() || !text.contains('.'));
            assert_eq!(ours, expected.map(net::number), "{text}");
            accepted += usize::from(ours.is_some());
        }
        assert!(accepted > 5000);
    }
}
