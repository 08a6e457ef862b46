//! `tcam split`.

mod addresses;
mod args;
mod earlier;
mod report;
mod request;
mod traffic;

use anyhow::Result;
use tcam_formats::MatchBits;
use tcam_formats::internal::AnySplit;

pub use self::args::SplitArgs;
use self::earlier::Earlier;
use self::request::{Method, Request};
use crate::inputs::weights::Input;

/// What every method returns.
struct Outcome<'a> {
    split: AnySplit<'a>,
    /// The bits of an address that its patterns match.
    bits: MatchBits,
    /// Its error in the metric of the request.
    error: f64,
    /// What the summary says of its rules.
    verdict: String,
    /// Why clients lose their target, if more of them do than the new weights need.
    loss: Option<String>,
    /// Which other flags would come closer, if any would.
    advice: Option<String>,
}

pub fn run(args: &SplitArgs) -> Result<()> {
    let request = Request::new(args)?;
    let (input, earlier) = read(&request)?;
    let outcome = match request.method {
        Method::Traffic(kind, effort) => traffic::solve(&request, &input, earlier, kind, effort)?,
        Method::Addresses(rules) => addresses::solve(&request, &input, earlier, rules)?,
    };
    if args.output.write(|out| outcome.split.write(out, &request.format, outcome.bits))?.is_some() {
        report::report(&request, &input, &outcome);
    }
    Ok(())
}

/// Reads the weights, any traffic, and the earlier split of `--from`.
fn read(request: &Request) -> Result<(Input, Option<Earlier>)> {
    if let Method::Traffic(..) = request.method {
        let input = Input::with_traffic(request.weights)?;
        let read = |path| Earlier::read(path, input.block, Some(input.width));
        let earlier = request.from.map(read).transpose()?;
        return Ok((input, earlier));
    }
    // Without traffic, a split has at least as many bits as the earlier one.
    let earlier = request.from.map(|path| Earlier::read(path, request.block, None)).transpose()?;
    let least_bits = earlier.as_ref().map_or(0, Earlier::bits);
    Ok((Input::new(request.weights, request.block, least_bits)?, earlier))
}
