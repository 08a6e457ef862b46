//! `--traffic`: a split whose shares are those of measured traffic.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use tcam_core::internal::Observer;
use tcam_core::internal::readable::percent;
use tcam_core::{BigUint, Fraction, Target};
use tcam_formats::internal::TrafficReport;
use tcam_formats::{
    Form, Label, Labels, MatchBits, Remedy, RouteOptions, Rules, Split, TernaryRules,
};
use tcam_traffic::{Error, Origin, Pattern, Search, Solution, TernaryRule, TernaryTable};

use super::args::{SplitArgs, SplitFormat};
use super::earlier;
use super::rivals::{self, Estimates, Kind};
use crate::inputs::traffic::{Measured, warn_of_interface_identifiers};
use crate::stderr::{self, count};
use crate::{files, searching};

pub fn run(args: &SplitArgs) -> Result<()> {
    check(args)?;
    let measured = Measured::read(&args.input.traffic, &args.input)?;
    if args.ternary || args.low_bits {
        warn_of_interface_identifiers(measured.block);
    }
    let loaded = args.from.as_deref().map(|path| loaded(args, path, &measured)).transpose()?;
    let job = Job { args, measured: &measured, loaded: loaded.as_ref() };
    let (found, estimates) = job.solve_with_rivals()?;
    if write(args, &measured, &found)? {
        job.warn_of_losses(&found)?;
        if let Some(advice) = rivals::advice(found.expected_error(), &estimates) {
            stderr::note(advice);
        }
        note_other_networks(&measured, &found)?;
        report(args, &measured, &found);
    }
    Ok(())
}

fn check(args: &SplitArgs) -> Result<()> {
    ensure!(
        args.range_limit().is_none(),
        "--traffic takes the blocks that fit the traffic, so it cannot keep --ranges or --max-ranges"
    );
    ensure!(
        !args.low_bits || !matches!(args.format, SplitFormat::Ip | SplitFormat::Svg),
        "--format ip and svg have only prefixes from the top, so they cannot take --low-bits"
    );
    ensure!(
        args.input.width.is_none() || !args.format.needs_addresses(),
        "with --traffic, --width says that the rows are values and no IP addresses; their rules load from --format masks"
    );
    Ok(())
}

struct Job<'a> {
    args: &'a SplitArgs,
    measured: &'a Measured,
    loaded: Option<&'a TernaryTable<u128, Target>>,
}

impl Job<'_> {
    fn kind(&self) -> Kind {
        Kind::new(self.args.ternary, self.args.low_bits)
    }

    fn search(&self, kind: Kind) -> Result<Search> {
        let search = self.args.search.traffic(kind == Kind::Ternary, kind == Kind::LowBits)?;
        let search = self.loaded.into_iter().fold(search, Search::mend);
        Ok(self.args.spare_rules.into_iter().fold(search, Search::spare_rules))
    }

    /// The result, and the estimate that each other kind of rule has for the same request.
    fn solve_with_rivals(&self) -> Result<(Solution<u128>, Estimates)> {
        let Measured { input, periods, .. } = self.measured;
        let rows = periods.iter().map(|period| period.rows().len()).sum();
        let mut kinds = self.kind().rivals(input.list.names().len(), rows);
        kinds.retain(|_| !matches!(self.args.format, SplitFormat::Ip | SplitFormat::Svg));
        let estimate = |&kind: &Kind| {
            let found = self.solve(kind, &mut |_| ControlFlow::Continue(()));
            Some((kind, found.ok()?.expected_error()))
        };
        let (found, estimates) = rayon::join(
            || self.solve(self.kind(), &mut searching::observer()),
            || kinds.iter().filter_map(estimate).collect(),
        );
        Ok((found?, estimates))
    }

    fn solve(&self, kind: Kind, observer: Observer) -> Result<Solution<u128>> {
        let Self { args, measured, .. } = *self;
        let search = self.search(kind)?;
        let weights = &measured.input.weights;
        let periods = &measured.periods;
        let metric = args.metric.into();
        let found = match (args.max_rules, &args.max_error) {
            (Some(rules), _) => {
                search.closest_with(weights, periods, metric, rules.get(), observer)
            }
            (_, Some(error)) => search.smallest_with(weights, periods, metric, error, observer),
            (None, None) => search.run_with(weights, periods, metric, observer),
        };
        found.map_err(|error| match error {
            Error::NotWithin { .. } => {
                anyhow!("{error}. Raise --max-error, or give more periods of traffic")
            }
            other => other.into(),
        })
    }

    /// Says why targets that are short of their share lose addresses, if they do.
    fn warn_of_losses(&self, found: &Solution<u128>) -> Result<()> {
        let Some(path) = self.args.from.as_ref().filter(|_| found.origin() != Origin::Loaded)
        else {
            return Ok(());
        };
        if !tcam_traffic::internal::can_mend(&self.search(self.kind())?) {
            let why = match self.args.ternary {
                true => "they lie on more than 16 bits",
                false => {
                    "they are of another kind; --low-bits picks the kind, and --ternary takes both"
                }
            };
            stderr::warning(format_args!(
                "the rules of {} are replaced and not mended, since {why}",
                files::name(path)
            ));
        } else if let Some(share) = found.taken_from_short() {
            let flags = match (self.args.max_rules, self.args.spare_rules, &self.args.max_error) {
                (Some(_), None, _) => "--max-rules",
                (Some(_), Some(_), _) => "--max-rules and --spare-rules",
                (None, _, Some(_)) => "--spare-rules or --max-error",
                (None, _, None) => "--spare-rules",
            };
            stderr::warning(format_args!(
                "the limit of rules takes addresses, with {} of this traffic, from targets that are short of their share; raise {flags} to spare them",
                percent(share)
            ));
        }
        Ok(())
    }
}

/// Says where the clients of other networks go, if the shares of addresses are far from the weights.
fn note_other_networks(measured: &Measured, found: &Solution<u128>) -> Result<()> {
    /// A target has far too many addresses if its share of them is this much above its weight.
    const FAR: f64 = 0.1;
    let Measured { input, block: Some(block), .. } = measured else { return Ok(()) };
    let names = input.list.names();
    let partition = found.table().to_partition(names.len())?;
    let share = |part| Fraction::new(part, partition.width().size()).unwrap_or_default().to_f64();
    let wanted = input.weights.shares().map(|share| share.to_f64());
    let targets = partition.parts().map(share).zip(wanted).zip(names);
    let excess = |((share, wanted), _): &((f64, f64), _)| share - wanted;
    let most = targets.max_by(|a, b| excess(a).total_cmp(&excess(b)));
    if let Some(((share, wanted), name)) = most.filter(|target| excess(target) > FAR) {
        stderr::note(format_args!(
            "note: clients of other networks go by the shares of addresses, and target {name:?} has {} of {block} for a weight of {}",
            percent(share),
            percent(wanted)
        ));
    }
    Ok(())
}

/// The rules of `--from`, on the addresses of the traffic.
fn loaded(
    args: &SplitArgs,
    path: &Path,
    measured: &Measured,
) -> Result<TernaryTable<u128, Target>> {
    let name = files::name(path);
    let Written { list, labels, is_placed } = Written::read(path, measured)
        .with_context(|| format!("--from cannot start from {name}"))?;
    let width = measured.periods[0].width();
    let bits = list.width().bits();
    ensure!(
        bits <= width.bits(),
        "--from cannot narrow a split: {name} matches on {bits} bits, and the traffic has {width}"
    );

    // A split that was made without traffic is written from the top, wherever it is loaded. If the
    // file does not show how it was made, rules that this request could have written stand as they are.
    let as_they_stand = bits == width.bits()
        && (args.ternary && is_placed.is_none()
            || list.to_prefixes().is_none()
            || is_placed.is_none() && list.iter().all(|rule| is_low_prefix(&rule.pattern)));
    let is_mirrored = args.low_bits && is_placed != Some(true) && !as_they_stand;
    if args.low_bits && is_placed != Some(true) && bits == width.bits() {
        let reading = if is_mirrored { "from the lowest bit" } else { "as they stand" };
        stderr::warning(format_args!(
            "{name} does not show on which bits its patterns lie, and they are taken {reading}; --format masks shows it"
        ));
    }
    let place = |word: BigUint| {
        let word = u128::try_from(word).expect("it has at most the width");
        match is_mirrored {
            true => word.reverse_bits().unbounded_shr(u128::BITS - bits),
            false => word.unbounded_shl(width.bits() - bits),
        }
    };
    let mut used = list.iter().map(|rule| rule.label);
    let target = earlier::targets(&name, &labels, &mut used, measured.input.list.names());
    let mut rules = Vec::new();
    for TernaryRule { pattern, label } in &list {
        let pattern = Pattern::new(width, place(pattern.value()), place(pattern.mask()))?;
        rules.push(TernaryRule::new(pattern, target(*label)));
    }
    Ok(TernaryTable::new(width, rules)?)
}

/// Whether the wildcards of a pattern are all above its fixed bits.
fn is_low_prefix(pattern: &Pattern<BigUint>) -> bool {
    pattern.mask().count_ones() == pattern.mask().bits()
}

/// An earlier split as its file has it.
struct Written {
    list: TernaryTable<BigUint, Label>,
    labels: Labels,
    /// Whether the file shows on which bits of an address the rules lie, as networks, masks and a report
    /// on traffic do. Bare patterns, as in CSV, show neither that nor the opposite.
    is_placed: Option<bool>,
}

impl Written {
    fn read(path: &Path, measured: &Measured) -> Result<Self> {
        let source = files::read(path)?;
        let has_traffic = TrafficReport::is_in(&source);
        let mut options = RouteOptions::default();
        let mut prefixes = Rules::read(&source, &options);
        let offers = |error: &tcam_formats::Error, remedy| error.remedies().contains(&remedy);
        if measured.block.is_none()
            && prefixes.as_ref().is_err_and(|error| offers(error, Remedy::Width))
        {
            options.width = Some(measured.periods[0].width().bits());
            prefixes = Rules::read(&source, &options);
        }
        if prefixes.as_ref().is_err_and(|error| offers(error, Remedy::Ternary)) {
            let rules = TernaryRules::read(&source, &options)?;
            rules.warnings().iter().for_each(stderr::warning);
            let has_masks = rules.readings()[0].form() == Form::Masks;
            let is_placed =
                (has_masks || rules.patterns().is_none()).then_some(true).or(has_traffic);
            return Ok(Self {
                list: rules.to_split(measured.block)?,
                labels: rules.labels().clone(),
                is_placed,
            });
        }
        let rules = prefixes?;
        rules.warnings().iter().for_each(stderr::warning);
        let list = TernaryTable::from(&rules.to_split(measured.block)?);
        let is_placed = rules.patterns().is_none().then_some(true).or(has_traffic);
        Ok(Self { list, labels: rules.labels().clone(), is_placed })
    }
}

fn write(args: &SplitArgs, measured: &Measured, found: &Solution<u128>) -> Result<bool> {
    let names = measured.input.list.names();
    let list = found.table();
    let prefixes = list.to_prefixes().filter(|_| !args.ternary && !args.low_bits);
    let split = match &prefixes {
        Some(table) => Split::new(table, names)?,
        None => Split::of_entries(list.entries(), list.to_partition(names.len())?, names),
    };
    let split = split.with_wanted_shares(measured.input.weights.shares())?;
    let split = split.with_lower_bound(found.lower_bound())?.with_optimal(found.is_optimal());
    let split = split.with_traffic(TrafficReport {
        shares: found.shares().into(),
        traffic_error: found.traffic_error(args.metric.into()),
        expected_error: found.expected_error(),
        moved_traffic: found.moved(),
        loaded_error: found.loaded_error(),
    });
    // Rules on the low bits are in their place already.
    super::write::write(args, split, measured.block, MatchBits::High)
}

fn report(args: &SplitArgs, measured: &Measured, found: &Solution<u128>) {
    let Measured { input, periods, .. } = measured;
    let targets = (0..).map(Target::new).zip(input.weights.shares()).zip(found.shares());
    let starved = targets.filter(|((_, wanted), share)| !wanted.is_zero() && **share == 0.0);
    if let Some(starved) = input.named(starved.map(|((target, _), _)| target)) {
        stderr::warning(format_args!("the rules give {starved} none of this traffic"));
    }
    let expected = found.expected_error();
    if args.max_error.as_ref().is_some_and(|most| expected > most.to_f64() + 1e-12) {
        stderr::warning(
            "--max-error holds on this traffic, but a later period is expected to exceed it",
        );
    }
    if let (Some(moved), Some(error)) = (found.moved(), found.loaded_error()) {
        let loaded = args.metric.describe(error);
        stderr::note(format_args!(
            "with the loaded rules, {loaded} on this traffic; {} of it moves",
            percent(moved)
        ));
    }

    let verdict = match found.origin() {
        Origin::Blind => "made as without traffic, since the sample supports no better".into(),
        Origin::Loaded => "kept as loaded, since a change would gain too little".into(),
        _ => format!("fitted to {}", count(periods.len(), "period")),
    };
    let has_clients = periods[0].rows().iter().any(|(row, _)| periods[0].is_client(row));
    let basis = match periods.len() {
        1 if has_clients => "with other clients",
        1 => "if these totals stay as they are",
        _ => "if it varies as much as these",
    };
    stderr::note(format_args!(
        "{}, {verdict}; {}, counted in this traffic; expect about {} in a later period {basis}",
        args.rules(found.rule_count()),
        args.metric.describe(found.traffic_error(args.metric.into())),
        percent(expected)
    ));
}
