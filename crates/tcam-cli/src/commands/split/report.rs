//! What `tcam split` says on standard error, once the rules are written.

use tcam_core::Target;
use tcam_core::internal::readable::percent;
use tcam_formats::internal::{AnySplit, SplitFormat, TrafficReport};

use super::Outcome;
use super::request::{Budget, Request};
use crate::inputs::weights::Input;
use crate::routing;
use crate::stderr::{self, count};

/// A target has far too many addresses if its share of them is this much above its weight.
const FAR: f64 = 0.1;

pub fn report(request: &Request, input: &Input, outcome: &Outcome) {
    let Outcome { split, verdict, .. } = outcome;
    note_what_loading_leaves(&request.format);
    outcome.loss.iter().for_each(stderr::warning);
    if let Some(advice) = &outcome.advice {
        stderr::note(format_args!("note: {advice}"));
    }

    let rules =
        count(split.rule_count(), if request.is_ternary() { "ternary rule" } else { "rule" });
    let error = request.metric.describe(outcome.error);
    let Some(traffic) = &split.traffic else {
        let bits = count(input.width.bits() as usize, "bit");
        return stderr::note(format_args!(
            "{rules} on {bits}, {verdict}; {error}, counted in addresses"
        ));
    };
    note_other_networks(split);
    report_traffic(request, input, traffic);
    let period = &input.periods[0];
    let basis = match input.periods.len() {
        1 if period.rows().iter().any(|(row, _)| period.is_client(row)) => "with other clients",
        1 => "if these totals stay as they are",
        _ => "if it varies as much as these",
    };
    stderr::note(format_args!(
        "{rules}, {verdict}; {error}, counted in this traffic; expect about {} in a later period {basis}",
        percent(traffic.expected_error)
    ));
}

fn note_what_loading_leaves(format: &SplitFormat) {
    match format {
        SplitFormat::Ip(options) => {
            routing::warn_unless_metric(options);
            stderr::note(
                "note: this can shadow the host's own routes in its block, and removes none of an earlier split; to change weights, load what `tcam update` prints",
            );
        }
        SplitFormat::Ovs(None) => stderr::note(
            "note: this removes no flow of an earlier split; to change weights, load each with --cookie",
        ),
        _ => {}
    }
}

/// Says where the clients of other networks go, if the shares of addresses are far from the
/// weights.
fn note_other_networks(split: &AnySplit) {
    let excess = |target: Target| split.share(target) - split.wanted[target.index()];
    let most = split.partition.targets().max_by(|&a, &b| excess(a).total_cmp(&excess(b)));
    if let Some((target, block)) = most.filter(|&target| excess(target) > FAR).zip(split.block) {
        stderr::note(format_args!(
            "note: clients of other networks go by the shares of addresses, and target {:?} has {} of {block} for a weight of {}",
            split.names[target.index()],
            percent(split.share(target)),
            percent(split.wanted[target.index()])
        ));
    }
}

fn report_traffic(request: &Request, input: &Input, traffic: &TrafficReport) {
    if let Some(starved) = input.named(input.starved(&traffic.shares)) {
        stderr::warning(format_args!("the rules give {starved} none of this traffic"));
    }
    let is_exceeded = |most: f64| traffic.expected_error > most + 1e-12;
    if matches!(request.budget, Budget::Error(most) if is_exceeded(most.to_f64())) {
        stderr::warning(
            "--max-error holds on this traffic, but a later period is expected to exceed it",
        );
    }
    if let Some((moved, error)) = traffic.moved_traffic.zip(traffic.loaded_error) {
        let loaded = request.metric.describe(error);
        let moved = percent(moved);
        stderr::note(format_args!(
            "with the loaded rules, {loaded} on this traffic; {moved} of it moves"
        ));
    }
}
