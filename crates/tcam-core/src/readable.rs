//! Addresses, patterns, targets, shares and names as people read them. The `tcam` crates share this
//! module, and it is not a stable interface.
//!
//! The fields of an error hold decimal numbers and patterns, for programs. A person would not know
//! 167772161 as 10.0.0.1, so the message adds the spelling that the size of the value suggests.

use alloc::format;
use alloc::string::{String, ToString};
use core::net::{Ipv4Addr, Ipv6Addr};

use crate::{Prefix, Target};

/// An address, given in decimal. It is also shown as an IP address if it is too large for a port
/// or a label.
pub fn address(decimal: &str) -> String {
    match decimal.parse::<u128>() {
        Ok(number @ 0x100_0000..=0xffff_ffff) => {
            format!("{} ({decimal})", Ipv4Addr::from(number as u32))
        }
        Ok(number @ 0x1_0000_0000..=0xffff_ffff_ffff_ffff) => format!("{number:#x} ({decimal})"),
        Ok(number @ 0x1_0000_0000_0000_0000..) => format!("{}", Ipv6Addr::from(number)),
        _ => decimal.into(),
    }
}

/// A prefix, given as its pattern. One that is as wide as an IP address is shown as a network.
pub fn prefix(pattern: &str) -> String {
    match pattern.parse::<Prefix<u128>>() {
        Ok(prefix) if pattern.len() == 32 => {
            format!("{}/{}", Ipv4Addr::from(prefix.first() as u32), prefix.length())
        }
        Ok(prefix) if pattern.len() == 128 => {
            format!("{}/{}", Ipv6Addr::from(prefix.first()), prefix.length())
        }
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
