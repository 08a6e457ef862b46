//! The subcommands, each in a file with its flags. The doc comments are the help text.

mod compress;
mod curve;
mod diff;
mod follow;
mod split;
mod update;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::output::OutputArgs;

const DIFFERENT: u8 = 1;

/// The smallest longest-prefix-match rule tables
#[derive(Debug, Parser)]
#[command(
    name = "tcam",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  tcam split 13 13 6                      the fewest prefix rules for these weights
  tcam split 13 13 6 --ranges best        the same, with one range for each target
  tcam curve 50 30 20                     what each further rule buys
  tcam split 50 30 20 --max-rules 4       the closest table of four rules
  tcam compress routes.txt -o small.txt   the fewest prefix rules that route alike
  tcam diff routes.txt small.txt          where two tables disagree
  tcam update routes.txt small.txt        the changes from one to the other

Exit status: 0 on success, 1 if diff finds a difference, 2 on bad input."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Split addresses among targets by weight, with the fewest prefix rules or fewer ternary ones
    #[command(after_help = "\
Examples:
  tcam split 13:13:6 --ranges given
  tcam split 13:13:6 --max-ranges 2
  tcam split 3:3:2 --ternary --format masks
  tcam split east=50% west=30% canary=20% --max-error 0.5%
  tcam split east=50 west=30 canary=20 --traffic clients.txt --max-rules 6
  tcam split east=45 west=30 canary=25 --from loaded.txt
  tcam split --file weights.csv --max-rules 32 --format json
  tcam split eth1=2 eth2=1 --max-rules 8 --format ovs --low-bits
  tcam split 192.0.2.1=3 192.0.2.2=1 --base 198.18.0.0/16 --format ip --route-metric 10")]
    Split(split::SplitArgs),
    /// Show what each further rule buys, or each further range
    #[command(after_help = "\
Examples:
  tcam curve 50 30 20
  tcam curve 50 30 20 --traffic clients.txt
  tcam curve 13 13 6 --by ranges
  tcam curve 47 31 22 --ternary --width 8
  tcam curve --file weights.csv --max-rules 40 --metric total --format csv")]
    Curve(curve::CurveArgs),
    /// Make the fewest prefix rules, or fewer ternary ones, that treat every address as a table
    /// does
    #[command(after_help = "\
Examples:
  tcam compress routes.txt
  tcam compress ranges.csv.gz --holes drop --label-column 4
  tcam compress all.txt --exclude own.txt
  tcam compress allow.txt --max-rules 60 --exclude own.txt
  tcam compress ports.txt --width 16 --holes drop --format masks
  tcam compress ports.txt --width 16 --ternary --max-rules 8
  tcam compress drop.txt --format nft --set-name blocked
  tcam compress drop.txt cloud.json --input scan=cloud.json
  ip route | tcam compress - --format ip")]
    Compress(compress::CompressArgs),
    /// Print the addresses that two tables treat differently
    #[command(after_help = "\
Each line is a range, its label in the first table and its label in the second. No match shows as -.
For ternary lists, it has patterns where ranges would be too many.

Example:
  tcam compress routes.txt | tcam diff routes.txt -")]
    Diff(diff::DiffArgs),
    /// Print the fewest changes from one table's rules to another's, in an order that is safe under
    /// traffic
    #[command(after_help = "\
No address ever gets anything but its old or its new label.

Examples:
  tcam update old.txt new.txt
  tcam update old.txt new.txt --capacity 12
  tcam update old.txt new.txt --format ip --route-metric 10")]
    Update(update::UpdateArgs),
    /// Keep a table smallest while its changes come on standard input
    #[command(after_help = "\
It prints the compressed table as + lines. Then it answers each `+ PREFIX LABEL` or `- PREFIX` with the changes to that.

Example:
  tcam follow routes.txt --loaded loaded.txt --format ip --route-protocol 77 --route-metric 10 < updates.txt")]
    Follow(follow::FollowArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  tcam completions bash > ~/.local/share/bash-completion/completions/tcam"
    )]
    Completions { shell: clap_complete::Shell },
}

impl Cli {
    /// Parses the arguments of the process, or ends it with the help or a usage error.
    pub fn from_process() -> Self {
        let matches = Self::command().get_matches();
        if let Some(matches) = matches.subcommand_matches("compress") {
            compress::warn_of_stray_file(matches);
        }
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Split(args) => split::run(&args)?,
            Self::Curve(args) => curve::run(&args)?,
            Self::Compress(args) => compress::run(&args)?,
            Self::Diff(args) if diff::run(&args)? => return Ok(DIFFERENT.into()),
            Self::Diff(_) => {}
            Self::Update(args) => update::run(&args)?,
            Self::Follow(args) => follow::run(&args)?,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "tcam", &mut script);
                OutputArgs::default().write(|out| Ok(out.write_all(&script)?))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
