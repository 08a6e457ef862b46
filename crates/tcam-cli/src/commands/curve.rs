//! `tcam curve`.

use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use tcam_approx::Metric;
use tcam_core::{Width, Word};
use tcam_formats::{Curve, RangeCurve};

use crate::inputs::positive;
use crate::inputs::weights::{self, Input, WeightArgs, with_word};
use crate::output::OutputArgs;
use crate::searching::{self, SearchArgs};
use crate::stderr;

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
    #[command(flatten, next_help_heading = "With --by ranges")]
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
    /// The fewest rules for at most 1, 2, … ranges for each target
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
        args.by == By::Ranges || !args.search.is_given(),
        "--effort and --max-memory apply only to --by ranges"
    );
    let input = Input::read(&args.input, 0..=tcam_formats::limits::WIDTH)?;
    match args.by {
        By::Rules => with_word!(input.width, by_rules(args, &input)),
        By::Ranges => with_word!(input.width, by_ranges(args, &input)),
    }
}

fn by_rules<A: Word>(args: &CurveArgs, input: &Input, width: Width<A>) -> Result<()> {
    let most = args.max_rules.map_or(usize::MAX, usize::from);
    let bar = stderr::progress(input.weights.scale(width).rule_count().min(most) as u64);
    let mut curve = Curve::new(width.bits());
    for step in
        input.weights.curve(width, args.metric.into()).take_while(|step| step.rule_count() <= most)
    {
        bar.set_position(step.rule_count() as u64);
        bar.set_message(stderr::count(step.rule_count(), "rule"));
        curve.push(
            step.rule_count(),
            &step.error(Metric::Max),
            &step.error(Metric::Total),
            step.starved().count(),
        );
    }
    drop(bar);
    args.output.write(|out| match args.format {
        Format::Text => curve.write_text(out),
        Format::Json => curve.write_json(out),
        Format::Csv => curve.write_csv(out),
        Format::Svg => curve.write_svg(out),
    })?;
    Ok(())
}

fn by_ranges<A: Word>(args: &CurveArgs, input: &Input, width: Width<A>) -> Result<()> {
    let scaled = input.weights.scale(width);
    input.check_served(&scaled)?;
    let search = args.search.search(scaled.partition().positive_parts(), 1)?;
    let steps = search.range_curve(scaled.partition(), searching::observer(stderr::progress(1000)));
    let curve = RangeCurve::new(
        width.bits(),
        steps.iter().map(|step| (step.rule_count(), step.lower_bound())),
    );
    args.output.write(|out| match args.format {
        Format::Text => curve.write_text(out),
        Format::Json => curve.write_json(out),
        Format::Csv => curve.write_csv(out),
        Format::Svg => curve.write_svg(out),
    })?;
    Ok(())
}
