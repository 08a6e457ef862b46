//! The changes between two tables, made one at a time on a model.

use std::fmt::Debug;

use tcam_core::{Rule, Table, Word};
use tcam_models::inputs::{all_tables, random_table};
use tcam_models::{Rng, at_every_width, changes, in_parallel};

#[track_caller]
fn check<A: Word, L: PartialEq + Clone + Debug>(old: &Table<A, L>, new: &Table<A, L>) {
    let list = old.changes_to(new).unwrap();
    assert_eq!(changes::apply_safely(old, &list).as_ref(), Some(new), "{old:?}");
    assert_eq!(list.len(), changes::distance(old, new));
}

#[test]
fn every_pair_of_small_tables() {
    // Where each rule has a label of its own, an address that meets a wrong rule always shows.
    let own = |table: &Table<u32, u32>, side: u32| {
        let rule = |rule: &Rule<u32, u32>| {
            Rule::new(rule.prefix, (rule.prefix.first(), rule.prefix.length(), side * rule.label))
        };
        Table::new(table.width(), table.rules().iter().map(rule)).unwrap()
    };
    let olds = all_tables(2, 1);
    let news = all_tables(2, 2);
    let news = Vec::from_iter(news.iter().map(|new| own(new, 1)));
    in_parallel(&olds, |old| {
        let old = own(old, 0);
        news.iter().for_each(|new| check(&old, new));
    });
    let tables = all_tables(1, 4);
    tables.iter().for_each(|old| tables.iter().for_each(|new| check(old, new)));
}

#[test]
fn random_pairs_at_every_width() {
    fn at<A: Word>(width: u32) {
        let mut rng = Rng::with_seed(1);
        for rules in 0..25 {
            check::<A, _>(
                &random_table(&mut rng, width, rules, 9),
                &random_table(&mut rng, width, 25 - rules, 9),
            );
        }
    }
    at_every_width!(at);
}
