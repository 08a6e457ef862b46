//! `--from`: the earlier split, and a table that stays close to it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tcam_approx::Approximation;
use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Count, Fraction, Prefix, Rule, Table, Target, Width, Word};
use tcam_formats::{Block, Label, Labels, RouteOptions};

use super::args::SplitArgs;
use super::plan::{Plan, Rules};
use crate::{files, searching, stderr};

pub struct Earlier {
    name: String,
    table: Table<BigUint, Label>,
    labels: Labels,
}

impl Earlier {
    pub fn read(path: &Path, block: Option<Block>) -> Result<Self> {
        let rules = tcam_formats::Rules::read(&files::read(path)?, &RouteOptions::default())?;
        let name = files::name(path);
        rules.warnings().iter().for_each(stderr::warning);
        let table =
            rules.to_split(block).with_context(|| format!("--from cannot start from {name}"))?;
        Ok(Self { name, table, labels: rules.labels().clone() })
    }

    pub fn width(&self) -> u32 {
        self.table.width().bits()
    }

    /// The rules at `width`, with the targets that have these `names` now.
    fn table<A: Word>(&self, width: Width<A>, names: &[String]) -> Result<Table<A, Target>> {
        let longest = self.table.rules().iter().map(|rule| rule.prefix.length()).max().unwrap_or(0);
        ensure!(
            longest <= width.bits(),
            "--from cannot narrow a split: {} matches on {longest} bits, and the new split has {width}",
            self.name
        );
        let mut used = self.table.iter().map(|rule| rule.label);
        let target = targets(&self.name, &self.labels, &mut used, names);
        let mut rules = Vec::new();
        let big_width = Width::new(width.bits())?;
        for Rule { prefix, label } in &self.table {
            let first = prefix.at_width(big_width).first();
            let first = A::from_big(&first).expect("it has at most the width");
            rules.push(Rule::new(Prefix::new(width, first, prefix.length())?, target(*label)));
        }
        Ok(Table::new(width, rules)?)
    }

    pub fn plan<A: Word>(
        &self,
        args: &SplitArgs,
        names: &[String],
        free: Approximation<A>,
    ) -> Result<Plan<A>> {
        let width = free.partition().width();
        let fewest = free.rule_count();
        let within_budget = args.max_rules.map_or(usize::MAX, |most| most.get() - fewest);
        let spare = args.spare_rules.unwrap_or(fewest.min(within_budget));
        let old = self.table(width, names)?;
        let search = tcam_reweight::Search::new().spare_rules(spare);
        let result = search.run_with(&old, free.partition(), searching::observer())?;

        if let Some(most) = args.max_rules.filter(|most| most.get() < result.table().len()) {
            stderr::warning(format_args!(
                "the spare rules take the table past --max-rules {most}; without --spare-rules it stays within"
            ));
        }

        let share = |count: Count<A>| {
            percent(Fraction::new(count, width.size()).unwrap_or_default().to_f64())
        };
        let least = match result.is_optimal() {
            true => "the least possible".into(),
            false => format!(
                "where more --spare-rules could reach {} ({})",
                result.least_moved(),
                share(result.least_moved())
            ),
        };
        let moved = result.moved();
        let used = result.table().len() - fewest;
        let addresses = if moved == A::from(1).into() { "address moves" } else { "addresses move" };
        Ok(Plan {
            verdict: format!(
                "{used} of them spare; {moved} {addresses} ({}), {least}",
                share(result.moved())
            ),
            approximation: free,
            rules: Rules::Prefixes(result.table().clone()),
            lower_bound: fewest,
            is_optimal: result.is_optimal(),
            moved: Some((moved, result.least_moved())),
        })
    }
}

/// The target of each label that is `used` in `file`, by its name. Those that have left are
/// numbered on from the last.
pub fn targets(
    file: &str,
    labels: &Labels,
    used: &mut dyn Iterator<Item = Label>,
    names: &[String],
) -> impl Fn(Label) -> Target + use<> {
    let targets = (0..).map(Target::new).zip(names);
    let mut targets = BTreeMap::from_iter(
        targets.filter_map(|(target, name)| Some((labels.find(name)?, target))),
    );
    let gone = BTreeSet::from_iter(used.filter(|label| !targets.contains_key(label)));
    let departed = gone.clone().into_iter().zip((names.len()..).map(Target::new));
    let gone = Vec::from_iter(
        gone.into_iter().filter_map(|label| Some(format!("{:?}", labels.name(label)?))),
    );
    if targets.is_empty() {
        stderr::warning(format_args!("no target has a name from {file}, so every address moves"));
    } else if !gone.is_empty() {
        // A name that is spelled otherwise shows here.
        stderr::note(format_args!(
            "note: of the targets in {file}, these leave: {}",
            gone.join(", ")
        ));
    }
    targets.extend(departed);
    move |label| targets[&label]
}
