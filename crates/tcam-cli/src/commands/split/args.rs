//! The flags of `tcam split`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use tcam_core::Fraction;

use crate::inputs::positive;
use crate::inputs::weights::{Metric, WeightArgs};
use crate::output::OutputArgs;
use crate::routing::RoutingArgs;
use crate::searching::SearchArgs;

#[derive(Debug, Args)]
pub struct SplitArgs {
    #[command(flatten)]
    pub input: WeightArgs,
    /// Allow * anywhere in a rule, which takes about a third fewer; the first rule that matches
    /// wins
    #[arg(long)]
    pub ternary: bool,
    /// Give each target one range of addresses
    #[arg(help_heading = "Ranges", long, value_name = "ORDER")]
    pub ranges: Option<Ranges>,
    /// Give each target at most M ranges, with the fewest prefix rules; 1 is --ranges best
    #[arg(help_heading = "Ranges", long, value_name = "M", conflicts_with = "ranges", value_parser = positive)]
    pub max_ranges: Option<NonZeroUsize>,
    #[command(
        flatten,
        next_help_heading = "With --ternary, --traffic, --ranges best or --max-ranges"
    )]
    pub search: SearchArgs,
    /// The closest table of at most N rules
    #[arg(help_heading = "Budget", long, value_name = "N", group = "budget", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// The smallest table within this error: 0.5% or 0.005
    #[arg(help_heading = "Budget", long, value_name = "E", group = "budget", value_parser = share)]
    pub max_error: Option<Fraction>,
    /// How the error is measured
    #[arg(help_heading = "Budget", long, default_value = "max")]
    pub metric: Metric,
    /// Move few addresses, or little --traffic, away from their target in this earlier text, JSON
    /// or CSV result
    #[arg(help_heading = "New weights", long, value_name = "OLD", conflicts_with_all = ["ranges", "max_ranges"], value_hint = ValueHint::FilePath)]
    pub from: Option<PathBuf>,
    /// Use up to N more rules to move less [default: as many again, within --max-rules]
    #[arg(help_heading = "New weights", long, value_name = "N", requires = "from")]
    pub spare_rules: Option<usize>,
    /// The format of the result
    #[arg(help_heading = "Output", long, default_value = "text")]
    pub format: Format,
    /// With --traffic, or --format ovs or masks: match the lowest address bits, where traffic is
    /// more even
    #[arg(help_heading = "Addresses", long)]
    pub low_bits: bool,
    /// Mark the flows with this cookie, and first delete those that have it
    #[arg(help_heading = "With --format ovs", long, value_name = "N", value_parser = cookie)]
    pub cookie: Option<u64>,
    #[command(flatten)]
    pub routing: RoutingArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Ranges {
    /// In the order of the weights
    Given,
    /// In the order that needs the fewest prefix rules
    Best,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    /// `PRIORITY VALUE/MASK TARGET`, highest first; the manual converts it for each device
    Masks,
    /// Flows for `ovs-ofctl add-flows`; a target's name is its port
    Ovs,
    /// Commands for `ip -batch`; a target's name is its gateway or device
    Ip,
    /// A picture of the trie
    Svg,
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

fn cookie(text: &str) -> Result<u64, &'static str> {
    let number = text
        .strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16));
    number.map_err(|_| "expected a number of up to 64 bits, such as 7 or 0x2a")
}
