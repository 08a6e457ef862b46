//! `tcam diff`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use tcam_formats::{Compare, write_differences};

use crate::inputs::tables::{FieldArgs, HoleArgs, Holes, ReadArgs, Reader};
use crate::output::OutputArgs;
use crate::stderr::{self, count};

#[derive(Debug, Args)]
pub struct DiffArgs {
    /// A table, in any form that compress reads; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    first: PathBuf,
    /// The table to compare it with
    #[arg(value_hint = ValueHint::FilePath)]
    second: PathBuf,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    holes: HoleArgs,
    #[command(flatten)]
    output: OutputArgs,
}

/// Prints the differences, and returns whether there are any.
pub fn run(args: &DiffArgs) -> Result<bool> {
    let reader = Reader::new(&args.read, args.holes.drop_label()?, [&args.first, &args.second])?
        .with_field(&args.field);
    let first = reader.routes(&[&args.first])?;
    let second = reader.routes(&[&args.second])?;
    let compare = if args.holes.holes == Holes::Ignore {
        Compare::MatchedByFirst
    } else {
        Compare::Everything
    };
    let found = args.output.write(|out| write_differences(out, &first, &second, compare))?;
    match found {
        Some(0) => stderr::note("no difference"),
        Some(ranges) => {
            stderr::note(format_args!("the tables differ on {}", count(ranges, "range")))
        }
        None => {}
    }
    // A pipe can break only on a difference, since nothing else is written.
    Ok(found != Some(0))
}
