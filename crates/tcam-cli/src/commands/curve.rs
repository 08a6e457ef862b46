//! `tcam curve`.

use std::num::NonZeroUsize;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use tcam_approx::{Approximation, Metric};
use tcam_core::BigUint;

use crate::inputs::positive;
use crate::inputs::traffic::warn_of_interface_identifiers;
use crate::inputs::weights::{self, Input, WeightArgs};
use crate::output::OutputArgs;
use crate::reports::curve::{self, Point};
use crate::reports::{Format, Report};
use crate::searching::{self, Effort, Kind, RangeSearch, SearchArgs};
use crate::{files, stderr};

#[derive(Debug, Args)]
pub struct CurveArgs {
    #[command(flatten)]
    input: WeightArgs,
    /// What is spent
    #[arg(long, default_value = "rules")]
    by: By,
    /// Stop at N rules
    #[arg(help_heading = "With --by rules", long, value_name = "N", value_parser = positive)]
    max_rules: Option<NonZeroUsize>,
    /// The error that each table minimizes
    #[arg(help_heading = "With --by rules", long, default_value = "max")]
    metric: weights::Metric,
    /// Allow * anywhere in a rule; without --traffic, show the best prefix rules beside that
    #[arg(help_heading = "With --by rules", long)]
    ternary: bool,
    /// Match the lowest address bits, and not the top ones
    #[arg(help_heading = "With --by rules", long, requires = "traffic")]
    low_bits: bool,
    #[command(flatten, next_help_heading = "With --ternary, --traffic or --by ranges")]
    search: SearchArgs,
    /// The format of the result
    #[arg(help_heading = "Output", long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum By {
    /// The least error for each number of rules
    Rules,
    /// The fewest prefix rules for at most 1, 2, … ranges for each target
    Ranges,
}

/// The curve that the flags ask for.
#[derive(Clone, Copy)]
enum Request {
    Prefixes,
    Ternary(Effort),
    Traffic(Kind, Effort),
    Ranges(RangeSearch),
}

pub fn run(args: &CurveArgs) -> Result<()> {
    let request = request(args)?;
    let input = match request {
        Request::Traffic(..) => Input::with_traffic(&args.input)?,
        _ => Input::new(&args.input, args.input.block(), 0)?,
    };
    let report = solve(args, request, &input)?;
    args.output.write(|out| report.write(out, args.format))?;
    Ok(())
}

fn request(args: &CurveArgs) -> Result<Request> {
    files::check_streams(args.input.paths())?;
    let has_traffic = !args.input.traffic.is_empty();
    Ok(match args.by {
        By::Ranges if args.max_rules.is_some() => bail!("--max-rules applies only to --by rules"),
        By::Ranges if args.ternary => {
            bail!("--ternary scatters a target's addresses, so it cannot go --by ranges")
        }
        By::Ranges if has_traffic => {
            bail!("--traffic takes the blocks that fit the traffic, so it cannot go --by ranges")
        }
        By::Ranges => Request::Ranges(args.search.for_ranges()),
        By::Rules if has_traffic => {
            Request::Traffic(Kind::new(args.ternary, args.low_bits), args.search.effort()?)
        }
        By::Rules if args.ternary => Request::Ternary(args.search.effort()?),
        By::Rules if args.search.is_given() => bail!(
            "--effort and --max-memory apply only to a search: --ternary, --traffic or --by ranges"
        ),
        By::Rules => Request::Prefixes,
    })
}

fn solve(args: &CurveArgs, request: Request, input: &Input) -> Result<Report> {
    let Input { weights, width, .. } = input;
    let most = args.max_rules.map_or(usize::MAX, usize::from);
    let metric = args.metric.into();
    let prefixes = || {
        let tables = weights.curve(*width, metric);
        points(input, metric, most, &mut tables.map(|shares| (shares.rule_count(), shares)))
    };
    Ok(match request {
        Request::Prefixes => curve::by_rules(width.bits(), metric, &prefixes(), None),
        Request::Ternary(effort) => {
            let prefixes = prefixes();
            let lists =
                effort.ternary().curve(weights, *width, metric, most, searching::observer());
            let mut lists = lists.map(|list| (list.rule_count(), list.approximation().clone()));
            let lists = points(input, metric, most, &mut lists);
            curve::by_rules(width.bits(), metric, &lists, Some(&prefixes))
        }
        Request::Traffic(kind, effort) => {
            if kind != Kind::TopBits {
                warn_of_interface_identifiers(input.block);
            }
            let search = effort.traffic(kind);
            let mut points = Vec::new();
            for found in
                search.curve(weights, &input.periods, metric, most, searching::observer())?
            {
                let starved = input.starved(found.shares()).count();
                let error = |metric| found.traffic_error(metric);
                let mut point = Point::new(found.rule_count(), starved, metric, &error);
                point.expected_error = Some(found.expected_error());
                points.push(point);
            }
            curve::by_rules(width.bits(), metric, &points, None)
        }
        Request::Ranges(search) => {
            let scaled = input.scaled()?;
            RangeSearch::check(scaled.partition())?;
            let tables = search.run(scaled.partition(), None, &mut searching::observer());
            curve::by_ranges(width.bits(), &tables)
        }
    })
}

/// The points of some `tables` up to `most` rules. A table is given by its rules and its shares.
fn points(
    input: &Input,
    metric: Metric,
    most: usize,
    tables: &mut dyn Iterator<Item = (usize, Approximation<BigUint>)>,
) -> Vec<Point> {
    let bar = stderr::progress(input.weights.scale(input.width).rule_count().min(most) as u64);
    let mut points = Vec::new();
    for (rules, shares) in tables.take_while(|(rules, _)| *rules <= most) {
        bar.set_position(rules as u64);
        bar.set_message(stderr::count(rules, "rule"));
        let error = |metric| shares.error(metric).to_f64();
        points.push(Point::new(rules, shares.starved().count(), metric, &error));
    }
    points
}
