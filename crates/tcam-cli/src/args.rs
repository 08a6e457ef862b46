//! The command line. Its doc comments are the help text.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use tcam_core::Fraction;
use tcam_formats::{Block, limits};

/// The smallest longest-prefix-match rule tables
#[derive(Debug, Parser)]
#[command(
    name = "tcam",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  tcam split 13 13 6                      the fewest rules for these weights
  tcam split 13 13 6 --ranges best        the same, with one range for each target
  tcam curve 50 30 20                     what each further rule buys
  tcam split 50 30 20 --max-rules 4       the closest table of four rules
  tcam compress routes.txt -o small.txt   the smallest table that routes alike
  tcam diff routes.txt small.txt          where two tables disagree

Exit status: 0 on success, 1 if diff finds a difference, 2 on bad input."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Split addresses among targets by weight, with the fewest rules
    #[command(after_help = "\
Examples:
  tcam split 13:13:6 --ranges given
  tcam split east=50% west=30% canary=20% --max-error 0.5%
  tcam split --file weights.csv --max-rules 32 --format json
  tcam split eth1=2 eth2=1 --max-rules 8 --format ovs --low-bits
  tcam split 192.0.2.1=3 192.0.2.2=1 --base 198.18.0.0/16 --format ip")]
    Split(SplitArgs),
    /// Show the least error for each number of rules
    #[command(after_help = "\
Examples:
  tcam curve 50 30 20
  tcam curve --file weights.csv --max-rules 40 --metric total --format csv")]
    Curve(CurveArgs),
    /// Make the smallest table that treats every address as a given one does
    #[command(after_help = "\
Examples:
  tcam compress routes.txt
  tcam compress ranges.csv.gz --holes drop --label-column 4
  ip route | tcam compress - --format ip")]
    Compress(CompressArgs),
    /// Print the ranges of addresses that two tables treat differently
    #[command(after_help = "\
Each line is a range, its label in the first table and its label in the second. No match shows as -.

Example:
  tcam compress routes.txt | tcam diff routes.txt -")]
    Diff(DiffArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  tcam completions bash > ~/.local/share/bash-completion/completions/tcam"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct WeightArgs {
    /// Weights such as 13, 0.5, 1/3, 20%, east=13 or 13:13:6
    #[arg(
        value_name = "[NAME=]WEIGHT",
        allow_negative_numbers = true,
        required_unless_present = "file"
    )]
    pub weights: Vec<String>,
    /// Read the weights from a file of name,weight rows; - is standard input
    #[arg(long, short, conflicts_with = "weights", value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Match on this many bits [default: W for whole weights that sum to 2^W, else 16 or more]
    #[arg(long, short, value_name = "W", value_parser = value_parser!(u32).range(..=i64::from(limits::WIDTH)))]
    pub width: Option<u32>,
    /// Split this block, and print its networks
    #[arg(long, value_name = "CIDR", conflicts_with = "width")]
    pub base: Option<Block>,
}

#[derive(Debug, Args)]
pub struct SplitArgs {
    #[command(flatten)]
    pub input: WeightArgs,
    /// Give each target one range of addresses
    #[arg(long, value_name = "ORDER")]
    pub ranges: Option<Ranges>,
    /// With --ranges best: work this many times as hard, such as 0.1 or 10 [default: 1]
    #[arg(long, value_name = "FACTOR")]
    pub effort: Option<Fraction>,
    /// With --ranges best: the most memory for the search, in MiB [default: 2048]
    #[arg(long, value_name = "MIB")]
    pub max_memory: Option<usize>,
    /// The closest table of at most N rules
    #[arg(long, value_name = "N", group = "budget", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// The smallest table within this error, as a share of all traffic: 0.5% or 0.005
    #[arg(long, value_name = "E", group = "budget", value_parser = share)]
    pub max_error: Option<Fraction>,
    /// How the error is measured
    #[arg(long, default_value = "max")]
    pub metric: Metric,
    /// The format of the result
    #[arg(long, default_value = "text")]
    pub format: SplitFormat,
    /// Split all addresses of this family, and print networks [default for ovs and ip: ipv4]
    #[arg(long, conflicts_with = "base")]
    pub family: Option<Family>,
    /// With --format ovs: match the lowest address bits, which real traffic spreads evenly
    #[arg(long)]
    pub low_bits: bool,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Args)]
pub struct CurveArgs {
    #[command(flatten)]
    pub input: WeightArgs,
    /// Stop at N rules
    #[arg(long, value_name = "N", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// The error that each table minimizes
    #[arg(long, default_value = "max")]
    pub metric: Metric,
    /// The format of the result
    #[arg(long, default_value = "text")]
    pub format: CurveFormat,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Args)]
pub struct CompressArgs {
    /// Prefixes or ranges with their labels, or the output of `ip route`; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub table: TableArgs,
    /// The format of the result
    #[arg(long, default_value = "text")]
    pub format: TableFormat,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Args)]
pub struct DiffArgs {
    /// A table, in any form that compress reads; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub first: PathBuf,
    /// The table to compare it with
    #[arg(value_hint = ValueHint::FilePath)]
    pub second: PathBuf,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Args)]
pub struct TableArgs {
    /// What may become of the addresses that no input rule matches
    #[arg(long, default_value = "keep")]
    pub holes: Holes,
    /// With --holes drop: the label that stands for no match [default: drop]
    #[arg(long, value_name = "LABEL", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub drop_label: Option<String>,
    /// Which row wins where two give the same addresses different labels
    #[arg(long, default_value = "error")]
    pub on_conflict: OnConflict,
    /// Take the label from column N, counted from 1 [default: the first after the addresses]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub label_column: Option<NonZeroUsize>,
    /// Ignore all labels, and treat the file as a plain list of addresses
    #[arg(long, conflicts_with = "label_column")]
    pub no_labels: bool,
}

#[derive(Debug, Args)]
pub struct OutputArgs {
    /// Write the result to this file, which is replaced only when the result is complete
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Ranges {
    /// In the order of the weights
    Given,
    /// In the order that needs the fewest rules
    Best,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Metric {
    /// The largest error of any target's share
    Max,
    /// The sum of the errors of all shares
    Total,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SplitFormat {
    Text,
    Json,
    Csv,
    /// Flows for `ovs-ofctl add-flows`; a target's name is its port
    Ovs,
    /// Commands for `ip -batch`; a target's name is its gateway or device
    Ip,
    /// A picture of the trie
    Svg,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CurveFormat {
    Text,
    Json,
    Csv,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    Text,
    Json,
    Csv,
    /// Commands for `ip -batch`
    Ip,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Family {
    Ipv4,
    Ipv6,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Holes {
    /// They stay unmatched
    Keep,
    /// They stay unmatched or get the label `drop`
    Drop,
    /// They may get any label
    Ignore,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OnConflict {
    Error,
    First,
    Last,
}

fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, at least 1")
}

/// A bare `5` is more likely a percentage without its sign than five times all traffic.
fn share(text: &str) -> Result<Fraction, String> {
    match text.parse::<Fraction>() {
        Ok(share) if share >= 1u32.into() && !text.ends_with('%') => {
            Err(format!("that is all the traffic or more; did you mean {text}%?"))
        }
        parsed => parsed.map_err(|error| error.to_string()),
    }
}

impl From<Metric> for tcam_approx::Metric {
    fn from(metric: Metric) -> Self {
        match metric {
            Metric::Max => Self::Max,
            Metric::Total => Self::Total,
        }
    }
}

impl From<OnConflict> for tcam_formats::OnConflict {
    fn from(choice: OnConflict) -> Self {
        match choice {
            OnConflict::Error => Self::Error,
            OnConflict::First => Self::First,
            OnConflict::Last => Self::Last,
        }
    }
}
