//! Searches that start from a loaded table.

use tcam_models::{Rng, in_parallel, traffic};
use tcam_traffic::{Metric, Origin, Weights};

use crate::{error_in, of_ipv4, searches, target};

#[test]
fn new_weights_move_little_more_traffic_than_they_must() {
    let periods = traffic::campus(&mut Rng::with_seed(1), 2);
    let rows = periods.concat();
    let periods = of_ipv4(&periods);
    in_parallel(&searches(), |search| {
        let fit = |search: &tcam_traffic::Search, weights: &[u32], rules| {
            search.closest(&Weights::new(weights).unwrap(), &periods, Metric::Max, rules).unwrap()
        };
        let old = fit(search, &[40, 30, 20, 10], 7);
        let search = search.clone().mend(old.table());
        let same = fit(&search, &[40, 30, 20, 10], 7);
        assert_eq!(
            (same.origin(), same.table(), same.moved()),
            (Origin::Loaded, old.table(), Some(0.0))
        );

        // A target grows, is drained, leaves, and joins. The number is the share that must move.
        for (weights, least) in [
            (&[35, 30, 20, 15][..], 0.05),
            (&[50, 30, 0, 20], 0.2),
            (&[45, 33, 22], 0.1),
            (&[36, 27, 18, 9, 10], 0.1),
        ] {
            let new = fit(&search, weights, 14);
            let moved =
                traffic::shares(&rows, 2, |at| usize::from(target(&old, at) != target(&new, at)))
                    [1];
            assert!((moved - new.moved().unwrap()).abs() < 1e-9);
            assert!(
                moved < least + 0.02 && error_in(&rows, &new, weights) < 0.01,
                "{search:?} {new:?}"
            );
            assert!(new.table().iter().all(|rule| weights[rule.label.index()] > 0));

            let old_shares = traffic::shares(&rows, 5, |at| target(&old, at));
            let all_weights = [weights, &[0, 0]].concat();
            assert!(
                (traffic::max_error(&old_shares, &all_weights) - new.loaded_error().unwrap()).abs()
                    < 1e-9
            );
        }
    });
}

#[test]
fn a_table_of_another_kind_is_replaced_by_one_of_the_kind_that_is_asked_for() {
    let periods = of_ipv4(&traffic::campus(&mut Rng::with_seed(2), 2));
    let weights = Weights::new([5, 3, 2]).unwrap();
    let [top, low, _] = searches();
    let old = low.closest(&weights, &periods, Metric::Max, 6).unwrap();
    let new = top.mend(old.table()).closest(&weights, &periods, Metric::Max, 6).unwrap();
    assert!(new.table().to_prefixes().is_some() && new.moved().unwrap() > 0.0);
}

#[test]
fn an_allowed_error_is_spent_on_moving_less() {
    let periods = traffic::campus(&mut Rng::with_seed(3), 2);
    let rows = periods.concat();
    let periods = of_ipv4(&periods);
    let weights = [40, 30, 30];
    in_parallel(&searches(), |search| {
        let old = search.closest(&Weights::new([50, 30, 20]).unwrap(), &periods, Metric::Max, 6);
        let search = search.clone().mend(old.unwrap().table());
        for percent in [3, 5, 7] {
            let error = format!("{percent}%").parse().unwrap();
            let new =
                search.smallest(&Weights::new(weights).unwrap(), &periods, Metric::Max, &error);
            let new = new.unwrap();
            let allowed = f64::from(percent) / 100.0;
            assert!(error_in(&rows, &new, &weights) <= allowed);
            // Exact shares move 10%, and no table within the error moves less than that minus the
            // error.
            assert!(new.moved().unwrap() < 0.1 - allowed / 2.0, "{search:?} {new:?}");
        }
    });
}
