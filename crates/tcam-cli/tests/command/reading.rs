//! Helpers for the tests of what a file is read as.

use crate::common::{Run, tcam};

pub fn compress(flags: &str, text: &str) -> Run {
    tcam(format!("compress - {flags}").trim_end(), text)
}

/// Rules with `|` between them and one space before a label.
#[track_caller]
pub fn rules(run: Run) -> String {
    run.ok().lines().map(|line| line.replacen('\t', " ", 1)).collect::<Vec<_>>().join("|")
}

/// The flags that the messages offer.
pub fn offers(run: &Run) -> Vec<String> {
    let flag = |line: &str| {
        let words = Vec::from_iter(line.strip_prefix("  --")?.split(' '));
        let has_value = !matches!(words[0], "no-labels" | "empty-is-hole");
        Some(format!("--{}", words[..1 + usize::from(has_value)].join(" ")))
    };
    run.stderr.lines().filter_map(flag).collect()
}
