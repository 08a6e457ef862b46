//! The enumeration against brute force, and the constructions at their edges.

use std::collections::BTreeSet;

use tcam_forcing::tcam_core::{self, BigUint, Count, Rule, Table, TransactionGraph};
use tcam_forcing::*;
use tcam_models::inputs::{ordered_partitions, partition, partitions};
use tcam_models::search;

#[test]
fn the_enumeration_finds_each_shortest_sequence_once() {
    let small = (0..=3).flat_map(|width| ordered_partitions(width, 4));
    for partition in
        small.chain(partitions(4, 4)).chain(partitions(6, 3)).chain([partition(&[3, 0, 5])])
    {
        let found: Vec<_> = shortest_sequences(&partition).collect();
        assert!(found.iter().all(|sequence| sequence.validate(&partition).is_ok()));
        let distinct: BTreeSet<_> = found.iter().cloned().collect();
        assert_eq!(distinct.len(), found.len(), "{partition}");
        assert_eq!(distinct, search::shortest_sequences(&partition), "{partition}");
    }
}

#[test]
fn the_enumeration_is_lazy() {
    // These parts have more than 40! shortest sequences.
    let ones = partition(&[1; 64]);
    assert_eq!(shortest_sequences(&ones).take(100).filter(|s| s.len() == 64).count(), 100);
}

#[test]
fn the_clique_for_32_targets_is_routine() {
    let forced = fragmentation_witness::<BigUint>(32).unwrap();
    let partition = forced.partition();
    let sequence = tcam_bitmatcher::sequence(partition);
    assert_eq!((partition.width().bits(), sequence.len()), (1493, 496 + 32));
    assert!(sequence.transactions().starts_with(forced.transactions()));
    assert!(TransactionGraph::new(&sequence, partition).unwrap().is_clique());
}

#[test]
fn constructions_reach_the_edge_of_the_word() {
    let [a, b] = [0, 1].map(Target::new);
    let forced = force_transaction(&partition(&[(1 << 29) - 1, 1]), a, b).unwrap();
    assert_eq!(forced.partition().to_string(), "[4294967289,7]");
    let whole = Partition::from_counts([Count::ZERO, Width::IPV4.size()]).unwrap();
    assert_eq!(embed(&whole, 0).unwrap().to_string(), "[0,4294967295,1]");
    assert_eq!(
        order_gap(3, Width::IPV4).unwrap().good.to_string(),
        "[715827883,1431655765,2147483648]"
    );
    assert_eq!(order_gap(4, Width::<u32>::new(2).unwrap()).unwrap().bad.to_string(), "[1,1,1,1]");
    assert_eq!(fragmentation_witness::<u32>(1).unwrap().partition().to_string(), "[1]");
}

#[test]
fn impossible_requests_are_errors() {
    let [a, b, c] = [0, 1, 2].map(Target::new);
    let base = partition(&[1, 1]);
    assert_eq!(force_transaction(&base, a, a), Err(Error::SameTarget { target: a }));
    assert_eq!(force_transaction(&base, a, c), Err(Error::TooFewAddresses { target: c }));
    assert_eq!(embed(&base, 0), Err(Error::TooFewAddresses { target: b }));
    let too_wide = |width| Some(Error::Core(tcam_core::Error::TooWide { width, limit: 32 }));
    assert_eq!(force_sequence(&base, std::iter::repeat((a, b))).err(), too_wide(34));
    assert_eq!(fragmentation_witness::<u32>(6).err(), too_wide(48));
    assert_eq!(embed(&base, u32::MAX).err(), too_wide(1 << 32));
    assert_eq!(linear_arrangement::<u32>(3, &[(0, 1); 15]).err(), too_wide(33));
    assert_eq!(linear_arrangement::<u32>(3, &[(0, 0)]), Err(Error::SameTarget { target: a }));
    assert!(linear_arrangement::<u32>(3, &[(0, 3)]).is_err());
    assert!(linear_arrangement::<u32>(0, &[]).is_err());
    assert_eq!(grid_coloring::<u32>(&[[1, 1, 0]], &[[1, 0, 0], [0, 1, 0]]).err(), too_wide(40));
    for (rows, columns) in [
        (&[][..], &[][..]),
        (&[[0, 0, 0]], &[]),
        (&[[1, 0, 0]], &[[0, 1, 0]]),
        (&[[2, 0, 0], [0, 0, 0]], &[[2, 0, 0]]),
        (&[[2, 0, 0]], &[[2, 0, 0], [0, 0, 0]]),
        (&[[usize::MAX, 2, 0]], &[[usize::MAX, 2, 0]]),
    ] {
        assert!(matches!(grid_coloring::<u32>(rows, columns), Err(Error::Parameter { .. })));
    }
    assert_eq!(greedy_blowup::<u32>(32).err(), too_wide(37));
    for count in [0, 19, usize::MAX / 2 + 1, usize::MAX] {
        assert!(order_gap(count, Width::<u32>::new(5).unwrap()).is_err());
        assert!(
            greedy_loser::<u32>(count).is_err() && fragmentation_witness::<u32>(count).is_err()
        );
    }

    let rules =
        [("*", 1), ("0", 2), ("1", 3)].map(|(text, color)| Rule::new(text.parse().unwrap(), color));
    let hidden_root = Coloring::try_from(Table::new(base.width(), rules).unwrap()).unwrap();
    assert_eq!(neighbor_order(&hidden_root), Err(Error::NotOptimal { prefix: "*".into() }));
}
