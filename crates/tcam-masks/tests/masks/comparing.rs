//! Where lists differ, and a list in other forms.

use tcam_masks::{BigUint, Error, Holes, RangeMap, TernaryTable, Width};
use tcam_models::Rng;

use crate::{evaluate, list, map, random_rules, search};

#[test]
fn the_differences_are_those_of_a_model_that_walks_every_address() {
    let mut rng = Rng::with_seed(1);
    let mut equal = 0;
    for round in 0..3000 {
        let width = round % 8;
        let left = random_rules(&mut rng, width, round as usize % 13, 3);
        // A small change often leaves the meaning as it is.
        let mut right = left.clone();
        match rng.usize(..left.len().max(1) + 2) {
            at if at + 1 < left.len() => right.swap(at, at + 1),
            at => right
                .splice(at.min(left.len()).., random_rules(&mut rng, width, 1, 3))
                .for_each(drop),
        }
        let [left, right] = [left, right].map(|rules| list::<u32, _>(width, &rules));
        let holes = [Holes::Keep, Holes::Drop(0), Holes::Ignore][round as usize % 3];
        let meaning = |list| {
            evaluate(list)
                .into_iter()
                .map(|label| label.filter(|label| holes != Holes::Drop(*label)))
        };
        let differs = |(left, right): &(Option<u8>, Option<u8>)| {
            left != right && (left.is_some() || holes != Holes::Ignore)
        };
        let expected = Vec::from_iter(
            meaning(&left).zip(meaning(&right)).map(|pair| Some(pair).filter(differs)),
        );

        let mut found = vec![None; expected.len()];
        for cell in left.differences(&right, holes).unwrap() {
            let (pattern, left, right) = cell.unwrap();
            for at in (0..1 << width).filter(|at| pattern.matches(at)) {
                assert_eq!(found[at as usize].replace((left.copied(), right.copied())), None);
            }
        }
        assert_eq!(found, expected, "{left}\n{right}\n{holes:?}");
        match left.difference(&right, holes).unwrap() {
            Some(address) => assert!(expected[address as usize].is_some()),
            None => equal += usize::from(expected.iter().all(Option::is_none)),
        }
    }
    assert!(equal > 500);
}

#[test]
fn a_list_keeps_its_meaning_as_ranges_and_without_a_label() {
    let mut rng = Rng::with_seed(2);
    for round in 0..1000 {
        let rules = list::<u32, _>(round % 8, &random_rules(&mut rng, round % 8, 8, 3));
        let labels = evaluate(&rules);
        let ranges = map(&Vec::from_iter(labels.iter().map(Option::as_ref)));
        assert!(ranges.is_empty() || rules.to_ranges(ranges.len() - 1) == Ok(None));
        assert_eq!(rules.to_ranges(ranges.len()), Ok(Some(ranges)));

        let relabel = |label: &u8| label.checked_sub(1);
        let expected = Vec::from_iter(labels.iter().map(|label| relabel(label.as_ref()?)));
        assert_eq!(evaluate(&rules.filter_map_labels(relabel).unwrap()), expected);
    }
}

#[test]
fn one_address_in_two_to_the_300_is_found() {
    let rules = |skipped: usize| {
        let has_zero_at = |at| (format!("{}0{}", "*".repeat(at), "*".repeat(299 - at)), ());
        Vec::from_iter((0..300).filter(|at| *at != skipped).map(has_zero_at))
    };
    let mut reversed = rules(300);
    reversed.reverse();
    let all: TernaryTable<BigUint, ()> = list(300, &rules(300));
    assert_eq!(all.difference(&list(300, &reversed), Holes::Keep), Ok(None));
    let address = Width::<BigUint>::new(300).unwrap().last_address() - (BigUint::from(1u32) << 200);
    assert_eq!(all.difference(&list(300, &rules(99)), Holes::Keep), Ok(Some(address)));
    assert!(all.difference(&list(3, &[]), Holes::Keep).is_err());
}

#[test]
fn rules_on_separate_bits_are_compared_in_any_order() {
    let pair = |at| (format!("{}11{}", "**".repeat(at), "**".repeat(49 - at)), ());
    let rules = Vec::from_iter((0..50).map(pair));
    let mut turned = rules.clone();
    turned.rotate_left(1);
    assert_eq!(list::<u128, _>(100, &rules).difference(&list(100, &turned), Holes::Keep), Ok(None));
}

/// Each host has over a hundred bits to itself, and together they take more steps than the fixed
/// allowance.
#[test]
fn scattered_prefixes_are_never_given_up() {
    let mut rng = Rng::with_seed(1);
    let hosts = (0..20_000).map(|_| tcam_models::inputs::random_u128(&mut rng));
    let hosts = RangeMap::from_addresses(Width::IPV6, hosts).unwrap();
    let ranges = TernaryTable::from(&hosts).to_ranges(usize::MAX).map(|map| map.unwrap().len());
    assert_eq!(ranges, Ok(20_000));
}

/// The rules say that two of 12 pigeons share one of 11 holes, or that one has none. That is always
/// so, but no walk that fixes one bit at a time can show it in few steps.
#[test]
fn a_list_that_is_built_to_be_hard_is_an_error() {
    const HOLES: usize = 11;
    let rule = |bits: Vec<usize>, symbol| {
        (
            String::from_iter(
                (0..HOLES * (HOLES + 1)).map(|at| if bits.contains(&at) { symbol } else { '*' }),
            ),
            (),
        )
    };
    let mut rules = Vec::new();
    for pigeon in 0..=HOLES {
        rules.push(rule((0..HOLES).map(|hole| pigeon * HOLES + hole).collect(), '0'));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..HOLES).map(move |hole| (other, hole)))
        {
            rules.push(rule(vec![pigeon * HOLES + hole, other * HOLES + hole], '1'));
        }
    }
    let width = rules[0].0.len() as u32;
    let hard = list::<BigUint, _>(width, &rules);
    let all = list(width, &[rule(Vec::new(), '*')]);
    assert!(matches!(hard.difference(&all, Holes::Keep), Err(Error::TooEntangled { .. })));
    assert_eq!(search().run(&hard, Holes::Keep), Err(Error::TooWide { bits: 132 }));
}
