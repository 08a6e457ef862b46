//! A case as a run of `tcam split`.

use serde_json::Value;
use tcam_approx::Metric;

use crate::case::{Budget, Case, Format, Method};
use crate::common::{Run, tcam_among};
use crate::splits::{Outcome, Rule, Subject};

pub struct Command;

impl Subject for Command {
    fn can_rebalance(&self) -> bool {
        false
    }

    fn split(&self, case: &Case, loaded: Option<&Outcome>) -> Result<Outcome, String> {
        let run = split(case, loaded, "json");
        if run.status != 0 {
            return Err(run.refused());
        }
        let json: Value = serde_json::from_str(&run.stdout).unwrap();
        let file = match case.format {
            Format::Json => run.stdout,
            Format::JsonOnOneLine => json.to_string(),
            other => split(case, loaded, other.name()).ok(),
        };

        let share = if case.has_traffic() { "traffic_share" } else { "share" };
        let targets = json["targets"].as_array().unwrap();
        let addresses = 2f64.powi(json["width"].as_i64().unwrap() as i32);
        let moved = json["moved"].as_str().map(|count| count.parse::<f64>().unwrap() / addresses);
        Ok(Outcome {
            rules: json["rules"].as_array().unwrap().iter().map(rule).collect(),
            shares: targets.iter().map(|target| target[share].as_f64().unwrap()).collect(),
            error: json["traffic_error"].as_f64(),
            expected_error: json["expected_error"].as_f64(),
            moved: moved.or(json["moved_traffic"].as_f64()),
            loaded_error: json["loaded_error"].as_f64(),
            announced_rules: Vec::new(),
            file,
            summary: Some(run.stderr),
        })
    }

    fn halted(&self, _: &Case, _: Option<&Outcome>) -> Option<Outcome> {
        None
    }
}

impl Format {
    /// The value of `--format`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Csv => "csv",
            Self::Json | Self::JsonOnOneLine => "json",
            Self::Masks => "masks",
        }
    }
}

pub fn hexadecimal(text: &str) -> u128 {
    u128::from_str_radix(text.trim_start_matches("0x"), 16).unwrap()
}

fn rule(json: &Value) -> Rule {
    let text = |key: &str| json[key].as_str().unwrap();
    let target = text("target").trim_start_matches('t').parse().unwrap();
    Rule { value: hexadecimal(text("value")), mask: hexadecimal(text("mask")), target }
}

fn split(case: &Case, loaded: Option<&Outcome>, format: &str) -> Run {
    let space = case.space;
    let mut args = format!("split --format {format}");
    let mut files = Vec::new();
    for (target, weight) in case.weights.iter().enumerate() {
        args += &format!(" t{target}={weight}");
    }
    args += &match space.is_field() {
        true => format!(" --width {}", space.bits),
        false => format!(" --base {}", space.show(space.first, space.free_bits)),
    };
    args += match case.metric {
        Metric::Total => " --metric total",
        Metric::Overload => " --metric overload",
        _ => "",
    };
    args += &match case.budget {
        Budget::None => String::new(),
        Budget::Rules(rules) => format!(" --max-rules {rules}"),
        Budget::Error(error) => format!(" --max-error {error}"),
    };
    args += match case.method {
        Method::Prefixes | Method::Rebalance => "",
        Method::GivenRanges => " --ranges given",
        Method::BestRanges => " --ranges best",
        Method::Ternary => " --ternary --effort 0.002",
        Method::Traffic { low_bits: false, ternary: false } => " --effort 0.002",
        Method::Traffic { low_bits: true, ternary: false } => " --effort 0.002 --low-bits",
        Method::Traffic { low_bits: false, ternary: true } => " --effort 0.002 --ternary",
        Method::Traffic { low_bits: true, ternary: true } => " --effort 0.002 --ternary --low-bits",
    };
    for (day, period) in case.periods.iter().enumerate() {
        args += &format!(" --traffic day{day}");
        files.push((format!("day{day}"), space.file(period)));
    }
    if let Some(loaded) = loaded {
        args += " --from old";
        files.push(("old".into(), loaded.file.clone()));
    }
    if let Some(spare) = case.spare_rules {
        args += &format!(" --spare-rules {spare}");
    }
    tcam_among(&Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text))), &args)
}
