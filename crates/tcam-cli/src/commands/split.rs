//! `tcam split`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use anyhow::{Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use tcam_approx::Approximation;
use tcam_core::{Fraction, Partition, Table, Target, Width, Word};
use tcam_formats::{Block, MatchBits, Split, limits, percent};
use tcam_order::{Layout, Search};

use crate::inputs::positive;
use crate::inputs::weights::{Input, Metric, WeightArgs, with_word};
use crate::output::OutputArgs;
use crate::routing::RoutingArgs;
use crate::stderr::{self, count};

/// The most targets for `--ranges best`, whose time grows with their square.
const MAX_ORDERED: usize = 1 << 16;

#[derive(Debug, Args)]
pub struct SplitArgs {
    #[command(flatten)]
    pub input: WeightArgs,
    /// Give each target one range of addresses
    #[arg(help_heading = "Ranges", long, value_name = "ORDER")]
    pub ranges: Option<Ranges>,
    /// With --ranges best: work this many times as hard, such as 0.1 or 10 [default: 1]
    #[arg(help_heading = "Ranges", long, value_name = "FACTOR")]
    pub effort: Option<Fraction>,
    /// With --ranges best: the most memory for the search, in MiB [default: 2048]
    #[arg(help_heading = "Ranges", long, value_name = "MIB")]
    pub max_memory: Option<usize>,
    /// The closest table of at most N rules
    #[arg(help_heading = "Budget", long, value_name = "N", group = "budget", value_parser = positive)]
    pub max_rules: Option<NonZeroUsize>,
    /// The smallest table within this error, as a share of all traffic: 0.5% or 0.005
    #[arg(help_heading = "Budget", long, value_name = "E", group = "budget", value_parser = share)]
    pub max_error: Option<Fraction>,
    /// How the error is measured
    #[arg(help_heading = "Budget", long, default_value = "max")]
    pub metric: Metric,
    /// The format of the result
    #[arg(help_heading = "Output", long, default_value = "text")]
    pub format: SplitFormat,
    /// Split all addresses of this family, and print networks [default for ovs and ip: ipv4]
    #[arg(help_heading = "Addresses", long, conflicts_with = "base")]
    pub family: Option<Family>,
    /// Match the lowest address bits, which real traffic spreads evenly
    #[arg(help_heading = "With --format ovs", long)]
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
    let input = Input::read(&args.input, block.map_or(limits::WIDTH, |block| block.free_bits()))?;
    with_word!(input.width, split(args, &input, block))
}

fn check(args: &SplitArgs) -> Result<()> {
    ensure!(
        args.ranges.is_none() || !has_budget(args),
        "--ranges cannot be combined with --max-rules or --max-error: the closest table is known \
         only when a target may have several ranges. For fewer rules with ranges, lower --width"
    );
    ensure!(
        args.ranges == Some(Ranges::Best) || args.effort.is_none() && args.max_memory.is_none(),
        "--effort and --max-memory apply only to --ranges best"
    );
    ensure!(
        !args.low_bits || args.format == SplitFormat::Ovs,
        "--low-bits applies only to --format ovs"
    );
    ensure!(
        args.cookie.is_none() || args.format == SplitFormat::Ovs,
        "--cookie applies only to --format ovs"
    );
    ensure!(
        !args.low_bits || args.ranges.is_none(),
        "--low-bits scatters addresses, so it cannot keep --ranges"
    );
    Ok(())
}

fn has_budget(args: &SplitArgs) -> bool {
    args.max_rules.is_some() || args.max_error.is_some()
}

fn split<A: Word>(
    args: &SplitArgs,
    input: &Input,
    block: Option<Block>,
    width: Width<A>,
) -> Result<()> {
    let options = args.routing.options(args.format == SplitFormat::Ip)?;
    let bits = if args.low_bits { MatchBits::Low } else { MatchBits::High };
    let approximation = approximate(args, input, width)?;
    let plan = plan(args, approximation.partition())?;

    let split = Split::new(&plan.table, input.list.names())?;
    let split =
        split.with_wanted_shares(input.weights.shares())?.with_lower_bound(plan.lower_bound)?;
    let split = block.into_iter().try_fold(split, Split::with_block)?;
    let written = args.output.write(|out| match args.format {
        SplitFormat::Text => split.write_text(out),
        SplitFormat::Json => split.write_json(out),
        SplitFormat::Csv => split.write_csv(out),
        SplitFormat::Ovs => match args.cookie {
            Some(cookie) => split.write_ovs_with_cookie(out, bits, cookie),
            None => split.write_ovs(out, bits),
        },
        SplitFormat::Ip => split.write_ip_with(out, &options),
        SplitFormat::Svg => split.write_svg(out),
    })?;

    if written.is_some() {
        match args.format {
            SplitFormat::Ip => stderr::note(
                "note: this removes no route of an earlier split; to change weights, load what `tcam update` prints",
            ),
            SplitFormat::Ovs if args.cookie.is_none() => stderr::note(
                "note: this removes no flow of an earlier split; to change weights, load each with --cookie",
            ),
            _ => {}
        }
        let error = match (approximation.error(args.metric.into()), args.metric) {
            (error, _) if error.is_zero() => "the shares are exact".to_owned(),
            (error, Metric::Max) => {
                format!("the largest error of a share is {}", percent(error.to_f64()))
            }
            (error, Metric::Total) => format!("the total error is {}", percent(error.to_f64())),
        };
        let (rules, bits) = (count(plan.table.len(), "rule"), count(width.bits() as usize, "bit"));
        stderr::note(format_args!("{rules} on {bits}, {}; {error}", plan.verdict));
    }
    Ok(())
}

/// The partition that stands in for the weights.
fn approximate<A: Word>(
    args: &SplitArgs,
    input: &Input,
    width: Width<A>,
) -> Result<Approximation<A>> {
    let (weights, metric) = (&input.weights, args.metric.into());
    let approximation = match (args.max_rules, &args.max_error) {
        (Some(rules), _) => weights.closest(width, metric, rules.get())?,
        (_, Some(error)) => weights.smallest(width, metric, error).map_err(|error| match error {
            tcam_approx::Error::Unreachable { least, .. } => anyhow!(
                "no table of width {width} is that close: the least error is {}. Raise --width or --max-error",
                percent(least.to_f64())
            ),
            other => other.into(),
        })?,
        (None, None) => weights.scale(width),
    };

    let starved: Vec<_> =
        approximation.starved().map(|target| &input.list.names()[target.index()]).collect();
    let mut names =
        starved.iter().take(20).map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ");
    if starved.len() > 20 {
        names += &format!(" and {} more", starved.len() - 20);
    }
    let targets = if starved.len() == 1 { "target" } else { "targets" };
    if !starved.is_empty() && has_budget(args) {
        stderr::warning(format_args!("the budget leaves {targets} {names} without traffic"));
    } else if !starved.is_empty() {
        let positive = approximation.partition().positive_parts() + starved.len();
        let cause = match 1usize.checked_shl(width.bits()).filter(|&addresses| addresses < positive)
        {
            Some(addresses) => {
                format!("there are {positive} positive weights and only {addresses} addresses")
            }
            None => format!("{targets} {names} would get no address"),
        };
        let needed = weights.serving_width(width.bits());
        let limit = if needed > limits::WIDTH {
            format!(", over the limit of {}", limits::WIDTH)
        } else {
            String::new()
        };
        bail!(
            "at width {width}, {cause}. These weights need a width of {needed}{limit}; or allow it with --max-rules"
        );
    }
    Ok(approximation)
}

struct Plan<A: Word> {
    table: Table<A, Target>,
    lower_bound: usize,
    verdict: String,
}

fn plan<A: Word>(args: &SplitArgs, partition: &Partition<A>) -> Result<Plan<A>> {
    let proved =
        |table: Table<A, Target>, verdict| Plan { lower_bound: table.len(), table, verdict };
    let Some(ranges) = args.ranges else {
        let verdict = if args.max_rules.is_some() {
            "the closest within the budget"
        } else {
            "the fewest possible"
        };
        return Ok(proved(tcam_bitmatcher::table(partition), verdict.into()));
    };
    let (given, free) = (Layout::given(partition), tcam_bitmatcher::rule_count(partition));
    if ranges == Ranges::Given {
        return Ok(proved(
            given.table(),
            format!("the fewest for ranges in this order ({free} without ranges)"),
        ));
    }

    let targets = partition.positive_parts();
    ensure!(
        targets <= MAX_ORDERED,
        "{targets} targets are over the limit of {MAX_ORDERED} for --ranges best"
    );
    let factor = args.effort.as_ref().map_or(1.0, |effort| effort.to_f64());
    let memory =
        args.max_memory.map_or(Search::DEFAULT_MEMORY_LIMIT, |mib| mib.saturating_mul(1 << 20));
    let search =
        Search::new().effort((Search::DEFAULT_EFFORT as f64 * factor) as u64).memory_limit(memory);
    let bar = stderr::progress(1000);
    let best = search.run_with(partition, |progress| {
        bar.set_position((1000.0 * progress.done) as u64);
        bar.set_message(format!(
            "{}: {} rules, at least {}",
            progress.stage, progress.rule_count, progress.lower_bound
        ));
        ControlFlow::Continue(())
    });

    let quality = match best.rule_count() - best.lower_bound() {
        0 => "proved the fewest for ranges in any order".to_owned(),
        gap => format!("{gap} above the lower bound of {}", best.lower_bound()),
    };
    let saved = given.rule_count() - best.rule_count();
    let verdict = format!("{quality} ({saved} saved on the given order; {free} without ranges)");
    Ok(Plan { table: best.layout().table(), lower_bound: best.lower_bound(), verdict })
}
