//! What the kernel, or `ip`, would refuse in a route. A batch would stop there, half loaded.

use std::net::IpAddr;
use std::ops::RangeInclusive;

use super::action::{Action, Hop};
use crate::Family;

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

/// Says what is wrong with `action` as a route of `family`, as far as that is known without the host.
pub(super) fn check(action: &Action, family: Family) -> Result<(), &'static str> {
    for hop in action.hops() {
        check_gateway(hop, family)?;
        let is_one_of_several = hop.words.first() == Some(&"nexthop");
        let is_outside = |key: &str, range: &RangeInclusive<u32>| {
            hop.value(key).is_some_and(|value| {
                !value.starts_with("0x") && !value.parse().is_ok_and(|n| range.contains(&n))
            })
        };
        let source = hop.value("src").and_then(|text| text.parse().ok());
        if is_outside("weight", &(1..=256)) || !is_one_of_several && hop.value("weight").is_some() {
            return Err("has a weight that is not from 1 to 256, or not after `nexthop`");
        } else if NUMBERS.iter().any(|(key, range)| is_outside(key, range)) {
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
