//! The measured traffic of `--traffic`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use tcam_core::internal::readable::percent;
use tcam_core::internal::{check_periods, merge_periods};
use tcam_core::{Fraction, Traffic};
use tcam_formats::{Block, Periods};

use super::advice;
use super::weights::{Input, WeightArgs};
use crate::files;
use crate::stderr::{self, count};

/// Reads one period from each file: IP addresses, or the values of a field of this `width`.
pub fn read(paths: &[PathBuf], width: Option<u32>) -> Result<Periods> {
    let mut periods = Periods::none(width)?;
    let mut fingerprints = Vec::new();
    for path in paths {
        let source = files::read(path)?;
        let outcome = periods.add(&source);
        outcome.map_err(|error| anyhow!("{error}{}", advice::lines(error.remedies(), None)))?;
        fingerprints.push(source.fingerprint());
    }
    periods.warnings().iter().for_each(stderr::warning);
    periods.readings().for_each(stderr::note);
    for (at, fingerprint) in fingerprints.iter().enumerate() {
        if let Some(same) = fingerprints[..at].iter().position(|other| other == fingerprint) {
            stderr::warning(format_args!(
                "{} and {} are the same, so a later period is expected to repeat them exactly; give each period once",
                files::name(&paths[same]),
                files::name(&paths[at])
            ));
        }
    }
    Ok(periods)
}

/// Reads the traffic that a split is for, with the block that holds it unless it is of a field.
/// That is the block that the flags choose, or else the one family that the traffic has.
pub fn read_within(args: &WeightArgs) -> Result<(Option<Block>, Vec<Traffic<u128>>)> {
    ensure!(
        args.width.is_none() || args.family.is_none(),
        "with --traffic, --width says that the rows are values and no IP addresses, so it cannot take --family"
    );
    let mut files = read(&args.traffic, args.width)?;
    let block = args.width.is_none().then(|| block(&files, args.block())).transpose()?;
    Ok((block, files.take(block)?))
}

/// Warns of a single address that has more traffic than some target should get.
pub fn warn_of_heavy_client(input: &Input) -> Result<()> {
    let periods = Vec::from_iter(&input.periods);
    let (_, all) = check_periods(&periods)?;
    let mut heaviest = None;
    merge_periods(&periods, &mut |row, volumes| {
        let volume: u64 = volumes.iter().map(|(_, volume)| volume).sum();
        if row.level() == 0 {
            heaviest = heaviest.max(Some((volume, *row)));
        }
    });
    let Some((volume, row)) = heaviest else { return Ok(()) };
    let share = Fraction::new(volume, all).unwrap_or_default();
    let targets = input.weights.shares().zip(input.list.names());
    if let Some((wanted, name)) = targets.filter(|(own, _)| !own.is_zero() && *own < share).max() {
        let client = match input.block {
            Some(block) => block.address(row.first()).to_string(),
            None => format!("the value {}", row.first()),
        };
        stderr::warning(format_args!(
            "{client} has {} of the traffic, more than the {} of target {name:?}, and no rule can divide it",
            percent(share.to_f64()),
            percent(wanted.to_f64())
        ));
    }
    Ok(())
}

fn block(files: &Periods, chosen: Option<Block>) -> Result<Block> {
    let has_all = |block: &Block| files.outside(*block).0 == 0;
    let Some(block) = chosen.or_else(|| [Block::IPV4, Block::IPV6].into_iter().find(has_all))
    else {
        bail!(
            "the traffic has both IPv4 and IPv6 addresses, and a split is of one family; choose with --family ipv4, --family ipv6 or --base"
        );
    };
    if let Some(name) = files.first_without(block) {
        bail!("{name}: there is no traffic within {block}");
    }
    if let (rows @ 1.., share) = files.outside(block) {
        stderr::warning(format_args!(
            "{} of the traffic, in {}, is outside {block} and is left out",
            percent(share),
            count(rows, "row")
        ));
    }
    Ok(block)
}

/// Warns of rules on the low bits of the addresses of `block`, if those are IPv6.
pub fn warn_of_interface_identifiers(block: Option<Block>) {
    if block.is_some_and(|block| block.address(0).is_ipv6()) {
        stderr::warning(
            "the low 64 bits of an IPv6 address are its interface identifier, which many clients change each day; rules on those bits then send them to another target",
        );
    }
}
