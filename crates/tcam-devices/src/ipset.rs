//! A list as a file for `ipset restore`.

use std::io::Write;

use tcam_core::{Prefix, Table};

use crate::names::is_word;
use crate::{Error, IpTable, Word};

/// A set has at most 31 bytes in its name, and the drafts have seven after the user's.
const LONGEST_NAME: usize = 24;
/// It only caps the entries, and takes no memory. It is the same for every list, because
/// `create -exist` fails on a set that has another.
const MOST_ENTRIES: u32 = u32::MAX;

/// Writes a list for `ipset restore`, as the `hash:net` sets `NAME-v4` and `NAME-v6`. A rule that
/// is labelled `false` is an exception, and becomes `nomatch`.
///
/// Both sets are filled under other names and then swapped in, so a live set is never half filled.
/// Two loads share those names, and so must not overlap in time.
///
/// ```
/// let list = tcam_devices::IpTable::new([("192.0.2.0/24".parse()?, true)])?;
/// let mut out = Vec::new();
/// tcam_devices::ipset::write(&mut out, "blocked", &list)?;
/// assert!(String::from_utf8(out)?.contains("add blocked-v4-new 192.0.2.0/24\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `name` is not up to 24 letters, digits, `_`, `.` and `-`, or writing fails.
pub fn write(mut out: impl Write, name: &str, list: &IpTable<bool>) -> Result<(), Error> {
    if !is_word(name) || name.starts_with('-') || name.len() > LONGEST_NAME {
        let problem = "is not a set name of up to 24 letters, digits, _, . and -, which does not start with -";
        return Err(Error::Name { name: name.into(), problem });
    }
    let [ipv4, ipv6] = ["v4", "v6"].map(|family| format!("{name}-{family}"));
    fill(&mut out, &ipv4, "inet", list.ipv4())?;
    fill(&mut out, &ipv6, "inet6", list.ipv6())?;
    // Only a swap notices a live set of the wrong family. So one is tried and undone before the two
    // that last.
    for set in [&ipv6, &ipv6, &ipv4, &ipv6] {
        writeln!(out, "swap {set}-new {set}")?;
    }
    Ok(writeln!(out, "destroy {ipv4}-new\ndestroy {ipv6}-new")?)
}

/// The entries of the set for one family. A rule for /0, which a set cannot hold, becomes its two
/// halves.
pub fn entry_count<A: Word, L>(table: &Table<A, L>) -> usize {
    entries(table).count()
}

fn entries<A: Word, L>(table: &Table<A, L>) -> impl Iterator<Item = (Prefix<A>, &L)> {
    let root = table.rules().first().filter(|rule| rule.prefix.length() == 0);
    let halves = root.into_iter().flat_map(|root| {
        root.prefix.children().into_iter().flatten().map(|half| (half, &root.label))
    });
    let others = table.iter().filter(|rule| rule.prefix.length() > 0);
    halves
        .filter(|(half, _)| table.get(half).is_none())
        .chain(others.map(|rule| (rule.prefix.clone(), &rule.label)))
}

fn fill<A: Word>(
    out: &mut impl Write,
    set: &str,
    family: &str,
    table: &Table<A, bool>,
) -> Result<(), Error> {
    let buckets = (table.len() / 4).next_power_of_two().max(1024);
    writeln!(out, "create {set} hash:net family {family} maxelem {MOST_ENTRIES} -exist")?;
    writeln!(
        out,
        "create {set}-new hash:net family {family} hashsize {buckets} maxelem {MOST_ENTRIES} -exist"
    )?;
    writeln!(out, "flush {set}-new")?;
    for (prefix, &is_listed) in entries(table) {
        let flag = if is_listed { "" } else { " nomatch" };
        writeln!(out, "add {set}-new {}{flag}", prefix.network())?;
    }
    Ok(())
}
