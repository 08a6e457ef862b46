//! `tcam update`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_formats::{IpOptions, Rules, Update};

use crate::inputs::tables::{FieldArgs, ReadArgs, Reader};
use crate::output::OutputArgs;
use crate::routing::{self, RoutingArgs};
use crate::stderr::{self, count};

#[derive(Debug, Args)]
pub struct UpdateArgs {
    /// The rules that are loaded, as split, compress or `ip route` wrote them; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// The rules that should be
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    field: FieldArgs,
    /// Never hold more than N rules on the way, or write nothing
    #[arg(long, value_name = "N")]
    capacity: Option<usize>,
    /// The format of the changes
    #[arg(help_heading = "Output", long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    routing: RoutingArgs,
    /// The label that becomes `unreachable` [default: drop]
    #[arg(help_heading = "With --format ip", long, value_name = "LABEL", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    drop_label: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// `+ PREFIX LABEL` and `- PREFIX`
    Text,
    Json,
    /// Commands for `ip -batch`
    Ip,
}

/// The changes in the order that is written.
struct Plan<'a> {
    update: Update<'a>,
    peak: usize,
    /// The lowest peak of any order that was found.
    lowest: usize,
}

impl UpdateArgs {
    fn is_ip(&self) -> bool {
        self.format == Format::Ip
    }

    fn rules(&self, number: usize) -> String {
        count(number, if self.is_ip() { "route" } else { "rule" })
    }
}

pub fn run(args: &UpdateArgs) -> Result<()> {
    let options = args.routing.options(args.is_ip())?;
    let [old, new] = read(args)?;
    let plan = solve(args, &old, &new, &options)?;
    let written = args.output.write(|out| match args.format {
        Format::Text => plan.update.write_text(out),
        Format::Json => plan.update.write_json(out),
        Format::Ip => plan.update.write_ip(out, &options),
    })?;
    if let Some(changes) = written {
        if args.is_ip() {
            warn_of_host(args, &options, &old, &new, plan.update.displaced_count(&options)?);
        }
        report(args, &plan, changes);
    }
    Ok(())
}

fn read(args: &UpdateArgs) -> Result<[Rules; 2]> {
    ensure!(
        !args.is_ip() || args.field.width.is_none(),
        "--format ip is for IP addresses, so it cannot take --width"
    );
    let reader = Reader::new(&args.read, args.drop_label.clone(), [&args.old, &args.new])?
        .with_field(&args.field);
    let old = reader.rules(&args.old)?;
    let new = reader.rules(&args.new)?;
    ensure!(
        !args.is_ip() || old.patterns().or(new.patterns()).is_none(),
        "bit patterns are no routes; write both splits with --base or --family"
    );
    Ok([old, new])
}

fn solve<'a>(
    args: &UpdateArgs,
    old: &'a Rules,
    new: &'a Rules,
    options: &IpOptions,
) -> Result<Plan<'a>> {
    let peak_of =
        |update: &Update| if args.is_ip() { update.ip_peak(options) } else { Ok(update.peak()) };
    let usual = Update::new(old, new)?;
    let tight = Update::with_low_peak(old, new)?;
    let peak = peak_of(&usual)?;
    let lowest = peak_of(&tight)?.min(peak);
    let Some(capacity) = args.capacity else { return Ok(Plan { update: usual, peak, lowest }) };
    ensure!(
        lowest <= capacity,
        "no safe order was found that stays within --capacity {capacity}; the lowest peak found is {}",
        args.rules(lowest)
    );
    Ok(Plan { update: if lowest < peak { tight } else { usual }, peak: lowest, lowest })
}

fn warn_of_host(
    args: &UpdateArgs,
    options: &IpOptions,
    old: &Rules,
    new: &Rules,
    displaced: usize,
) {
    routing::warn_of_dead_routes(old);
    if !old.knows_host() && !new.knows_host() && !new.networks().is_empty() {
        routing::warn_unless_metric(options);
    }
    if displaced > 0 {
        stderr::warning(format_args!(
            "these commands remove, replace or shadow {} of the kernel or of another protocol; \
             to change only your own, list them with `ip route show proto PROTOCOL`",
            args.rules(displaced)
        ));
    }
}

fn report(args: &UpdateArgs, Plan { peak, lowest, .. }: &Plan, changes: usize) {
    let mut summary = format!("{}, with a peak of {}", count(changes, "change"), args.rules(*peak));
    if lowest < peak {
        summary += &format!("; --capacity {lowest} gives an order that needs no more");
    }
    stderr::note(summary);
}
