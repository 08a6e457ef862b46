//! Patterns, look-ups and counts against a model that walks every address.

use tcam_masks::*;
use tcam_models::inputs::random_table;
use tcam_models::{Rng, at_every_width, ternary};

fn table<A: Word>(width: u32, patterns: &[String]) -> TernaryTable<A, Target> {
    let rules = patterns.iter().zip(0..);
    let rules = rules.map(|(text, at)| TernaryRule::new(text.parse().unwrap(), Target::new(at)));
    TernaryTable::new(Width::new(width).unwrap(), rules).unwrap()
}

/// Patterns in which about one symbol in `rarity` is fixed.
fn random_patterns(rng: &mut Rng, width: u32, count: usize, rarity: u8) -> Vec<String> {
    let mut symbol = || if rng.u8(..rarity) > 0 { '*' } else { char::from(b'0' + rng.u8(..2)) };
    (0..count).map(|_| (0..width).map(|_| symbol()).collect()).collect()
}

#[track_caller]
fn check(width: u32, patterns: &[String]) {
    let table = table::<u32>(width, patterns);
    let expected = ternary::counts(width, patterns).into_iter().map(Count::from);
    assert_eq!(table.counts(), Ok(expected.collect()), "{table}");

    let high = Vec::from_iter(table.entries());
    let low = Vec::from_iter(table.low_bit_entries());
    for address in 0..1u32 << width.min(6) {
        let first = patterns.iter().position(|text| ternary::matches(text, address));
        let first = first.map(Target::new);
        let tcam = |entries: &[TcamEntry<u32, &Target>], address| {
            let matching = entries.iter().filter(|entry| entry.matches(&address));
            matching.max_by_key(|entry| entry.priority).map(|entry| *entry.label)
        };
        assert_eq!(table.lookup(&address).copied(), first);
        assert_eq!(tcam(&high, address), first);
        assert_eq!(tcam(&low, address.reverse_bits().checked_shr(32 - width).unwrap_or(0)), first);
    }
    assert_eq!(table.lookup(&(1 << width)), None);
}

#[test]
fn every_short_list_is_counted_right() {
    for width in 0..=2 {
        let all = ternary::all_patterns(width);
        for list in ternary::all_lists(&all, 4) {
            check(width, &list);
        }
    }
}

#[test]
fn random_lists_are_counted_right() {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let width = 3 + round % 8;
        check(width, &random_patterns(&mut rng, width, round as usize % 30, 2 + round as u8 % 3));
    }
}

#[test]
fn a_prefix_table_keeps_its_partition_at_every_width() {
    fn check<A: Word>(width: u32) {
        let rules = random_table::<A>(&mut Rng::with_seed(2), width, 60, 5);
        let prefixes = rules.map_labels(|label| Target::new(label as usize));
        let expected = prefixes.to_partition(5).map_err(Error::Core);
        assert_eq!(TernaryTable::from(&prefixes).to_partition(5), expected);

        let everything = table::<A>(width, &["*".repeat(width as usize)]);
        assert_eq!(everything.counts(), Ok(vec![prefixes.width().size()]));
    }
    at_every_width!(check);
}

#[test]
fn independent_rules_are_counted_in_a_space_too_large_to_walk() {
    // Rule i fixes bits i and i + 64, so it wins a quarter of what the earlier ones leave.
    let pattern = |rule| (0..128).map(|bit| if bit % 64 == rule { '1' } else { '*' }).collect();
    let counts = table::<u128>(128, &Vec::from_iter((0..64).map(pattern))).counts().unwrap();
    assert!(
        counts.into_iter().eq((0..64).map(|rule| Count::from(3u128.pow(rule) << (126 - 2 * rule))))
    );
}

#[test]
fn a_hostile_list_is_given_up() {
    let patterns = random_patterns(&mut Rng::with_seed(3), 128, 2000, 12);
    assert_eq!(table::<u128>(128, &patterns).counts(), Err(Error::TooEntangled { rules: 2000 }));
}

#[test]
fn what_is_no_pattern_or_no_partition_is_refused() {
    let width = Width::<u32>::new(3).unwrap();
    assert!(matches!("0x*".parse::<Pattern<u32>>(), Err(Error::BadPattern { .. })));
    assert!("*".repeat(33).parse::<Pattern<u32>>().is_err());
    assert!(matches!(Pattern::new(width, 0b011, 0b001), Err(Error::OutsideMask { .. })));
    assert!(Pattern::new(width, 0, 0b1000).is_err());
    assert!(TernaryTable::new(width, [TernaryRule::new("**".parse().unwrap(), ())]).is_err());

    let half = table::<u32>(3, &["*1*".into(), "11*".into()]);
    assert_eq!(half.to_partition(2), Err(tcam_core::Error::Unmatched.into()));
    assert!(matches!(
        half.to_partition(1),
        Err(Error::Core(tcam_core::Error::UnknownTarget { .. }))
    ));
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_list_loads_with_any_word_and_is_checked() {
    let patterns = ["*1*".into(), "***".into()];
    let stored = serde_json::to_string(&table::<u32>(3, &patterns)).unwrap();
    assert_eq!(
        stored,
        r#"{"width":3,"rules":[{"pattern":"*1*","label":0},{"pattern":"***","label":1}]}"#
    );
    let load = serde_json::from_str::<TernaryTable<u128, Target>>;
    assert_eq!(load(&stored).unwrap(), table(3, &patterns));
    let wider = stored.replace(":3", ":4");
    assert!(load(&wider).is_err());
}
