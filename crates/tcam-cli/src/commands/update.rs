//! `tcam update`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_formats::Update;

use crate::inputs::tables::{FieldArgs, ReadArgs, Reader};
use crate::output::OutputArgs;
use crate::routing::RoutingArgs;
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
    let (old, new) = (reader.rules(&args.old)?, reader.rules(&args.new)?);
    ensure!(
        args.format != Format::Ip || old.patterns().or(new.patterns()).is_none(),
        "bit patterns are no routes; write both splits with --base or --family"
    );
    let update = Update::new(&old, &new)?;
    let written = args.output.write(|out| match args.format {
        Format::Text => update.write_text(out),
        Format::Json => update.write_json(out),
        Format::Ip => update.write_ip(out, &options),
    })?;
    written.inspect(|&changes| stderr::note(count(changes, "change")));
    Ok(())
}
