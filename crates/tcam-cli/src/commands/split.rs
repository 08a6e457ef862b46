//! `tcam split`.

mod args;
mod earlier;
mod plan;
mod rivals;
mod ternary;
mod traffic;
mod verdict;
mod write;

use anyhow::{Result, ensure};
use tcam_core::{Width, Word};
use tcam_formats::{Block, MatchBits, Split, limits};

pub use self::args::SplitArgs;
use self::args::{RangeLimit, SplitFormat};
use self::earlier::Earlier;
use self::plan::{Plan, Rules};
use crate::files;
use crate::inputs::traffic::warn_of_interface_identifiers;
use crate::inputs::weights::{Input, with_word};
use crate::stderr::{self, count};

pub fn run(args: &SplitArgs) -> Result<()> {
    check(args)?;
    if !args.input.traffic.is_empty() {
        return traffic::run(args);
    }
    let block = args.input.block().or(args.format.needs_addresses().then_some(Block::IPV4));
    let earlier = args.from.as_deref().map(|path| Earlier::read(path, block)).transpose()?;
    let widths = earlier.as_ref().map_or(0, Earlier::width)
        ..=block.map_or(limits::WIDTH, |block| block.free_bits());
    let input = Input::read(&args.input, widths)?;
    with_word!(input.width, split(args, &input, earlier.as_ref(), block))
}

fn check(args: &SplitArgs) -> Result<()> {
    files::check_streams(args.input.paths().chain(&args.from))?;
    args.routing.options(args.format == SplitFormat::Ip)?;
    let has_traffic = !args.input.traffic.is_empty();
    ensure!(
        args.ternary
            || has_traffic
            || matches!(args.range_limit(), Some(RangeLimit::AtMost(_)))
            || !args.search.is_given(),
        "--effort and --max-memory apply only to a search: --ternary, --traffic, --ranges best or --max-ranges"
    );
    ensure!(
        !args.low_bits
            || has_traffic
            || matches!(args.format, SplitFormat::Ovs | SplitFormat::Masks),
        "--low-bits applies only to --format ovs and masks, or with --traffic"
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
    let plan = solve(args, input, earlier, width)?;
    if let Some(starved) = input.named(plan.approximation.starved()) {
        stderr::warning(format_args!("the budget leaves {starved} without traffic"));
    }
    if args.low_bits {
        warn_of_interface_identifiers(block);
    }
    let bits = if args.low_bits { MatchBits::Low } else { MatchBits::High };
    if write::write(args, describe(&plan, input)?, block, bits)? {
        report(args, &plan, block);
    }
    Ok(())
}

fn solve<A: Word>(
    args: &SplitArgs,
    input: &Input,
    earlier: Option<&Earlier>,
    width: Width<A>,
) -> Result<Plan<A>> {
    let free = plan::approximate(args, &input.weights, width)?;
    if args.max_rules.is_none() && args.max_error.is_none() {
        input.check_served(&free)?;
    }
    match earlier {
        Some(earlier) => earlier.plan(args, input.list.names(), free),
        None if args.ternary => ternary::plan(args, &input.weights, free),
        None => plan::plan(args, &input.weights, free),
    }
}

/// The plan with its names and figures, ready to be written.
fn describe<'a, A: Word>(plan: &'a Plan<A>, input: &'a Input) -> Result<Split<'a, A>> {
    let names = input.list.names();
    let split = match &plan.rules {
        Rules::Prefixes(table) => Split::new(table, names)?,
        Rules::Ternary(list) => {
            Split::of_entries(list.entries(), plan.approximation.partition().clone(), names)
        }
    };
    let split =
        split.with_wanted_shares(input.weights.shares())?.with_lower_bound(plan.lower_bound)?;
    let split = split.with_optimal(plan.is_optimal);
    Ok(match plan.moved.clone() {
        Some((moved, least)) => split.with_moved(moved, least),
        None => split,
    })
}

fn report<A: Word>(args: &SplitArgs, plan: &Plan<A>, block: Option<Block>) {
    if block.is_some() && !args.low_bits {
        stderr::note(
            "note: clients are seldom even on the top bits; --traffic FILE fits the rules to yours, and --low-bits comes closer without a file",
        );
    }
    let rules = match &plan.rules {
        Rules::Prefixes(table) => table.len(),
        Rules::Ternary(list) => list.len(),
    };
    // An error too small for a float is still one.
    let error = plan.approximation.error(args.metric.into());
    let error = if error.is_zero() { 0.0 } else { error.to_f64().max(f64::MIN_POSITIVE) };
    stderr::note(format_args!(
        "{} on {}, {}; {}, counted in addresses",
        args.rules(rules),
        count(plan.approximation.partition().width().bits() as usize, "bit"),
        plan.verdict,
        args.metric.describe(error)
    ));
}
