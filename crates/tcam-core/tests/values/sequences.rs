//! Partitions, sequences and their conversions to and from tables.

use tcam_core::{Count, Error, Partition, Receiver, Sequence, Shape, Target, Transaction};
use tcam_core::{TransactionGraph, Width, Word};
use tcam_models::inputs::{partition, random_partition, random_table};
use tcam_models::{Rng, at_every_width};

#[test]
fn a_table_and_its_sequence_allocate_the_same_amounts() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(4);
        for rules in 0..120 {
            let table = random_table::<A>(&mut rng, width, rules, 4);
            let table = table.map_labels(|label| Target::new(label as usize));
            let sequence = table.to_sequence();
            let again = sequence.to_table(table.width()).unwrap();
            assert!(again.len() <= sequence.len() && sequence.len() <= table.len());
            assert_eq!(again.to_partition(4), table.to_partition(4));
            if let Ok(partition) = table.to_partition(4) {
                assert_eq!(sequence.validate(&partition), Ok(()));
            }
        }
    }
    at_every_width!(check);
}

#[test]
fn one_part_may_hold_the_whole_word() {
    let whole = Partition::from_counts([Count::ZERO, Width::IPV4.size()]).unwrap();
    assert_eq!(whole.shape(), Shape::Whole(Target::new(1)));
    assert_eq!((whole.to_string().as_str(), whole.positive_parts()), ("[0,4294967296]", 1));
    assert_eq!(Partition::new([1 << 31, 1u32 << 31]).unwrap().width(), Width::IPV4);
}

#[test]
fn bad_partitions_are_refused() {
    assert_eq!(Partition::<u32>::new([]), Err(Error::SumNotPowerOfTwo { sum: "0".into() }));
    assert_eq!(Partition::new([1u32, 2]), Err(Error::SumNotPowerOfTwo { sum: "3".into() }));
    assert_eq!(Partition::new([u32::MAX, 5]), Err(Error::SumTooLarge { limit: 32 }));
}

#[test]
fn bad_sequences_are_refused() {
    let [a, b, c] = [0, 1, 2].map(Target::new);
    let halves = partition(&[2, 2]);
    let validate = |transaction| Sequence::from(vec![transaction]).validate(&halves);
    assert!(matches!(validate(Transaction::new(a, 2, b)), Err(Error::Overdraft { .. })));
    assert!(matches!(validate(Transaction::new(a, u32::MAX, b)), Err(Error::Overdraft { .. })));
    assert!(matches!(validate(Transaction::new(a, 1, c)), Err(Error::UnknownTarget { .. })));
    assert!(matches!(validate(Transaction::new(a, 1, b)), Err(Error::NotZeroed { .. })));
    let apart: Sequence =
        [a, b].map(|t| Transaction::new(t, 1, Receiver::Unallocated)).to_vec().into();
    assert_eq!(TransactionGraph::new(&apart, &halves), Err(Error::ManyRoots { count: 2 }));
    assert!(matches!(apart.to_table(Width::<u32>::new(1).unwrap()), Err(Error::Overdraft { .. })));
}

/// These texts are what users store, so they must stay readable.
#[cfg(feature = "serde")]
#[test]
fn stored_forms_are_stable_and_checked() {
    use serde_json::{from_str, to_string};
    type Table = tcam_core::Table<u64, Target>;

    let text = r#"{"width":2,"rules":[{"prefix":"**","label":1},{"prefix":"00","label":0}]}"#;
    let table: Table = from_str(text).unwrap();
    assert_eq!(to_string(&table).unwrap(), text);
    assert!(from_str::<Table>(&text.replace("00", "0")).is_err());

    let partition = table.to_partition(2).unwrap();
    assert_eq!(to_string(&partition).unwrap(), r#"["1","3"]"#);
    assert_eq!(from_str::<Partition<u64>>(r#"["1","3"]"#).unwrap(), partition);
    assert!(from_str::<Partition<u64>>(r#"["1","2"]"#).is_err());

    let text = r#"[{"level":0,"sender":0,"receiver":{"target":1}},{"level":2,"sender":1,"receiver":"unallocated"}]"#;
    assert_eq!(to_string(&table.to_sequence()).unwrap(), text);
    assert_eq!(from_str::<Sequence>(text).unwrap(), table.to_sequence());
}

#[test]
fn a_partition_converts_to_any_word_that_fits() {
    fn check<A: Word>(width: u32) {
        for k in [1, 5] {
            let partition = random_partition::<A>(&mut Rng::with_seed(5), width, k);
            let wide = partition.convert::<tcam_models::BigUint>().unwrap();
            assert_eq!(
                (wide.to_string(), wide.convert::<u32>().is_ok()),
                (partition.to_string(), width <= 32)
            );
            assert_eq!(wide.convert(), Ok(partition));
        }
    }
    at_every_width!(check);
}
