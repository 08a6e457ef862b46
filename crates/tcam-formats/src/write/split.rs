//! A table that splits traffic, as text, JSON, CSV, routes and a picture.

use std::io::Write;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use tcam_core::internal::readable::{self, percent};
use tcam_core::{Count, Fraction, Partition, Table, Target, TcamEntry, Word};
use tcam_devices::internal::Names;
use tcam_devices::linux::Batch;
use tcam_pictures::{SplitPicture, Trie};

use super::masked::Masked;
use super::quote;
use crate::limits::PICTURE_NODES;
use crate::{Block, Error, IpOptions, MatchBits, Source};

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
    /// The rules, unless they are ternary.
    table: Option<&'a Table<A, Target>>,
    /// The rules in any case, highest priority first.
    entries: Vec<TcamEntry<A, Target>>,
    pub(super) names: &'a [String],
    pub(super) partition: Partition<A>,
    pub(super) block: Option<Block>,
    wanted: Vec<f64>,
    lower_bound: usize,
    is_optimal: Option<bool>,
    moved: Option<[Count<A>; 2]>,
    traffic: Option<TrafficReport>,
}

/// What a split does to measured traffic. Each number is a share of it.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "only the command uses it, and the fields are the keys of its JSON")]
pub struct TrafficReport {
    pub shares: Vec<f64>,
    pub traffic_error: f64,
    pub expected_error: f64,
    pub moved_traffic: Option<f64>,
    pub loaded_error: Option<f64>,
}

/// The titles of the shares in the text of a split that has a [`TrafficReport`].
const TRAFFIC_TITLES: &str = "  traffic  addresses";

impl TrafficReport {
    /// Whether the split that was written as `source` had one. Only JSON shows that, and text that
    /// still has its table of shares.
    pub fn is_in(source: &Source) -> Option<bool> {
        #[derive(Deserialize)]
        struct Summary {
            #[serde(rename = "targets")]
            _targets: IgnoredAny,
            traffic_error: Option<IgnoredAny>,
        }
        if let Ok(summary) = serde_json::from_str::<Summary>(source.text()) {
            return Some(summary.traffic_error.is_some());
        }
        let mut lines = source.text().lines().map(|line| Vec::from_iter(line.split_whitespace()));
        let titles = lines.find(|words| words.starts_with(&["#", "target", "wanted"]))?;
        Some(titles.contains(&"traffic"))
    }
}

#[derive(Serialize)]
struct JsonRule<'a> {
    pattern: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    prefix: Option<String>,
    target: &'a str,
    #[serde(flatten)]
    entry: Masked,
}

#[derive(Serialize)]
struct Outcome<'a> {
    name: &'a str,
    addresses: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<usize>,
    wanted_share: f64,
    share: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    traffic_share: Option<f64>,
}

impl<'a, A: Word> Split<'a, A> {
    /// The split that `table` makes among the targets with these names.
    ///
    /// # Errors
    /// If the table leaves an address unmatched, or has a target without a name.
    pub fn new(table: &'a Table<A, Target>, names: &'a [String]) -> Result<Self, Error> {
        if let Some(rule) = table.rules().iter().find(|rule| rule.label.index() >= names.len()) {
            return Err(Error::Unsuitable(format!(
                "{} has no name",
                readable::target(&rule.label)
            )));
        }
        let partition =
            table.to_partition(names.len()).map_err(|e| Error::Unsuitable(e.to_string()))?;
        Ok(Self { table: Some(table), ..Self::of_entries(table.entries(), partition, names) })
    }

    /// The split that some ternary rules make, for callers that know their `partition` and have a
    /// name for each of its targets.
    #[doc(hidden)]
    pub fn of_entries<'e>(
        entries: impl Iterator<Item = TcamEntry<A, &'e Target>>,
        partition: Partition<A>,
        names: &'a [String],
    ) -> Self {
        Self {
            table: None,
            entries: entries.map(|entry| entry.map_label(|target| *target)).collect(),
            names,
            lower_bound: partition.positive_parts(),
            partition,
            block: None,
            wanted: Vec::new(),
            is_optimal: None,
            moved: None,
            traffic: None,
        }
    }

    /// Places the split in a block of IP addresses, so that rules are written as networks.
    ///
    /// # Errors
    /// If the table is wider than the block's free bits.
    pub fn with_block(self, block: Block) -> Result<Self, Error> {
        block.bits(self.partition.width(), MatchBits::High)?;
        Ok(Self { block: Some(block), ..self })
    }

    /// Sets the share that each target should have had. Without it, that is the share it has.
    ///
    /// # Errors
    /// Unless there is one share for each name.
    pub fn with_wanted_shares(
        self,
        shares: impl IntoIterator<Item = Fraction>,
    ) -> Result<Self, Error> {
        let wanted = Vec::from_iter(
            shares.into_iter().take(self.names.len() + 1).map(|share| share.to_f64()),
        );
        if wanted.len() != self.names.len() {
            return Err(Error::Unsuitable(format!("there must be {} shares", self.names.len())));
        }
        Ok(Self { wanted, ..self })
    }

    /// Sets the number of rules that every table for the same request needs. Without it, that is one
    /// for each target that has addresses. The table is reported as optimal if it has no more.
    ///
    /// # Errors
    /// If the table itself has fewer.
    pub fn with_lower_bound(self, rules: usize) -> Result<Self, Error> {
        if rules > self.entries.len() {
            return Err(Error::Unsuitable(format!("the table has fewer than {rules} rules")));
        }
        Ok(Self { lower_bound: rules, ..self })
    }

    /// Says whether the table is proved the best, for a request that is not about its rules alone.
    #[must_use]
    pub fn with_optimal(self, is_optimal: bool) -> Self {
        Self { is_optimal: Some(is_optimal), ..self }
    }

    /// Says how many addresses have another target than in an earlier split, and how many must.
    #[must_use]
    pub fn with_moved(self, moved: Count<A>, least_moved: Count<A>) -> Self {
        Self { moved: Some([moved, least_moved]), ..self }
    }

    /// Says what the split does to measured traffic.
    #[doc(hidden)]
    #[must_use]
    pub fn with_traffic(self, traffic: TrafficReport) -> Self {
        Self { traffic: Some(traffic), ..self }
    }

    pub(super) fn require_block(&self) -> Result<Block, Error> {
        self.block
            .ok_or_else(|| Error::Unsuitable("this format needs a block of IP addresses".into()))
    }

    fn require_prefixes(&self) -> Result<&'a Table<A, Target>, Error> {
        self.table.ok_or_else(|| Error::Unsuitable("this format needs prefix rules".into()))
    }

    /// A rule's addresses. Without a block that is its pattern. Within one it is a network or, for a
    /// rule that is no prefix, an address and a mask.
    fn show<L: Clone>(&self, entry: &TcamEntry<A, L>) -> String {
        match self.placed(entry) {
            None => self.partition.width().pattern(&entry.value, &entry.mask),
            Some((block, placed)) => block.show(&placed),
        }
    }

    /// The block, if there is one, and an entry as one for its whole addresses.
    fn placed<L: Clone>(&self, entry: &TcamEntry<A, L>) -> Option<(Block, TcamEntry<u128, L>)> {
        let block = self.block?;
        let bits = block
            .bits(self.partition.width(), MatchBits::High)
            .expect("the block has been checked");
        Some((block, bits.place(entry.clone())))
    }

    fn share(&self, target: Target) -> f64 {
        let share = Fraction::new(self.partition.part(target), self.partition.width().size());
        share.unwrap_or_default().to_f64()
    }

    /// The rules as text and CSV have them.
    fn rows(&self) -> Result<Vec<(String, &'a str)>, Error> {
        let row = |entry: TcamEntry<A, &'a str>| {
            quote::check_name(entry.label).map(|()| (self.show(&entry), entry.label))
        };
        self.entries().map(row).collect()
    }

    /// The entries with the names of their targets, highest priority first.
    pub(super) fn entries(&self) -> impl Iterator<Item = TcamEntry<A, &'a str>> + Clone {
        self.entries
            .iter()
            .map(|entry| entry.clone().map_label(|target| &*self.names[target.index()]))
    }

    fn outcomes(&self) -> impl Iterator<Item = Outcome<'a>> {
        let fragmentation = self.table.map(Table::fragmentation);
        self.partition.targets().zip(self.names).map(move |(target, name)| {
            let share = self.share(target);
            Outcome {
                name,
                addresses: self.partition.part(target).to_string(),
                ranges: fragmentation.as_ref().map(|ranges| ranges.of(&target)),
                wanted_share: self.wanted.get(target.index()).copied().unwrap_or(share),
                share,
                traffic_share: self.traffic.as_ref().map(|traffic| traffic.shares[target.index()]),
            }
        })
    }

    /// Writes one `pattern<TAB>target` line for each rule, then each target's wanted share, real
    /// share and number of ranges as `#` comments.
    ///
    /// # Errors
    /// If a name would not read back as it is, or writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        for (addresses, name) in self.rows()? {
            writeln!(out, "{}\t{}", quote::field(&addresses), quote::field(name))?;
        }
        let longest = self.names.iter().map(|name| name.chars().count()).max();
        let column = longest.unwrap_or(0).clamp("target".len(), 40);
        let last_title = if self.table.is_some() { "  ranges" } else { "" };
        let titles = if self.traffic.is_some() { TRAFFIC_TITLES } else { "     real" };
        writeln!(out, "\n# {:column$}     wanted  {titles}{last_title}", "target")?;
        for Outcome { name, ranges, wanted_share, share, traffic_share, .. } in self.outcomes() {
            let name = readable::one_line(name);
            let wanted = percent(wanted_share);
            let real = match traffic_share {
                Some(traffic) => format!("{:>9}  {:>9}", percent(traffic), percent(share)),
                None => percent(share),
            };
            let ranges = ranges.map_or(String::new(), |ranges| format!("  {ranges:>6}"));
            writeln!(out, "# {name:column$}  {wanted:>9}  {real:>9}{ranges}")?;
        }
        Ok(())
    }

    /// Writes an object with the keys `width`, `lower_bound`, `optimal`, `rules` and `targets`, and
    /// after [`with_moved`](Self::with_moved) also `moved` and `least_moved`. A rule has its
    /// `pattern`, within a block its `prefix`, its `target`, and the `value`, `mask` and `priority`
    /// of [`write_masks`](Self::write_masks).
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "{{\n  \"width\": {},", self.partition.width())?;
        writeln!(
            out,
            "  \"lower_bound\": {},\n  \"optimal\": {},",
            self.lower_bound,
            self.is_optimal.unwrap_or(self.lower_bound == self.entries.len())
        )?;
        if let Some([moved, least]) = &self.moved {
            writeln!(out, "  \"moved\": \"{moved}\",\n  \"least_moved\": \"{least}\",")?;
        }
        if let Some(traffic) = &self.traffic {
            for (key, share) in [
                ("traffic_error", Some(traffic.traffic_error)),
                ("expected_error", Some(traffic.expected_error)),
                ("moved_traffic", traffic.moved_traffic),
                ("loaded_error", traffic.loaded_error),
            ] {
                if let Some(share) = share {
                    writeln!(out, "  \"{key}\": {},", serde_json::Value::from(share))?;
                }
            }
        }
        let rules = self.entries().map(|entry| JsonRule {
            pattern: self.partition.width().pattern(&entry.value, &entry.mask),
            prefix: self.block.map(|_| self.show(&entry)),
            target: entry.label,
            entry: match self.placed(&entry) {
                Some((block, placed)) => Masked::new(&placed, block.width()),
                None => Masked::new(&entry, self.partition.width()),
            },
        });
        quote::write_json_list(&mut out, "rules", rules)?;
        writeln!(out, ",")?;
        quote::write_json_list(&mut out, "targets", self.outcomes())?;
        Ok(writeln!(out, "\n}}")?)
    }

    /// Writes CSV with the columns `pattern`, or `prefix` within a block, and `target`.
    ///
    /// # Errors
    /// If a name would not read back as it is, or writing fails.
    pub fn write_csv(&self, out: impl Write) -> Result<(), Error> {
        let header = [if self.block.is_some() { "prefix" } else { "pattern" }, "target"];
        Ok(quote::write_csv(out, &header, self.rows()?.into_iter())?)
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
    pub fn write_ip_with(&self, out: impl Write, options: &IpOptions) -> Result<(), Error> {
        let block = self.require_block()?;
        let rules = self.require_prefixes()?.first_match_order();
        let routes =
            rules.map(|rule| (block.network(&rule.prefix), &*self.names[rule.label.index()]));
        Ok(Batch::load_with(routes, &options.for_device(), Names::GatewaysAndDevices, None)?
            .write(out)?)
    }

    /// Draws the colored trie with its rules marked, above the address space and a legend. A
    /// subtree of one color is drawn as its root, so the size follows the rules, not the width.
    ///
    /// # Errors
    /// If the picture exceeds the [`limits`](crate::limits), or writing fails.
    pub fn write_svg(&self, out: impl Write) -> Result<(), Error> {
        let table = self.require_prefixes()?;
        let trie = Trie::new(table, PICTURE_NODES)
            .ok_or_else(|| Error::limit("the picture", PICTURE_NODES, "nodes"))?;
        let picture = SplitPicture {
            table,
            partition: &self.partition,
            names: self.names,
            space: self.block.map_or("the address space".into(), |block| block.to_string()),
            fixed_bits: self.block.map_or(0, |block| block.family().bits() - block.free_bits()),
            show: &|prefix| self.show(&prefix.entry(())),
        };
        Ok(picture.write(out, &trie)?)
    }
}
