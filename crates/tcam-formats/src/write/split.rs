//! The public type for a split.

use std::io::Write;
use std::marker::PhantomData;

use tcam_core::internal::readable;
use tcam_core::{BigUint, Count, Fraction, Table, Target, Word};

use super::any_split::{AnySplit, SplitFormat, SplitRules};
use super::listing::Format;
use crate::{Block, Error, IpOptions, MatchBits};

/// A table that splits all addresses among named targets, ready to be written. Rules come in
/// first-match order.
///
/// ```
/// use tcam_formats::tcam_core::{Rule, Width};
/// use tcam_formats::{Split, Table, Target};
///
/// let rules = [Rule::new("00".parse()?, Target::new(0)), Rule::new("**".parse()?, Target::new(1))];
/// let table = Table::new(Width::<u32>::new(2)?, rules)?;
/// let names = ["east".to_owned(), "west".to_owned()];
///
/// let mut out = Vec::new();
/// Split::new(&table, &names)?.with_block("198.18.0.0/16".parse()?)?.write_csv(&mut out)?;
/// assert_eq!(out, b"prefix,target\n198.18.0.0/18,east\n198.18.0.0/16,west\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Split<'a, A: Word> {
    split: AnySplit<'a>,
    word: PhantomData<A>,
}

impl<'a, A: Word> Split<'a, A> {
    /// The split that `table` makes among the targets with these names.
    ///
    /// # Errors
    /// If the table leaves an address unmatched, or has a target without a name.
    pub fn new(table: &'a Table<A, Target>, names: &'a [String]) -> Result<Self, Error> {
        if let Some(rule) = table.rules().iter().find(|rule| rule.label.index() >= names.len()) {
            let target = readable::target(&rule.label);
            return Err(Error::Unsuitable(format!("{target} has no name")));
        }
        let table = table.convert();
        let partition =
            table.to_partition(names.len()).map_err(|e| Error::Unsuitable(e.to_string()))?;
        let split = AnySplit::new(SplitRules::Prefixes(table), partition, names);
        Ok(Self { split, word: PhantomData })
    }

    /// Places the split in a block of IP addresses, so that rules are written as networks.
    ///
    /// # Errors
    /// If the table is wider than the block's free bits.
    pub fn with_block(mut self, block: Block) -> Result<Self, Error> {
        block.bits(self.split.partition.width(), MatchBits::High)?;
        self.split.block = Some(block);
        Ok(self)
    }

    /// Sets the share that each target should have had. Without it, that is the share it has.
    ///
    /// # Errors
    /// Unless there is one share for each name.
    pub fn with_wanted_shares(
        mut self,
        shares: impl IntoIterator<Item = Fraction>,
    ) -> Result<Self, Error> {
        let targets = self.split.names.len();
        self.split.wanted =
            shares.into_iter().take(targets + 1).map(|share| share.to_f64()).collect();
        if self.split.wanted.len() != targets {
            return Err(Error::Unsuitable(format!("there must be {targets} shares")));
        }
        Ok(self)
    }

    /// Sets the number of rules that every table for the same request needs. Without it, that is
    /// one for each target that has addresses. The table is reported as optimal if it has no more.
    ///
    /// # Errors
    /// If the table itself has fewer.
    pub fn with_lower_bound(mut self, rules: usize) -> Result<Self, Error> {
        if rules > self.split.rule_count() {
            return Err(Error::Unsuitable(format!("the table has fewer than {rules} rules")));
        }
        self.split.lower_bound = rules;
        Ok(self)
    }

    /// Says whether the table is proved the best, for a request that is not about its rules alone.
    #[must_use]
    pub fn with_optimal(mut self, is_optimal: bool) -> Self {
        self.split.is_optimal = Some(is_optimal);
        self
    }

    /// Says how many addresses have another target than in an earlier split, and how many must.
    #[must_use]
    pub fn with_moved(mut self, moved: Count<A>, least_moved: Count<A>) -> Self {
        self.split.moved = Some([moved, least_moved].map(|count| BigUint::from(count).into()));
        self
    }

    /// Writes one `pattern<TAB>target` line for each rule, then each target's wanted share, real
    /// share and number of ranges as `#` comments.
    ///
    /// # Errors
    /// If a name would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Rules(Format::Text), MatchBits::High)
    }

    /// Writes an object with the keys `width`, `lower_bound`, `optimal`, `rules` and `targets`, and
    /// after [`with_moved`](Self::with_moved) also `moved` and `least_moved`. A rule has its
    /// `pattern`, within a block its `prefix`, its `target`, and the `value`, `mask` and `priority`
    /// of [`write_masks`](Self::write_masks).
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Rules(Format::Json), MatchBits::High)
    }

    /// Writes CSV with the columns `pattern`, or `prefix` within a block, and `target`.
    ///
    /// # Errors
    /// If a name would not read back as it is, or writing fails.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Rules(Format::Csv), MatchBits::High)
    }

    /// Writes one `priority<TAB>0xvalue/0xmask<TAB>target` line for each rule, highest priority
    /// first. Within a block, the value and the mask are those of a whole IP address.
    ///
    /// # Errors
    /// If a name would not read back as it is, or writing fails.
    pub fn write_masks(&self, mut out: impl Write, bits: MatchBits) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Rules(Format::Masks), bits)
    }

    /// Writes flows that match the source address and output to the port that the target names.
    /// They remove no flow.
    ///
    /// # Errors
    /// If there is no block, a name is not a port, or writing fails.
    pub fn write_ovs(&self, mut out: impl Write, bits: MatchBits) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Ovs(None), bits)
    }

    /// Like [`write_ovs`](Self::write_ovs), but the flows carry `cookie`, and a first line deletes
    /// all that do. Under `ovs-ofctl --bundle add-flows`, that replaces an earlier split at once.
    ///
    /// # Errors
    /// As for [`write_ovs`](Self::write_ovs), and if the cookie is 0, which every flow without one
    /// has, or 2^64 − 1, which OpenFlow reserves.
    pub fn write_ovs_with_cookie(
        &self,
        mut out: impl Write,
        bits: MatchBits,
        cookie: u64,
    ) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Ovs(Some(cookie)), bits)
    }

    /// Writes commands for `ip -batch`, which remove no route. A name is a gateway if it is an
    /// address, both if it is `gateway%device`, and else a device.
    ///
    /// # Errors
    /// If there is no block, a name is none of these, or writing fails.
    pub fn write_ip(&self, out: impl Write) -> Result<(), Error> {
        self.write_ip_with(out, &IpOptions::default())
    }

    /// Like [`write_ip`](Self::write_ip), for a routing table, a protocol and a metric.
    ///
    /// # Errors
    /// As for [`write_ip`](Self::write_ip), and if a name in the options is not one plain word.
    pub fn write_ip_with(&self, mut out: impl Write, options: &IpOptions) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Ip(options.clone()), MatchBits::High)
    }

    /// Draws the colored trie with its rules marked, above the address space and a legend. A
    /// subtree of one color is drawn as its root, so the size follows the rules, not the width.
    ///
    /// # Errors
    /// If the picture exceeds the [`limits`](crate::limits), or writing fails.
    pub fn write_svg(&self, mut out: impl Write) -> Result<(), Error> {
        self.split.write(&mut out, &SplitFormat::Svg, MatchBits::High)
    }
}
