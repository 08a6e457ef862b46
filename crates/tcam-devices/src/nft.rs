//! A list as a file for `nft -f`.

use std::io::Write;

use tcam_core::Table;
use tcam_core::internal::words::low_bits;

use crate::family::Family;
use crate::names::is_word;
use crate::{Error, IpTable, Word};

/// A name has at most 255 bytes, and a set's has three after the user's.
const LONGEST_NAME: usize = 252;
const FAMILIES: [&str; 6] = ["inet", "ip", "ip6", "arp", "bridge", "netdev"];

/// Writes a list as the sets `NAME-v4` and `NAME-v6` of `table`, which is a name or, as in
/// `ip filter`, a family and a name. The family is `inet` unless it is given. A rule that is
/// labelled `false` is an exception.
///
/// The file replaces both sets in one transaction, also while rules use them. A set has no longest
/// match, so it gets the list's disjoint ranges, which are never more than the rules. If the file
/// is cut off after any whole line, it changes no element. One that ends inside its `flush` line
/// can empty the sets, so load only complete files.
///
/// ```
/// let list = tcam_devices::IpTable::new([("10.0.0.0/8".parse()?, true), ("10.0.0.0/10".parse()?, false)])?;
/// let mut out = Vec::new();
/// tcam_devices::nft::write(&mut out, "tcam", "blocked", &list)?;
/// assert!(String::from_utf8(out)?.contains("10.64.0.0-10.255.255.255,"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a name is not letters, digits, `_`, `.` and `-` that start with a letter, or writing fails.
pub fn write(
    mut out: impl Write,
    table: &str,
    name: &str,
    list: &IpTable<bool>,
) -> Result<(), Error> {
    let (family, table) = table
        .split_once(' ')
        .filter(|(family, _)| FAMILIES.contains(family))
        .unwrap_or(("inet", table));
    for name in [table, name] {
        let starts_well =
            name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
        if !is_word(name) || !starts_well || name.len() > LONGEST_NAME {
            let problem = "is not a name of up to 252 letters, digits, _, . and -, which starts with a letter";
            return Err(Error::Name { name: name.into(), problem });
        }
    }
    let table = format!("{family} {table}");
    writeln!(out, "add table {table}")?;
    for version in [4, 6] {
        writeln!(
            out,
            "add set {table} {name}-v{version} {{ type ipv{version}_addr; flags interval; }}"
        )?;
    }
    // The block opens on the line that empties the sets, and closes on the last one.
    writeln!(out, "flush set {table} {name}-v4; flush set {table} {name}-v6; table {table} {{")?;
    write_set(&mut out, name, Family::V4, list.ipv4())?;
    write_set(&mut out, name, Family::V6, list.ipv6())?;
    Ok(writeln!(out, "}}")?)
}

fn write_set<A: Word>(
    out: &mut impl Write,
    name: &str,
    family: Family,
    table: &Table<A, bool>,
) -> Result<(), Error> {
    let mut ranges = table.ranges().filter(|(_, is_listed)| **is_listed).peekable();
    // An empty list of elements is a syntax error.
    if ranges.peek().is_none() {
        return Ok(());
    }
    let version = if family == Family::V4 { 4 } else { 6 };
    writeln!(
        out,
        "  set {name}-v{version} {{ type ipv{version}_addr; flags interval; elements = {{"
    )?;
    for (range, _) in ranges {
        let [first, last] = [range.first(), range.last()].map(|end| family.address(low_bits(&end)));
        if first == last {
            writeln!(out, "    {first},")
        } else {
            writeln!(out, "    {first}-{last},")
        }?;
    }
    Ok(writeln!(out, "  }} }}")?)
}
