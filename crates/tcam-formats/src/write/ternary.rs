//! Ternary lists as text, JSON, CSV and masks.

use std::io::Write;

use tcam_core::internal::words::low_bits;
use tcam_core::{BigUint, TcamEntry, Width, Word};
use tcam_masks::{Pattern, TernaryTable};

use super::masked::Masked;
use super::masks;
use super::quote;
use super::rules::JsonRule;
use crate::labels::MATCH;
use crate::{Block, Error, Label, TernaryRules};

/// A pattern as it is or, on the addresses of a family, as a network or an address with its mask.
pub(super) fn show<A: Word>(pattern: &Pattern<A>, family: Option<Block>) -> String {
    let Some(family) = family else { return pattern.to_string() };
    let [value, mask] = [pattern.value(), pattern.mask()].map(|bits| low_bits(&bits));
    family.show(&TcamEntry { value, mask, priority: 0, label: () })
}

impl TernaryRules {
    /// Other rules under the same labels, to be written. In a list, the drop label marks an exception.
    ///
    /// # Errors
    /// If an IP list has another width than its family, or a label is not one of these.
    pub fn with_lists(
        self,
        ipv4: TernaryTable<u32, Label>,
        ipv6: TernaryTable<u128, Label>,
        patterns: Option<TernaryTable<BigUint, Label>>,
    ) -> Result<Self, Error> {
        if (ipv4.width(), ipv6.width()) != (Width::IPV4, Width::IPV6) {
            return Err(Error::Unsuitable("IP lists must be 32 and 128 bits wide".into()));
        }
        let mut rules = self;
        rules.ipv4 = ipv4.map_labels(Some);
        rules.ipv6 = ipv6.map_labels(Some);
        rules.patterns = patterns.map(|patterns| patterns.map_labels(Some));
        rules.rows()?;
        Ok(rules)
    }

    /// The name of a rule's label, unless it is an exception.
    fn name(&self, label: Option<Label>) -> Result<Option<&str>, Error> {
        let labels = self.labels();
        match label {
            _ if labels.is_list() && (label.is_none() || label == labels.exception()) => Ok(None),
            Some(label) if label.index() < labels.len() => Ok(labels.name(label)),
            _ => Err(Error::Unsuitable("a rule has none of the labels of its table".into())),
        }
    }

    fn rows_of<A: Word>(
        &self,
        list: &TernaryTable<A, Option<Label>>,
        family: Option<Block>,
    ) -> Result<Vec<JsonRule<'_>>, Error> {
        let mut rows = Vec::new();
        for (rule, entry) in list.iter().zip(list.entries()) {
            let name = self.name(rule.label)?;
            rows.push(JsonRule {
                prefix: show(&rule.pattern, family),
                label: name.unwrap_or_default(),
                exception: name.is_none(),
                entry: Some(Masked::new(&entry, list.width())),
            });
        }
        Ok(rows)
    }

    fn rows(&self) -> Result<Vec<JsonRule<'_>>, Error> {
        let mut rows = self.rows_of(&self.ipv4, Some(Block::IPV4))?;
        rows.extend(self.rows_of(&self.ipv6, Some(Block::IPV6))?);
        if let Some(patterns) = &self.patterns {
            rows.extend(self.rows_of(patterns, None)?);
        }
        Ok(rows)
    }

    /// The two columns of text and CSV. A list has nothing in the second.
    fn columns(&self) -> Result<Vec<(String, &str)>, Error> {
        let mut columns = Vec::new();
        for JsonRule { prefix, label, exception, .. } in self.rows()? {
            if !self.labels().is_list() {
                quote::check_name(label)?;
            }
            columns.push((if exception { format!("!{prefix}") } else { prefix }, label));
        }
        Ok(columns)
    }

    /// Writes the rules in their order, as [`RouteTables::write_text`](crate::RouteTables::write_text) does. A
    /// rule on IP addresses that is no prefix is an address and a mask.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        for (addresses, name) in self.columns()? {
            match name {
                "" => writeln!(out, "{}", quote::field(&addresses))?,
                _ => writeln!(out, "{}\t{}", quote::field(&addresses), quote::field(name))?,
            }
        }
        Ok(())
    }

    /// Writes them as [`RouteTables::write_csv`](crate::RouteTables::write_csv) does.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_csv(&self, out: impl Write) -> Result<(), Error> {
        let header = if self.labels().is_list() { &["prefix"][..] } else { &["prefix", "label"] };
        Ok(quote::write_csv(out, header, self.columns()?.into_iter())?)
    }

    /// Writes them as [`RouteTables::write_json`](crate::RouteTables::write_json) does, each with its
    /// `value`, `mask` and `priority`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "{{")?;
        self.write_json_rules(&mut out)?;
        Ok(writeln!(out, "\n}}")?)
    }

    /// Writes the key `rules` with its list.
    #[doc(hidden)]
    #[allow(clippy::missing_errors_doc, reason = "only the command uses it")]
    pub fn write_json_rules(&self, out: &mut impl Write) -> Result<(), Error> {
        Ok(quote::write_json_list(out, "rules", self.rows()?.into_iter())?)
    }

    /// Writes them as [`RouteTables::write_masks`](crate::RouteTables::write_masks) does, with priorities
    /// that count down to zero.
    ///
    /// # Errors
    /// As for that.
    pub fn write_masks(&self, out: impl Write) -> Result<(), Error> {
        let patterns = self.patterns.as_ref().map_or(0, TernaryTable::len);
        masks::check([self.ipv4.len(), self.ipv6.len(), patterns], self.labels())?;
        match &self.patterns {
            Some(patterns) if !patterns.is_empty() => self.write_masks_of(out, patterns),
            _ if self.ipv6.is_empty() => self.write_masks_of(out, &self.ipv4),
            _ => self.write_masks_of(out, &self.ipv6),
        }
    }

    fn write_masks_of<A: Word>(
        &self,
        out: impl Write,
        list: &TernaryTable<A, Option<Label>>,
    ) -> Result<(), Error> {
        let drop = self.labels().drop_label().and_then(|label| self.labels().name(label));
        let mut entries = Vec::new();
        for entry in list.entries() {
            let name = match self.name(*entry.label)? {
                None => drop.unwrap_or("drop"),
                Some("") => MATCH,
                Some(name) => name,
            };
            entries.push(entry.map_label(|_| name));
        }
        masks::write_lines(out, list.width(), entries.into_iter())
    }
}
