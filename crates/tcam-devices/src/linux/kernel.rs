//! What the kernel, or `ip`, would refuse in a route. A batch would stop there, half loaded.

use std::net::IpAddr;
use std::ops::RangeInclusive;

use super::action::{Action, Hop};
use crate::family::Family;

const ANY: RangeInclusive<u32> = 0..=u32::MAX;
/// The settings that take a number.
const NUMBERS: [(&str, RangeInclusive<u32>); 11] = [
    ("advmss", ANY),
    ("cwnd", ANY),
    ("fastopen_no_cookie", 0..=1),
    ("hoplimit", 0..=255),
    ("initcwnd", ANY),
    ("initrwnd", ANY),
    ("mtu", ANY),
    ("quickack", 0..=1),
    ("reordering", ANY),
    ("ssthresh", ANY),
    ("window", ANY),
];
/// The settings that take a time.
const TIMES: [&str; 3] = ["rto_min", "rtt", "rttvar"];

/// Says what is wrong with `action` as a route of `family`, as far as that is known without the
/// host.
pub(super) fn check(action: &Action, family: Family) -> Result<(), &'static str> {
    if action.scope.is_some_and(|scope| !is_name_or_number(scope, 255)) {
        return Err("has a scope that is no name, and no number up to 255");
    }
    for hop in action.hops() {
        check_gateway(hop, family)?;
        let is_one_of_several = hop.words.first() == Some(&"nexthop");
        let source = hop.value("src").and_then(|text| text.parse().ok());
        let is_weight = |text| number(text).is_some_and(|weight| (1..=256).contains(&weight));
        if !hop.values("weight").all(|weight| is_one_of_several && is_weight(weight)) {
            return Err("has a weight that is not from 1 to 256, or not after `nexthop`");
        } else if !has_valid_settings(hop) {
            return Err("has a setting whose value is no number in its range");
        } else if is_one_of_several
            && hop.gateway.is_none()
            && (family == Family::V6 || hop.device.is_none())
        {
            return Err(
                "has a next hop without a gateway, which only IPv4 allows, and only with a device",
            );
        } else if source.is_some_and(|source| Family::of(source) != family) {
            return Err("has a source address of the other family");
        } else if hop.words.contains(&"onlink") && hop.device.is_none() {
            return Err("has `onlink` without a device");
        }
    }
    Ok(())
}

fn has_valid_settings(hop: &Hop) -> bool {
    let is_in_range = |(key, range): &(&str, RangeInclusive<u32>)| {
        hop.values(key).all(|value| number(value).is_some_and(|value| range.contains(&value)))
    };
    // `ip` prints the features that it has no name for in hexadecimal, and does not take them back.
    let mut features = hop.words.iter().skip_while(|word| **word != "features").skip(1);
    NUMBERS.iter().all(is_in_range)
        && TIMES.iter().all(|key| hop.values(key).all(is_time))
        && hop.values("realm").all(|realm| is_name_or_number(realm, u32::MAX))
        && features
            .find(|word| !matches!(**word, "ecn" | "tcp_usec_ts"))
            .is_none_or(|word| !word.starts_with("0x"))
}

/// A number as `ip` reads it: in decimal, in hexadecimal after `0x`, or in octal after `0`.
fn number(text: &str) -> Option<u32> {
    let (digits, radix) = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => (digits, 16),
        None => (text, if text.starts_with('0') { 8 } else { 10 }),
    };
    u32::from_str_radix(digits, radix).ok()
}

/// Only the host knows its names, so any will do.
fn is_name_or_number(text: &str, most: u32) -> bool {
    text.starts_with(char::is_alphabetic) || number(text).is_some_and(|number| number <= most)
}

/// Whether `text` is like `200`, `200ms` or `1.5s`.
fn is_time(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let units = ["msecs", "msec", "ms", "secs", "sec", "s"];
    let amount = units.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let is_decimal =
        amount.contains('.') && amount.parse::<f32>().is_ok_and(|amount| amount >= 0.0);
    is_decimal || number(amount).is_some()
}

fn check_gateway(hop: &Hop, family: Family) -> Result<(), &'static str> {
    match hop.gateway {
        Some(IpAddr::V4(_)) if family == Family::V6 => {
            Err("is an IPv4 gateway, which an IPv6 route cannot have")
        }
        Some(IpAddr::V6(gateway)) if gateway.is_unicast_link_local() && hop.device.is_none() => {
            Err("is a link-local gateway, which needs its device, as in fe80::1%eth0")
        }
        Some(IpAddr::V6(_)) if family == Family::V4 && hop.value("via") != Some("inet6") => {
            Err("has an IPv6 gateway, which an IPv4 route writes as `via inet6`")
        }
        Some(gateway)
            if gateway.is_multicast() || gateway.is_unspecified() && hop.device.is_none() =>
        {
            Err("is not an address that a gateway can have")
        }
        _ => Ok(()),
    }
}
