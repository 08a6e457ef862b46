//! `cargo xtask`: checks the paper's claims, and does the project's chores.

mod census;
mod chores;
mod output;
mod prove;
mod verify;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::output::{Format, print};

#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
/// Checks the paper's claims, and does the project's chores
enum Task {
    /// Check the paper's numbered statements; exit 1 if one fails
    Verify(verify::Args),
    /// Check the Lean proofs, and compare their model with the crates (needs Lean); exit 1 if not
    Prove {
        #[arg(long, default_value = "text")]
        format: Format,
    },
    /// Count the partitions whose ranges cost a rule, in any order
    Census(census::Args),
    /// Put known faults into a copy of the workspace; exit 1 if one is missed
    Faults {
        /// Only the faults for these claims, or for `prove` [default: all]
        claims: Vec<String>,
    },
    /// Fetch the real routing tables from Debian, and check what `tcam` makes of them
    Data,
    /// Load exported rules into Open vSwitch, the kernel and ipset (needs root and their packages)
    Switches,
    /// Package the crates, and use them from outside the checkout
    Package,
    /// Compare the public interface with those of the releases (needs cargo-semver-checks)
    Semver,
    /// Regenerate the tables in docs/paper.md, and the README's pictures and figures
    Docs {
        /// Change nothing, and fail if something is stale
        #[arg(long)]
        check: bool,
    },
    /// Run the benchmarks, and regenerate the figures in the docs
    Bench {
        /// Only these sections [default: all]
        sections: Vec<String>,
    },
}

fn main() -> ExitCode {
    let passed = match Task::parse() {
        Task::Verify(args) => verify_all(&args),
        Task::Prove { format } => prove::run(format),
        Task::Census(args) => census::report(&args).and_then(|text| print(&text)).map(|()| true),
        Task::Faults { claims } => chores::faults::check(&claims),
        Task::Data => chores::data::check(),
        Task::Switches => chores::data::switches(),
        Task::Package => chores::package::check().map(|()| true),
        Task::Semver => chores::semver::check(),
        Task::Docs { check } => verify::check(verify::CLAIMS.to_vec(), false, verify::DEFAULT_SEED)
            .and_then(|results| chores::docs::generate(&results, check)),
        Task::Bench { sections } => chores::docs::measure(&sections).map(|()| true),
    };
    match passed {
        Ok(passed) => u8::from(!passed).into(),
        Err(error) => {
            eprintln!("error: {error:#}");
            2.into()
        }
    }
}

/// Returns whether no claim fails and, if that is asked, the docs show these results.
fn verify_all(args: &verify::Args) -> Result<bool> {
    let results = verify::run(args)?;
    let is_current = !args.check_docs || chores::docs::generate(&results, true)?;
    Ok(is_current && results.iter().all(|(_, check)| check.status() != verify::Status::Fails))
}
