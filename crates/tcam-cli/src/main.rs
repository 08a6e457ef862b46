//! The `tcam` command: arguments and wiring. The algorithms are in the library crates.

mod commands;
mod files;
mod inputs;
mod output;
mod reports;
mod routing;
mod searching;
mod stderr;

use std::process::ExitCode;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    commands::Cli::from_process().command.run().unwrap_or_else(|error| {
        stderr::error(&error);
        BAD_INPUT.into()
    })
}
