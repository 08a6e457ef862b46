//! Rules as a priority, a value and a mask: the notation that Open vSwitch, P4 and `tc` share.

use std::io::Write;

use serde::Serialize;
use tcam_core::{Table, TcamEntry, Width, Word};

use super::quote;
use crate::{Error, Label, MatchBits, RouteTables, Split};

/// The label of a list's entries.
const MATCH: &str = "match";

/// A TCAM entry without its label, as text and JSON have it.
#[derive(Serialize)]
pub(super) struct Masked {
    value: String,
    mask: String,
    priority: u32,
}

impl Masked {
    /// The value and the mask get a digit for every four bits of `width`.
    pub(super) fn new<A: Word, L>(entry: &TcamEntry<A, L>, width: Width<A>) -> Self {
        let digits = width.bits().div_ceil(4) as usize;
        let hex = |word: &A| format!("0x{:0digits$x}", word.to_big());
        Self { value: hex(&entry.value), mask: hex(&entry.mask), priority: entry.priority }
    }
}

fn write_lines(mut out: impl Write, lines: Vec<(Masked, &str)>) -> Result<(), Error> {
    lines.iter().try_for_each(|(_, name)| quote::check_name(name))?;
    for (Masked { value, mask, priority }, name) in lines {
        writeln!(out, "{priority}\t{value}/{mask}\t{}", quote::field(name))?;
    }
    Ok(())
}

impl<A: Word> Split<'_, A> {
    /// Writes one `priority<TAB>0xvalue/0xmask<TAB>target` line for each rule, highest priority
    /// first. Within a block, the value and the mask are those of a whole IP address.
    ///
    /// # Errors
    /// If a name would not read back as it is, or writing fails.
    pub fn write_masks(&self, out: impl Write, bits: MatchBits) -> Result<(), Error> {
        let line = |entry: TcamEntry<A, _>| (self.masked(&entry, bits), entry.label);
        write_lines(out, self.entries(bits).map(line).collect())
    }

    /// One of the [`entries`](Self::entries) for these `bits`, where it matches in an address.
    pub(super) fn masked<L>(&self, entry: &TcamEntry<A, L>, bits: MatchBits) -> Masked {
        let width = self.partition.width();
        match self.block {
            Some(block) => Masked::new(&block.place(entry, width, bits), block.width()),
            None => Masked::new(entry, width),
        }
    }
}

impl RouteTables<'_> {
    /// Writes one `priority<TAB>0xvalue/0xmask<TAB>label` line for each rule, highest priority
    /// first. In a list the label is `match`, or for an exception the drop label.
    ///
    /// # Errors
    /// If there are rules of both IP families, which a value and a mask cannot tell apart. Also if a
    /// label would not read back as it is, the drop label of a list is `match`, or writing fails.
    pub fn write_masks(&self, out: impl Write) -> Result<(), Error> {
        let families = [self.ipv4.len(), self.ipv6.len(), self.patterns.map_or(0, Table::len)];
        if families.iter().filter(|rules| **rules > 0).count() > 1 {
            return Err(Error::Unsuitable(
                "a value and a mask do not show their IP family, and this table has both; \
                 exclude ::/0 to get the IPv4 rules, and 0.0.0.0/0 to get the IPv6 ones"
                    .into(),
            ));
        } else if self.labels.exception().is_some_and(|label| self.name(label) == MATCH) {
            let problem = "cannot be the drop label, as the list's own entries have that label";
            return Err(Error::Name { name: MATCH.into(), problem });
        }
        let mut lines = self.mask_lines(self.ipv4);
        lines.extend(self.mask_lines(self.ipv6));
        lines.extend(self.patterns.into_iter().flat_map(|table| self.mask_lines(table)));
        write_lines(out, lines)
    }

    fn mask_lines<A: Word>(&self, table: &Table<A, Label>) -> Vec<(Masked, &str)> {
        let line = |entry: TcamEntry<A, &Label>| {
            let is_listed = self.labels.is_list() && !self.is_exception(*entry.label);
            let name = if is_listed { MATCH } else { self.name(*entry.label) };
            (Masked::new(&entry, table.width()), name)
        };
        table.entries().map(line).collect()
    }
}
