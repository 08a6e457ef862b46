//! `tcam update`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_formats::Update;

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

pub fn run(args: &UpdateArgs) -> Result<()> {
    let options = args.routing.options(args.format == Format::Ip)?;
    ensure!(
        args.format != Format::Ip || args.field.width.is_none(),
        "--format ip is for IP addresses, so it cannot take --width"
    );
    let reader = Reader::new(&args.read, args.drop_label.clone(), [&args.old, &args.new])?
        .with_field(&args.field);
    let old = reader.rules(&args.old)?;
    let new = reader.rules(&args.new)?;
    ensure!(
        args.format != Format::Ip || old.patterns().or(new.patterns()).is_none(),
        "bit patterns are no routes; write both splits with --base or --family"
    );
    let is_ip = args.format == Format::Ip;
    let peak_of =
        |update: &Update| if is_ip { update.ip_peak(&options) } else { Ok(update.peak()) };
    let usual = Update::new(&old, &new)?;
    let tight = Update::with_low_peak(&old, &new)?;
    let usual_peak = peak_of(&usual)?;
    let lowest = peak_of(&tight)?.min(usual_peak);
    let is_tight = args.capacity.is_some() && lowest < usual_peak;
    let update = if is_tight { tight } else { usual };
    let peak = if is_tight { lowest } else { usual_peak };
    let noun = if is_ip { "route" } else { "rule" };
    if let Some(capacity) = args.capacity {
        ensure!(
            peak <= capacity,
            "no safe order was found that stays within --capacity {capacity}; the lowest peak found is {}",
            count(peak, noun)
        );
    }

    let written = args.output.write(|out| match args.format {
        Format::Text => update.write_text(out),
        Format::Json => update.write_json(out),
        Format::Ip => update.write_ip(out, &options),
    })?;
    if let Some(changes) = written {
        if is_ip {
            routing::warn_of_dead_routes(&old);
            if !old.knows_host() && !new.knows_host() && !new.networks().is_empty() {
                args.routing.warn_unless_metric();
            }
        }
        let hint = if lowest < peak {
            format!("; --capacity {lowest} gives an order that needs no more")
        } else {
            String::new()
        };
        stderr::note(format_args!(
            "{}, with a peak of {}{hint}",
            count(changes, "change"),
            count(peak, noun)
        ));
    }
    Ok(())
}
