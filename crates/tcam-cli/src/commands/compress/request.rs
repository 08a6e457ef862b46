//! The flags of `tcam compress`, resolved into one request. Every refusal of a combination is here.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use tcam_formats::{Error, IpOptions, RouteTables, internal};

use super::args::{CompressArgs, Format, Mode};
use crate::inputs::tables::Holes;
use crate::reports;
use crate::searching::Effort;

pub struct Request<'a> {
    /// The effort of the search, if the rules may be ternary.
    pub ternary: Option<Effort>,
    pub limit: Option<Limit<'a>>,
    pub product: Product<'a>,
}

/// A limit of rules for each family, and what a list may suffer for it.
#[derive(Clone, Copy)]
pub struct Limit<'a> {
    pub rules: usize,
    pub is_inside: bool,
    /// The files of the traffic that counts as harm.
    pub traffic: &'a [PathBuf],
}

/// What is written. Only the first is for ternary rules too.
pub enum Product<'a> {
    Rules(internal::Format),
    Device(Device<'a>),
    /// The cost of each number of rules up to the limit.
    Curve(reports::Format),
}

pub enum Device<'a> {
    Linux(IpOptions),
    Ipset { name: &'a str },
    Nftables { table: &'a str, name: &'a str },
}

impl Device<'_> {
    pub fn write(&self, out: &mut dyn Write, tables: RouteTables) -> Result<(), Error> {
        match self {
            Self::Linux(options) => tables.write_ip_with(out, options),
            Self::Ipset { name } => tables.write_ipset(out, name),
            Self::Nftables { table, name } => tables.write_nft(out, table, name),
        }
    }
}

impl<'a> Request<'a> {
    pub fn new(args: &'a CompressArgs) -> Result<Self> {
        let product = product(args)?;
        let limit = args.limit.max_rules.map(|rules| Limit {
            rules: rules.get(),
            is_inside: args.limit.fit == Some(Mode::Inside),
            traffic: &args.limit.traffic,
        });
        match product {
            Product::Curve(_) if limit.is_none() => {
                bail!("--format svg draws the cost of a rule limit, so it needs --max-rules")
            }
            _ if limit.is_some() && args.holes.holes == Holes::Ignore => bail!(
                "--max-rules counts the holes that it matches, so it cannot take --holes ignore"
            ),
            Product::Device(_) if args.field.width.is_some() => bail!(
                "--format ip, ipset and nft are for IP addresses; the rules of a field load from --format masks"
            ),
            Product::Device(_) if args.ternary => bail!(
                "a route or an entry of a set matches only a prefix, so --ternary cannot write --format ip, ipset or nft; use masks"
            ),
            Product::Curve(_) if args.ternary => {
                bail!("--ternary searches for one limit at a time, so it has no --curve")
            }
            _ => {}
        }
        let ternary = args.ternary.then(|| Effort::new(args.effort.as_ref()));
        Ok(Self { ternary, limit, product })
    }

    /// The settings of the routes, if the result is loaded into Linux.
    pub fn routes(&self) -> Option<&IpOptions> {
        if let Product::Device(Device::Linux(options)) = &self.product {
            Some(options)
        } else {
            None
        }
    }
}

fn product(args: &CompressArgs) -> Result<Product<'_>> {
    let options = args.routing.options(args.format == Format::Ip)?;
    ensure!(
        args.set_name.is_none() || matches!(args.format, Format::Ipset | Format::Nft),
        "--set-name applies only to --format ipset and nft"
    );
    ensure!(
        args.nft_table.is_none() || args.format == Format::Nft,
        "--nft-table applies only to --format nft"
    );
    let name = args.set_name.as_deref().unwrap_or("tcam");
    let table = args.nft_table.as_deref().unwrap_or("tcam");
    Ok(match (args.format, args.limit.curve) {
        (Format::Svg, _) => Product::Curve(reports::Format::Svg),
        (Format::Text, true) => Product::Curve(reports::Format::Text),
        (Format::Json, true) => Product::Curve(reports::Format::Json),
        (Format::Csv, true) => Product::Curve(reports::Format::Csv),
        (_, true) => bail!("--curve is text, JSON, CSV or SVG"),
        (Format::Text, _) => Product::Rules(internal::Format::Text),
        (Format::Json, _) => Product::Rules(internal::Format::Json),
        (Format::Csv, _) => Product::Rules(internal::Format::Csv),
        (Format::Masks, _) => Product::Rules(internal::Format::Masks),
        (Format::Ip, _) => Product::Device(Device::Linux(options)),
        (Format::Ipset, _) => Product::Device(Device::Ipset { name }),
        (Format::Nft, _) => Product::Device(Device::Nftables { table, name }),
    })
}
