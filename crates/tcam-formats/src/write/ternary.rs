//! What the public type for ternary lists has for writing.

use std::io::Write;

use tcam_core::{BigUint, Width, Word};
use tcam_masks::TernaryTable;

use super::listing::{Format, Listing, Row, Rows};
use crate::{Block, Error, Label, TernaryRules};

impl TernaryRules {
    /// Other rules under the same labels, to be written. In a list, the drop label marks an
    /// exception.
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
        drop(rules.rows()?);
        Ok(rules)
    }

    /// Writes the rules in their order, as
    /// [`RouteTables::write_text`](crate::RouteTables::write_text) does. A rule on IP addresses
    /// that is no prefix is an address and a mask.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Ternary(self).write(&mut out, Format::Text)
    }

    /// Writes them as [`RouteTables::write_csv`](crate::RouteTables::write_csv) does.
    ///
    /// # Errors
    /// If a label would not read back as it is, or writing fails.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Ternary(self).write(&mut out, Format::Csv)
    }

    /// Writes them as [`RouteTables::write_json`](crate::RouteTables::write_json) does, each with
    /// its `value`, `mask` and `priority`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Ternary(self).write(&mut out, Format::Json)
    }

    /// Writes them as [`RouteTables::write_masks`](crate::RouteTables::write_masks) does, with
    /// priorities that count down to zero.
    ///
    /// # Errors
    /// As for that.
    pub fn write_masks(&self, mut out: impl Write) -> Result<(), Error> {
        Listing::Ternary(self).write(&mut out, Format::Masks)
    }

    /// The rules of each family, in their order.
    pub(super) fn rows(&self) -> Result<Rows<'_>, Error> {
        let mut rows = self.rows_of(&self.ipv4, Some(Block::IPV4))?;
        rows.extend(self.rows_of(&self.ipv6, Some(Block::IPV6))?);
        if let Some(patterns) = &self.patterns {
            rows.extend(self.rows_of(patterns, None)?);
        }
        Ok(Box::new(rows.into_iter()))
    }

    fn rows_of<A: Word>(
        &self,
        list: &TernaryTable<A, Option<Label>>,
        family: Option<Block>,
    ) -> Result<Vec<Row<'_>>, Error> {
        let labels = self.labels();
        let drop = labels.drop_label().and_then(|label| labels.name(label)).unwrap_or("drop");
        let mut rows = Vec::new();
        for entry in list.entries() {
            let label = *entry.label;
            let is_exception = labels.is_list() && (label.is_none() || label == labels.exception());
            let name =
                if is_exception { Some(drop) } else { label.and_then(|own| labels.name(own)) };
            let name = name.ok_or_else(|| {
                Error::Unsuitable("a rule has none of the labels of its table".into())
            })?;
            let entry = entry.map_label(|_| name);
            rows.push(Row { is_exception, ..Row::new(entry, list.width(), family) });
        }
        Ok(rows)
    }
}
