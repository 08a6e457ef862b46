//! `tcam compress`.

mod args;
mod fit;
mod prefixes;
mod ternary;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ArgMatches;

pub use self::args::CompressArgs;
use self::args::Format;
use crate::inputs::tables::{Holes, Reader};
use crate::stderr;

fn check(args: &CompressArgs) -> Result<()> {
    args.routing.options(args.format == Format::Ip)?;
    let has_limit = args.limit.max_rules.is_some();
    ensure!(
        args.set_name.is_none() || args.format.is_set(),
        "--set-name applies only to --format ipset and nft"
    );
    ensure!(
        args.nft_table.is_none() || args.format == Format::Nft,
        "--nft-table applies only to --format nft"
    );
    ensure!(
        has_limit || args.format != Format::Svg,
        "--format svg draws the cost of a rule limit, so it needs --max-rules"
    );
    ensure!(
        !has_limit || args.holes.holes != Holes::Ignore,
        "--max-rules counts the holes that it matches, so it cannot take --holes ignore"
    );
    ensure!(
        !args.limit.curve
            || !matches!(args.format, Format::Masks | Format::Ip | Format::Ipset | Format::Nft),
        "--curve is text, JSON, CSV or SVG"
    );
    ensure!(
        args.field.width.is_none() || args.format != Format::Ip && !args.format.is_set(),
        "--format ip, ipset and nft are for IP addresses; the rules of a field load from --format masks"
    );
    if args.ternary { ternary::check(args) } else { Ok(()) }
}

pub fn run(args: &CompressArgs) -> Result<()> {
    check(args)?;
    let paths = args.files.iter().chain(&args.exclude).chain(&args.limit.traffic);
    let reader = Reader::new(&args.read, args.holes.drop_label()?, paths)?.with_field(&args.field);
    if args.ternary { ternary::run(args, &reader) } else { prefixes::run(args, &reader) }
}

/// Warns if a further file of the table follows that of `--exclude` or `--traffic`. A shell pattern
/// such as `--exclude own-*.txt` gives that, and would add to the table what it is meant to take out.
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
