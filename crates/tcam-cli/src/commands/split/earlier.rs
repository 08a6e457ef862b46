//! The earlier split of `--from`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tcam_core::{BigUint, Rule, Table, Target, Width};
use tcam_formats::internal::TrafficReport;
use tcam_formats::{
    Block, Form, Label, Labels, MatchBits, Remedy, RouteOptions, Rules, TernaryRules,
};
use tcam_masks::{Pattern, TernaryRule, TernaryTable};

use super::request::Request;
use crate::inputs::weights::Input;
use crate::{files, stderr};

/// An earlier split as its file has it.
pub struct Earlier {
    pub name: String,
    list: TernaryTable<BigUint, Label>,
    labels: Labels,
    /// Whether the patterns lie where they match an address, as in networks, masks and a split on
    /// traffic. Bare patterns, as in CSV, show neither that nor the opposite.
    is_placed: Option<bool>,
}

impl Earlier {
    /// Reads a split of `block`. Only a split on traffic, whose width is `traffic`, can start from
    /// ternary rules or from the values of a field.
    pub fn read(
        path: &Path,
        block: Option<Block>,
        traffic: Option<Width<BigUint>>,
    ) -> Result<Self> {
        let name = files::name(path);
        let source = files::read(path)?;
        let mut options = RouteOptions::default();
        let mut prefixes = Rules::read(&source, &options);
        let offers = |read: &Result<_, tcam_formats::Error>, remedy| {
            traffic.is_some()
                && read.as_ref().is_err_and(|error| error.remedies().contains(&remedy))
        };
        if block.is_none() && offers(&prefixes, Remedy::Width) {
            options.width = traffic.map(Width::bits);
            prefixes = Rules::read(&source, &options);
        }

        let (list, labels, shows_place) = if offers(&prefixes, Remedy::Ternary) {
            let rules = TernaryRules::read(&source, &options)?;
            rules.warnings().iter().for_each(stderr::warning);
            let has_masks = rules.readings()[0].form() == Form::Masks;
            (rules.to_split(block), rules.labels().clone(), has_masks || rules.patterns().is_none())
        } else {
            let rules = prefixes?;
            rules.warnings().iter().for_each(stderr::warning);
            let list = rules.to_split(block).map(|table| TernaryTable::from(&table));
            (list, rules.labels().clone(), rules.patterns().is_none())
        };
        let list = list.with_context(|| format!("--from cannot start from {name}"))?;
        // Looking for a report parses the file again, and only a split on traffic asks for it.
        let has_report = || traffic.and_then(|_| TrafficReport::is_in(&source));
        let is_placed = if shows_place { Some(true) } else { has_report() };
        Ok(Self { name, list, labels, is_placed })
    }

    pub fn bits(&self) -> u32 {
        self.list.width().bits()
    }

    /// The rules as prefixes of the new width, for a split without traffic.
    pub fn prefixes(&self, input: &Input) -> Result<Table<BigUint, Target>> {
        let lengths = self.list.iter().map(|rule| rule.pattern.mask().count_ones() as u32);
        self.check_width(lengths.max().unwrap_or(0), input, "the new split")?;
        let mut rules = Vec::new();
        for (rule, target) in self.list.iter().zip(self.targets(input)) {
            let prefix = rule.pattern.to_prefix().expect("the file was read as prefixes");
            rules.push(Rule::new(prefix.at_width(input.width), target));
        }
        Ok(Table::new(input.width, rules)?)
    }

    /// The rules where they match the addresses of the traffic.
    pub fn placed(&self, request: &Request, input: &Input) -> Result<TernaryTable<u128, Target>> {
        self.check_width(self.bits(), input, "the traffic")?;
        let spare_bits = input.width.bits() - self.bits();
        // A split that was made without traffic is written from the top, wherever it is loaded. If
        // the file does not show how it was made, rules that this request could have written stand
        // as they are.
        let is_low =
            |pattern: &Pattern<BigUint>| pattern.mask().count_ones() == pattern.mask().bits();
        let could_be_own =
            request.is_ternary() || self.list.iter().all(|rule| is_low(&rule.pattern));
        let is_ternary = self.list.iter().any(|rule| rule.pattern.to_prefix().is_none());
        let stands = spare_bits == 0 && (is_ternary || self.is_placed.is_none() && could_be_own);
        let is_in_doubt = request.bits == MatchBits::Low && self.is_placed != Some(true);
        let is_mirrored = is_in_doubt && !stands;
        if is_in_doubt && spare_bits == 0 {
            let reading = if is_mirrored { "from the lowest bit" } else { "as they stand" };
            stderr::warning(format_args!(
                "{} does not show on which bits its patterns lie, and they are taken {reading}; --format masks shows it",
                self.name
            ));
        }

        let mut rules = Vec::new();
        for (entry, target) in self.list.entries().zip(self.targets(input)) {
            let entry = if is_mirrored { entry.mirrored(self.list.width()) } else { entry };
            let shift = if is_mirrored { 0 } else { spare_bits };
            let pattern = Pattern::new(input.width, entry.value << shift, entry.mask << shift)?;
            rules.push(TernaryRule::new(pattern, target));
        }
        Ok(TernaryTable::new(input.width, rules)?.convert())
    }

    fn check_width(&self, bits: u32, input: &Input, subject: &str) -> Result<()> {
        ensure!(
            bits <= input.width.bits(),
            "--from cannot narrow a split: {} matches on {bits} bits, and {subject} has {}",
            self.name,
            input.width
        );
        Ok(())
    }

    /// The target of each rule, by its name. Those that have left are numbered on from the last.
    fn targets(&self, input: &Input) -> Vec<Target> {
        let names = input.list.names();
        let mut targets = BTreeMap::new();
        for (index, name) in names.iter().enumerate() {
            targets.extend(self.labels.find(name).map(|label| (label, Target::new(index))));
        }
        let has_known_name = !targets.is_empty();
        let mut gone = Vec::new();
        for label in BTreeSet::from_iter(self.list.iter().map(|rule| rule.label)) {
            targets.entry(label).or_insert_with(|| {
                gone.push(format!("{:?}", self.labels.name(label).unwrap_or_default()));
                Target::new(names.len() + gone.len() - 1)
            });
        }

        let file = &self.name;
        if !has_known_name {
            stderr::warning(format_args!(
                "no target has a name from {file}, so every address moves"
            ));
        } else if !gone.is_empty() {
            // A name that is spelled otherwise shows here.
            let gone = gone.join(", ");
            stderr::note(format_args!("note: of the targets in {file}, these leave: {gone}"));
        }
        self.list.iter().map(|rule| targets[&rule.label]).collect()
    }
}
