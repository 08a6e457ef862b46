//! Updates with a low peak.

use tcam_core::{Table, Word};
use tcam_models::inputs::{all_tables, random_table};
use tcam_models::{Rng, at_every_width, changes, in_parallel};

/// Checks all that is promised of a plan of any size, and returns its peak.
#[track_caller]
fn peak<A: Word>(old: &Table<A, u32>, new: &Table<A, u32>) -> usize {
    let plan = old.plan_update(new).unwrap();
    assert_eq!(changes::apply_safely(old, plan.changes()).as_ref(), Some(new), "{old}\n{new}");
    assert_eq!(plan.changes().len(), changes::distance(old, new));
    assert_eq!(plan.peak(), changes::peak(old, plan.changes()));
    let plain = changes::peak(old, &old.changes_to(new).unwrap());
    assert!([old.len().max(new.len()), plan.lower_bound(), plan.peak(), plain].is_sorted());
    assert!(plan.is_optimal() || plan.changes().len() > 20);
    plan.peak()
}

#[test]
fn the_peak_of_a_few_changes_equals_brute_force() {
    let mut rng = Rng::with_seed(1);
    let small = all_tables(1, 3);
    let mut pairs = Vec::from_iter(
        small.iter().flat_map(|old| small.iter().map(|new| [old.clone(), new.clone()])),
    );
    pairs.extend(
        (0..1500).map(|round| [(); 2].map(|()| random_table(&mut rng, 2 + round % 3, 6, 4))),
    );
    in_parallel(&pairs, |[old, new]| {
        let lowest = changes::lowest_peak(old, &old.changes_to(new).unwrap());
        assert_eq!(peak(old, new), lowest, "{old}\n{new}");
    });
}

#[test]
fn many_changes_are_safe_at_every_width() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(2);
        for rules in [12, 25] {
            let [old, new] = [(); 2].map(|()| random_table::<A>(&mut rng, width, rules, 5));
            peak(&old, &new);
        }
    }
    at_every_width!(check);
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let [old, new] = [(); 2].map(|()| random_table::<u32>(&mut rng, 6, 40, 9));
        peak(&old, &new);
    }
}

#[cfg(feature = "ipnet")]
#[test]
fn both_families_share_the_room() {
    let table = |network: &str| {
        tcam_core::IpTable::from_iter([(network.parse::<tcam_core::ipnet::IpNet>().unwrap(), 'a')])
    };
    let plan = table("2001:db8::/32").plan_update(&table("192.0.2.0/24"));
    assert_eq!((plan.peak(), plan.changes().len()), (1, 2));
}
