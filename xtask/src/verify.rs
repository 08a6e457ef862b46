//! `cargo xtask verify`: runs the claims.
//!
//! To add a claim, write one function with [`claim!`] in the module of its topic, and name it in
//! [`CLAIMS`].

mod beyond;
mod check;
mod colorings;
mod domains;
mod forcing;
mod model;
mod orders;
mod ranges;
pub mod report;
mod worst_cases;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;
use rayon::prelude::*;

use crate::Format;
pub use check::{Check, Status};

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
}

pub struct Claim {
    /// The name of its function, which spells its id.
    name: &'static str,
    statement: &'static str,
    /// The library function that it is about.
    subject: &'static str,
    /// The module that checks it.
    module: &'static str,
    check: fn(&mut Check),
}

impl Claim {
    pub fn id(&self) -> String {
        self.name.replace('_', "-")
    }
}

/// Declares a claim: its statement, the function that it is about, and its check.
macro_rules! claim {
    ($statement:literal, $subject:literal, fn $name:ident($check:ident) $body:block) => {
        pub fn $name() -> $crate::verify::Claim {
            $crate::verify::Claim {
                name: stringify!($name),
                statement: $statement,
                subject: $subject,
                module: module_path!(),
                check: |$check| $body,
            }
        }
    };
}

use claim;

/// In the paper's order.
pub const CLAIMS: &[fn() -> Claim] = &[
    model::example_1,
    model::algorithm_1,
    model::remark_1,
    ranges::theorem_1,
    ranges::theorem_2,
    ranges::theorem_3,
    ranges::theorem_4,
    ranges::remark_2,
    ranges::theorem_5,
    model::remark_3,
    colorings::lemma_1,
    colorings::lemma_2,
    colorings::lemma_3,
    colorings::lemma_4,
    colorings::corollary_6,
    forcing::lemma_5,
    forcing::remark_4,
    forcing::theorem_7,
    forcing::remark_5,
    forcing::corollary_8,
    forcing::theorem_9,
    orders::lemma_6,
    orders::lemma_7,
    orders::remark_6,
    orders::lemma_8,
    orders::remark_7,
    orders::corollary_10,
    orders::theorem_11,
    worst_cases::theorem_12,
    worst_cases::corollary_13,
    worst_cases::example_2,
    worst_cases::example_3,
    beyond::beyond_best_order,
    beyond::beyond_census,
    beyond::beyond_holes,
];

/// Returns whether no claim fails.
pub fn run(args: &Args) -> Result<bool> {
    let mut claims = CLAIMS.iter().map(|claim| claim()).collect_vec();
    if let Some(unknown) =
        args.claims.iter().find(|id| claims.iter().all(|claim| claim.id() != **id))
    {
        bail!(
            "there is no claim {unknown}; the claims are {}",
            claims.iter().map(Claim::id).join(", ")
        );
    }
    claims.retain(|claim| args.claims.is_empty() || args.claims.contains(&claim.id()));
    let results = check(claims, args.deep, args.seed)?;
    crate::print(&match args.format {
        Format::Text => report::text(&results, args.seed),
        Format::Json => report::json(&results, args.deep, args.seed),
    })?;
    Ok(results.iter().all(|(_, check)| check.status() != Status::Fails))
}

pub fn check(claims: Vec<Claim>, deep: bool, seed: u64) -> Result<Vec<(Claim, Check)>> {
    let bar = ProgressBar::new(claims.len() as u64)
        .with_style(ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}")?);
    let results = claims.into_par_iter().with_max_len(1).map(|claim| {
        bar.set_message(claim.id());
        let check = Check::run(claim.check, deep, seed);
        bar.inc(1);
        (claim, check)
    });
    let results = results.collect();
    bar.finish_and_clear();
    Ok(results)
}
