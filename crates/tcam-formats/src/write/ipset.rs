//! A list as a file for `ipset restore`.

use std::io::Write;

use tcam_core::{Rule, Table, Word};

use crate::action::is_word;
use crate::{Block, Error, Label, RouteTables};

/// A set has at most 31 bytes in its name, and the drafts have seven after the user's.
const LONGEST_NAME: usize = 24;
/// It only caps the entries, and takes no memory. It is the same for every list, because
/// `create -exist` fails on a set that has another.
const MOST_ENTRIES: u32 = u32::MAX;

impl RouteTables<'_> {
    /// Writes a list for `ipset restore`, as the `hash:net` sets `NAME-v4` and `NAME-v6`, with
    /// exceptions as `nomatch`.
    ///
    /// Both are filled under other names and then swapped in, so a live set is never half filled.
    /// A rule for /0, which a set cannot hold, becomes its two halves.
    ///
    /// # Errors
    /// If the table has labels or patterns, `name` is not up to 24 letters, digits, `_`, `.` and
    /// `-`, or writing fails.
    pub fn write_ipset(&self, mut out: impl Write, name: &str) -> Result<(), Error> {
        if self.patterns.is_some() || !self.labels.is_list() && self.rules().next().is_some() {
            return Err(Error::Unsuitable("a set holds IP addresses without labels".into()));
        } else if !is_word(name) || name.starts_with('-') || name.len() > LONGEST_NAME {
            let problem = "is not a set name of up to 24 letters, digits, _, . and -, which does not start with -";
            return Err(Error::Name { name: name.into(), problem });
        }
        let sets = ["v4", "v6"].map(|family| format!("{name}-{family}"));
        self.fill(&mut out, &sets[0], "inet", Block::IPV4, self.ipv4)?;
        self.fill(&mut out, &sets[1], "inet6", Block::IPV6, self.ipv6)?;
        sets.iter().try_for_each(|set| writeln!(out, "swap {set}-new {set}"))?;
        Ok(sets.iter().try_for_each(|set| writeln!(out, "destroy {set}-new"))?)
    }

    fn fill<A: Word>(
        &self,
        out: &mut impl Write,
        set: &str,
        family: &str,
        block: Block,
        table: &Table<A, Label>,
    ) -> Result<(), Error> {
        let buckets = (table.len() / 4).next_power_of_two().max(1024);
        writeln!(out, "create {set} hash:net family {family} maxelem {MOST_ENTRIES} -exist")?;
        writeln!(
            out,
            "create {set}-new hash:net family {family} hashsize {buckets} maxelem {MOST_ENTRIES} -exist"
        )?;
        writeln!(out, "flush {set}-new")?;
        let mut add = |rule: &Rule<A, Label>| {
            let flag = if self.is_exception(rule.label) { " nomatch" } else { "" };
            writeln!(out, "add {set}-new {}{flag}", block.network(&rule.prefix))
        };
        for rule in table {
            match rule.prefix.children().filter(|_| rule.prefix.length() == 0) {
                None => add(rule)?,
                Some(halves) => {
                    let mut open = halves.into_iter().filter(|half| table.get(half).is_none());
                    open.try_for_each(|half| add(&Rule::new(half, rule.label)))?
                }
            }
        }
        Ok(())
    }
}
