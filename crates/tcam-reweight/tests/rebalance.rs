//! New weights in a device that is full.
#![cfg(feature = "weights")]

use std::collections::BTreeMap;

use tcam_models::{Rng, leaves};
use tcam_reweight::tcam_core::Rule;
use tcam_reweight::{
    Change, Compromise, Error, Metric, Rebalanced, Search, Table, Target, Weights, Width,
};

fn search() -> Search {
    Search::new().effort(Search::DEFAULT_EFFORT / 100)
}

/// Makes the changes one at a time in a device that counts its rules, and looks up every address
/// after each.
#[track_caller]
fn load(loaded: &Table<u32, Target>, next: &Rebalanced<u32>, capacity: usize) {
    let mut device = BTreeMap::from_iter(loaded.iter().map(|rule| (rule.prefix, rule.label)));
    let [before, after] = [loaded, next.table()].map(leaves::evaluate);
    let mut table = loaded.clone();
    for change in next.plan().changes() {
        let earlier = match change {
            Change::Set(rule) => device.insert(rule.prefix, rule.label),
            Change::Remove(prefix) => device.remove(prefix),
        };
        assert_eq!(change.adds_to(loaded), earlier.is_none());
        assert!(device.len() <= capacity);
        table = Table::new(
            loaded.width(),
            device.iter().map(|(prefix, label)| Rule::new(*prefix, *label)),
        )
        .unwrap();
        let now = leaves::evaluate(&table);
        assert!((0..now.len()).all(|at| now[at] == before[at] || now[at] == after[at]));
    }
    assert_eq!(&table, next.table());
    let moved = before.iter().zip(&after).filter(|(before, after)| before != after).count();
    assert_eq!(next.moved().to_u64(), Some(moved as u64));
}

#[test]
fn no_update_of_fifty_services_overflows_a_full_device() {
    let width = Width::<u32>::new(12).unwrap();
    let mut rng = Rng::with_seed(1);
    let mut compromises = Vec::new();
    for service in 0..50 {
        let mut weights = Vec::from_iter((0..rng.usize(3..=8)).map(|_| rng.u32(100..=1000)));
        let metric = [Metric::Max, Metric::Total, Metric::Overload][service % 3];
        let first = Weights::new(&weights).unwrap().closest(width, metric, 2 * weights.len());
        let mut loaded = first.unwrap().table();
        let capacity = loaded.len();
        for step in 0..3 {
            let changed = rng.usize(..weights.len());
            match step {
                2 if service % 5 == 0 => _ = weights.pop(),
                2 if service % 5 == 1 => weights.push(500),
                _ => weights[changed] = weights[changed] * rng.u32(50..=150) / 100,
            }
            let weights = Weights::new(&weights).unwrap();
            let spare = service % 2 * 2;
            let next =
                search().spare_rules(spare).rebalance(&loaded, &weights, metric, capacity).unwrap();
            load(&loaded, &next, capacity);

            let shares = next.approximation();
            assert_eq!(
                next.table().to_partition(weights.shares().len()).as_ref(),
                Ok(shares.partition())
            );
            let error_of = |rules| weights.closest(width, metric, rules).unwrap().error(metric);
            let is_further = shares.error(metric) > error_of(capacity - spare);
            assert_eq!(next.compromise() == Compromise::LessAccuracy, is_further);
            assert!(shares.error(metric) <= error_of(capacity - spare - 1));
            compromises.push(next.compromise());
            loaded = next.into_table();
        }
    }
    for kind in [Compromise::None, Compromise::MoreMoves, Compromise::LessAccuracy] {
        assert!(compromises.contains(&kind), "{kind:?}");
    }
}

#[test]
fn any_small_table_gets_an_update_or_an_error() {
    let width = Width::<u32>::new(2).unwrap();
    let prefixes = ["**", "0*", "1*", "00", "01", "10", "11"];
    let weights = Weights::new([1, 3]).unwrap();
    // Each prefix has no rule, or one for a target that stays or for one that has left.
    for code in 0..3usize.pow(7) {
        let rule = |(at, prefix): (u32, &str)| {
            let digit = code / 3usize.pow(at) % 3;
            (digit > 0).then(|| Rule::new(prefix.parse().unwrap(), Target::new(digit)))
        };
        let loaded = Table::new(width, (0..).zip(prefixes).filter_map(rule)).unwrap();
        let capacity = loaded.len();
        match search().effort(0).rebalance(&loaded, &weights, Metric::Max, capacity) {
            Ok(next) => load(&loaded, &next, capacity),
            Err(error) => {
                assert!(code % 3 == 0 && error == Error::NoRoom { loaded: capacity, capacity })
            }
        }
        assert!(
            search().rebalance(&loaded, &weights, Metric::Max, capacity.saturating_sub(1)).is_err()
        );
    }
}

#[test]
fn a_drained_target_gets_no_address() {
    let width = Width::<u32>::new(8).unwrap();
    let drain = |old: &[u32], new: &[u32], metric, rules, capacity| {
        let loaded = Weights::new(old).unwrap().closest(width, metric, rules).unwrap().table();
        let next = search().rebalance(&loaded, &Weights::new(new).unwrap(), metric, capacity);
        let next = next.unwrap();
        load(&loaded, &next, capacity);
        (next.approximation().partition().to_string(), next.is_optimal())
    };
    assert_eq!(drain(&[1, 1], &[1, 0], Metric::Overload, 2, 16), ("[256,0]".into(), true));
    assert_eq!(drain(&[1, 1, 3], &[1, 0, 3], Metric::Overload, 3, 16), ("[64,0,192]".into(), true));
    let (parts, _) = drain(&[17, 8, 8, 10, 16], &[17, 0, 8, 10, 16], Metric::Max, 5, 5);
    assert_eq!(parts.split(',').nth(1), Some("0"));
}
