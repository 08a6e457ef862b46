//! A split of any kind and any width, with what its formats have beside the rules.

use std::io::Write;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use tcam_core::internal::readable::{self, percent};
use tcam_core::{BigUint, Count, Fraction, Partition, Table, Target, TcamEntry};
use tcam_devices::internal::{Names, port};
use tcam_devices::linux::Batch;
use tcam_devices::ovs;
use tcam_masks::TernaryTable;
use tcam_pictures::{SplitPicture, Trie};

use super::listing::{Format, JsonRule, Listing, Row, Rows};
use super::quote;
use crate::limits::PICTURE_NODES;
use crate::{Block, Error, IpOptions, MatchBits, Source};

/// The rules of a split.
#[derive(Debug, Clone)]
pub enum SplitRules {
    /// Prefixes from the top, of which the longest wins.
    Prefixes(Table<BigUint, Target>),
    /// Any patterns, of which the first wins.
    Ternary(TernaryTable<BigUint, Target>),
}

/// A format for a split, with its settings.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SplitFormat {
    /// A format that tables have too.
    Rules(Format),
    /// Flows for Open vSwitch, with their cookie if they have one.
    Ovs(Option<u64>),
    /// Commands for `ip -batch`.
    Ip(IpOptions),
    /// A picture of the trie.
    Svg,
}

/// What a [`Split`](crate::Split) holds, whatever its word.
#[derive(Debug, Clone)]
pub struct AnySplit<'a> {
    /// The rules, which match every address.
    pub rules: SplitRules,
    /// The addresses that the rules give each target.
    pub partition: Partition<BigUint>,
    /// The name of each target.
    pub names: &'a [String],
    /// The IP addresses that are split, unless the rules are bare patterns.
    pub block: Option<Block>,
    /// The share that each target should have. If it is empty, they have what they should.
    pub wanted: Vec<f64>,
    /// The rules that every table for the same request needs.
    pub lower_bound: usize,
    /// Whether it is proved the best. By default it is if it meets the lower bound.
    pub is_optimal: Option<bool>,
    /// The addresses that leave their target in an earlier split, and the fewest that must.
    pub moved: Option<[Count<BigUint>; 2]>,
    /// What it does to measured traffic.
    pub traffic: Option<TrafficReport>,
}

/// What a split does to measured traffic. Each number is a share of it.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the fields are the keys of the JSON")]
pub struct TrafficReport {
    pub shares: Vec<f64>,
    pub traffic_error: f64,
    pub expected_error: f64,
    pub moved_traffic: Option<f64>,
    pub loaded_error: Option<f64>,
}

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

/// What one target gets.
#[derive(Serialize)]
struct Portion<'a> {
    name: &'a str,
    addresses: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<usize>,
    wanted_share: f64,
    share: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    traffic_share: Option<f64>,
}

impl<'a> AnySplit<'a> {
    /// The split that some `rules` make, given their `partition` and a name for each of its
    /// targets.
    pub fn new(rules: SplitRules, partition: Partition<BigUint>, names: &'a [String]) -> Self {
        Self {
            rules,
            lower_bound: partition.positive_parts(),
            partition,
            names,
            block: None,
            wanted: Vec::new(),
            is_optimal: None,
            moved: None,
            traffic: None,
        }
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        match &self.rules {
            SplitRules::Prefixes(table) => table.len(),
            SplitRules::Ternary(list) => list.len(),
        }
    }

    /// The share of all addresses that a target has.
    pub fn share(&self, target: Target) -> f64 {
        let share = Fraction::new(self.partition.part(target), self.partition.width().size());
        share.unwrap_or_default().to_f64()
    }

    /// Writes the split, whose patterns match these `bits` of an address.
    ///
    /// # Errors
    /// If the format cannot hold the rules or their names, or writing fails.
    pub fn write(
        &self,
        out: &mut dyn Write,
        format: &SplitFormat,
        bits: MatchBits,
    ) -> Result<(), Error> {
        let placement = self.block.map(|block| block.bits(self.partition.width(), bits));
        let placement = self.block.zip(placement.transpose()?);
        match (format, placement, &self.rules) {
            (SplitFormat::Rules(format), ..) => Listing::Split(self, bits).write(out, *format),
            (SplitFormat::Ovs(cookie), Some((_, placement)), _) => {
                // A target without a rule must be a port too.
                for name in self.names {
                    port(name)?;
                }
                Ok(ovs::write(out, placement, self.entries(), *cookie)?)
            }
            (SplitFormat::Ip(options), Some((block, _)), SplitRules::Prefixes(table)) => {
                let routes = table
                    .first_match_order()
                    .map(|rule| (block.network(&rule.prefix), &*self.names[rule.label.index()]));
                let names = Names::GatewaysAndDevices;
                Ok(Batch::load_with(routes, &options.for_device(), names, None)?.write(out)?)
            }
            (SplitFormat::Svg, _, SplitRules::Prefixes(table)) => self.write_svg(out, table),
            (.., SplitRules::Prefixes(_)) | (SplitFormat::Ovs(_), ..) => {
                Err(Error::Unsuitable("this format needs a block of IP addresses".into()))
            }
            _ => Err(Error::Unsuitable("this format needs prefix rules".into())),
        }
    }

    /// The entries with the names of their targets, highest priority first.
    fn entries(&self) -> Box<dyn Iterator<Item = TcamEntry<BigUint, &str>> + '_> {
        let named = |entry: TcamEntry<_, &Target>| entry.map_label(|own| &*self.names[own.index()]);
        match &self.rules {
            SplitRules::Prefixes(table) => Box::new(table.entries().map(named)),
            SplitRules::Ternary(list) => Box::new(list.entries().map(named)),
        }
    }

    /// The rules on these `bits` of an address, which is a whole one if there is a block.
    pub(super) fn rows(&self, bits: MatchBits) -> Result<Rows<'_>, Error> {
        let width = self.partition.width();
        let placement = self.block.map(|block| block.bits(width, bits)).transpose()?;
        Ok(Box::new(self.entries().map(move |entry| match self.block.zip(placement.as_ref()) {
            Some((block, placement)) => Row::new(placement.place(entry), block.width(), self.block),
            None if bits == MatchBits::Low => Row::new(entry.mirrored(width), width, None),
            None => Row::new(entry, width, None),
        })))
    }

    fn portions(&self) -> impl Iterator<Item = Portion<'_>> {
        let fragmentation = match &self.rules {
            SplitRules::Prefixes(table) => Some(table.fragmentation()),
            SplitRules::Ternary(_) => None,
        };
        self.partition.targets().zip(self.names).map(move |(target, name)| {
            let share = self.share(target);
            Portion {
                name,
                addresses: self.partition.part(target).to_string(),
                ranges: fragmentation.as_ref().map(|ranges| ranges.of(&target)),
                wanted_share: self.wanted.get(target.index()).copied().unwrap_or(share),
                share,
                traffic_share: self.traffic.as_ref().map(|traffic| traffic.shares[target.index()]),
            }
        })
    }

    /// Writes the comments at the end of the text, with a line for each target.
    pub(super) fn write_shares(&self, out: &mut dyn Write) -> Result<(), Error> {
        let longest = self.names.iter().map(|name| name.chars().count()).max();
        let column = longest.unwrap_or(0).clamp("target".len(), 40);
        let last = if matches!(self.rules, SplitRules::Prefixes(_)) { "  ranges" } else { "" };
        let titles = if self.traffic.is_some() { "  traffic  addresses" } else { "     real" };
        writeln!(out, "\n# {:column$}     wanted  {titles}{last}", "target")?;
        for Portion { name, ranges, wanted_share, share, traffic_share, .. } in self.portions() {
            write!(out, "# {:column$}", readable::one_line(name))?;
            for share in [Some(wanted_share), traffic_share, Some(share)].into_iter().flatten() {
                write!(out, "  {:>9}", percent(share))?;
            }
            writeln!(out, "{}", ranges.map_or(String::new(), |ranges| format!("  {ranges:>6}")))?;
        }
        Ok(())
    }

    pub(super) fn write_json(&self, out: &mut dyn Write) -> Result<(), Error> {
        let width = self.partition.width();
        let is_optimal = self.is_optimal.unwrap_or(self.lower_bound == self.rule_count());
        writeln!(out, "{{\n  \"width\": {width},")?;
        writeln!(out, "  \"lower_bound\": {},\n  \"optimal\": {is_optimal},", self.lower_bound)?;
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
        let rules = self.entries().zip(self.rows(MatchBits::High)?).map(|(entry, row)| JsonRule {
            pattern: Some(width.pattern(&entry.value, &entry.mask)),
            prefix: self.block.map(|_| row.addresses()),
            target: Some(entry.label),
            entry: Some(row.json_entry()),
            ..JsonRule::default()
        });
        quote::write_json_list(out, "rules", rules)?;
        writeln!(out, ",")?;
        quote::write_json_list(out, "targets", self.portions())?;
        Ok(writeln!(out, "\n}}")?)
    }

    fn write_svg(&self, out: &mut dyn Write, table: &Table<BigUint, Target>) -> Result<(), Error> {
        let trie = Trie::new(table, PICTURE_NODES)
            .ok_or_else(|| Error::limit("the picture", PICTURE_NODES, "nodes"))?;
        let picture = SplitPicture {
            table,
            partition: &self.partition,
            names: self.names,
            space: self.block.map_or("the address space".into(), |block| block.to_string()),
            fixed_bits: self.block.map_or(0, |block| block.family().bits() - block.free_bits()),
            show: &|prefix| match self.block {
                Some(block) => block.network(prefix).to_string(),
                None => prefix.to_string(),
            },
        };
        Ok(picture.write(out, &trie)?)
    }
}
