//! The results as text, JSON and Markdown.

use itertools::Itertools;
use serde_json::json;

use super::check::{Correction, Evidence, Method, Place};
use super::{Check, Claim, Status};
use crate::output::grouped;
use crate::prove::Proof;

fn verdict(check: &Check) -> &'static str {
    match check.status() {
        Status::Holds => "holds",
        Status::Corrected => "corrected",
        Status::Fails => "FAILS",
    }
}

/// How much of a claim is proved for all sizes.
fn certainty(claim: &Claim) -> &'static str {
    match Proof::of(claim.id) {
        Some(Proof { unproved: None, .. }) => "proved",
        Some(_) => "in part",
        None => "checked",
    }
}

fn name(method: Method) -> &'static str {
    match method {
        Method::Exhaustive => "exhaustive",
        Method::Sampled => "sampled",
        Method::Instances => "instances",
        Method::Growth => "asymptotic, by growing sizes",
    }
}

fn describe(Evidence { method, domain, cases, tight }: &Evidence) -> String {
    let method = name(*method);
    let tight = tight.map_or(String::new(), |tight| format!(", {} tight", grouped(tight as u64)));
    format!("{method}: {domain} ({}{tight})", grouped(*cases as u64))
}

pub fn text(results: &[(Claim, Check)], seed: u64) -> String {
    let mut text = format!("{:23}  {:9}  {:>9}  proof    statement\n", "claim", "verdict", "cases");
    for (claim @ Claim { id, statement, .. }, check) in results {
        let cases = grouped(check.cases() as u64);
        let verdict = verdict(check);
        text += &format!("{id:23}  {verdict:9}  {cases:>9}  {:7}  {statement}\n", certainty(claim));
        for detail in details(claim, check) {
            text += &format!("    {detail}\n");
        }
    }
    let count = |status| results.iter().filter(|(_, check)| check.status() == status).count();
    let [holds, corrected, fails] = [Status::Holds, Status::Corrected, Status::Fails].map(count);
    let slips = results.iter().filter(|(_, check)| check.corrects(Place::Proof)).count();
    let marked = |mark| results.iter().filter(|(claim, _)| certainty(claim) == mark).count();
    let [proved, in_part, checked] = ["proved", "in part", "checked"].map(marked);
    text + &format!(
        "\n{holds} hold, {corrected} hold as corrected, {fails} fail (seed {seed}). \
         A step of the paper's proof slips in {slips} of those that hold.\n\
         These are finite checks. For all sizes, `cargo xtask prove` proves {proved} of the \
         claims, and {in_part} in part. That leaves {checked} only checked.\n"
    )
}

/// The lines below a claim.
fn details(claim: &Claim, check: &Check) -> Vec<String> {
    let mut details = Vec::from_iter(check.evidence.iter().map(describe));
    if let Some(unproved) = Proof::of(claim.id).and_then(|proof| proof.unproved) {
        details.push(format!("not proved in Lean: {unproved}"));
    }
    for Correction { place, text, counterexample } in &check.corrections {
        details.push(match place {
            Place::Statement => format!("false as printed: \"{text}\""),
            Place::Proof => format!("true as printed, but a step of its proof slips: \"{text}\""),
        });
        details.push(format!("counterexample: {counterexample}"));
    }
    if let Some(failure) = &check.failure {
        details.push(format!("smallest counterexample: {failure}"));
    }
    details
}

pub fn json(results: &[(Claim, Check)], deep: bool, seed: u64) -> String {
    let claims = results.iter().map(|(claim, check)| {
        json!({
            "id": claim.id,
            "status": check.status(),
            "cases": check.cases(),
            "statement": claim.statement,
            "checked": check.evidence,
            "corrections": check.corrections,
            "counterexample": check.failure,
            "theorems": Proof::of(claim.id).map_or(&[][..], |proof| proof.theorems),
            "unproved": Proof::of(claim.id).map_or(Some(claim.statement), |proof| proof.unproved),
        })
    });
    format!("{:#}\n", json!({ "claims": claims.collect_vec(), "deep": deep, "seed": seed }))
}

/// The number of cases for each method, such as `exhaustive: 75, sampled: 400`.
fn cases_by_method(check: &Check) -> String {
    let methods = check.evidence.iter().map(|evidence| evidence.method).unique_by(|&it| name(it));
    let total = |method| {
        let of_method = check.evidence.iter().filter(|evidence| evidence.method == method);
        let cases: usize = of_method.map(|evidence| evidence.cases).sum();
        format!("{}: {}", name(method), grouped(cases as u64))
    };
    methods.map(total).join(", ")
}

fn capitalized(text: &str) -> String {
    let mut symbols = text.chars();
    symbols.next().into_iter().flat_map(char::to_uppercase).chain(symbols).collect()
}

/// A table of the paper's claims, and one of those beyond it.
pub fn claims_tables(results: &[(Claim, Check)]) -> String {
    let header =
        "| Claim and check | Statement | Proof | Function | Cases |\n|---|---|---|---|---|\n";
    let mut paper = String::from(header);
    let mut beyond = String::from(header);
    for (claim, check) in results {
        let Claim { id, statement, subject, file, .. } = claim;
        let (table, statement) = match statement.strip_prefix("Beyond the paper: ") {
            Some(rest) => (&mut beyond, capitalized(rest)),
            None => (&mut paper, statement.to_string()),
        };
        let statement = match check.status() {
            Status::Holds => statement,
            Status::Corrected => "[As corrected](#corrections)".into(),
            Status::Fails => format!("**FAILS:** {statement}"),
        };
        let cases = cases_by_method(check);
        let proof = certainty(claim);
        *table +=
            &format!("| [`{id}`](../{file}) | {statement} | {proof} | `{subject}` | {cases} |\n");
    }
    format!("{paper}\nThese claims go beyond the paper.\n\n{beyond}")
}

/// A table of the statements that are false, and one of the slips in proofs of true ones.
pub fn corrections_tables(results: &[(Claim, Check)]) -> String {
    let mut statements = String::from(
        "| Claim | The paper says | Counterexample | What holds |\n|---|---|---|---|\n",
    );
    let mut proofs = String::from("| Claim | The proof says | Counterexample |\n|---|---|---|\n");
    for (Claim { id, statement, .. }, check) in results {
        for Correction { place, text, counterexample } in &check.corrections {
            // A whole coloring does not fit into a cell.
            let counterexample = match counterexample.split_once("}: ") {
                Some((_, why)) => format!("An optimal coloring, which `verify` prints: {why}"),
                None => counterexample.clone(),
            };
            let row = format!("| `{id}` | \"{text}\" | {counterexample} |").replace('*', "\\*");
            match place {
                Place::Statement => statements += &format!("{row} {statement} |\n"),
                Place::Proof => proofs += &format!("{row}\n"),
            }
        }
    }
    format!("{statements}\nThese statements are true, but a step of the proof slips.\n\n{proofs}")
}

#[cfg(test)]
mod tests {
    use anyhow::ensure;

    use super::*;
    use crate::verify::check::{Domain, Refutation};

    fn numbers(end: u32) -> Domain<u32> {
        Domain::new(Method::Exhaustive, format!("the numbers below {end}"), 0..end)
    }

    fn is_below_100(number: &u32) -> anyhow::Result<()> {
        ensure!(*number < 100, "too large");
        Ok(())
    }

    fn against(number: &u32) -> anyhow::Result<Option<Refutation>> {
        Ok((*number >= 100).then(|| Refutation("too large".into())))
    }

    #[test]
    fn each_way_to_fail_is_reported() {
        let claim = |id, statement, check| Claim { id, statement, subject: "", file: "", check };
        let claims = vec![
            claim("corrected", "Small numbers are below 100.", |check| {
                check.refute(Place::Statement, "all numbers are", numbers(5000), against);
                check.all(numbers(100), is_below_100);
            }),
            claim("theorem-12", "A slip leaves a statement true.", |check| {
                check.refute(Place::Proof, "all numbers are small", numbers(5000), against)
            }),
            claim("theorem-4", "A part is proved.", |check| check.all(numbers(9), is_below_100)),
            claim("wrong", "All numbers are below 100.", |check| {
                check.all(numbers(5000), is_below_100)
            }),
            claim("empty", "Nothing is checked.", |check| check.all(numbers(0), is_below_100)),
            claim("unrefuted", "The text is right.", |check| {
                check.refute(Place::Statement, "it is", numbers(9), against)
            }),
            claim("panics", "A test breaks.", |check| {
                check.refute(Place::Statement, "it does not", numbers(1), |_| panic!())
            }),
            claim("errs", "An error refutes nothing.", |check| {
                check.refute(Place::Statement, "it does", numbers(200), |number| {
                    is_below_100(number).map(|()| None)
                })
            }),
            claim("loose", "No case is near the bound.", |check| {
                check.bound(numbers(9), |number| Ok(*number == 99))
            }),
        ];
        insta::assert_snapshot!(text(&crate::verify::check(claims, false, 7).unwrap(), 7));
    }
}
