//! Bit Matcher and Niagara against searches that know neither.

use std::collections::{BTreeSet, HashMap};

use tcam_bitmatcher::{Partition, Sequence, Word, niagara, rule_count, sequence, table};
use tcam_models::inputs::*;
use tcam_models::{Rng, at_every_width, leaves, printed, search};

/// Both algorithms zero the partition, and give tables of the counted size that realize it.
#[track_caller]
fn checked_count<A: Word>(partition: &Partition<A>) -> usize {
    let count = rule_count(partition);
    for sequence in [sequence(partition), niagara(partition)] {
        assert_eq!(sequence.validate(partition), Ok(()), "{partition}");
        let table = sequence.to_table(partition.width()).unwrap();
        assert_eq!((sequence.len(), table.len()), (count, count), "{partition}");
        assert_eq!(table.to_partition(partition.parts().len()).as_ref(), Ok(partition));
    }
    count
}

#[test]
fn no_sequence_is_shorter() {
    for (width, most) in [(0, 1), (1, 2), (4, 16), (5, 5), (6, 3)] {
        let lengths = search::Lengths::new(width, most + usize::from(width < 6));
        for partition in partitions(width, most) {
            assert_eq!(checked_count(&partition), lengths.of(&partition), "{partition}");
        }
    }
}

#[test]
fn no_table_is_smaller() {
    let mut fewest = HashMap::new();
    for leaves in leaves::colorings(3, 8) {
        let mut parts = vec![0; 8];
        leaves.iter().for_each(|color| parts[color.index()] += 1);
        parts.sort();
        let least = fewest.entry(parts).or_insert(usize::MAX);
        *least = leaves::fewest_rules_for(&leaves).min(*least);
    }
    assert_eq!(fewest.len(), 22);
    for (parts, least) in fewest {
        let table = table(&partition(&parts));
        assert_eq!(table.len(), least, "{parts:?}");
        let mut served = vec![0; 8];
        leaves::evaluate(&table).iter().for_each(|target| served[target.unwrap().index()] += 1);
        assert_eq!(served, parts);
    }
}

#[test]
fn each_level_has_the_senders_and_receivers_of_the_printed_algorithm() {
    let roles = |sequence: Sequence| -> (BTreeSet<_>, BTreeSet<_>) {
        sequence.into_iter().map(|t| ((t.level, t.sender), (t.level, t.receiver))).unzip()
    };
    let mut rng = Rng::with_seed(5);
    for k in (2..200).chain([1000]) {
        for partition in [random_partition(&mut rng, 30, k), repetitive_partition(&mut rng, 30, k)]
        {
            assert_eq!(
                roles(sequence(&partition)),
                roles(printed::bit_matcher(&parts(&partition), 30))
            );
        }
    }
}

#[test]
fn both_algorithms_agree_at_every_width() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(6);
        for k in (1..20).chain([64, 65, 300]) {
            let even = random_partition::<A>(&mut rng, width, k);
            assert!(checked_count(&even) >= even.positive_parts());
            checked_count(&uneven_partition::<A>(&mut rng, width, k));
        }
    }
    at_every_width!(check);
}
