//! `tcam compress`.

mod args;
mod fit;
mod input;
mod prefixes;
mod request;
mod ternary;

use std::io::Write;

use anyhow::Result;
use tcam_formats::internal::{Format, Listing};
use tcam_formats::{Error, Label, TernaryRules};
use tcam_ortc::Holes;

pub use self::args::{CompressArgs, warn_of_stray_file};
use self::fit::Fitter;
use self::prefixes::Tables;
use self::request::{Product, Request};
use crate::inputs::tables::Family;
use crate::reports::fit::FitCosts;
use crate::stderr::{self, count};

/// What a method needs for every family of the table.
struct Job<'a> {
    request: &'a Request<'a>,
    /// What the table has if it has no IP addresses.
    other_family: Family,
    holes: Holes<Label>,
    fitter: Option<Fitter<'a>>,
}

#[allow(clippy::large_enum_variant, reason = "a run has one")]
enum Outcome {
    Prefixes(Tables),
    /// The rules, and how they compare with prefixes.
    Ternary(TernaryRules, String),
}

pub fn run(args: &CompressArgs) -> Result<()> {
    let request = Request::new(args)?;
    let (table, excluded) = input::read(args, &request)?;
    let rows = table.row_count();
    let holes = args.holes.policy(table.labels().drop_label());
    let mut job = Job {
        request: &request,
        other_family: if args.field.width.is_some() { Family::Field } else { Family::Patterns },
        holes,
        fitter: Fitter::new(&request, table.width(), holes)?,
    };
    let outcome = match request.ternary {
        Some(effort) => ternary::solve(&mut job, effort, table, excluded)?,
        None => prefixes::solve(&mut job, table, excluded)?,
    };
    let costs = job.fitter.as_ref().map(|fitter| &fitter.costs);
    let is_read = args.output.write(|out| write(out, &request, &outcome, costs))?.is_some();
    if is_read && !matches!(request.product, Product::Curve(_)) {
        report(&request, rows, &outcome, costs);
    }
    Ok(())
}

fn write(
    out: &mut dyn Write,
    request: &Request,
    outcome: &Outcome,
    costs: Option<&FitCosts>,
) -> Result<(), Error> {
    let listing = match outcome {
        Outcome::Prefixes(tables) => Listing::Prefixes(tables.for_writing()?),
        Outcome::Ternary(rules, _) => Listing::Ternary(rules),
    };
    match (&request.product, listing, costs) {
        (Product::Rules(Format::Json), _, Some(costs)) => {
            writeln!(out, "{{")?;
            listing.write_json_rules(out)?;
            writeln!(out, ",")?;
            costs.of_results().finish_json(out, "fit")
        }
        (Product::Rules(format), ..) => listing.write(out, *format),
        (Product::Device(device), Listing::Prefixes(tables), _) => device.write(out, tables),
        (Product::Curve(format), _, Some(costs)) => costs.curves().write(out, *format),
        _ => unreachable!("a request for a device has prefixes, and one for a curve has a limit"),
    }
}

fn report(request: &Request, rows: usize, outcome: &Outcome, costs: Option<&FitCosts>) {
    let (noun, verdict, [ipv4, ipv6, patterns]) = match outcome {
        Outcome::Prefixes(tables) => {
            request.routes().inspect(|options| tables.warn_of_host(options));
            ("rule", "", tables.rule_counts())
        }
        Outcome::Ternary(rules, verdict) => {
            ("ternary rule", &**verdict, ternary::rule_counts(rules))
        }
    };
    let rules = count(ipv4 + ipv6 + patterns, noun);
    let families =
        if ipv4 > 0 && ipv6 > 0 { format!(" ({ipv4} IPv4, {ipv6} IPv6)") } else { String::new() };
    let verdict = if costs.is_some() { "" } else { verdict };
    stderr::note(format_args!("{} in, {rules} out{families}{verdict}", count(rows, "row")));
    costs.inspect(|costs| costs.report());
}
