//! The algorithms that have no peer, each beside the simpler one that it improves on. A race shows
//! what the better result costs in time. Both sides must meet the same request, and answer with its
//! size.

use std::num::NonZeroUsize;
use std::rc::Rc;

use tcam_approx::{Metric, Service, Weights, share_budget};
use tcam_core::{BigUint, IpTable, Partition, Table, Target, Width, Word};
use tcam_order::Search;
use tcam_ortc::{Holes, compress, compress_ip};
use tcam_reweight::reweight;

use crate::race::{Race, race};
use crate::tables::{self, PYASN, PYASN_2014, Prefixes};
use crate::weights::{self, Kind};

/// All of these races.
pub fn races() -> Vec<Race> {
    let mut races =
        vec![overload(), services(), reweighting::<u32>(32, 4096), reweighting::<BigUint>(4096, 3)];
    races.extend(splits());
    races.extend(routes());
    races
}

/// The number of targets, if `table` gives each its part.
fn served<A: Word>(table: &Table<A, Target>, partition: &Partition<A>) -> usize {
    let targets = partition.targets().len();
    assert_eq!(table.to_partition(targets).as_ref(), Ok(partition));
    targets
}

fn splits() -> [Race; 3] {
    let two = NonZeroUsize::new(2).expect("not zero");
    let three = NonZeroUsize::new(3).expect("not zero");
    let many = Rc::new(Kind::Uniform.partition(32, 256));
    let free = |partition: &Partition<u32>| served(&tcam_bitmatcher::table(partition), partition);
    let single = |partition: &Partition<u32>| served(&tcam_segments::table(partition), partition);
    let heap =
        move |partition: &Partition<u32>| served(&tcam_order::heap(partition, two), partition);
    let search = move |partition: &Partition<u32>| {
        served(Search::new().run_ranges(partition, three).table(), partition)
    };
    let ternary = |partition: &Partition<u32>| {
        let found = tcam_ternary::Search::new().run(partition);
        let targets = partition.targets().len();
        assert_eq!(found.table().to_partition(targets).as_ref(), Ok(partition));
        targets
    };
    [
        race("the heap, k = 256", &many, heap, "Algorithm 2", single),
        race("three ranges, k = 256", &many, search, "Bit Matcher", free),
        race(
            "ternary rules, k = 4",
            &Rc::new(Kind::Uniform.partition(12, 4)),
            ternary,
            "Bit Matcher",
            free,
        ),
    ]
}

fn overload() -> Race {
    let weights = Rc::new(Weights::new(weights::random(1000)).expect("positive"));
    let fits = |metric| {
        move |weights: &Weights| {
            assert!(
                weights.closest(Width::IPV4, metric, 3000).expect("a budget").rule_count() <= 3000
            );
            3000
        }
    };
    race(
        "the least overload, k = 1000",
        &weights,
        fits(Metric::Overload),
        "the least error",
        fits(Metric::Max),
    )
}

fn services() -> Race {
    let shared = |services: &Vec<Service>| {
        let tables = share_budget(services, Width::IPV4, Metric::Total, 4 * services.len());
        tables.expect("enough rules").iter().map(|table| table.rule_count()).sum()
    };
    let equal = |services: &Vec<Service>| {
        let tables =
            services.iter().map(|service| service.weights().closest(Width::IPV4, Metric::Total, 4));
        tables.map(|table| table.expect("a budget").rule_count()).sum()
    };
    race(
        "`share_budget`, 1000 services",
        &Rc::new(weights::services(1000)),
        shared,
        "equal budgets",
        equal,
    )
}

fn reweighting<A: Word>(bits: u32, targets: usize) -> Race {
    race(
        format!("`reweight`, W = {bits}, k = {targets}"),
        &Rc::new(weights::changed::<A>(bits, targets, |weights| weights[0] += weights[0] / 2)),
        |(old, new)| served(reweight(old, new, old.len()).expect("one width").table(), new),
        "a fresh table",
        |(_, new)| served(&tcam_bitmatcher::table(new), new),
    )
}

fn routes() -> [Race; 2] {
    let [earlier, later] = [PYASN_2014, PYASN].map(|name| Prefixes::parse(&tables::text(name)).0);
    let versions = [&earlier, &later].map(|rows| tables::table(Width::IPV4, &rows.ipv4));
    let both = IpTable::from_families(versions[1].clone(), tables::table(Width::IPV6, &later.ipv6))
        .expect("the widths are right");
    [
        race(
            "`plan_update`, pyasn",
            &Rc::new(versions),
            |[old, new]| old.plan_update(new).expect("one width").changes().len(),
            "`changes_to`",
            |[old, new]| old.changes_to(new).expect("one width").len(),
        ),
        race(
            "`compress_ip`, pyasn",
            &Rc::new(both),
            |both| compress_ip(both, Holes::Keep).len(),
            "`compress` for each family",
            |both| {
                compress(both.ipv4(), Holes::Keep).len() + compress(both.ipv6(), Holes::Keep).len()
            },
        ),
    ]
}
