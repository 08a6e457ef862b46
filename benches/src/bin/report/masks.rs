//! Ternary lists for real tables beside their prefixes, and CAN filters beside
//! canadensis_filter_config.

use std::time::Duration;

use canadensis_filter_config::{Filter, optimize};
use rayon::prelude::*;
use tcam_benches::tables::{self, Prefixes};
use tcam_benches::timed;
use tcam_core::{Prefix, RangeMap, Rule, Table, Traffic, Width};
use tcam_fit::Fit;
use tcam_masks::{Holes, Search, TernaryTable};
use tcam_models::{Rng, ternary};

use crate::show::{table, time};

const BUSES: usize = 40;
const FILTERS: usize = 8;

fn can_width() -> Width<u32> {
    Width::new(11).expect("it fits")
}

fn set(identifiers: &[u32]) -> RangeMap<u32, ()> {
    RangeMap::from_addresses(can_width(), identifiers.iter().copied()).expect("they have 11 bits")
}

fn buses() -> Vec<(Vec<u32>, Vec<u32>)> {
    let mut rng = Rng::with_seed(1);
    (0..BUSES).map(|_| ternary::can_bus(&mut rng)).collect()
}

/// The IPv4 rows of a real table, or those with one label.
fn real(file: &str, only: Option<&str>) -> RangeMap<u32, u32> {
    let text = tables::text(file);
    let (prefixes, names) = Prefixes::parse(&text);
    let rules = prefixes.ipv4.iter().map(|&(net, label)| Rule::new(Prefix::from(net), label));
    let map = RangeMap::from(&Table::new(Width::IPV4, rules).expect("it is a table"));
    map.filter_map_labels(|&label| {
        only.is_none_or(|name| names[label as usize] == name).then_some(label)
    })
}

pub fn tables() -> String {
    let can = Vec::from_iter(
        buses().iter().map(|(wanted, _)| set(wanted).filter_map_labels(|()| Some(0))),
    );
    // Keys of 21 bits with many labels, as in the routers of a multicast network.
    let mut rng = Rng::with_seed(1);
    let keys = Vec::from_iter((0..1100).map(|at| at << 10 | rng.u32(..1 << 10)));
    let keys = keys.into_iter().map(|key| (key..=key, rng.u32(..35).pow(2) + rng.u32(..30)));
    let keys = RangeMap::from_ranges(Width::new(21).expect("it fits"), keys).expect("they differ");
    let cases = [
        (format!("{BUSES} seeded sets of CAN identifiers"), can, Holes::Keep),
        ("1,100 seeded keys with many labels, holes ignored".into(), vec![keys], Holes::Ignore),
        ("Tor's IPv4 list for CN".into(), vec![real("geoip", Some("CN"))], Holes::Keep),
        ("pyasn's IPv4 table".into(), vec![real(tables::PYASN, None)], Holes::Keep),
    ];
    let row = |(name, maps, holes): (String, Vec<RangeMap<u32, u32>>, Holes<u32>)| {
        let mut sums = [0; 3];
        let mut slowest = Duration::ZERO;
        for map in &maps {
            let (found, took) = timed(|| Search::new().run(map, holes).expect("it has prefixes"));
            assert_eq!(TernaryTable::from(map).difference(found.table(), holes), Ok(None));
            sums[0] += tcam_ortc::compress_ranges(map, holes).len();
            sums[1] += found.rule_count();
            sums[2] += found.lower_bound();
            slowest = slowest.max(took);
        }
        [vec![name], sums.map(|sum| sum.to_string()).into(), vec![time(slowest)]].concat()
    };
    table(&["Table", "Prefixes", "Ternary", "Lower bound", "Slowest"], cases.map(row))
}

/// The other values and the other identifiers of the bus that pass, and the time, of each way to
/// choose filters.
fn race((wanted, others): &(Vec<u32>, Vec<u32>)) -> [([usize; 2], Duration); 4] {
    let passing = |accepts: &dyn Fn(u32) -> bool| {
        assert!(wanted.iter().all(|&id| accepts(id)));
        [
            (0..1 << 11).filter(|&id| accepts(id)).count() - wanted.len(),
            others.iter().filter(|&&id| accepts(id)).count(),
        ]
    };
    let ours = |search: Search<u32>| {
        let (found, took) =
            timed(|| search.closest(&set(wanted), FILTERS).expect("nothing is excluded"));
        assert!(found.rule_count() <= FILTERS);
        (passing(&|id| found.table().lookup(&id).is_some()), took)
    };
    let (prefixes, prefix_time) =
        timed(|| Fit::cover().solve(&set(wanted), FILTERS).expect("nothing is excluded"));
    let mut exact = Vec::from_iter(wanted.iter().map(|&id| Filter::exact_match(id)));
    let (peers, peer_time) = timed(|| optimize(&mut exact, FILTERS).to_vec());
    let bus = Traffic::from_addresses(can_width(), others.iter().map(|&id| (id, 1)))
        .expect("there are others");
    [
        (passing(&|id| prefixes.table().lookup(&id).is_some()), prefix_time),
        (passing(&|id| peers.iter().any(|filter| filter.accepts(id))), peer_time),
        ours(Search::new()),
        ours(Search::new().traffic(&bus)),
    ]
}

pub fn filters() -> String {
    let results: Vec<_> = buses().par_iter().map(race).collect();
    let names = [
        "The best prefixes",
        "canadensis_filter_config 0.6",
        "`closest`",
        "`closest`, told the bus as traffic",
    ];
    let row = |(at, name): (usize, &str)| {
        let sum = |column: usize| {
            results.iter().map(|result| result[at].0[column]).sum::<usize>().to_string()
        };
        vec![
            name.into(),
            sum(0),
            sum(1),
            time(results.iter().map(|result| result[at].1).max().unwrap_or_default()),
        ]
    };
    table(
        &["Filters", "Other values", "Others of the bus", "Slowest"],
        names.into_iter().enumerate().map(row),
    )
}
