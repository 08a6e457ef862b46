//! `tcam curve`.

use anyhow::Result;
use tcam_approx::Metric;
use tcam_core::{Width, Word};
use tcam_formats::Curve;

use crate::args::{CurveArgs, CurveFormat};
use crate::weights::{Input, with_word};
use crate::{files, stderr};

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
    files::write(args.output.output.as_deref(), |out| match args.format {
        CurveFormat::Text => curve.write_text(out),
        CurveFormat::Json => curve.write_json(out),
        CurveFormat::Csv => curve.write_csv(out),
    })?;
    Ok(())
}
