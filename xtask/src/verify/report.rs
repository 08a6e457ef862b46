//! The results as text, JSON and Markdown.

use itertools::Itertools;
use serde_json::json;

use super::check::{Correction, Evidence, Method};
use super::{Check, Claim, Status};
use crate::grouped;

fn verdict(check: &Check) -> &'static str {
    match check.status() {
        Status::Holds => "holds",
        Status::Corrected => "corrected",
        Status::Fails => "FAILS",
    }
}

fn describe(Evidence { method, domain, cases }: &Evidence) -> String {
    let method = match method {
        Method::Exhaustive => "exhaustive",
        Method::Sampled => "sampled",
        Method::Instances => "instances",
        Method::Growth => "asymptotic, by growing sizes",
    };
    format!("{method}: {domain} ({})", grouped(*cases as u64))
}

pub fn text(results: &[(Claim, Check)], seed: u64) -> String {
    let mut text = format!("{:17}  {:9}  {:>9}  statement\n", "claim", "verdict", "cases");
    for (claim, check) in results {
        let cases = grouped(check.cases() as u64);
        text +=
            &format!("{:17}  {:9}  {cases:>9}  {}\n", claim.id(), verdict(check), claim.statement);
        let corrections =
            check.corrections.iter().flat_map(|Correction { text, counterexample }| {
                [format!("the paper says: {text}"), format!("counterexample: {counterexample}")]
            });
        let failure =
            check.failure.iter().map(|failure| format!("smallest counterexample: {failure}"));
        for detail in check.evidence.iter().map(describe).chain(corrections).chain(failure) {
            text += &format!("    {detail}\n");
        }
    }
    let count = |status| results.iter().filter(|(_, check)| check.status() == status).count();
    let [holds, corrected, fails] = [Status::Holds, Status::Corrected, Status::Fails].map(count);
    text + &format!(
        "\n{holds} hold, {corrected} hold as corrected, {fails} fail (seed {seed}). \
         These are finite checks, not proofs.\n"
    )
}

pub fn json(results: &[(Claim, Check)], deep: bool, seed: u64) -> String {
    let claims = results.iter().map(|(claim, check)| {
        json!({
            "id": claim.id(),
            "status": check.status(),
            "cases": check.cases(),
            "statement": claim.statement,
            "checked": check.evidence,
            "corrections": check.corrections,
            "counterexample": check.failure,
        })
    });
    format!("{:#}\n", json!({ "claims": claims.collect_vec(), "deep": deep, "seed": seed }))
}

pub fn claims_table(results: &[(Claim, Check)]) -> String {
    let rows = results.iter().map(|(claim, check)| {
        let file = claim.module.trim_start_matches("xtask::").replace("::", "/");
        let checked = check.evidence.iter().map(describe).join("<br>");
        let (id, Claim { statement, subject, .. }) = (claim.id(), claim);
        format!(
            "| [`{id}`](../xtask/src/{file}.rs) | {statement} | `{subject}` | {checked} | {} |\n",
            verdict(check)
        )
    });
    format!(
        "| Claim and check | Statement | Function | Checked on (cases) | Verdict |\n|---|---|---|---|---|\n{}",
        rows.format("")
    )
}

pub fn corrections_table(results: &[(Claim, Check)]) -> String {
    let rows = results.iter().flat_map(|(claim, check)| {
        check.corrections.iter().map(|Correction { text, counterexample }| {
            format!(
                "| `{}` | {} | {counterexample} | {} |\n",
                claim.id(),
                text.replace('|', "\\|"),
                claim.statement
            )
        })
    });
    format!(
        "| Claim | The paper says | Smallest counterexample | What holds |\n|---|---|---|---|\n{}",
        rows.format("")
    )
}

#[cfg(test)]
mod tests {
    use anyhow::ensure;

    use super::*;
    use crate::verify::check::Domain;
    use crate::verify::{check, claim};

    fn numbers(end: u32) -> Domain<u32> {
        Domain::new(Method::Exhaustive, format!("the numbers below {end}"), 0..end)
    }

    fn is_below_100(number: &u32) -> anyhow::Result<()> {
        ensure!(*number < 100, "too large");
        Ok(())
    }

    claim!("Small numbers are below 100.", "", fn corrected(check) {
        check.refute("all numbers are", numbers(5000), is_below_100);
        check.all(numbers(100), is_below_100);
    });
    claim!("All numbers are below 100.", "", fn wrong(check) { check.all(numbers(5000), is_below_100) });
    claim!("Nothing is checked.", "", fn empty(check) { check.all(numbers(0), is_below_100) });
    claim!("The text is right.", "", fn unrefuted(check) { check.refute("it is", numbers(9), is_below_100) });
    claim!("A test breaks.", "", fn panics(check) { check.refute("it does not", numbers(1), |_| panic!()) });

    #[test]
    fn each_way_to_fail_is_reported() {
        let results =
            check(vec![corrected(), wrong(), empty(), unrefuted(), panics()], false, 7).unwrap();
        insta::assert_snapshot!(text(&results, 7));
    }
}
