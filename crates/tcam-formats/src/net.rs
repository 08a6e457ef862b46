//! IP addresses and networks as people write them, which is more than `std` and `ipnet` read.

use std::net::{IpAddr, SocketAddr};

use ipnet::IpNet;
pub(crate) use tcam_devices::internal::{Family, number};

use crate::problem::{ErrorKind, Problem};

/// What is wrong with a cell that has a `|`.
pub(crate) const BARS: &str =
    "has `|`, which is no separator; write commas, semicolons, tabs or spaces between the columns";

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// An address as `std` reads it, or with every octet padded to three digits, which is decimal.
pub(crate) fn address(text: &str) -> Option<IpAddr> {
    let padded = || {
        let mut parts = text.split('.').filter(|part| part.len() == 3 && is_digits(part));
        let mut octet = || parts.next()?.parse::<u8>().ok();
        (text.len() == 15).then_some(IpAddr::from([octet()?, octet()?, octet()?, octet()?]))
    };
    text.parse().ok().or_else(padded)
}

/// Like [`address`], but says what is wrong.
pub(crate) fn require_address(text: &str) -> Result<IpAddr, Problem> {
    address(text).ok_or_else(|| {
        let is_padded = |octet: &str| octet.len() > 1 && octet.starts_with('0') && is_digits(octet);
        let why = if text.split('.').count() == 4 && text.split('.').any(is_padded) {
            "has a leading zero, which some programs read as octal; remove it"
        } else if text.parse::<SocketAddr>().is_ok() {
            "has a port; write the address alone"
        } else if text.contains('|') {
            BARS
        } else {
            "is not an IP address; correct it"
        };
        ErrorKind::Address.because(format!("`{text}` {why}"))
    })
}

/// The network of `192.0.2.*` or `198.51.*.*`.
pub(crate) fn starred(text: &str) -> Option<IpNet> {
    let stars = text.rsplit('.').take_while(|part| *part == "*").count();
    let is_starred = stars > 0 && text.matches('*').count() == stars && !text.contains(':');
    let first = is_starred.then(|| text.replace('*', "0").parse().ok()).flatten()?;
    IpNet::new(first, 32 - 8 * stars as u8).ok()
}

/// Reads `address`, `address/length`, `address/netmask` or `192.0.2.*`. It keeps any host bits.
pub(crate) fn network(text: &str) -> Result<IpNet, Problem> {
    match text.split_once('/') {
        Some((address, suffix)) => {
            with_suffix(require_address(address.trim_end())?, suffix.trim_start())
        }
        None => starred(text).map_or_else(|| require_address(text).map(IpNet::from), Ok),
    }
}

/// The network of an address and its length or netmask.
pub(crate) fn with_suffix(first: IpAddr, suffix: &str) -> Result<IpNet, Problem> {
    let length = suffix.parse().ok().filter(|_| is_digits(suffix));
    if let Some(network) = length.and_then(|length| IpNet::new(first, length).ok()) {
        return Ok(network);
    }
    match address(suffix).filter(|mask| mask.is_ipv4() == first.is_ipv4()) {
        Some(mask) => with_netmask(first, mask),
        None => {
            let bits = Family::of(first).bits();
            let text = format!("`/{suffix}` is not a prefix length from /0 to /{bits}");
            Err(ErrorKind::Address.because(text))
        }
    }
}

pub(crate) fn with_netmask(first: IpAddr, mask: IpAddr) -> Result<IpNet, Problem> {
    IpNet::with_netmask(first, mask).ok().filter(|_| mask.is_ipv4() == first.is_ipv4()).ok_or_else(
        || {
            ErrorKind::Address.because(format!(
                "the netmask {mask} has gaps; write a range as first-last, or a ternary rule as ADDRESS/MASK with no bit set outside its mask"
            ))
        },
    )
}

/// The network of an address and a mask whose ones are the host bits, as in an access list.
pub(crate) fn with_wildcard(first: IpAddr, mask: IpAddr) -> Result<IpNet, Problem> {
    with_netmask(first, Family::of(mask).address(!number(mask))).map_err(|_| {
        ErrorKind::Address.because(format!("the wildcard mask {mask} is not that of a prefix"))
    })
}

/// Whether `second` can only be the netmask of `first`: one of /8 to /30, which ends no real range.
pub(crate) fn is_netmask(first: IpAddr, second: IpAddr) -> bool {
    let length = with_netmask(first, second).map(|network| network.prefix_len());
    first.is_ipv4() && number(first) >> 24 != 255 && matches!(length, Ok(8..=30))
}

/// Whether `second` can only be the wildcard mask of `first`, being in 0/8 and below it.
pub(crate) fn is_wildcard(first: IpAddr, second: IpAddr) -> bool {
    let is_low = (1..number(first).min(1 << 24)).contains(&number(second));
    first.is_ipv4() && is_low && with_wildcard(first, second).is_ok()
}

/// Whether two addresses are the first and the last of a /24 or a /120, or of several, as two hosts
/// hardly would be.
pub(crate) fn are_round(first: IpAddr, last: IpAddr) -> bool {
    (number(first) & 255, number(last) & 255) == (0, 255)
}

/// Refuses a network with host bits, where they cannot be ignored with a warning.
pub(crate) fn without_host_bits(network: IpNet) -> Result<IpNet, Problem> {
    if network == network.trunc() {
        return Ok(network);
    }
    let text = format!("{network} has host bits; its block is {}", network.trunc());
    Err(ErrorKind::Address.because(text))
}

/// Whether `text` is one number, in decimal or after `0x` in hexadecimal.
pub(crate) fn is_number(text: &str) -> bool {
    match hex_digits(text) {
        Some(digits) => !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit()),
        None => is_digits(text),
    }
}

pub(crate) fn hex_digits(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or(text.strip_prefix("0X"))
}
