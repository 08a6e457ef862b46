//! `tcam curve`.

use std::num::NonZeroUsize;

use anyhow::Result;
use clap::{Args, ValueEnum};
use tcam_approx::Metric;
use tcam_core::{Width, Word};
use tcam_formats::Curve;

use crate::inputs::positive;
use crate::inputs::weights::{self, Input, WeightArgs, with_word};
use crate::output::OutputArgs;
use crate::stderr;

#[derive(Debug, Args)]
pub struct CurveArgs {
    #[command(flatten)]
    pub input: WeightArgs,
    /// Stop at N rules
    #[arg(long, value_name = "N", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// The error that each table minimizes
    #[arg(long, default_value = "max")]
    pub metric: weights::Metric,
    /// The format of the result
    #[arg(help_heading = "Output", long, default_value = "text")]
    pub format: CurveFormat,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CurveFormat {
    Text,
    Json,
    Csv,
}

pub fn run(args: &CurveArgs) -> Result<()> {
    let input = Input::read(&args.input, tcam_formats::limits::WIDTH)?;
    with_word!(input.width, curve(args, &input))
}

fn curve<A: Word>(args: &CurveArgs, input: &Input, width: Width<A>) -> Result<()> {
    let most = args.max_rules.map_or(usize::MAX, usize::from);
    let bar = stderr::progress(input.weights.scale(width).rule_count().min(most) as u64);
    let mut curve = Curve::new(width.bits());
    for step in
        input.weights.curve(width, args.metric.into()).take_while(|step| step.rule_count() <= most)
    {
        bar.set_position(step.rule_count() as u64);
        curve.push(
            step.rule_count(),
            &step.error(Metric::Max),
            &step.error(Metric::Total),
            step.starved().count(),
        );
    }
    drop(bar);
    args.output.write(|out| match args.format {
        CurveFormat::Text => curve.write_text(out),
        CurveFormat::Json => curve.write_json(out),
        CurveFormat::Csv => curve.write_csv(out),
    })?;
    Ok(())
}
