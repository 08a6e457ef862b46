//! `tcam curve`.

use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use tcam_approx::{Approximation, Metric};
use tcam_core::{Width, Word};
use tcam_formats::limits;

use crate::inputs::positive;
use crate::inputs::traffic::{Measured, warn_of_interface_identifiers};
use crate::inputs::weights::{self, Input, WeightArgs, with_word};
use crate::output::OutputArgs;
use crate::reports::Report;
use crate::reports::curve::{Curve, OnTraffic, Point};
use crate::reports::range_curve::RangeCurve;
use crate::searching::{self, SearchArgs};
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
    /// A picture
    Svg,
}

pub fn run(args: &CurveArgs) -> Result<()> {
    ensure!(
        args.by == By::Rules || args.max_rules.is_none(),
        "--max-rules applies only to --by rules"
    );
    ensure!(
        args.by == By::Rules || !args.ternary,
        "--ternary scatters a target's addresses, so it cannot go --by ranges"
    );
    let has_traffic = !args.input.traffic.is_empty();
    ensure!(
        args.by == By::Ranges || args.ternary || has_traffic || !args.search.is_given(),
        "--effort and --max-memory apply only to a search: --ternary, --traffic or --by ranges"
    );
    ensure!(
        args.by == By::Rules || !has_traffic,
        "--traffic takes the blocks that fit the traffic, so it cannot go --by ranges"
    );
    files::check_streams(args.input.paths())?;
    if has_traffic {
        return on_traffic(args);
    }
    let widest =
        args.input.family.and(args.input.block()).map_or(limits::WIDTH, |block| block.free_bits());
    let input = Input::read(&args.input, 0..=widest)?;
    match args.by {
        By::Rules => with_word!(input.width, by_rules(args, &input)),
        By::Ranges => with_word!(input.width, by_ranges(args, &input)),
    }
}

fn point<A: Word>(rules: usize, approximation: &Approximation<A>, metric: Metric) -> Point {
    Point {
        rules,
        max_error: approximation.error(Metric::Max).to_f64(),
        total_error: approximation.error(Metric::Total).to_f64(),
        starved: approximation.starved().count(),
        overload: (metric == Metric::Overload).then(|| approximation.error(metric).to_f64()),
        error: approximation.error(metric).to_f64(),
        on_traffic: None,
    }
}

fn by_rules<A: Word>(args: &CurveArgs, input: &Input, width: Width<A>) -> Result<()> {
    let most = args.max_rules.map_or(usize::MAX, usize::from);
    let metric = args.metric.into();
    let gather = |points: &mut dyn Iterator<Item = Point>| {
        let bar = stderr::progress(input.weights.scale(width).rule_count().min(most) as u64);
        let points = points.take_while(|point| point.rules <= most).inspect(|point| {
            bar.set_position(point.rules as u64);
            bar.set_message(stderr::count(point.rules, "rule"));
        });
        Curve::new(width.bits(), points.collect())
    };
    let prefixes = input.weights.curve(width, metric);
    let mut curve = gather(&mut prefixes.map(|step| point(step.rule_count(), &step, metric)));
    if args.ternary {
        let observer = searching::observer();
        let lists = args.search.ternary()?.curve(&input.weights, width, metric, most, observer);
        let mut points = lists.map(|list| point(list.rule_count(), list.approximation(), metric));
        curve = gather(&mut points).beside(curve);
    }
    write(args, &curve)
}

fn on_traffic(args: &CurveArgs) -> Result<()> {
    let search = args.search.traffic(args.ternary, args.low_bits)?;
    let Measured { input, periods, block } = Measured::read(&args.input.traffic, &args.input)?;
    if args.ternary || args.low_bits {
        warn_of_interface_identifiers(block);
    }
    let most = args.max_rules.map_or(usize::MAX, usize::from);
    let metric = args.metric.into();
    let bar = searching::observer();
    let mut points = Vec::new();
    for found in search.curve(&input.weights, &periods, metric, most, bar)? {
        let error = found.traffic_error(metric);
        let shares = input.weights.shares().zip(found.shares());
        points.push(Point {
            rules: found.rule_count(),
            max_error: found.traffic_error(Metric::Max),
            total_error: found.traffic_error(Metric::Total),
            starved: shares.filter(|(wanted, share)| !wanted.is_zero() && **share == 0.0).count(),
            overload: (metric == Metric::Overload).then_some(error),
            error,
            on_traffic: Some(OnTraffic {
                traffic_error: error,
                expected_error: found.expected_error(),
            }),
        });
    }
    write(args, &Curve::new(periods[0].width().bits(), points))
}

fn by_ranges<A: Word>(args: &CurveArgs, input: &Input, width: Width<A>) -> Result<()> {
    let scaled = input.weights.scale(width);
    input.check_served(&scaled)?;
    let search = args.search.search(scaled.partition().positive_parts(), 1)?;
    let steps = search.range_curve(scaled.partition(), searching::observer());
    let curve = RangeCurve::new(
        width.bits(),
        steps.iter().map(|step| (step.rule_count(), step.lower_bound())),
    );
    write(args, &curve)
}

fn write(args: &CurveArgs, curve: &impl Report) -> Result<()> {
    args.output.write(|out| match args.format {
        Format::Text => curve.write_text(out),
        Format::Json => curve.write_json(out),
        Format::Csv => curve.write_csv(out),
        Format::Svg => curve.write_svg(out),
    })?;
    Ok(())
}
