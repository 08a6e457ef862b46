//! `cargo xtask verify`: runs the claims.
//!
//! To add a claim, write a [`Claim`] and its function in the module of its topic, name it in
//! [`CLAIMS`], and give it a fault in `faults`.

mod approximation;
mod beyond;
mod changes;
mod check;
mod colorings;
mod domains;
mod fields;
mod forcing;
pub mod grids;
mod lazy;
mod limits;
mod masks;
mod model;
mod more_ranges;
mod orders;
mod planted;
mod ranges;
pub mod report;
mod ternary;
pub mod theorems;
mod watch;
mod worst_cases;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;
use rayon::prelude::*;

use crate::output::{Format, print};
pub use check::{Check, Claim, Status, run_tasks};

pub const DEFAULT_SEED: u64 = 1;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Only these claims, such as theorem-4 [default: all]
    #[arg(value_name = "CLAIM")]
    claims: Vec<String>,
    /// Go well past the paper's ranges, which takes minutes
    #[arg(long)]
    deep: bool,
    /// The seed of the sampled cases
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also fail if a generated part of the docs is stale, as `docs --check` does
    #[arg(long, conflicts_with_all = ["claims", "deep", "seed"])]
    pub check_docs: bool,
}

/// In the paper's order.
pub const CLAIMS: &[Claim] = &[
    model::EXAMPLE_1,
    model::ALGORITHM_1,
    model::REMARK_1,
    ranges::THEOREM_1,
    ranges::THEOREM_2,
    ranges::THEOREM_3,
    ranges::THEOREM_4,
    ranges::REMARK_2,
    ranges::THEOREM_5,
    model::REMARK_3,
    colorings::LEMMA_1,
    colorings::LEMMA_2,
    colorings::LEMMA_3,
    colorings::LEMMA_4,
    colorings::COROLLARY_6,
    forcing::LEMMA_5,
    forcing::REMARK_4,
    forcing::THEOREM_7,
    forcing::REMARK_5,
    forcing::COROLLARY_8,
    forcing::THEOREM_9,
    orders::LEMMA_6,
    orders::LEMMA_7,
    orders::REMARK_6,
    orders::LEMMA_8,
    orders::REMARK_7,
    orders::COROLLARY_10,
    orders::THEOREM_11,
    worst_cases::THEOREM_12,
    worst_cases::COROLLARY_13,
    worst_cases::EXAMPLE_2,
    worst_cases::EXAMPLE_3,
    lazy::LAZY_ORDERS,
    theorems::BEYOND_HARDNESS,
    approximation::BEYOND_NO_APPROXIMATION,
    grids::BEYOND_NARROW_HARDNESS,
    theorems::BEYOND_GUARANTEE,
    theorems::BEYOND_LOG_NEEDED,
    beyond::BEYOND_BEST_ORDER,
    beyond::BEYOND_DOMINANCE,
    beyond::BEYOND_CENSUS,
    beyond::BEYOND_HOLES,
    fields::BEYOND_ONE_RANGE,
    more_ranges::BEYOND_RANGES,
    more_ranges::BEYOND_TWO_RANGES,
    more_ranges::BEYOND_THREE_RANGES,
    more_ranges::BEYOND_MANY_TARGETS,
    planted::BEYOND_EXHAUSTIVE,
    planted::BEYOND_SPARSE,
    ternary::BEYOND_TERNARY,
    ternary::BEYOND_TERNARY_SMALLEST,
    ternary::BEYOND_TERNARY_BOUNDS,
    masks::BEYOND_MASKS,
    limits::BEYOND_BUDGET,
    limits::BEYOND_SERVICES,
    limits::BEYOND_FIT,
    changes::BEYOND_SAFE_UPDATE,
    changes::BEYOND_PEAK,
    changes::BEYOND_INCREMENTAL,
    changes::BEYOND_REWEIGHT,
];

/// Prints the results, and returns them.
pub fn run(args: &Args) -> Result<Vec<(Claim, Check)>> {
    let ids = CLAIMS.iter().map(|claim| claim.id).collect_vec();
    if let Some(unknown) = args.claims.iter().find(|id| !ids.contains(&id.as_str())) {
        bail!("there is no claim {unknown}; the claims are {}", ids.join(", "));
    }
    let is_wanted =
        |claim: &&Claim| args.claims.is_empty() || args.claims.iter().any(|id| id == claim.id);
    let results = check(CLAIMS.iter().filter(is_wanted).copied().collect(), args.deep, args.seed)?;
    print(&match args.format {
        Format::Text => report::text(&results, args.seed),
        Format::Json => report::json(&results, args.deep, args.seed),
    })?;
    Ok(results)
}

pub fn check(claims: Vec<Claim>, deep: bool, seed: u64) -> Result<Vec<(Claim, Check)>> {
    let bar = ProgressBar::new(claims.len() as u64)
        .with_style(ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}")?);
    watch::start(deep);
    let results = claims.into_par_iter().with_max_len(1).map(|claim| {
        bar.set_message(claim.id);
        let check = Check::run(claim.id, claim.check, deep, seed);
        bar.inc(1);
        (claim, check)
    });
    let results = results.collect();
    bar.finish_and_clear();
    Ok(results)
}
