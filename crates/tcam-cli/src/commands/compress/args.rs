//! The flags of `tcam compress`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgMatches, Args, ValueEnum, ValueHint};
use tcam_core::Fraction;

use crate::inputs::positive;
use crate::inputs::tables::{FieldArgs, HoleArgs, ReadArgs};
use crate::output::OutputArgs;
use crate::routing::RoutingArgs;
use crate::stderr;

#[derive(Debug, Args)]
pub struct CompressArgs {
    /// Lists, tables or the output of `ip route`, read as one table; - is standard input
    #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Give no label to the addresses in this file, whatever the others say
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub exclude: Vec<PathBuf>,
    /// Keep only the addresses that have this label, as a list; it may be repeated
    #[arg(long, value_name = "LABEL", conflicts_with = "no_labels")]
    pub only: Vec<String>,
    /// Allow * anywhere in a rule, which takes fewer; the first rule that matches wins
    #[arg(long)]
    pub ternary: bool,
    /// With --ternary: search this many times as hard, such as 0.1 or 10 [default: 1]
    #[arg(long, value_name = "FACTOR", requires = "ternary")]
    pub effort: Option<Fraction>,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub field: FieldArgs,
    #[command(flatten)]
    pub holes: HoleArgs,
    #[command(flatten)]
    pub limit: FitArgs,
    /// The format of the result
    #[arg(help_heading = "Output", long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub routing: RoutingArgs,
    /// The sets are NAME-v4 and NAME-v6 [default: tcam]
    #[arg(help_heading = "With --format ipset or nft", long, value_name = "NAME")]
    pub set_name: Option<String>,
    /// The table of nftables, as NAME or "FAMILY NAME" [default: "inet tcam"]
    #[arg(help_heading = "With --format ipset or nft", long, value_name = "TABLE")]
    pub nft_table: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    /// `PRIORITY VALUE/MASK LABEL`, highest first; the manual converts it for each device
    Masks,
    /// Commands for `ip -batch`, around the host's connected routes
    Ip,
    /// A list, for `ipset restore`
    Ipset,
    /// A list, for `nft -f`
    Nft,
    /// With --max-rules: a picture of --curve
    Svg,
}

#[derive(Debug, Args)]
pub struct FitArgs {
    /// Fit a list without labels into N rules for each family, with the least harm
    #[arg(help_heading = "Rule limit", long, value_name = "N", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// What the list may suffer [default: cover]
    #[arg(help_heading = "Rule limit", long, requires = "max_rules")]
    pub fit: Option<Mode>,
    /// Print the cost of each number of rules up to N, and not the rules
    #[arg(help_heading = "Rule limit", long, requires = "max_rules")]
    pub curve: bool,
    /// Count the harm in this traffic, and not in addresses: rows of an address and its volume
    #[arg(help_heading = "Rule limit", long, value_name = "FILE", requires = "max_rules", value_hint = ValueHint::FilePath)]
    pub traffic: Vec<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    /// Match every listed address, and the fewest others; with --traffic, it suits a list that
    /// blocks
    Cover,
    /// Match only listed addresses, and the most of them; with --traffic, it suits a list that
    /// allows
    Inside,
}

/// Warns if a further file of the table follows that of `--exclude` or `--traffic`. A shell pattern
/// such as `--exclude own-*.txt` gives that, and would add to the table what it is meant to take
/// out.
pub fn warn_of_stray_file(matches: &ArgMatches) {
    let places = |id| matches.indices_of(id).into_iter().flatten();
    let files = matches.get_many::<PathBuf>("files").into_iter().flatten();
    for (file, place) in files.zip(places("files")).skip(1) {
        for flag in ["exclude", "traffic"] {
            if places(flag).any(|value| value + 1 == place) {
                let file = file.display();
                stderr::warning(format_args!(
                    "--{flag} takes one file, so {file} is read as part of the table; if it is not, write --{flag} {file}"
                ));
            }
        }
    }
}
