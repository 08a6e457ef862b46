//! `tcam diff`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use tcam_formats::internal::{Differences, write_ternary_differences};
use tcam_formats::{Compare, write_differences};

use crate::inputs::tables::{AnyTable, FieldArgs, HoleArgs, Holes, ReadArgs, Reader};
use crate::output::OutputArgs;
use crate::stderr::{self, count};

#[derive(Debug, Args)]
pub struct DiffArgs {
    /// A table or a ternary list, in any form that compress reads; - is standard input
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
    let first = reader.table(std::slice::from_ref(&args.first), true)?;
    let second = reader.table(std::slice::from_ref(&args.second), true)?;
    let compare = if args.holes.holes == Holes::Ignore {
        Compare::MatchedByFirst
    } else {
        Compare::Everything
    };
    let found = args.output.write(|out| match (first, second) {
        (AnyTable::Prefixes(first), AnyTable::Prefixes(second)) => {
            let ranges = write_differences(out, &first, &second, compare)?;
            Ok(Differences { ranges, ..Differences::default() })
        }
        (first, second) => {
            let files = [first, second].map(AnyTable::into_ternary);
            write_ternary_differences(out, files.each_ref(), compare, args.field.width.is_some())
        }
    })?;
    // A pipe can break only on a difference, since nothing else is written.
    let Some(Differences { ranges, patterns, is_partial }) = found else { return Ok(true) };
    let parts =
        [(ranges, "range"), (patterns, "pattern")].into_iter().filter(|(number, _)| *number > 0);
    let parts = Vec::from_iter(parts.map(|(number, noun)| count(number, noun))).join(" and ");
    let more = if is_partial { ", and the comparison was given up there" } else { "" };
    match &*parts {
        "" => stderr::note("no difference"),
        _ => stderr::note(format_args!("the tables differ on {parts}{more}")),
    }
    Ok(!parts.is_empty())
}
