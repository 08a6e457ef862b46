//! `cargo xtask prove`: checks the Lean proofs in `xtask/proofs`, and that the crates compute what
//! the proved definitions do.

mod cases;
mod claims;

use std::io::{Seek, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use serde_json::json;
use tcam_core::internal::map_as_tasks;

use self::cases::Comparison;
use self::claims::PROOFS;
pub use self::claims::Proof;
use crate::chores::root;
use crate::output::{Format, grouped, print};
use crate::verify::run_tasks;

const NO_LEAN: &str = "the proofs need Lean 4.33, and no `lake` runs from the path. To get it:\n\
    micromamba create -y -p ~/lean -c conda-forge lean4=4.33 && export PATH=~/lean/bin:$PATH";

pub fn require_lean() -> Result<()> {
    ensure!(lake(&["--version"], Stdio::null()).is_ok(), NO_LEAN);
    Ok(())
}

/// Returns whether the proofs hold and the crates agree with them.
pub fn run(format: Format) -> Result<bool> {
    require_lean()?;
    match check() {
        Ok(comparisons) => {
            print(&match format {
                Format::Text => text(&comparisons),
                Format::Json => json(&comparisons),
            })?;
            Ok(true)
        }
        Err(error) => {
            eprintln!("FAILS: {error:#}");
            Ok(false)
        }
    }
}

fn check() -> Result<Vec<Comparison>> {
    eprintln!("Lean is checking the proofs, which takes some minutes the first time.");
    // A `sorry` is only a warning.
    lake(&["build", "--quiet", "--wfail"], Stdio::null()).context("Lean refuses the proofs")?;
    let audited = lake(&["env", "lean", "Audit.lean"], Stdio::null()).context("the audit fails")?;
    let listed = PROOFS.iter().flat_map(|proof| proof.theorems).copied().collect_vec();
    for theorem in &listed {
        ensure!(audited.lines().contains(theorem), "Lean has no theorem {theorem}");
    }
    for theorem in audited.lines() {
        ensure!(listed.contains(&theorem), "no claim names the theorem {theorem}");
    }

    let comparisons = cases::all()?;
    let outcomes = map_as_tasks(comparisons.iter().collect(), &compare, run_tasks);
    for (Comparison { function, definition, .. }, outcome) in comparisons.iter().zip(outcomes) {
        outcome.with_context(|| format!("`{function}` differs from `{definition}`"))?;
    }
    Ok(comparisons)
}

/// Asks the model for each case, and requires the crate's answer.
fn compare(Comparison { definition, cases, .. }: &Comparison) -> Result<()> {
    ensure!(!cases.is_empty(), "there is no case");
    let questions = cases.iter().map(|case| format!("{definition} {}\n", case.arguments)).join("");
    let mut input = tempfile::tempfile()?;
    input.write_all(questions.as_bytes())?;
    input.rewind()?;
    let answers = lake(&["env", ".lake/build/bin/model"], input.into())?;
    ensure!(answers.lines().count() == cases.len(), "the model does not answer each case once");
    for (case, answer) in cases.iter().zip(answers.lines()) {
        ensure!(
            case.answer == answer,
            "on the case `{}`\n  the crate gives {}\n  the model gives {answer}",
            case.arguments,
            case.answer
        );
    }
    Ok(())
}

/// Runs Lean's build tool on the proofs, and returns its output.
fn lake(args: &[&str], input: Stdio) -> Result<String> {
    let mut command = Command::new("lake");
    let output =
        command.args(args).current_dir(root().join("xtask/proofs")).stdin(input).output()?;
    let text = String::from_utf8(output.stdout)?;
    ensure!(output.status.success(), "\n{text}{}", String::from_utf8_lossy(&output.stderr));
    Ok(text)
}

fn text(comparisons: &[Comparison]) -> String {
    let mut text = format!("{:23}  theorems\n", "claim");
    for Proof { id, theorems, unproved } in PROOFS {
        text += &format!("{id:23}  {}\n", theorems.join(", "));
        if let Some(unproved) = unproved {
            text += &format!("    not proved in Lean: {unproved}\n");
        }
    }
    text += &format!("\n{:23}  {:>7}  agrees with\n", "Lean definition", "cases");
    for Comparison { definition, function, domain, cases } in comparisons {
        let count = grouped(cases.len() as u64);
        text += &format!("{definition:23}  {count:>7}  {function}, on {domain}\n");
    }
    text + "\nThe theorems hold for all sizes, with no axiom beyond propext, Classical.choice and \
            Quot.sound.\nThe Rust is tested against the proved model, and is not itself proved.\n"
}

fn json(comparisons: &[Comparison]) -> String {
    let compared = comparisons.iter().map(|Comparison { definition, function, domain, cases }| {
        json!({
            "definition": definition,
            "function": function,
            "domain": domain,
            "cases": cases.len(),
        })
    });
    format!("{:#}\n", json!({ "claims": PROOFS, "compared": compared.collect_vec() }))
}
