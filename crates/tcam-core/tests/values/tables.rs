//! Tables, ranges and colorings against a scan of all rules.

use tcam_core::{AddressRange, Coloring, Count, Error, Prefix, RangeMap, Rule, Table, Width, Word};
use tcam_models::inputs::random_table;
use tcam_models::{Rng, at_every_width, leaves};

#[test]
fn lookups_and_ranges_agree_with_a_scan_at_every_edge() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(1);
        for rules in 0..40 {
            let table = random_table::<A>(&mut rng, width, rules, 3);
            let map = RangeMap::from(&table);
            let one = A::from(1);
            for rule in &table {
                let first = rule.prefix.first();
                let last = rule.prefix.last();
                for address in [first.saturating_minus(&one), last.wrapping_plus(&one), first, last]
                {
                    let expected = leaves::lookup(&table, &address);
                    assert_eq!(table.lookup(&address), expected);
                    assert_eq!(map.lookup(&address), expected);
                }
                assert_eq!(rule.prefix.to_string().parse().as_ref(), Ok(&rule.prefix));
            }
            let rejoined = RangeMap::new(map.width(), map.as_slice().iter().rev().cloned());
            assert_eq!(rejoined, Ok(map), "the ranges are already as long as they can be");
        }
    }
    at_every_width!(check);
}

#[test]
fn differences_are_exactly_the_addresses_that_differ() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..500 {
        let [a, b] = [4, 9].map(|rules| random_table::<u32>(&mut rng, 5, rules, 2));
        let mut patched = leaves::evaluate(&a);
        let left = RangeMap::from(&a);
        let right = RangeMap::from(&b);
        for difference in left.differences(&right).unwrap() {
            assert_ne!(difference.left, difference.right);
            for address in difference.range.first()..=difference.range.last() {
                assert_eq!(patched[address as usize].as_ref(), difference.left);
                patched[address as usize] = difference.right.copied();
            }
        }
        assert_eq!(patched, leaves::evaluate(&b));
    }
}

#[test]
fn a_coloring_has_a_conflict_wherever_the_color_changes() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let table = random_table::<u32>(&mut rng, 4, 12, 3);
        let Ok(coloring) = Coloring::try_from(table.clone()) else {
            assert!(table.rules().iter().all(|rule| rule.prefix.length() > 0));
            continue;
        };
        assert_eq!(leaves::evaluate(coloring.as_table()), leaves::evaluate(&table));
        let mut nodes = vec![Prefix::root(table.width())];
        while let Some(node) = nodes.pop() {
            let changes =
                node.parent().is_none_or(|up| coloring.color(&up) != coloring.color(&node));
            assert_eq!(changes, coloring.conflicts().iter().any(|rule| rule.prefix == node));
            nodes.extend(node.children().into_iter().flatten());
        }
    }
}

#[test]
fn counts_reach_one_past_the_word() {
    let all = Width::IPV6.size();
    let one = Count::from(1);
    assert_eq!(all.to_string(), "340282366920938463463374607431768211456");
    assert_eq!(all.to_string().parse(), Ok(all));
    assert_eq!(all.checked_sub(&one), Some(u128::MAX.into()));
    assert_eq!(all.checked_sub(&Count::ZERO), Some(all));
    assert_eq!((all.checked_add(&one), one.checked_sub(&all)), (None, None));
    assert_eq!(Width::<u64>::new(64).unwrap().size().to_string(), (1u128 << 64).to_string());
}

#[test]
fn bad_values_are_refused() {
    let width = Width::<u32>::new(2).unwrap();
    let rule = |text: &str, label| Rule::new(text.parse().unwrap(), label);
    let range = |first, last| (AddressRange::new(first, last).unwrap(), ());
    assert!(matches!(Prefix::new(width, 1, 1), Err(Error::HostBits { .. })));
    assert!(matches!(Prefix::new(width, 4, 2), Err(Error::AddressTooLarge { .. })));
    assert!(matches!(Prefix::new(width, 0, 3), Err(Error::PrefixTooLong { .. })));
    assert!(matches!("*0".parse::<Prefix<u32>>(), Err(Error::BadPattern { .. })));
    assert!(matches!("*".repeat(33).parse::<Prefix<u32>>(), Err(Error::TooWide { .. })));
    assert!(matches!(AddressRange::new(2u32, 1), Err(Error::ReversedRange { .. })));
    assert!(matches!(Table::new(width, [rule("0", 1)]), Err(Error::WidthMismatch { .. })));
    for [a, b] in [["0*", "1"], ["1*", "0"]] {
        let mixed = Table::new(width, [rule(a, 1), rule(b, 1)]);
        assert_eq!(mixed, Err(Error::WidthMismatch { expected: 2, found: 1 }));
    }
    let twice = |label| Table::new(width, [rule("0*", 1), rule("0*", label)]).map(|t| t.len());
    assert_eq!(twice(1), Ok(1));
    assert_eq!(twice(2), Err(Error::ConflictingRules { prefix: "0*".into() }));
    assert!(matches!(RangeMap::new(width, [range(0, 1), range(1, 2)]), Err(Error::Overlap { .. })));
    assert!(matches!(RangeMap::new(width, [range(0, 4)]), Err(Error::AddressTooLarge { .. })));
}

#[cfg(feature = "ipnet")]
#[test]
fn networks_convert_without_their_host_bits() {
    let prefix = Prefix::from("10.1.2.3/24".parse::<ipnet::Ipv4Net>().unwrap());
    assert_eq!(ipnet::Ipv4Net::try_from(prefix).unwrap().to_string(), "10.1.2.0/24");
    assert!(ipnet::Ipv6Net::try_from("01*".parse::<Prefix<u128>>().unwrap()).is_err());
}

/// Past a few hundred rules, tables are sorted by radix and searched through an index.
#[test]
fn large_tables_agree_with_a_scan() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(4);
        let one = A::from(1);
        let width = Width::<A>::new(width).unwrap();
        // Each address is near an earlier one, so there are crowds within crowds.
        let mut addresses = vec![A::ZERO, width.last_address()];
        let mut prefixes = std::collections::BTreeSet::new();
        for _ in 0..700 {
            let near = addresses[rng.usize(..addresses.len())].clone();
            let noise = A::from(rng.u32(..16)).up(rng.u32(..=width.bits()));
            let address = near.xor(&noise).and(&width.last_address());
            let level = rng.u32(..=width.bits()).min(rng.u32(..=width.bits()));
            prefixes.insert(Prefix::containing(width, &address, width.bits() - level).unwrap());
            addresses.push(address);
        }
        // Without the short prefixes there are holes.
        for shortest in [0, width.bits() / 2] {
            let kept = prefixes.iter().filter(|prefix| prefix.length() >= shortest).cloned();
            let sorted = Vec::from_iter(kept.zip(0..).map(|(at, label)| Rule::new(at, label)));
            let mut shuffled = [&sorted[..], &sorted[..sorted.len() / 9]].concat();
            rng.shuffle(&mut shuffled);
            let table = Table::new(width, shuffled).unwrap();
            assert_eq!(table.rules(), sorted);

            let map = RangeMap::from(&table);
            for Rule { prefix, .. } in sorted.iter().step_by(3) {
                let first = prefix.first();
                let last = prefix.last();
                for address in [first.saturating_minus(&one), last.wrapping_plus(&one), first, last]
                {
                    let expected = leaves::lookup(&table, &address);
                    assert_eq!(
                        (table.lookup(&address), map.lookup(&address)),
                        (expected, expected)
                    );
                }
            }
            assert_eq!(
                (table.clone(), map.clone()),
                (table, map),
                "an index is no part of a value"
            );
        }
    }
    at_every_width!(check);
}
