//! What the crates share: random numbers and sorting.

use tcam_core::Partition;
use tcam_core::internal::{Rng, SharedSort};

/// Every seeded result depends on these numbers.
#[test]
fn the_stream_is_fixed() {
    let mut rng = Rng::with_seed(1);
    let mut items = [0, 1, 2, 3, 4];
    rng.shuffle(&mut items);
    let words = (rng.u64(..), rng.usize(10..1000), rng.u32(..=99), rng.u8(3..9));
    let others = (rng.bool(), rng.f64(), rng.choice("abc".bytes()), rng.any_bit(0b1011_0100u32));
    assert_eq!(
        format!("{items:?} {words:?} {others:?}"),
        "[3, 2, 1, 4, 0] (178562325307434697, 783, 88, 5) (false, 0.1658874197124696, Some(97), 32)"
    );
}

#[test]
fn a_shared_sort_is_stable() {
    let mut rng = Rng::with_seed(1);
    for count in 0..60 {
        let mut items = Vec::from_iter((0..count).map(|at| (rng.u8(..9), at)));
        let mut expected = items.clone();
        expected.sort();
        items.shared_sort_by_key(|item| item.0);
        assert_eq!(items, expected);
    }
}

#[test]
fn a_partition_reads_back() {
    for text in ["[13,13,6]", "[0,4294967296]", "[1]"] {
        assert_eq!(text.parse::<Partition<u32>>().unwrap().to_string(), text);
    }
    assert_eq!("[ 1, 3 ]".parse(), Partition::new([1u32, 3]));
    for text in ["13,13,6", "[]", "[13,13,5]", "[1,,1]", "[-1,3]"] {
        assert!(text.parse::<Partition<u32>>().is_err(), "{text}");
    }
}
