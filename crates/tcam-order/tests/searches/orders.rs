//! The searches against enumeration, and the paper's orders against their bounds.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use tcam_models::inputs::*;
use tcam_models::{BigUint, Rng, at_every_width, search};
use tcam_order::tcam_segments::rule_count;
use tcam_order::*;

fn fewest<A: Word>(partition: &Partition<A>) -> usize {
    layouts(partition).map(|layout| layout.rule_count()).min().unwrap()
}

/// Large parts, small parts, very uneven parts and repeated parts, in turn.
fn varied(rng: &mut Rng, round: usize, k: usize) -> Partition<u32> {
    match round % 5 {
        0 => random_partition(rng, 32, k),
        1 => random_partition(rng, 7, k),
        2 => uneven_partition(rng, 20, k),
        3 => repetitive_partition(rng, 16, k),
        _ => repetitive_partition(rng, 8, k),
    }
}

#[test]
fn the_enumeration_has_each_order_or_its_mirror_once() {
    for partition in partitions(4, 6) {
        let either_way = |mut parts: Vec<u32>| {
            let forwards = parts.clone();
            parts.reverse();
            parts.min(forwards)
        };
        let expected: BTreeSet<_> =
            search::permutations(&partition).map(|p| either_way(parts(&p))).collect();
        let sizes = |layout: Layout<u32>| {
            layout.order().iter().map(|t| parts(&partition)[t.index()]).collect()
        };
        let mut found: Vec<_> = layouts(&partition).map(sizes).map(either_way).collect();
        found.sort();
        assert!(found.iter().eq(&expected), "{partition}");
    }
}

#[test]
fn the_search_equals_enumeration() {
    let mut rng = Rng::with_seed(16);
    for round in 0..4000 {
        let partition = varied(&mut rng, round, round / 5 % 8 + 1);
        let best = Search::new().run(&partition);
        assert!(best.is_optimal());
        assert_eq!(best.layout().table().len(), best.rule_count());
        assert_eq!(best.rule_count(), fewest(&partition), "{partition}");
    }
}

#[test]
fn the_search_equals_enumeration_at_every_width() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(17);
        for k in 1..=6 {
            for partition in
                [random_partition::<A>(&mut rng, width, k), uneven_partition(&mut rng, width, k)]
            {
                let best = Search::new().run(&partition);
                assert_eq!(
                    (best.rule_count(), best.lower_bound()),
                    (fewest(&partition), fewest(&partition))
                );
            }
        }
    }
    at_every_width!(check in three words);
    assert_eq!(Search::new().run(&partition(&[13, 0, 13, 6, 0])).rule_count(), 6);
}

#[test]
fn a_limited_search_is_honest_and_keeps_the_guarantee() {
    let mut rng = Rng::with_seed(18);
    let mut unproved = 0;
    for round in 0..200 {
        let partition = varied(&mut rng, round, 9 + round % 7);
        let optimum = Search::new().run(&partition).rule_count();
        let simple = [Layout::given(&partition), greedy(&partition), derandomized(&partition)];
        let free = tcam_bitmatcher::rule_count(&partition);
        for search in [0, 20_000].map(|steps| Search::new().effort(steps)).into_iter().chain([
            Search::new().effort(1 << 21).memory_limit(0),
            Search::new().effort(1 << 21).memory_limit(100_000),
        ]) {
            let found = search.run(&partition);
            assert!(
                [free, found.lower_bound(), optimum, found.rule_count()].is_sorted(),
                "{partition}"
            );
            assert!(simple.iter().all(|layout| found.rule_count() <= layout.rule_count()));
            unproved += usize::from(!found.is_optimal());
        }
    }
    assert!(unproved > 100, "the limits must bite");
}

#[test]
fn a_cancelled_search_returns_what_it_last_reported() {
    let partition = random_partition::<u32>(&mut Rng::with_seed(19), 32, 40);
    for calls in [0, 1, 50, 100, 150] {
        let mut seen = Vec::new();
        let found = Search::new().run_with(&partition, |progress| {
            seen.push(progress);
            if seen.len() > calls { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert_eq!(seen.len(), calls + 1);
        assert_eq!(
            (found.rule_count(), found.lower_bound()),
            (seen[calls].rule_count, seen[calls].lower_bound)
        );
        assert_eq!(found.layout().rule_count(), found.rule_count());
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_do_not_change_the_result() {
    for k in [17, 50] {
        let partition = random_partition::<u32>(&mut Rng::with_seed(20), 32, k);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Search::new().effort(5_000_000).run(&partition))
        });
        assert!(one == two && two == five);
    }
}

#[test]
fn greedy_takes_the_earliest_cheapest_part() {
    let mut rng = Rng::with_seed(21);
    for round in 0..300 {
        let partition = varied(&mut rng, round, 2 + round % 9);
        let mut placed = Vec::new();
        let mut rest = parts(&partition);
        while rest.len() > 1 {
            let rules = |&at: &usize| {
                let others: u32 = rest
                    .iter()
                    .enumerate()
                    .filter(|other| other.0 != at)
                    .map(|other| other.1)
                    .sum();
                rule_count(&tcam_models::inputs::partition(
                    &[&placed[..], &[rest[at], others]].concat(),
                ))
            };
            placed.push(rest.remove((0..rest.len()).min_by_key(rules).unwrap()));
        }
        let expected = tcam_models::inputs::partition(&[placed, rest].concat());
        assert_eq!(greedy(&partition).to_string(), expected.to_string());
    }
}

#[test]
fn shifting_and_derandomizing_meet_their_bounds_at_every_width() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(22);
        for k in 1..40 {
            let make = if k % 2 == 0 { random_partition::<A> } else { uneven_partition::<A> };
            let partition = make(&mut rng, width, k / 2 + 1);
            let bounds = Bounds::new(&partition);
            let layout = random(&partition, k as u64);
            let shifted = shift_subtrees(&layout);
            assert!(shifted.as_table().ranges().eq(layout.table().ranges()), "{layout}");
            assert!(shifted.conflicts().len() <= bounds.shifted_rules(), "{layout}");
            let chosen = shift_subtrees(&derandomized(&partition)).conflicts().len();
            assert!(Ratio::from(chosen as u128) <= bounds.expected_rules(), "{partition}");
        }
    }
    at_every_width!(check in three words);
}

#[test]
fn random_orders_are_uniform() {
    let partition = Partition::new([1u32, 2, 5].map(BigUint::from)).unwrap();
    let mut seen = std::collections::BTreeMap::new();
    (0..6000).for_each(|seed| *seen.entry(random(&partition, seed).to_string()).or_insert(0) += 1);
    assert!(seen.len() == 6 && seen.values().all(|count| (900..1100).contains(count)), "{seen:?}");
}

#[test]
fn more_effort_never_gives_more_rules() {
    let mut rng = Rng::with_seed(24);
    for round in 0..12 {
        let partition = varied(&mut rng, round, 26 + 5 * round);
        let counts = (10..23).map(|lg| Search::new().effort(3 << lg).run(&partition).rule_count());
        assert!(counts.rev().is_sorted(), "{partition}");
    }
}

#[test]
fn a_search_that_is_cut_short_has_beaten_greedy() {
    let partition = random_partition::<u32>(&mut Rng::with_seed(19), 32, 40);
    let mut calls = 0;
    let found = Search::new().effort(u64::MAX).run_with(&partition, |_| {
        calls += 1;
        if calls > 300 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert!(found.rule_count() + 15 < greedy(&partition).rule_count());
}

#[test]
fn the_search_finds_the_best_arrangement_of_known_graphs() {
    use tcam_models::graphs::Known::{Cycle, Grid, Hypercube, Tree};
    for small in
        [Cycle(3), Cycle(9), Hypercube(3), Hypercube(4), Grid(3), Grid(4), Tree(3), Tree(4)]
    {
        assert_eq!(small.least_length(), small.graph().least_length(), "{small:?}");
    }
    for known in [Cycle(40), Hypercube(5), Grid(5), Tree(5)] {
        let graph = known.graph().shuffled(&mut Rng::with_seed(1));
        let partition =
            tcam_forcing::linear_arrangement::<tcam_order::BigUint>(graph.vertices, &graph.edges)
                .unwrap();
        let found = Search::new().effort(Search::DEFAULT_EFFORT / 50).run(&partition);
        assert_eq!(
            found.rule_count(),
            partition.positive_parts() + known.least_length(),
            "{known:?}"
        );
    }
}
