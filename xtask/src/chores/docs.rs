//! The generated parts of the docs.
//!
//! In a page, `<!-- generated: NAME -->` and `<!-- end -->` enclose what is rewritten.

use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result};

use super::{
    build_tcam, cargo, command, data, headlines, output, root, target_folder, tcam_to_check,
};
use crate::verify::{Check, Claim, report};

const MEASURED_PAGES: [&str; 7] = [
    "docs/traffic.md",
    "docs/budget.md",
    "docs/ternary.md",
    "docs/compress.md",
    "docs/changes.md",
    "docs/performance.md",
    "docs/ranges.md",
];

/// `page` with new content in the section `name`, if it has that section.
fn with_section(page: &str, name: &str, content: &str) -> Option<String> {
    let marker = format!("<!-- generated: {name} -->\n");
    let (before, rest) = page.split_once(&marker)?;
    Some(format!("{before}{marker}{content}{}", &rest[rest.find("<!-- end -->")?..]))
}

fn readme() -> Result<String> {
    with_section(&fs::read_to_string(root().join("README.md"))?, "headlines", &headlines::text()?)
        .context("README.md has lost a marker")
}

/// Writes what follows from the code and the measured tables or, with `check`, returns whether all
/// of it is current.
pub fn generate(results: &[(Claim, Check)], check: bool) -> Result<bool> {
    let paper = fs::read_to_string(root().join("docs/paper.md"))?;
    let paper = with_section(&paper, "claims", &report::claims_tables(results))
        .and_then(|paper| with_section(&paper, "corrections", &report::corrections_tables(results)))
        .context("docs/paper.md has lost a marker")?;
    let tcam = tcam_to_check()?;
    let picture = |args: &str| {
        output(command(&tcam, &[]).args(args.split(' ')).arg("--format=svg").stderr(Stdio::null()))
    };

    let mut is_current = true;
    let files = [
        ("README.md", readme()?),
        ("docs/paper.md", paper),
        ("docs/free.svg", picture("split 13:13:6")?),
        ("docs/ranges.svg", picture("split 13:13:6 --ranges=given")?),
        ("docs/ternary.svg", picture("curve 37:29:21:13 --ternary")?),
    ];
    for (name, content) in files {
        if fs::read_to_string(root().join(name)).is_ok_and(|old| old == content) {
            continue;
        } else if check {
            eprintln!("{name} is stale; run `cargo xtask docs`");
            is_current = false;
        } else {
            fs::write(root().join(name), content)?;
        }
    }
    Ok(is_current)
}

/// Measures the named sections, or all, and writes them into their pages.
pub fn measure(sections: &[String]) -> Result<()> {
    data::fetch()?;
    build_tcam()?;
    output(&mut cargo(&["build", "--quiet", "--release", "--package=tcam-benches", "--bins"]))?;
    let report = target_folder()?.join("release/report");
    let xtask = std::env::current_exe()?;
    let all = output(&mut command(&report, &["--list"]))?;
    for name in if sections.is_empty() {
        all.lines().collect()
    } else {
        Vec::from_iter(sections.iter().map(String::as_str))
    } {
        let content = output(command(&report, &[name]).env("XTASK", &xtask))?;
        println!("{name}\n{content}");
        let update = |page: &&str| {
            let path = root().join(page);
            Some((with_section(&fs::read_to_string(&path).ok()?, name, &content)?, path))
        };
        let (page, path) = MEASURED_PAGES
            .iter()
            .find_map(update)
            .with_context(|| format!("no page has {name}"))?;
        fs::write(path, page)?;
    }
    Ok(fs::write(root().join("README.md"), readme()?)?)
}
