//! IP addresses and networks as text.

use std::fmt;
use std::net::{Ipv4Addr, Ipv6Addr};

use crate::error::Problem;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    V4,
    V6,
}

impl Family {
    pub(crate) const fn bits(self) -> u32 {
        match self {
            Self::V4 => 32,
            Self::V6 => 128,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Address {
    pub(crate) family: Family,
    pub(crate) value: u128,
}

impl Address {
    #[inline]
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match leading_ipv4(text.as_bytes()) {
            Some((value, [])) => Some(Self { family: Family::V4, value: value.into() }),
            Some(_) => None,
            None => Some(Self { family: Family::V6, value: text.parse::<Ipv6Addr>().ok()?.into() }),
        }
    }

    /// Like [`parse`](Self::parse), but says what is wrong.
    pub(crate) fn require(text: &str) -> Result<Self, Problem> {
        Self::parse(text).ok_or_else(|| {
            let padded = |octet: &str| octet.len() > 1 && octet.starts_with('0') && octet.parse::<u32>().is_ok();
            if text.split('.').count() == 4 && text.split('.').any(padded) {
                format!("`{text}` has a leading zero, which some programs read as octal; remove it")
            } else {
                format!("`{text}` is not an IP address; correct it, or put # before a row that is not data")
            }
        })
    }

    /// The length of the prefix, if this is a netmask without gaps.
    pub(crate) fn mask_length(self) -> Option<u32> {
        let aligned = self.value << (128 - self.family.bits());
        (aligned.leading_ones() == aligned.count_ones()).then(|| aligned.leading_ones())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family {
            Family::V4 => Ipv4Addr::from(self.value as u32).fmt(f),
            Family::V6 => Ipv6Addr::from(self.value).fmt(f),
        }
    }
}

/// An address with a prefix length. As read from text, it may have host bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Network {
    pub(crate) address: Address,
    pub(crate) length: u32,
}

impl Network {
    pub(crate) const fn everything(family: Family) -> Self {
        Self { address: Address { family, value: 0 }, length: 0 }
    }

    /// Reads `address`, `address/length` or `address/netmask`.
    pub(crate) fn parse(text: &str) -> Result<Self, Problem> {
        let (address, suffix) = text.split_once('/').map_or((text, None), |(a, s)| (a, Some(s)));
        let address = Address::require(address)?;
        let bits = address.family.bits();
        let length = match suffix {
            None => bits,
            Some(suffix) => {
                match Address::parse(suffix).filter(|mask| mask.family == address.family) {
                    Some(mask) => mask.mask_length().ok_or_else(|| gaps(mask))?,
                    None => (suffix.parse().ok())
                        .filter(|&length| length <= bits && !suffix.starts_with('+'))
                        .ok_or_else(|| {
                            format!("`/{suffix}` is not a prefix length from /0 to /{bits}")
                        })?,
                }
            }
        };
        Ok(Self { address, length })
    }

    pub(crate) fn host_mask(self) -> u128 {
        !u128::MAX.unbounded_shl(self.address.family.bits() - self.length)
    }

    pub(crate) fn has_host_bits(self) -> bool {
        self.address.value & self.host_mask() != 0
    }

    /// Appends the network as `Display` would, without its cost for the millions of IPv4 rules.
    #[inline]
    pub(crate) fn append_to(self, line: &mut Vec<u8>) {
        if self.address.family == Family::V6 {
            return line.extend_from_slice(self.to_string().as_bytes());
        }
        let [a, b, c, d] = (self.address.value as u32).to_be_bytes();
        for (number, after) in [a, b, c, d, self.length as u8].into_iter().zip(b".../ ") {
            let end = line.len() + 2 + usize::from(number >= 10) + usize::from(number >= 100);
            let digits = [b'0' + number / 100, b'0' + number / 10 % 10, b'0' + number % 10, *after];
            let shown = u32::from_le_bytes(digits) >> (8 * (line.len() + 4 - end));
            line.extend_from_slice(&shown.to_le_bytes());
            line.truncate(end);
        }
        line.pop();
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.address, self.length)
    }
}

pub(crate) fn gaps(mask: Address) -> Problem {
    format!("the netmask {mask} has gaps, so it is not a prefix; write a range as first-last")
}

/// Splits a dotted IPv4 address off the start of `text`.
#[inline]
pub(crate) fn leading_ipv4(text: &[u8]) -> Option<(u32, &[u8])> {
    let (mut address, mut rest) = leading_octet(text)?;
    for _ in 0..3 {
        let (octet, after) = leading_octet(rest.strip_prefix(b".")?)?;
        (address, rest) = (address << 8 | octet, after);
    }
    Some((address, rest))
}

/// Splits a number from 0 to 255, without leading zeros, off the start of `text`.
#[inline]
pub(crate) fn leading_octet(text: &[u8]) -> Option<(u32, &[u8])> {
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
