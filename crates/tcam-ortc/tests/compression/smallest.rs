//! ORTC against a dynamic programme over the leaves, and against prefix-trie.

use ipnet::Ipv4Net;
use prefix_trie::PrefixMap;
use tcam_models::inputs::*;
use tcam_models::leaves::Policy;
use tcam_models::{Rng, at_every_width, leaves};
use tcam_ortc::{
    AddressRange, Constraints, Holes, RangeMap, Table, Width, Word, compress, compress_ranges,
};

const DROP: u32 = 2;
const POLICIES: [(Holes<u32>, Policy<u32>); 3] = [
    (Holes::Keep, Policy::Keep),
    (Holes::Drop(DROP), Policy::Drop(DROP)),
    (Holes::Ignore, Policy::Ignore),
];

/// Under each policy, the table is allowed at every address and no allowed table is smaller.
#[track_caller]
fn check(wanted: &[Option<u32>]) {
    let width = wanted.len().ilog2();
    let cells =
        (0..).zip(wanted).filter_map(|(at, l)| Some((AddressRange::new(at, at).ok()?, (*l)?)));
    let map = RangeMap::new(Width::new(width).unwrap(), cells).unwrap();
    let labels: Vec<_> = (0..=wanted.iter().flatten().copied().fold(DROP, u32::max)).collect();
    for (holes, policy) in POLICIES {
        let allowed = |at: usize, got| policy.allows(wanted[at], got);
        let table = compress_ranges(&map, holes);
        let got = leaves::evaluate(&table);
        assert!((0..).zip(got).all(|(at, got)| allowed(at, got)), "{wanted:?} {holes:?}");
        assert_eq!(
            table.len(),
            leaves::fewest_rules(width, &labels, allowed),
            "{wanted:?} {holes:?}"
        );
    }
}

#[test]
fn every_ordered_partition_up_to_width_four() {
    for partition in (0..=4).flat_map(|width| ordered_partitions(width, 16)) {
        let leaves = leaves::of_partition(&partition);
        check(&leaves.iter().map(|target| Some(target.index() as u32)).collect::<Vec<_>>());
    }
}

#[test]
fn every_map_of_eight_addresses_to_three_labels_and_holes() {
    for code in 0..1u32 << 16 {
        check(&(0..8).map(|at| (code >> (2 * at) & 3).checked_sub(1)).collect::<Vec<_>>());
    }
}

#[test]
fn random_colorings() {
    let mut rng = Rng::with_seed(9);
    for round in 0..600 {
        let labels = round % 24 + 1;
        check(&leaves::evaluate(&random_table(&mut rng, 7, 40, labels)));
        check(&(0..128).map(|_| Some(rng.u32(..labels))).collect::<Vec<_>>());
    }
}

/// With many labels, large sets of candidates meet. With many holes, there are many roots.
#[test]
fn many_labels_and_many_holes() {
    let mut rng = Rng::with_seed(8);
    for labels in [40, 200, 500] {
        check(&Vec::from_iter((0..128).map(|_| Some(rng.u32(..labels)))));
    }
    check(&Vec::from_iter((0..2048).map(|_| rng.u32(..4).checked_sub(1))));
}

#[test]
fn the_function_is_kept_and_a_second_pass_changes_nothing_at_every_width() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(10);
        for rules in 0..60 {
            let table = random_table::<A>(&mut rng, width, rules, 4);
            let kept = compress(&table, Holes::Keep);
            assert_eq!(RangeMap::from(&kept), RangeMap::from(&table));
            assert_eq!(compress(&kept, Holes::Keep), kept);
            for (holes, _) in POLICIES {
                assert_eq!(compress(&table, holes), compress_ranges(&(&table).into(), holes));
            }
            for (holes, same) in
                [(Holes::Drop(1), Holes::Drop("1".into())), (Holes::Ignore, Holes::Ignore)]
            {
                let named = compress(&table.clone().map_labels(|label| label.to_string()), same);
                assert_eq!(named, compress(&table, holes).map_labels(|label| label.to_string()));
            }

            let dropped = compress(&table, Holes::Drop(9));
            let real = RangeMap::from(&dropped).filter_map_labels(|&l| (l != 9).then_some(l));
            assert_eq!(real, RangeMap::from(&table));
            assert_eq!(compress(&dropped, Holes::Drop(9)), dropped);

            let loose = compress(&table, Holes::Ignore);
            let before = RangeMap::from(&table);
            let after = RangeMap::from(&loose);
            assert!(before.differences(&after).unwrap().all(|change| change.left.is_none()));
            assert!([loose.len(), dropped.len(), kept.len(), table.len()].is_sorted());
        }
    }
    at_every_width!(check);
}

#[test]
fn prefix_trie_needs_as_many_rules() {
    let mut rng = Rng::with_seed(11);
    for round in 0..300 {
        let table: Table<u32, u32> = random_table(&mut rng, 32, 3 * round, round as u32 % 9 + 1);
        let rules = table.rules().iter().map(|rule| (rule.prefix.try_into().unwrap(), rule.label));
        let mut peer: PrefixMap<Ipv4Net, u32> = rules.collect();
        peer.aggregate();
        assert_eq!(compress(&table, Holes::Keep).len(), peer.len());
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_give_the_same_table() {
    let mut rng = Rng::with_seed(12);
    let cells = (0..100_000u32).map(|at| (AddressRange::new(at, at).unwrap(), rng.u32(..9)));
    let map = RangeMap::new(Width::IPV4, cells.filter(|(_, label)| *label > 0)).unwrap();
    for holes in [Holes::Keep, Holes::Drop(0), Holes::Ignore] {
        assert_eq!(tcam_ortc::par_compress_ranges(&map, holes), compress_ranges(&map, holes));
    }
}

#[test]
fn with_constraints_the_table_is_the_smallest_that_meets_them() {
    let mut rng = Rng::with_seed(13);
    let mut possible = 0;
    for round in 0..12_000 {
        let width = round % 6;
        let mut random = |most| {
            let rules = rng.usize(..most);
            random_table::<u32>(&mut rng, width, rules, 3)
        };
        let table = random(14);
        let fixed = random(4);
        let excluded = random(3).map_labels(|_| ());
        let wanted = leaves::evaluate(&table);
        let is_excluded = leaves::evaluate(&excluded);
        let excluded = RangeMap::from(&excluded);
        for (holes, policy) in POLICIES {
            let allowed = |at: usize, got| match (is_excluded[at], policy) {
                (Some(()), Policy::Ignore) => Option::is_none(&got),
                (Some(()), _) => policy.allows(None, got),
                (None, _) => policy.allows(wanted[at], got),
            };
            let at_node = |node| {
                fixed
                    .rules()
                    .iter()
                    .find(|rule| rule.prefix == node)
                    .map(|rule| rule.label as usize)
            };
            let found = Constraints::new()
                .exclude(&excluded)
                .keep(&fixed)
                .compress(&(&table).into(), holes);
            assert_eq!(
                found.as_ref().ok().map(Table::len),
                leaves::fewest_rules_around(width, &[0, 1, 2], allowed, at_node)
            );
            if let Ok(found) = found {
                assert!((0..).zip(leaves::evaluate(&found)).all(|(at, got)| allowed(at, got)));
                assert!(fixed.rules().iter().all(|rule| found.rules().contains(rule)));
                possible += usize::from(!fixed.is_empty() && !excluded.is_empty());
            }
        }
    }
    assert!(possible > 3000, "{possible}");
}

#[test]
fn constraints_add_up() {
    let width = Width::<u32>::new(3).unwrap();
    let set = |range| RangeMap::from_ranges(width, [(range, ())]).unwrap();
    let rule = |pattern: &str, label| {
        Table::new(width, [tcam_ortc::Rule::new(pattern.parse().unwrap(), label)]).unwrap()
    };
    let map = RangeMap::from_ranges(width, [(0..=7, 'a')]).unwrap();
    let low = set(0..=1);
    let high = set(1..=2);
    let first = rule("10*", 'a');
    let second = rule("11*", 'a');
    let rival = rule("11*", 'b');

    let all = Constraints::new().exclude(&low).keep(&first).exclude(&high).keep(&second);
    let table = all.compress(&map, Holes::Keep).unwrap();
    assert_eq!(table.to_string(), "011 → a\n10* → a\n11* → a\n");
    assert!(matches!(all.keep(&rival).compress(&map, Holes::Keep), Err(tcam_ortc::Error::Core(_))));
}
