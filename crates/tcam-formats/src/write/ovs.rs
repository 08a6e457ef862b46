//! Flows for `ovs-ofctl add-flows`.

use std::io::Write;

use tcam_core::Word;

use crate::action::is_device;
use crate::net::Family;
use crate::{Block, Error, Split};

/// The priority of a match-all rule. Each fixed bit adds one, which leaves room on both sides.
const BASE_PRIORITY: u32 = 1000;
const LAST_PRIORITY: u32 = 0xffff;
/// The highest number of an OpenFlow port that is not reserved.
const LAST_PORT: u32 = 0xfeff;

/// The bits of an address that a pattern is matched against.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchBits {
    /// The highest free bits, as a prefix.
    #[default]
    High,
    /// The lowest bits, starting from the last. In real traffic they are the evenly spread ones.
    Low,
}

impl<A: Word> Split<'_, A> {
    /// Writes flows that match the source address and output to the port that the target names.
    /// They remove no flow.
    ///
    /// # Errors
    /// If there is no block, a name is not a port, or writing fails.
    pub fn write_ovs(&self, out: impl Write, bits: MatchBits) -> Result<(), Error> {
        self.write_flows(out, bits, None)
    }

    /// Like [`write_ovs`](Self::write_ovs), but the flows carry `cookie`, and a first line deletes
    /// all that do. Under `ovs-ofctl --bundle add-flows`, that replaces an earlier split at once.
    ///
    /// # Errors
    /// As for [`write_ovs`](Self::write_ovs), and if the cookie is 0, which every flow without one
    /// has, or 2^64 − 1, which OpenFlow reserves.
    pub fn write_ovs_with_cookie(
        &self,
        out: impl Write,
        bits: MatchBits,
        cookie: u64,
    ) -> Result<(), Error> {
        if matches!(cookie, 0 | u64::MAX) {
            return Err(Error::Unsuitable("a cookie is from 1 to 2^64 − 2: flows without one have 0, and the last is reserved".into()));
        }
        self.write_flows(out, bits, Some(cookie))
    }

    fn write_flows(
        &self,
        mut out: impl Write,
        bits: MatchBits,
        cookie: Option<u64>,
    ) -> Result<(), Error> {
        let block = self.require_block()?;
        let (protocol, field) = match block.family() {
            Family::V4 => ("ip", "nw_src"),
            Family::V6 => ("ipv6", "ipv6_src"),
        };
        self.names.iter().try_for_each(|name| port(name).map(drop))?;
        if self.entries(bits).any(|entry| entry.priority > LAST_PRIORITY - BASE_PRIORITY) {
            return Err(Error::Unsuitable(
                "there are more rules than OpenFlow has priorities".into(),
            ));
        }
        cookie.iter().try_for_each(|cookie| writeln!(out, "delete cookie={cookie:#x}/-1"))?;
        let cookie = cookie.map_or(String::new(), |cookie| format!("cookie={cookie:#x},"));
        for entry in self.entries(bits) {
            let placed = block.place(&entry, self.partition.width(), bits);
            let source = match bits {
                MatchBits::High if is_prefix(placed.mask, block) => {
                    format!("{field}={}", block.show(&placed))
                }
                _ => masked(field, block.family(), placed.value, placed.mask),
            };
            let priority = BASE_PRIORITY + entry.priority;
            let port = port(entry.label)?;
            writeln!(out, "{cookie}priority={priority},{protocol},{source},actions=output:{port}")?;
        }
        Ok(())
    }
}

fn is_prefix(mask: u128, block: Block) -> bool {
    mask == 0 || mask.count_ones() + mask.trailing_zeros() == block.family().bits()
}

/// A match on any bits of an address.
fn masked(field: &str, family: Family, value: u128, mask: u128) -> String {
    let written = family.address(mask).to_string();
    if family == Family::V4 || !written.starts_with(|first: char| first.is_ascii_digit()) {
        return format!("{field}={}/{written}", family.address(value));
    }
    // Open vSwitch would take the digits for a prefix length, so each run of bits is named instead.
    let mut runs = Vec::new();
    let mut rest = mask;
    while rest != 0 {
        let low = rest.trailing_zeros();
        let count = (rest >> low).trailing_ones();
        let ones = !u128::MAX.unbounded_shl(count);
        runs.push(format!("{field}[{low}..{}]={:#x}", low + count - 1, value >> low & ones));
        rest &= !(ones << low);
    }
    runs.join(",")
}

fn port(name: &str) -> Result<String, Error> {
    const RESERVED: [&str; 10] = [
        "all",
        "any",
        "controller",
        "drop",
        "flood",
        "in_port",
        "local",
        "none",
        "normal",
        "table",
    ];
    let is_number = name.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let problem = match name.parse() {
        Ok(1..=LAST_PORT) if is_number && !name.starts_with('0') => return Ok(name.into()),
        _ if is_number => "is not a port number from 1 to 65279",
        _ if RESERVED.iter().any(|word| name.eq_ignore_ascii_case(word)) => {
            "is an OpenFlow keyword, not a port"
        }
        // Without quotes, a name such as `reg0` would be taken for a field.
        _ if is_device(name) => return Ok(format!("\"{name}\"")),
        _ => "is not a port number, nor a port name of up to 15 letters, digits, _, . and -",
    };
    Err(Error::Name { name: name.into(), problem })
}
