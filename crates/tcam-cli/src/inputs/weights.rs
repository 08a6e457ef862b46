//! The weights of `split` and `curve`, and the width at which to meet them.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum, ValueHint, value_parser};
use tcam_approx::{Approximation, Weights};
use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Partition, Target, Traffic, Width};
use tcam_formats::internal::{AnySplit, SplitRules};
use tcam_formats::{Block, WeightList, limits};

use super::traffic;
use crate::{files, stderr};

const DEFAULT_WIDTH: u32 = 16;
/// The most targets × bits × 64-bit words in an address. The largest table grows with it.
const MAX_TABLE_SIZE: u64 = 1 << 26;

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
    #[arg(help_heading = "Addresses", long, short, value_name = "W", value_parser = value_parser!(u32).range(..=i64::from(limits::WIDTH)))]
    pub width: Option<u32>,
    /// Split this block, and print its networks
    #[arg(help_heading = "Addresses", long, value_name = "CIDR", conflicts_with = "width")]
    pub base: Option<Block>,
    /// Split all addresses of this family, and print networks [default for ovs and ip: ipv4]
    #[arg(help_heading = "Addresses", long, conflicts_with = "base")]
    pub family: Option<Family>,
    /// Count shares in this traffic: rows of an address, prefix or value, and its volume; one file
    /// for each period
    #[arg(help_heading = "Addresses", long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub traffic: Vec<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Family {
    Ipv4,
    Ipv6,
}

impl WeightArgs {
    /// The block of IP addresses that the flags name.
    pub fn block(&self) -> Option<Block> {
        self.base.or(self.family.map(|family| match family {
            Family::Ipv4 => Block::IPV4,
            Family::Ipv6 => Block::IPV6,
        }))
    }

    /// Says which flag a file needs, if the `error` is that it stands among the weights.
    fn explain(&self, error: tcam_formats::Error) -> anyhow::Error {
        let file = self.weights.iter().find(|name| *name == "-" || Path::new(name).is_file());
        match file {
            Some(name) if self.weights.len() == 1 => {
                anyhow!("to read weights from {name}, write --file {name}")
            }
            Some(name) if !self.traffic.is_empty() => {
                anyhow!("--traffic takes one file; for a further period, write --traffic {name}")
            }
            _ => error.into(),
        }
    }

    /// The files that the flags name.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.file.iter().chain(&self.traffic)
    }
}

impl Metric {
    /// What a summary says of an `error` in this metric.
    pub fn describe(self, error: f64) -> String {
        let name = match self {
            _ if error == 0.0 => return "the shares are exact".into(),
            Self::Max => "the largest error of a share",
            Self::Overload => "the largest overload of a target",
            Self::Total => "the total error",
        };
        format!("{name} is {}", percent(error))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Metric {
    /// The largest error of any target's share
    Max,
    /// The sum of the errors of all shares
    Total,
    /// The most that a target gets beyond its own share, as a part of that share
    Overload,
}

impl From<Metric> for tcam_approx::Metric {
    fn from(metric: Metric) -> Self {
        match metric {
            Metric::Max => Self::Max,
            Metric::Total => Self::Total,
            Metric::Overload => Self::Overload,
        }
    }
}

/// The weights, and the addresses or the traffic that they divide.
pub struct Input {
    pub list: WeightList,
    pub weights: Weights,
    pub width: Width<BigUint>,
    /// The IP addresses that are split, unless the rules are bare patterns.
    pub block: Option<Block>,
    /// The periods of traffic, if the shares count that.
    pub periods: Vec<Traffic<u128>>,
}

impl Input {
    /// Reads the weights. A width that the user did not give has at least `least_bits`, as far as
    /// the `block` allows.
    pub fn new(args: &WeightArgs, block: Option<Block>, least_bits: u32) -> Result<Self> {
        let most_bits = block.map_or(limits::WIDTH, |block| block.free_bits());
        Self::read(args, block, least_bits..=most_bits)
    }

    /// Reads the traffic, and then the weights.
    pub fn with_traffic(args: &WeightArgs) -> Result<Self> {
        let (block, periods) = traffic::read_within(args)?;
        let bits = periods[0].width().bits();
        let input = Self { periods, ..Self::read(args, block, bits..=bits)? };
        traffic::warn_of_heavy_client(&input)?;
        Ok(input)
    }

    fn read(args: &WeightArgs, block: Option<Block>, widths: RangeInclusive<u32>) -> Result<Self> {
        let list = match &args.file {
            Some(path) => WeightList::read(&files::read(path)?)?,
            None => WeightList::from_args(&args.weights).map_err(|error| args.explain(error))?,
        };
        list.warnings().iter().for_each(stderr::warning);
        let weights = Weights::new(list.weights())?;

        let given = args.width.or(args.base.map(|base| base.free_bits()));
        let exact = if given.is_none() { exact_width(&list) } else { None };
        let fitting = || exact.unwrap_or_else(|| weights.serving_width(DEFAULT_WIDTH));
        let width = given.unwrap_or_else(|| fitting().max(*widths.start()).min(*widths.end()));
        if exact.is_some_and(|exact| exact > width) {
            stderr::warning(format_args!(
                "the weights are scaled down to the {width} bits that there are"
            ));
        }

        let targets = list.names().len() as u64;
        let most = MAX_TABLE_SIZE / u64::from(width * width.div_ceil(64)).max(1);
        ensure!(
            targets <= most,
            "{targets} targets are over the limit of {most} at {width} bits; lower --width"
        );
        Ok(Self { list, weights, width: Width::new(width)?, block, periods: Vec::new() })
    }

    /// The split of these `rules`, which make this `partition`, ready to be written.
    pub fn split(&self, rules: SplitRules, partition: Partition<BigUint>) -> AnySplit<'_> {
        let wanted = self.weights.shares().map(|share| share.to_f64()).collect();
        AnySplit { block: self.block, wanted, ..AnySplit::new(rules, partition, self.list.names()) }
    }

    /// The targets that have a weight, and none of these `shares`.
    pub fn starved(&self, shares: &[f64]) -> impl Iterator<Item = Target> {
        let targets = self.weights.shares().zip(shares).enumerate();
        let starved = targets.filter(|(_, (wanted, share))| !wanted.is_zero() && **share == 0.0);
        starved.map(|(index, _)| Target::new(index))
    }

    /// The names of some `targets`, if there are any.
    pub fn named(&self, targets: impl Iterator<Item = Target>) -> Option<String> {
        const SHOWN: usize = 20;
        let names = Vec::from_iter(targets.map(|target| &self.list.names()[target.index()]));
        let shown =
            Vec::from_iter(names.iter().take(SHOWN).map(|name| format!("{name:?}"))).join(", ");
        match names.len() {
            0 => None,
            1 => Some(format!("target {shown}")),
            2..=SHOWN => Some(format!("targets {shown}")),
            all => Some(format!("targets {shown} and {} more", all - SHOWN)),
        }
    }

    /// The weights as whole addresses. It refuses a width at which a positive weight gets none.
    pub fn scaled(&self) -> Result<Approximation<BigUint>> {
        let scaled = self.weights.scale(self.width);
        let Some(starved) = self.named(scaled.starved()) else { return Ok(scaled) };
        let width = self.width.bits();
        let positive = scaled.partition().positive_parts() + scaled.starved().count();
        let cause = match 1usize.checked_shl(width).filter(|&addresses| addresses < positive) {
            Some(addresses) => {
                format!("there are {positive} positive weights and only {addresses} addresses")
            }
            None => format!("{starved} would get no address"),
        };
        let needed = self.weights.serving_width(width);
        let limit = if needed > limits::WIDTH {
            format!(", over the limit of {}", limits::WIDTH)
        } else {
            String::new()
        };
        bail!(
            "at width {width}, {cause}. These weights need a width of {needed}{limit}; or allow it with --max-rules"
        )
    }
}

/// W, if the weights are whole and sum to 2^W.
fn exact_width(list: &WeightList) -> Option<u32> {
    let wholes =
        list.weights().iter().map(|w| (w.denominator().bits() == 1).then_some(w.numerator()));
    let sum: BigUint = wholes.sum::<Option<_>>()?;
    (sum.count_ones() == 1).then(|| sum.bits() as u32 - 1)
}
