//! The `tcam` command: arguments and wiring. The algorithms are in the library crates.

mod args;
mod compress;
mod curve;
mod files;
mod split;
mod stderr;
mod weights;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use crate::args::{Cli, Command};

const DIFFERENT: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    run(Cli::parse().command).unwrap_or_else(|error| {
        stderr::error(&error);
        BAD_INPUT.into()
    })
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Split(args) => split::run(&args)?,
        Command::Curve(args) => curve::run(&args)?,
        Command::Compress(args) => compress::run(&args)?,
        Command::Diff(args) if compress::differ(&args)? => return Ok(DIFFERENT.into()),
        Command::Diff(_) => {}
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tcam", &mut script);
            files::write(None, |out| Ok(out.write_all(&script)?))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
