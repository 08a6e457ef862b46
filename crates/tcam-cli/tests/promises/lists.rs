//! The promises of `tcam compress`, for prefixes and ternary rules, with and without a limit.

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tcam_models::Rng;

use crate::Promise;
use crate::case::{Format, Row, Space, pick};
use crate::command::hexadecimal;
use crate::common::{Run, tcam_among};

pub const PROMISES: [Promise<ListCase>; 3] = [
    ("2. Every figure of a fit equals a recount", figures_equal_a_recount),
    ("4. More room is never worse for a fit", more_room_is_no_worse),
    ("5. A compressed list reads back", output_reads_back),
];

#[derive(Debug)]
pub struct ListCase {
    space: Space,
    listed: Vec<u128>,
    is_ternary: bool,
    has_exceptions: bool,
    is_inside: bool,
    max_rules: usize,
    traffic: Option<Vec<Row>>,
    format: Format,
}

impl ListCase {
    pub fn draw(rng: &mut Rng) -> Self {
        let space = Space::draw_small(rng);
        let density = rng.u32(1..8);
        let mut listed =
            Vec::from_iter(space.addresses().unwrap().filter(|_| rng.u32(..8) < density));
        listed.push(space.first);
        let mut traffic = space.draw_period(rng);
        // A fit has no base, so all of its traffic must lie where the model looks.
        traffic.retain(|row| row.level <= space.free_bits);
        Self {
            space,
            listed,
            is_ternary: rng.bool(),
            has_exceptions: rng.bool(),
            is_inside: rng.bool(),
            max_rules: rng.u32(1..=6) as usize,
            traffic: rng.bool().then_some(traffic),
            format: pick(
                rng,
                &[Format::Text, Format::Csv, Format::Json, Format::JsonOnOneLine, Format::Masks],
            ),
        }
    }

    /// Runs `tcam compress` on a `list`, with the case's kind of rule and further `flags`.
    fn compress(&self, list: &str, flags: &str) -> Run {
        let mut args = format!("compress list {flags}");
        args += if self.is_ternary { " --ternary --effort 0.001" } else { "" };
        args += if self.has_exceptions { " --holes drop" } else { "" };
        if self.space.is_field() {
            args += &format!(" --width {}", self.space.bits);
        }
        let traffic = self.space.file(self.traffic.as_deref().unwrap_or_default());
        tcam_among(&[("list", list), ("traffic", &traffic)], &args)
    }

    fn fit(&self, max_rules: usize, format: Format) -> Run {
        let list = String::from_iter(self.listed.iter().map(|&at| self.space.show(at, 0) + "\n"));
        let mut flags = format!("--format {} --max-rules {max_rules}", format.name());
        flags += if self.is_inside { " --fit inside" } else { "" };
        flags += if self.traffic.is_some() { " --traffic traffic" } else { "" };
        self.compress(&list, &flags)
    }

    /// The addresses that the lines of `--format masks` match, by looking up each.
    fn matched(&self, masks: &str) -> Vec<u128> {
        let is_matched = |address: &u128| {
            let mut rules = masks.lines().map(|line| Vec::from_iter(line.split(['\t', '/'])));
            let rule = rules.find(|rule| address & hexadecimal(rule[2]) == hexadecimal(rule[1]));
            rule.is_some_and(|rule| rule[3] == "match")
        };
        self.space.addresses().unwrap().filter(is_matched).collect()
    }
}

/// The harmed traffic and addresses that the JSON of a fit reports.
fn reported_cost(json: &Value) -> (f64, usize) {
    let fit = &json["fit"][0];
    let count = |key: &str| fit[key].as_str().unwrap().parse::<usize>().unwrap();
    (fit["traffic_share"].as_f64().unwrap_or(0.0), count("added") + count("lost"))
}

fn figures_equal_a_recount(case: &ListCase) -> Result<()> {
    let masks = case.fit(case.max_rules, Format::Masks).ok();
    ensure!(masks.lines().count() <= case.max_rules, "it has too many rules:\n{masks}");
    let matched = case.matched(&masks);
    let is_wrong = |address: &u128| matched.contains(address) != case.listed.contains(address);
    let wrong = Vec::from_iter(case.space.addresses().unwrap().filter(is_wrong));
    ensure!(wrong.iter().all(|address| case.listed.contains(address) == case.is_inside));

    let json = case.fit(case.max_rules, Format::Json).json();
    let (share, addresses) = reported_cost(&json);
    ensure!(addresses == wrong.len(), "{} addresses are wrong: {json}", wrong.len());
    if let Some(rows) = &case.traffic {
        let harmed = case.space.traffic(rows).into_iter().filter(|(address, _)| is_wrong(address));
        let harmed: f64 = harmed.map(|(_, share)| share).sum();
        ensure!((share - harmed).abs() < 1e-9, "{harmed} of the traffic is harmed: {json}");
        let expected = json["fit"][0]["expected_share"].as_f64().context("there is no estimate")?;
        ensure!((0.0..=1.0 + 1e-9).contains(&expected), "the estimate is {expected}");
    }
    Ok(())
}

/// A higher limit costs no more. Annealing cannot promise that, so ternary rules are held to the
/// best prefixes instead.
fn more_room_is_no_worse(case: &ListCase) -> Result<()> {
    let prefixes = ListCase {
        is_ternary: false,
        listed: case.listed.clone(),
        traffic: case.traffic.clone(),
        ..*case
    };
    let (share, addresses) = reported_cost(&prefixes.fit(case.max_rules, Format::Json).json());
    let larger = reported_cost(&case.fit(case.max_rules + 1, Format::Json).json());
    let is_no_worse = larger.0 < share - 1e-9 || larger.0 <= share + 1e-9 && larger.1 <= addresses;
    ensure!(is_no_worse, "the cost rises from {:?} to {larger:?}", (share, addresses));
    Ok(())
}

fn output_reads_back(case: &ListCase) -> Result<()> {
    // Masks do not show the family of an address, and only ternary rules are read from them.
    let is_unreadable = case.format == Format::Masks && !(case.is_ternary && case.space.is_field());
    let format = if is_unreadable { Format::Text } else { case.format };
    let written = case.fit(case.max_rules, format);
    let file =
        if format == Format::JsonOnOneLine { written.json().to_string() } else { written.ok() };
    let again = case.compress(&file, "--format masks").ok();
    let masks = case.fit(case.max_rules, Format::Masks).ok();
    ensure!(case.matched(&again) == case.matched(&masks), "{file} is read as\n{again}");
    ensure!(again.lines().count() <= masks.lines().count(), "{file} grows to\n{again}");
    Ok(())
}
