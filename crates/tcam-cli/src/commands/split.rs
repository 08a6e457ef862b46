//! `tcam split`.

mod earlier;
mod plan;
mod ternary;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, ValueHint};
use tcam_core::readable::percent;
use tcam_core::{Fraction, Width, Word};
use tcam_formats::{Block, MatchBits, Split, limits};

use self::earlier::Earlier;
use self::plan::{RangeLimit, Rules};
use crate::files;
use crate::inputs::positive;
use crate::inputs::weights::{Input, Metric, WeightArgs, with_word};
use crate::output::OutputArgs;
use crate::routing::RoutingArgs;
use crate::searching::SearchArgs;
use crate::stderr::{self, count};

#[derive(Debug, Args)]
pub struct SplitArgs {
    #[command(flatten)]
    pub input: WeightArgs,
    /// Allow * anywhere in a rule, which takes about a third fewer; the first rule that matches wins
    #[arg(long)]
    pub ternary: bool,
    /// Give each target one range of addresses
    #[arg(help_heading = "Ranges", long, value_name = "ORDER")]
    pub ranges: Option<Ranges>,
    /// Give each target at most M ranges, with the fewest rules; 1 is --ranges best
    #[arg(help_heading = "Ranges", long, value_name = "M", conflicts_with = "ranges", value_parser = positive)]
    pub max_ranges: Option<NonZeroUsize>,
    #[command(flatten, next_help_heading = "With --ternary, --ranges best or --max-ranges")]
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
    /// Move few addresses away from their target in this earlier text, JSON or CSV result
    #[arg(help_heading = "New weights", long, value_name = "OLD", conflicts_with_all = ["ranges", "max_ranges"], value_hint = ValueHint::FilePath)]
    pub from: Option<PathBuf>,
    /// Use up to N more rules to move less [default: as many again, within --max-rules]
    #[arg(help_heading = "New weights", long, value_name = "N", requires = "from")]
    pub spare_rules: Option<usize>,
    /// The format of the result
    #[arg(help_heading = "Output", long, default_value = "text")]
    pub format: SplitFormat,
    /// Split all addresses of this family, and print networks [default for ovs and ip: ipv4]
    #[arg(help_heading = "Addresses", long, conflicts_with = "base")]
    pub family: Option<Family>,
    /// With --format ovs or masks: match the lowest address bits, which real traffic spreads evenly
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
    /// In the order that needs the fewest rules
    Best,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SplitFormat {
    Text,
    Json,
    Csv,
    /// `PRIORITY VALUE/MASK TARGET`, for Open vSwitch, P4 and `tc`
    Masks,
    /// Flows for `ovs-ofctl add-flows`; a target's name is its port
    Ovs,
    /// Commands for `ip -batch`; a target's name is its gateway or device
    Ip,
    /// A picture of the trie
    Svg,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Family {
    Ipv4,
    Ipv6,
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

pub fn run(args: &SplitArgs) -> Result<()> {
    check(args)?;
    let is_for_switch = matches!(args.format, SplitFormat::Ovs | SplitFormat::Ip);
    let block = args.input.base.or(match args.family {
        Some(Family::Ipv6) => Some(Block::IPV6),
        Some(Family::Ipv4) => Some(Block::IPV4),
        None => is_for_switch.then_some(Block::IPV4),
    });
    let earlier = args.from.as_deref().map(|path| Earlier::read(path, block)).transpose()?;
    let widths = earlier.as_ref().map_or(0, Earlier::width)
        ..=block.map_or(limits::WIDTH, |block| block.free_bits());
    let input = Input::read(&args.input, widths)?;
    with_word!(input.width, split(args, &input, earlier.as_ref(), block))
}

fn check(args: &SplitArgs) -> Result<()> {
    ensure!(
        ![&args.from, &args.input.file]
            .iter()
            .all(|path| path.as_deref().is_some_and(files::is_standard)),
        "only one of --from and --file can be standard input"
    );
    ensure!(
        args.ternary
            || matches!(args.range_limit(), Some(RangeLimit::AtMost(_)))
            || !args.search.is_given(),
        "--effort and --max-memory apply only to a search: --ternary, --ranges best or --max-ranges"
    );
    ensure!(
        !args.low_bits || matches!(args.format, SplitFormat::Ovs | SplitFormat::Masks),
        "--low-bits applies only to --format ovs and masks"
    );
    ensure!(
        args.cookie.is_none() || args.format == SplitFormat::Ovs,
        "--cookie applies only to --format ovs"
    );
    ensure!(
        !args.low_bits || args.range_limit().is_none(),
        "--low-bits scatters addresses, so it cannot keep --ranges or --max-ranges"
    );
    if args.ternary { ternary::check(args) } else { Ok(()) }
}

fn split<A: Word>(
    args: &SplitArgs,
    input: &Input,
    earlier: Option<&Earlier>,
    block: Option<Block>,
    width: Width<A>,
) -> Result<()> {
    let options = args.routing.options(args.format == SplitFormat::Ip)?;
    let bits = if args.low_bits { MatchBits::Low } else { MatchBits::High };
    let free = plan::approximate(args, &input.weights, width)?;
    if args.max_rules.is_none() && args.max_error.is_none() {
        input.check_served(&free)?;
    }
    let plan = match earlier {
        Some(earlier) => earlier.plan(args, input.list.names(), free)?,
        None if args.ternary => ternary::plan(args, &input.weights, free)?,
        None => plan::plan(args, &input.weights, free)?,
    };
    if let Some(starved) = input.starved(&plan.approximation) {
        stderr::warning(format_args!("the budget leaves {starved} without traffic"));
    }

    let names = input.list.names();
    let partition = plan.approximation.partition().clone();
    let (split, rule_count) = match &plan.rules {
        Rules::Prefixes(table) => (Split::new(table, names)?, table.len()),
        Rules::Ternary(list) => (Split::of_entries(list.entries(), partition, names), list.len()),
    };
    let split =
        split.with_wanted_shares(input.weights.shares())?.with_lower_bound(plan.lower_bound)?;
    let mut split = split.with_optimal(plan.is_optimal);
    if let Some((moved, least)) = plan.moved {
        split = split.with_moved(moved, least);
    }
    let split = block.into_iter().try_fold(split, Split::with_block)?;
    let written = args.output.write(|out| match args.format {
        SplitFormat::Text => split.write_text(out),
        SplitFormat::Json => split.write_json(out),
        SplitFormat::Csv => split.write_csv(out),
        SplitFormat::Masks => split.write_masks(out, bits),
        SplitFormat::Ovs => match args.cookie {
            Some(cookie) => split.write_ovs_with_cookie(out, bits, cookie),
            None => split.write_ovs(out, bits),
        },
        SplitFormat::Ip => split.write_ip_with(out, &options),
        SplitFormat::Svg => split.write_svg(out),
    })?;

    if written.is_some() {
        match args.format {
            SplitFormat::Ip => {
                args.routing.warn_unless_metric();
                stderr::note(
                    "note: this removes no route of an earlier split; to change weights, load what `tcam update` prints",
                );
            }
            SplitFormat::Ovs if args.cookie.is_none() => stderr::note(
                "note: this removes no flow of an earlier split; to change weights, load each with --cookie",
            ),
            _ => {}
        }
        let error = match (plan.approximation.error(args.metric.into()), args.metric) {
            (error, _) if error.is_zero() => "the shares are exact".to_owned(),
            (error, Metric::Max) => {
                format!("the largest error of a share is {}", percent(error.to_f64()))
            }
            (error, Metric::Overload) => {
                format!("the largest overload of a target is {}", percent(error.to_f64()))
            }
            (error, Metric::Total) => format!("the total error is {}", percent(error.to_f64())),
        };
        let rules = count(rule_count, if args.ternary { "ternary rule" } else { "rule" });
        let bits = count(width.bits() as usize, "bit");
        stderr::note(format_args!("{rules} on {bits}, {}; {error}", plan.verdict));
    }
    Ok(())
}
