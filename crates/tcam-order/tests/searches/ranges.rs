//! At most M ranges for each target.

use std::ops::ControlFlow;

use tcam_forcing::fragmentation_witness;
use tcam_models::inputs::*;
use tcam_models::{Rng, at_every_width, rows};
use tcam_order::{Bounds, Partition, RangeSolution, Search, Word, heap};

#[track_caller]
fn solve<A: Word>(search: &Search, partition: &Partition<A>, most: usize) -> RangeSolution<A> {
    let found = search.run_ranges(partition, most.try_into().unwrap());
    assert_eq!(found.table().to_partition(partition.targets().len()).as_ref(), Ok(partition));
    assert!(found.table().fragmentation().max() <= most, "{partition}");
    assert!(
        [tcam_bitmatcher::rule_count(partition), found.lower_bound(), found.rule_count()]
            .is_sorted()
    );
    found
}

#[test]
fn small_partitions_equal_a_model_that_tries_every_row() {
    let small =
        [partitions(3, 4), partitions(4, 3), vec![partition(&[13, 13, 6]), partition(&[3, 0, 5])]]
            .concat();
    for (partition, most) in small.iter().flat_map(|partition| [(partition, 1), (partition, 2)]) {
        let found = solve(&Search::new(), partition, most);
        let limits = vec![most as u32; partition.targets().len()];
        assert_eq!(
            [found.lower_bound(), found.rule_count()],
            [rows::fewest_rules(partition, &limits); 2],
            "{partition}"
        );
    }
}

#[test]
fn more_ranges_never_give_more_rules_at_any_width_or_effort() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(1);
        for (k, effort) in [(1, 0), (3, 1 << 20), (5, 0), (7, 1 << 12), (9, 1 << 19), (30, 1 << 19)]
        {
            let make = if k == 7 { uneven_partition::<A> } else { random_partition::<A> };
            let partition = make(&mut rng, width, k);
            let search = Search::new().effort(effort);
            let curve = search.range_curve(&partition, |_| ControlFlow::Continue(()));
            let counts = Vec::from_iter(curve.iter().map(RangeSolution::rule_count));
            assert!(
                counts.iter().rev().is_sorted() && counts[0] == search.run(&partition).rule_count()
            );
            assert_eq!(counts.last(), Some(&tcam_bitmatcher::rule_count(&partition)));
            for most in [1, 2, 3, usize::MAX] {
                assert_eq!(
                    solve(&search, &partition, most).rule_count(),
                    counts[most.min(counts.len()) - 1]
                );
            }
        }
    }
    at_every_width!(check in three words);
}

#[test]
fn a_second_range_removes_most_of_the_cost() {
    let mut rng = Rng::with_seed(2);
    let search = Search::new().effort(5_000_000);
    let mut costs = [0, 0];
    for k in (4..=16).step_by(3).chain([80]) {
        let partition = random_partition::<u32>(&mut rng, 32, k);
        let [one, two] = [1, 2].map(|most| {
            solve(&search, &partition, most).rule_count() - tcam_bitmatcher::rule_count(&partition)
        });
        assert!(two < one, "{partition}");
        costs = if k <= 16 { [costs[0] + one, costs[1] + two] } else { costs };
    }
    assert!(4 * costs[1] <= costs[0], "{costs:?}");
}

#[test]
fn three_ranges_are_free_for_many_targets() {
    let partition = random_partition::<u32>(&mut Rng::with_seed(4), 32, 64);
    let found = solve(&Search::new(), &partition, 3);
    assert_eq!(found.rule_count(), tcam_bitmatcher::rule_count(&partition));
}

#[test]
fn the_heap_keeps_its_bound_at_every_width_and_the_search_keeps_the_heap() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(5);
        for (k, most) in [(1, 2), (2, 2), (6, 1), (7, 2), (12, 3), (21, 2), (9, usize::MAX)] {
            let partition = uneven_partition::<A>(&mut rng, width, k);
            let table = heap(&partition, most.try_into().unwrap());
            assert_eq!(table.to_partition(partition.targets().len()).as_ref(), Ok(&partition));
            assert!(table.fragmentation().max() <= most);
            assert!(table.len() <= Bounds::new(&partition).heap_rules(most.try_into().unwrap()));
            assert!(
                most == 1
                    || solve(&Search::new().effort(0), &partition, most).rule_count()
                        <= table.len()
            );
        }
    }
    at_every_width!(check in three words);
}

#[test]
fn lemma_4_raises_the_bound_of_a_large_clique() {
    let clique = fragmentation_witness::<u128>(8).unwrap().partition().clone();
    let halt_once_raised = |progress: tcam_order::Progress| {
        if progress.lower_bound > tcam_bitmatcher::rule_count(&clique) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let found = Search::new().run_ranges_with(&clique, 2.try_into().unwrap(), halt_once_raised);
    assert_eq!(found.lower_bound(), tcam_bitmatcher::rule_count(&clique) + 1);
}

#[test]
fn a_halted_search_claims_no_more_than_lambda() {
    let partition = random_partition::<u32>(&mut Rng::with_seed(3), 32, 12);
    let found = Search::new()
        .run_ranges_with(&partition, 2.try_into().unwrap(), |_| ControlFlow::Break(()));
    assert_eq!(found.lower_bound(), tcam_bitmatcher::rule_count(&partition));
}
