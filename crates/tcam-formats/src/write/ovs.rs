//! Flows for `ovs-ofctl add-flows`.

use std::io::Write;

use tcam_core::Word;

use crate::action::is_device;
use crate::net::Family;
use crate::{Error, Split};

/// The priority of a match-all rule. Each fixed bit adds one, which leaves room on both sides.
const BASE_PRIORITY: u32 = 1000;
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
    ///
    /// # Errors
    /// If there is no block, a name is not a port, or writing fails.
    pub fn write_ovs(&self, mut out: impl Write, bits: MatchBits) -> Result<(), Error> {
        let block = self.require_block()?;
        let (protocol, field) = match block.family() {
            Family::V4 => ("ip", "nw_src"),
            Family::V6 => ("ipv6", "ipv6_src"),
        };
        let ports: Vec<_> = self.names.iter().map(|name| port(name)).collect::<Result<_, _>>()?;
        for rule in self.table.first_match_order() {
            let source = match bits {
                MatchBits::High => block.network(&rule.prefix).to_string(),
                MatchBits::Low => {
                    let (address, mask) = block.low_bits(&rule.prefix);
                    format!("{address}/{mask}")
                }
            };
            let (priority, port) =
                (BASE_PRIORITY + rule.prefix.length(), &ports[rule.label.index()]);
            writeln!(out, "priority={priority},{protocol},{field}={source},actions=output:{port}")?;
        }
        Ok(())
    }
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
