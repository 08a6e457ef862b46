//! A table that follows its source, checked after every single update.

use tcam_models::inputs::{all_prefixes, all_tables, random_table};
use tcam_models::leaves::{self, Policy};
use tcam_models::{Rng, at_every_width, changes};
use tcam_ortc::*;

const POLICIES: [(Holes<u32>, Policy<u32>); 3] = [
    (Holes::Keep, Policy::Keep),
    (Holes::Drop(0), Policy::Drop(0)),
    (Holes::Ignore, Policy::Ignore),
];

fn is_for<A: Word>(table: &Table<A, u32>, source: &Table<A, u32>, policy: Policy<u32>) -> bool {
    let wanted = RangeMap::from(source);
    let got = RangeMap::from(table);
    wanted
        .differences(&got)
        .unwrap()
        .all(|other| policy.allows(other.left.copied(), other.right.copied()))
}

/// Makes the update, checks all that is promised of it, and returns the number of changes.
#[track_caller]
fn update<A: Word>(
    small: &mut Incremental<A, u32>,
    (holes, policy): (Holes<u32>, Policy<u32>),
    fixed: &Table<A, u32>,
    update: &Change<A, u32>,
) -> usize {
    let old_source = small.source();
    let old = small.table();
    let changes = match update.clone() {
        Change::Set(rule) => small.insert(rule.prefix, rule.label).unwrap(),
        Change::Remove(prefix) => small.remove(&prefix).unwrap(),
    };
    let source = changes::apply(&old_source, update);
    let table = small.table();
    let case = || format!("{holes:?} {update}\n{old_source}\n{old}\n{table}");
    let fewest =
        Constraints::new().keep(fixed).compress(&RangeMap::from(&source), holes).unwrap().len();

    assert_eq!(small.source(), source);
    for Rule { prefix, .. } in old_source.iter().chain(&old).chain(&table) {
        assert_eq!(small.route(prefix), source.get(prefix), "{}", case());
        for address in [prefix.first(), prefix.last().wrapping_plus(&A::from(1))] {
            assert_eq!(small.lookup(&address), table.lookup(&address), "{address}: {}", case());
        }
    }
    assert!(is_for(&table, &source, policy), "{}", case());
    assert_eq!([table.len(), small.rule_count()], [fewest; 2], "{}", case());
    assert!(fixed.rules().iter().all(|rule| table.rules().contains(rule)), "{}", case());
    assert_eq!(changes::apply_safely(&old, &changes).as_ref(), Some(&table), "{}", case());
    assert_eq!(changes.len(), changes::distance(&old, &table));
    assert!(
        changes.is_empty() || RangeMap::from(&old_source) != RangeMap::from(&source),
        "{}",
        case()
    );
    changes.len()
}

fn all_updates(width: u32, labels: u32) -> Vec<Change<u32, u32>> {
    let set = |prefix| (0..labels).map(move |label| Change::Set(Rule::new(prefix, label)));
    all_prefixes(width)
        .into_iter()
        .flat_map(|prefix| set(prefix).chain([Change::Remove(prefix)]))
        .collect()
}

#[test]
fn every_update_of_every_small_table_is_right() {
    let none = Table::new(Width::new(2).unwrap(), []).unwrap();
    for (source, policy) in
        all_tables(2, 2).iter().flat_map(|source| POLICIES.map(|policy| (source, policy)))
    {
        let start = Incremental::new(source, policy.0);
        assert_eq!(start.table(), compress(source, policy.0));
        for change in all_updates(2, 3) {
            update(&mut start.clone(), policy, &none, &change);
        }
    }
}

#[test]
fn no_smallest_table_takes_fewer_changes() {
    let mut rng = Rng::with_seed(1);
    let updates = all_updates(2, 3);
    let tables =
        Vec::from_iter(all_tables(2, 3).into_iter().map(|table| (leaves::evaluate(&table), table)));
    let none = Table::new(Width::new(2).unwrap(), []).unwrap();
    for policy in POLICIES {
        let mut small = Incremental::new(&none, policy.0);
        for _ in 0..1500 {
            let old = small.table();
            let made = update(&mut small, policy, &none, &updates[rng.usize(..updates.len())]);
            let wanted = leaves::evaluate(&small.source());
            let rivals = tables.iter().filter(|(got, table)| {
                table.len() == small.rule_count()
                    && wanted.iter().zip(got).all(|(a, b)| policy.1.allows(*a, *b))
            });
            assert_eq!(rivals.map(|(_, table)| changes::distance(&old, table)).min(), Some(made));
        }
    }
}

#[test]
fn seeded_streams_never_drift() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(width.into());
        for round in 0..12 {
            let policy = POLICIES[round % 3];
            let labels = [2, 12][round % 2];
            let pool = random_table::<A>(&mut rng, width, 50, labels);
            let some = |step| {
                Table::new(pool.width(), pool.rules().iter().skip(1).step_by(step).cloned())
                    .unwrap()
            };
            let fixed = if round < 6 { Table::new(pool.width(), []).unwrap() } else { some(9) };
            let mut small = Incremental::keeping(&some(2), policy.0, &fixed).unwrap();
            for _ in 0..if A::MAX_WIDTH > 128 { 25 } else { 150 } {
                let prefix = pool.rules()[rng.usize(..pool.len())].prefix.clone();
                let change = match rng.u32(..3) {
                    0 => Change::Remove(prefix),
                    _ => Change::Set(Rule::new(prefix, rng.u32(..labels))),
                };
                if fixed.get(change.prefix()).is_none() {
                    update(&mut small, policy, &fixed, &change);
                }
            }
        }
    }
    at_every_width!(check);
}

#[test]
fn a_refused_update_changes_nothing() {
    let table = Table::new(
        Width::<u32>::new(2).unwrap(),
        [Rule::new("0*".parse().unwrap(), "a".to_owned())],
    )
    .unwrap();
    let mut small = Incremental::keeping(&table, Holes::Ignore, &table).unwrap();
    let fixed = table.rules()[0].prefix;
    assert_eq!(small.remove(&fixed), Err(Error::FixedPrefix { prefix: "0*".into() }));
    assert!(small.insert(fixed, "b".into()).is_err());
    assert_eq!(small.insert(fixed, "a".into()), Ok(vec![]));
    assert!(matches!(small.insert("0**".parse().unwrap(), "b".into()), Err(Error::Core(_))));
    assert_eq!([small.source(), small.table()], [table.clone(), table]);
}

#[test]
fn thousands_of_nested_routes_need_no_deep_stack() {
    let width = Width::<tcam_models::BigUint>::new(20_000).unwrap();
    let route = |length| Rule::new(Prefix::new(width, 0u32.into(), length).unwrap(), length % 2);
    let mut small =
        Incremental::new(&Table::new(width, (1..20_000).map(route)).unwrap(), Holes::Drop(0));
    small.insert(route(0).prefix, 1).unwrap();
    assert_eq!(small.rule_count(), compress(&small.source(), Holes::Drop(0)).len());
}

#[test]
fn updates_that_return_to_the_same_table_take_no_more_memory() {
    let mut rng = Rng::with_seed(2);
    let [source, extra] = [0, 1].map(|_| random_table::<u32>(&mut rng, 32, 500, 50));
    let mut small = Incremental::new(&source, Holes::Drop(0));
    let mut fresh_label = 100;
    let mut come_and_go = |rounds| {
        for _ in 0..rounds {
            let extra = || extra.rules().iter().filter(|rule| source.get(&rule.prefix).is_none());
            for rule in extra() {
                fresh_label += 1;
                small.insert(rule.prefix, fresh_label).unwrap();
            }
            extra().for_each(|rule| _ = small.remove(&rule.prefix).unwrap());
        }
    };
    come_and_go(10);
    let grown = allocation_counter::measure(|| come_and_go(100)).bytes_current;
    assert!(grown <= 0, "{grown} bytes");
    assert_eq!(small.source(), source);
}

#[test]
fn look_ups_follow_crowded_tables_at_every_address() {
    let mut rng = Rng::with_seed(3);
    for (width, (holes, _)) in (3..=9).zip(POLICIES.into_iter().cycle()) {
        let prefixes = all_prefixes(width);
        let mut small = Incremental::new(&Table::new(prefixes[0].width(), []).unwrap(), holes);
        let pool = Vec::from_iter((0..40).map(|_| prefixes[rng.usize(..prefixes.len())]));
        for _ in 0..300 {
            let prefix = pool[rng.usize(..pool.len())];
            let prefix = prefix.parent().filter(|_| rng.bool()).unwrap_or(prefix);
            if rng.bool() { small.insert(prefix, rng.u32(..4)) } else { small.remove(&prefix) }
                .unwrap();
            let labels = (0..1 << width).map(|address| small.lookup(&address).copied());
            assert!(labels.eq(leaves::evaluate(&small.table())), "{}", small.table());
            assert_eq!(small.lookup(&(1 << width)), None);
        }
    }
}

#[cfg(feature = "ipnet")]
#[test]
fn a_dual_stack_table_stays_the_smallest() {
    let mut rng = Rng::with_seed(4);
    let ipv4 = random_table(&mut rng, 32, 40, 3);
    let pool = IpTable::from_families(ipv4, random_table(&mut rng, 128, 40, 3)).unwrap();
    let mut router = IpIncremental::new(&pool, Holes::Keep);
    let mut device =
        std::collections::BTreeMap::from_iter(router.rules().map(|(net, l)| (net, *l)));
    for _ in 0..200 {
        let (network, _) = pool.iter().nth(rng.usize(..pool.len())).unwrap();
        let label = rng.bool().then(|| rng.u32(..3));
        let changes = match label {
            Some(label) => router.insert(network, label),
            None => router.remove(network),
        };
        for change in changes.unwrap() {
            match change {
                IpChange::Set(network, label) => _ = device.insert(network, label),
                IpChange::Remove(network) => assert!(device.remove(&network).is_some()),
            }
        }
        let source = router.source();
        assert_eq!(IpTable::from_iter(device.clone()), router.table());
        assert_eq!(router.rule_count(), compress_ip(&source, Holes::Keep).len());
        assert_eq!(router.route(network), label.as_ref());
        assert_eq!(router.lookup(network.addr()), source.lookup(network.addr()));
        assert!(router.routes().eq(&source));
    }
}
