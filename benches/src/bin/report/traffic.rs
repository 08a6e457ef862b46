//! What fitting a split to traffic gains, judged on a period that the search has not seen.

use std::fs::File;
use std::ops::ControlFlow;

use rayon::prelude::*;
use tcam_benches::timed;
use tcam_core::{Traffic, Width};
use tcam_models::Rng;
use tcam_models::traffic::{self, Period, max_error, shares};
use tcam_pictures::{Axis, Line, Plot};
use tcam_traffic::{Metric, Search, Solution, Weights};

use crate::show::{table, time};

/// Makes periods, of which the last is the later one.
type Make = fn(&mut Rng) -> Vec<Period>;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    TopBits,
    LowBits,
    Ternary,
}

const KINDS: [(&str, Kind); 3] =
    [("top bits", Kind::TopBits), ("low bits", Kind::LowBits), ("ternary", Kind::Ternary)];

const CLIENTS: [(&str, Make); 3] = [
    ("100,000 requests from many networks, 1 period", |rng| traffic::internet(rng, 2, 100_000)),
    ("A campus of twelve /24s, 2 periods", |rng| traffic::campus(rng, 3)),
    ("900 visitors who do not return, 1 period", |rng| traffic::visitors(rng, 2)),
];

impl Kind {
    fn search(self) -> Search {
        match self {
            Self::TopBits => Search::new(),
            Self::LowBits => Search::new().low_bits(),
            Self::Ternary => Search::new().ternary(),
        }
    }

    /// The shares of `period` under the table that is made without traffic. All but the top bits
    /// are the lowest.
    fn blind(self, weights: &Weights, rules: usize, period: &Period) -> Vec<f64> {
        let width = Width::<u32>::new(16).expect("it fits");
        let list = match self {
            Self::Ternary => {
                let found = tcam_ternary::Search::new().closest(weights, width, Metric::Max, rules);
                found.expect("a budget").into_table()
            }
            _ => (&weights.closest(width, Metric::Max, rules).expect("a budget").table()).into(),
        };
        shares(period, weights.shares().count(), |address| {
            let bits = if self == Self::TopBits { address } else { address.reverse_bits() };
            list.lookup(&(bits >> 16)).expect("it is a split").index()
        })
    }
}

/// Four lists of weights for each number of targets from 3 to 8, each with a seed of its own.
fn cases() -> Vec<(Rng, Vec<u32>)> {
    let mut rng = Rng::with_seed(1);
    let case = |k| (Rng::with_seed(rng.u64(..)), Vec::from_iter((0..k).map(|_| rng.u32(1..=100))));
    (3..=8).flat_map(|k| [k; 4]).map(case).collect()
}

fn measured(width: Width<u32>, period: &Period) -> Traffic<u32> {
    Traffic::from_addresses(width, period.clone()).expect("there is traffic")
}

fn error_in(period: &Period, found: &Solution<u32>, weights: &[u32]) -> f64 {
    let lookup = |address| found.table().lookup(&address).expect("it is a split").index();
    max_error(&shares(period, weights.len(), lookup), weights)
}

/// Also draws `docs/traffic.svg`.
pub fn compare() -> String {
    let mut rows = Vec::new();
    for (name, make) in CLIENTS {
        rows.extend(KINDS.map(|(rules, kind)| {
            [vec![name.into(), rules.into()], on_clients(make, kind)].concat()
        }));
    }
    let picture = File::create(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/traffic.svg"));
    plot().write(picture.expect("the docs are there")).expect("it can be written");
    let header = [
        "Traffic",
        "Rules",
        "Blind, later",
        "Fitted, given",
        "Fitted, later",
        "Estimate",
        "Slowest",
    ];
    let [few, some, many] = [256, 1024, 4096].map(on_totals);
    format!(
        "{}\nOn log-normal totals of 256, 1,024 and 4,096 buckets, the prefixes are {few:.0}, {some:.0} and {many:.0} times closer than\nthose of a greedy rule like Niagara's, as the geometric mean.\n",
        table(&header, rows)
    )
}

fn on_clients(make: Make, kind: Kind) -> Vec<String> {
    let solve = |(mut rng, weights): (Rng, Vec<u32>)| {
        let mut periods = make(&mut rng);
        let later = periods.pop().expect("there are several");
        let given = Vec::from_iter(periods.iter().map(|period| measured(Width::IPV4, period)));
        let wanted = Weights::new(&weights).expect("positive");
        let rules = 2 * weights.len();
        let (found, took) = timed(|| kind.search().closest(&wanted, &given, Metric::Max, rules));
        let found = found.expect("a budget");
        let errors = [
            max_error(&kind.blind(&wanted, rules, &later), &weights),
            error_in(&periods.concat(), &found, &weights),
            error_in(&later, &found, &weights),
            found.expected_error(),
        ];
        (errors, took)
    };
    let found: Vec<_> = cases().into_par_iter().map(solve).collect();
    let mean = |at: usize| found.iter().map(|case| case.0[at]).sum::<f64>() / found.len() as f64;
    let mut row = Vec::from_iter((0..4).map(|at| format!("{:.2}%", 100.0 * mean(at))));
    row.push(time(found.iter().map(|case| case.1).max().unwrap_or_default()));
    row
}

/// How many times closer than the greedy rule the search is on this many `buckets`.
fn on_totals(buckets: u32) -> f64 {
    let solve = |(mut rng, weights): (Rng, Vec<u32>)| {
        let volumes = Vec::from_iter(
            (0..buckets).map(|_| 1 + (1e6 * traffic::log_normal(&mut rng, 1.0)) as u64),
        );
        let period = Vec::from_iter((0..).zip(volumes.iter().copied()));
        let totals = measured(Width::new(buckets.ilog2()).expect("it fits"), &period).into_totals();
        let rules = 2 * weights.len();
        let found = Search::new().closest(
            &Weights::new(&weights).expect("positive"),
            &[totals],
            Metric::Max,
            rules,
        );
        let greedy = traffic::greedy(&volumes, &weights, rules);
        let greedy = max_error(&shares(&period, weights.len(), |at| greedy[at as usize]), &weights);
        (greedy / error_in(&period, &found.expect("a budget"), &weights)).ln()
    };
    let logs: Vec<f64> = cases().into_par_iter().map(solve).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// The mean errors of four targets on a campus, for each number of rules.
fn plot() -> Plot {
    const MOST_RULES: usize = 10;
    const CAMPUSES: u64 = 20;
    let weights = [37, 29, 21, 13];
    let wanted = Weights::new(weights).expect("positive");
    let mut errors = [[0.0; MOST_RULES]; 3];
    for seed in 0..CAMPUSES {
        let periods = traffic::campus(&mut Rng::with_seed(seed), 3);
        let given = [0, 1].map(|at| measured(Width::IPV4, &periods[at]));
        let curve = Search::new()
            .curve(&wanted, &given, Metric::Max, MOST_RULES, |_| ControlFlow::Continue(()));
        let curve = curve.expect("there is traffic");
        for rules in 1..=MOST_RULES {
            let found =
                curve.iter().rfind(|found| found.rule_count() <= rules).expect("one has one rule");
            let own = [
                found.traffic_error(Metric::Max),
                error_in(&periods[2], found, &weights),
                found.expected_error(),
            ];
            for (sums, error) in errors.iter_mut().zip(own) {
                sums[rules - 1] += error / CAMPUSES as f64;
            }
        }
    }
    let line = |(name, errors): (&str, [f64; MOST_RULES])| Line {
        name: name.into(),
        points: (1..).map(f64::from).zip(errors).collect(),
    };
    Plot {
        title: "Four targets on a campus, fitted to two periods".into(),
        x: Axis::counting("rules"),
        y: Axis::of_shares("largest error of a share"),
        lines: ["given traffic", "later traffic", "estimate"]
            .into_iter()
            .zip(errors)
            .map(line)
            .collect(),
    }
}
