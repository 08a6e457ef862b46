//! The flags of `tcam split`, resolved into one request. Every refusal of a combination is here.

use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use tcam_core::Fraction;
use tcam_formats::internal::{self, SplitFormat};
use tcam_formats::{Block, MatchBits};

use super::args::{Format, Ranges, SplitArgs};
use crate::files;
use crate::inputs::weights::{Metric, WeightArgs};
use crate::searching::{Effort, Kind, RangeSearch};

pub struct Request<'a> {
    pub weights: &'a WeightArgs,
    /// The IP addresses that the flags or the format ask for.
    pub block: Option<Block>,
    pub method: Method,
    pub budget: Budget<'a>,
    pub metric: Metric,
    /// The earlier split to stay close to, and the further rules that this may cost.
    pub from: Option<&'a Path>,
    pub spare_rules: Option<usize>,
    /// The bits that patterns match if they were made without traffic.
    pub bits: MatchBits,
    pub format: SplitFormat,
}

/// What a share counts, and which rules there may be.
#[derive(Clone, Copy)]
pub enum Method {
    Addresses(Rules),
    Traffic(Kind, Effort),
}

#[derive(Clone, Copy)]
pub enum Rules {
    Prefixes,
    /// Prefixes that give each target one range, in the order of the weights.
    GivenRanges,
    /// Prefixes that give each target at most so many ranges.
    Ranges(NonZeroUsize, RangeSearch),
    Ternary(Effort),
}

#[derive(Clone, Copy)]
pub enum Budget<'a> {
    None,
    Rules(usize),
    Error(&'a Fraction),
}

impl<'a> Request<'a> {
    pub fn new(args: &'a SplitArgs) -> Result<Self> {
        files::check_streams(args.input.paths().chain(&args.from))?;
        let format = format(args)?;
        let needs_block = matches!(format, SplitFormat::Ovs(_) | SplitFormat::Ip(_));
        let method = method(args)?;
        ensure!(
            args.input.traffic.is_empty() || args.input.width.is_none() || !needs_block,
            "with --traffic, --width says that the rows are values and no IP addresses; their rules load from --format masks"
        );
        Ok(Self {
            weights: &args.input,
            block: args.input.block().or(needs_block.then_some(Block::IPV4)),
            method,
            budget: match (args.max_rules, &args.max_error) {
                (Some(rules), _) => Budget::Rules(rules.get()),
                (None, Some(error)) => Budget::Error(error),
                (None, None) => Budget::None,
            },
            metric: args.metric,
            from: args.from.as_deref(),
            spare_rules: args.spare_rules,
            bits: if args.low_bits { MatchBits::Low } else { MatchBits::High },
            format,
        })
    }

    pub fn is_ternary(&self) -> bool {
        matches!(
            self.method,
            Method::Addresses(Rules::Ternary(_)) | Method::Traffic(Kind::Ternary, _)
        )
    }

    /// Whether the format has only prefixes from the top.
    pub fn needs_prefixes(&self) -> bool {
        matches!(self.format, SplitFormat::Ip(_) | SplitFormat::Svg)
    }
}

fn method(args: &SplitArgs) -> Result<Method> {
    let has_traffic = !args.input.traffic.is_empty();
    let has_ranges = args.ranges.is_some() || args.max_ranges.is_some();
    let is_best = args.ranges == Some(Ranges::Best);
    let most_ranges = args.max_ranges.or(is_best.then_some(NonZeroUsize::MIN));
    let refuse = |reason| bail!("{reason}, so it cannot keep --ranges or --max-ranges");
    let rules = match most_ranges {
        _ if has_ranges && args.low_bits => return refuse("--low-bits scatters addresses"),
        _ if has_ranges && args.ternary => {
            return refuse("--ternary scatters a target's addresses");
        }
        _ if has_ranges && has_traffic => {
            return refuse("--traffic takes the blocks that fit the traffic");
        }
        Some(most) => Rules::Ranges(most, args.search.for_ranges()),
        None if has_traffic => {
            let kind = Kind::new(args.ternary, args.low_bits);
            return Ok(Method::Traffic(kind, args.search.effort()?));
        }
        None if args.ternary && args.from.is_some() => bail!(
            "--ternary finds unrelated rules for new weights, so it cannot stay close to --from without --traffic"
        ),
        None if args.ternary => Rules::Ternary(args.search.effort()?),
        None if args.search.is_given() => bail!(
            "--effort and --max-memory apply only to a search: --ternary, --traffic, --ranges best or --max-ranges"
        ),
        None if has_ranges => Rules::GivenRanges,
        None => Rules::Prefixes,
    };
    Ok(Method::Addresses(rules))
}

fn format(args: &SplitArgs) -> Result<SplitFormat> {
    let options = args.routing.options(args.format == Format::Ip)?;
    ensure!(
        !args.low_bits
            || !args.input.traffic.is_empty()
            || matches!(args.format, Format::Ovs | Format::Masks),
        "--low-bits applies only to --format ovs and masks, or with --traffic"
    );
    Ok(match args.format {
        Format::Ovs => SplitFormat::Ovs(args.cookie),
        _ if args.cookie.is_some() => bail!("--cookie applies only to --format ovs"),
        Format::Ip if args.ternary => bail!(
            "a route matches only a prefix, so --ternary cannot write --format ip; use ovs or masks"
        ),
        Format::Svg if args.ternary => bail!(
            "--format svg draws a trie of prefixes, which ternary rules do not form; `tcam curve --ternary` has a picture"
        ),
        Format::Ip | Format::Svg if args.low_bits => bail!(
            "--format ip and svg have only prefixes from the top, so they cannot take --low-bits"
        ),
        Format::Ip => SplitFormat::Ip(options),
        Format::Svg => SplitFormat::Svg,
        Format::Text => SplitFormat::Rules(internal::Format::Text),
        Format::Json => SplitFormat::Rules(internal::Format::Json),
        Format::Csv => SplitFormat::Rules(internal::Format::Csv),
        Format::Masks => SplitFormat::Rules(internal::Format::Masks),
    })
}
