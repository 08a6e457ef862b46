//! Addresses, patterns, targets, shares and names as people read them.
//!
//! The fields of an error hold decimal numbers and patterns, for programs. Its message adds a
//! spelling for people.

use alloc::format;
use alloc::string::{String, ToString};
use core::net::{Ipv4Addr, Ipv6Addr};

use crate::Target;

/// An address, given in decimal. A large one is also shown in hexadecimal, since an error does not
/// know whether it is an IPv4 address or, say, a CAN identifier.
pub fn address(decimal: &str) -> String {
    match decimal.parse::<u128>() {
        Ok(number @ 0x1_0000..=0xffff_ffff_ffff_ffff) => format!("{number:#010x} ({decimal})"),
        Ok(number @ 0x1_0000_0000_0000_0000..) => format!("{}", Ipv6Addr::from(number)),
        _ => decimal.into(),
    }
}

/// A prefix, given as its pattern. One that is as wide as an IP address is shown as a network.
pub fn prefix(pattern: &str) -> String {
    let length = pattern.trim_end_matches('*').len();
    match (pattern.len(), u128::from_str_radix(&pattern.replace('*', "0"), 2)) {
        (32, Ok(first)) => format!("{}/{length}", Ipv4Addr::from(first as u32)),
        (128, Ok(first)) => format!("{}/{length}", Ipv6Addr::from(first)),
        _ => pattern.into(),
    }
}

/// A target by its index, which is what the caller wrote. A `Target` itself displays from 1.
pub fn target(target: &Target) -> String {
    format!("the target with index {}", target.index())
}

/// A share as a percentage. One that is too small for four decimals does not show as zero.
pub fn percent(share: f64) -> String {
    match share * 100.0 {
        tiny if tiny > 0.0 && tiny < 1e-4 => format!("{tiny:.1e}%"),
        huge if huge >= 1e9 => format!("{huge:.1e}%"),
        percent => format!("{percent:.4}%"),
    }
}

/// A name on one line, for a comment or a picture.
pub fn one_line(name: &str) -> String {
    let is_unprintable =
        |symbol: char| symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}');
    let escape = |symbol: char| match is_unprintable(symbol) {
        true => symbol.escape_default().to_string(),
        false => symbol.to_string(),
    };
    name.chars().map(escape).collect()
}
