//! New shares, and the addresses that they move.

use tcam_models::inputs::{ordered_partitions, partition, random_partition, random_table};
use tcam_models::{BigUint, Rng, at_every_width, leaves, moves};
use tcam_reweight::*;

#[track_caller]
fn solve<A: Word>(old: &Table<A, Target>, new: &Partition<A>, spare: usize) -> Reweighted<A> {
    let result = reweight(old, new, spare).unwrap();
    assert_eq!(result.table().to_partition(new.targets().len()).as_ref(), Ok(new));
    assert!(result.table().len() - tcam_bitmatcher::rule_count(new) <= spare);
    assert!(result.least_moved() <= result.moved());
    result
}

#[test]
fn small_cases_are_close_to_a_model_that_tries_every_table() {
    let mut rng = Rng::with_seed(1);
    let all = ordered_partitions(3, 4);
    let mut found = 0;
    let mut fewest = 0;
    for _ in 0..60 {
        let [old, new] = [0, 1].map(|_| &all[rng.usize(..all.len())]);
        let old = tcam_bitmatcher::table(old);
        let before = Vec::from_iter(leaves::evaluate(&old).into_iter().flatten());
        let model = moves::fewest_moved(&before, new);
        let lambda = tcam_bitmatcher::rule_count(new);
        for spare in 0..=2.min(8 - lambda) {
            let result = solve(&old, new, spare);
            let after = leaves::evaluate(result.table()).into_iter().flatten();
            let moved = before.iter().zip(after).filter(|(old, new)| *old != new).count();
            assert_eq!(result.moved(), (moved as u32).into());
            assert_eq!(result.least_moved(), (model[8].unwrap() as u32).into());
            let needs_none = model[lambda] == model[8];
            assert!(
                !needs_none || result.table().len() == lambda || *result.table() == old,
                "{old}{new}"
            );
            found += moved;
            fewest += model[lambda + spare].unwrap();
        }
    }
    assert!(fewest <= found && found * 100 <= fewest * 103, "{found} against {fewest}");
}

#[test]
fn any_table_can_become_any_partition() {
    fn check<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(width.into());
        for round in 0..3 {
            // It has holes, targets that leave, and sometimes fewer bits.
            let old = random_table::<A>(&mut rng, width - width * round / 3, 8, 5);
            let old = old.map_labels(|label| Target::new(label as usize));
            let new = random_partition::<A>(&mut rng, width, 4.min(1 << width.min(2)));
            let result =
                solve(&old, &new, if round == 0 { width as usize / 8 } else { usize::MAX });
            assert!(round == 0 || result.is_optimal());
            assert_eq!(solve(result.table(), &new, usize::MAX).table(), result.table());
        }
    }
    at_every_width!(check in three words);
}

#[test]
fn targets_join_drain_and_take_everything() {
    let half = 1u32 << 31;
    let whole = Partition::from_counts([Count::default(), tcam_core::Width::IPV4.size()]).unwrap();
    let steps = [
        partition(&[half, half]),
        partition(&[half, 0, half]),
        whole.clone(),
        partition(&[1, 0, u32::MAX]),
        whole,
    ];
    let mut table = tcam_bitmatcher::table(&partition(&[1]));
    let mut moved = Vec::new();
    for new in &steps {
        let result = solve(&table, new, 2);
        moved.push(BigUint::from(result.moved()) >> 31);
        table = result.table().clone();
    }
    assert_eq!(moved, [1u32, 1, 2, 2, 2].map(BigUint::from));
    assert_eq!(reweight(&table, &partition(&[1, 1]), 0), Err(Error::Narrower { old: 32, new: 1 }));
}

#[test]
fn successive_changes_move_little_more_than_they_must() {
    let mut rng = Rng::with_seed(3);
    let mut parts = vec![8192u32; 8];
    let mut table = tcam_bitmatcher::table(&partition(&parts));
    let mut moved = 0;
    let mut least = 0;
    for step in 0..8 {
        let taker = step % parts.len();
        for giver in 0..parts.len() {
            let amount = rng.u32(..400);
            parts[giver] -= amount;
            parts[taker] += amount;
        }
        let new = partition(&parts);
        let result = solve(&table, &new, tcam_bitmatcher::rule_count(&new));
        moved += result.moved().to_word().unwrap();
        least += result.least_moved().to_word().unwrap();
        table = result.table().clone();
    }
    assert!(moved * 4 <= least * 5, "{moved} against {least}");
}

#[test]
fn progress_only_grows_and_changes_no_result() {
    let mut rng = Rng::with_seed(4);
    let [old, new] = [0, 1].map(|_| random_partition::<u32>(&mut rng, 12, 5));
    let old = tcam_bitmatcher::table(&old);
    let mut shares = Vec::new();
    let result = reweight_with(&old, &new, 2, |done| shares.push(done)).unwrap();
    assert_eq!(result, solve(&old, &new, 2));
    assert!(shares.is_sorted(), "{shares:?}");
    assert_eq!(shares[0], 0.0);
    assert!((0.9..=1.0).contains(&shares[shares.len() - 1]));
}

/// A rule that trades with hundreds of targets has too many pieces for a move to look at all of
/// them.
#[test]
fn one_target_among_many_grows_shrinks_or_leaves() {
    let mut rng = Rng::with_seed(5);
    let old = random_partition::<u32>(&mut rng, 28, 512);
    let table = tcam_bitmatcher::table(&old);
    let before = tcam_models::inputs::parts(&old);
    let largest = (0..before.len()).max_by_key(|&at| before[at]).unwrap();
    let share = before[largest] / 511;
    for (gains, amount) in [(true, 1001), (false, share / 3), (false, share)] {
        let mut parts = before.clone();
        for other in (0..parts.len()).filter(|&other| other != largest) {
            let [giver, taker] = if gains { [other, largest] } else { [largest, other] };
            let amount = rng.u32(amount - amount / 50..=amount).min(parts[giver]);
            parts[giver] -= amount;
            parts[taker] += amount;
        }
        if amount == share {
            let rest = std::mem::take(&mut parts[largest]);
            parts[(largest + 1) % 512] += rest;
        }
        assert!(solve(&table, &partition(&parts), 2 * table.len()).is_optimal());
    }
}

/// The rule for all addresses matches only rare gaps here, and with few spare rules the best repair
/// is hard to find.
#[test]
fn the_target_of_the_widest_rule_leaves_with_few_spare_rules() {
    let mut rng = Rng::with_seed(6);
    let old = random_partition::<u32>(&mut rng, 28, 512);
    let table = tcam_bitmatcher::table(&old);
    let leaver = table.rules()[0].label.index();
    let mut parts = tcam_models::inputs::parts(&old);
    let mut rest = std::mem::take(&mut parts[leaver]);
    let takers = (0..512).filter(|&target| target != leaver);
    for (target, still_to_come) in takers.zip((1..512).rev()) {
        let amount = rest / still_to_come;
        parts[target] += amount;
        rest -= amount;
    }
    let result = solve(&table, &partition(&parts), table.len() / 2);
    let [moved, least] = [result.moved(), result.least_moved()].map(|n| n.to_word().unwrap());
    assert!(moved * 4 <= least * 5, "{moved} against {least}");
}

#[test]
fn an_observer_that_breaks_gets_an_exact_table_at_once() {
    let mut rng = tcam_models::Rng::with_seed(3);
    let [old, new] =
        [(); 2].map(|()| tcam_models::inputs::random_partition::<u32>(&mut rng, 16, 8));
    let mut calls = 0;
    let found =
        tcam_reweight::Search::new().run_with(&tcam_bitmatcher::table(&old), &new, |progress| {
            calls += 1;
            assert_eq!(progress.rule_count, 2 * progress.lower_bound);
            std::ops::ControlFlow::Break(())
        });
    assert_eq!((found.unwrap().table().to_partition(8), calls), (Ok(new), 1));
}
