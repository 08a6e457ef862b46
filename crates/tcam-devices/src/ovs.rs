//! Flows for `ovs-ofctl add-flows`.

use std::fmt::Display;
use std::io::Write;

use tcam_core::Table;
use tcam_core::internal::words::ones;

use crate::bits::check_width;
use crate::family::Family;
use crate::names::port;
use crate::{AddressBits, Error, IpNet, TcamEntry, Word};

/// The priority of a rule that matches all addresses, which leaves room on both sides.
const BASE_PRIORITY: u32 = 1000;
const LAST_PRIORITY: u32 = 0xffff;

/// Writes the flows for a `table`, whose labels display as ports. See [`write()`] for the rest.
///
/// ```
/// use tcam_devices::tcam_core::{Rule, Table};
/// use tcam_devices::{AddressBits, Width, ovs};
///
/// let table = Table::<u32, _>::new(Width::new(1)?, [Rule::new("1".parse()?, 2)])?;
/// let mut out = Vec::new();
/// ovs::write_table(&mut out, AddressBits::low("0.0.0.0/0".parse()?, table.width())?, &table, None)?;
/// assert_eq!(out, b"priority=1001,ip,nw_src=0.0.0.1/0.0.0.1,actions=output:2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As for [`write()`], and if `bits` has another width than the table.
pub fn write_table<A: Word>(
    out: impl Write,
    bits: AddressBits<A>,
    table: &Table<A, impl Display>,
    cookie: Option<u64>,
) -> Result<(), Error> {
    if table.width() != bits.width {
        let text = format!("the table has {} bits, and is to match {}", table.width(), bits.width);
        return Err(Error::Unsuitable(text));
    }
    write_entries(out, bits, table.entries(), cookie)
}

/// Like [`write()`], for the labels that [`write_table`] takes. A
/// [`Target`](tcam_core::Target) displays as its number from 1, and so names that port.
///
/// # Errors
/// As for [`write()`].
pub fn write_entries<A: Word>(
    out: impl Write,
    bits: AddressBits<A>,
    entries: impl IntoIterator<Item = TcamEntry<A, impl Display>>,
    cookie: Option<u64>,
) -> Result<(), Error> {
    write(
        out,
        bits,
        entries.into_iter().map(|entry| entry.map_label(|own| own.to_string())),
        cookie,
    )
}

/// Writes flows that match these `bits` of the source address, and output to the port that each
/// entry's label names. It takes the entries of a ternary list too; for prefixes, [`write_table`]
/// leaves less to get wrong.
///
/// With a `cookie`, the flows carry it, and a first line deletes all that do. Under
/// `ovs-ofctl --bundle add-flows`, that replaces an earlier table at once. The flows of a narrower
/// block have higher priorities than any prefix rule of a wider one.
///
/// ```
/// use tcam_devices::{AddressBits, TcamEntry, Width, ovs};
///
/// let bits = AddressBits::high("0.0.0.0/0".parse()?, Width::<u32>::new(1)?)?;
/// let mut out = Vec::new();
/// ovs::write(&mut out, bits, [TcamEntry { value: 1, mask: 1, priority: 1, label: "2" }], None)?;
/// assert_eq!(out, b"priority=1001,ip,nw_src=128.0.0.0/1,actions=output:2\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If an entry has more bits than `bits`, a label is not a port, a priority is beyond OpenFlow's,
/// or writing fails. Also if the cookie is 0, which every flow without one has, or 2^64 − 1, which
/// OpenFlow reserves.
pub fn write<A: Word>(
    mut out: impl Write,
    bits: AddressBits<A>,
    entries: impl IntoIterator<Item = TcamEntry<A, impl AsRef<str>>>,
    cookie: Option<u64>,
) -> Result<(), Error> {
    if matches!(cookie, Some(0 | u64::MAX)) {
        let text =
            "a cookie is from 1 to 2^64 − 2: flows without one have 0, and the last is reserved";
        return Err(Error::Unsuitable(text.into()));
    }
    let flows =
        entries.into_iter().map(|entry| flow(&bits, entry)).collect::<Result<Vec<_>, _>>()?;
    if let Some(cookie) = cookie {
        writeln!(out, "delete cookie={cookie:#x}/-1")?;
    }
    let cookie = cookie.map_or(String::new(), |cookie| format!("cookie={cookie:#x},"));
    for flow in flows {
        writeln!(out, "{cookie}{flow}")?;
    }
    Ok(())
}

fn flow<A: Word>(
    bits: &AddressBits<A>,
    entry: TcamEntry<A, impl AsRef<str>>,
) -> Result<String, Error> {
    check_width(&entry, bits.width)?;
    let family = bits.family();
    // A block of each shorter length has a priority for each length of its rules.
    let of_wider_blocks: u32 =
        (0..bits.block.prefix_len()).map(|length| family.bits() - u32::from(length) + 1).sum();
    let priority = entry.priority.saturating_add(BASE_PRIORITY + of_wider_blocks);
    if priority > LAST_PRIORITY {
        return Err(Error::Unsuitable("there are more rules than OpenFlow has priorities".into()));
    }
    let (protocol, field) = match family {
        Family::V4 => ("ip", "nw_src"),
        Family::V6 => ("ipv6", "ipv6_src"),
    };
    let TcamEntry { value, mask, label, .. } = bits.place(entry);
    let source = match IpNet::with_netmask(family.address(value), family.address(mask)) {
        Ok(network) if !bits.are_low => format!("{field}={network}"),
        _ => masked(field, family, value, mask),
    };
    Ok(format!("priority={priority},{protocol},{source},actions=output:{}", port(label.as_ref())?))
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
        let ones = ones::<u128>(count);
        runs.push(format!("{field}[{low}..{}]={:#x}", low + count - 1, value >> low & ones));
        rest &= !(ones << low);
    }
    runs.join(",")
}
