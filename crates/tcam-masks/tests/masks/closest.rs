//! Sets in a limit of masks.

use tcam_masks::{Error, RangeMap, Traffic, Width};
use tcam_models::{Rng, in_parallel, ternary};

use crate::{evaluate, map, search};

#[test]
fn on_a_tiny_width_the_masks_are_mostly_as_close_as_brute_force() {
    let sets = ternary::every_function(4, &[1]);
    let width = Width::<u32>::new(4).unwrap();
    in_parallel(
        &[(false, false), (false, true), (true, false), (true, true)],
        |&(is_inside, has_traffic)| {
            let mut rng = Rng::with_seed(1);
            let mut closest = 0;
            for round in 0..100 {
                let mut draw =
                    |one_in| Vec::from_iter((0..16).map(|_| (rng.u8(..one_in) == 0).then_some(())));
                let [wanted, barred] = [draw(2), draw(12)];
                let volumes = Vec::from_iter(
                    (0..16).map(|_| if has_traffic { rng.u64(..9).saturating_sub(4) } else { 0 }),
                );
                let limit = 1 + round % 4;
                // The traffic and the addresses that some masks get wrong, unless that is not
                // allowed.
                let harm = |is_matched: &dyn Fn(usize) -> bool| {
                    let mut harm = (0, 0);
                    for at in (0..16).filter(|&at| {
                        is_matched(at) != (wanted[at].is_some() && barred[at].is_none())
                    }) {
                        if is_matched(at) == is_inside || barred[at].is_some() {
                            return None;
                        }
                        harm = (harm.0 + volumes[at], harm.1 + 1);
                    }
                    Some(harm)
                };
                let within = sets.iter().take_while(|(_, rules)| *rules <= limit);
                let least = within.filter_map(|(set, _)| harm(&|at| set[at].is_some())).min();

                let mut search = search().exclude(&map(&barred));
                search = if is_inside { search.inside() } else { search };
                let traffic = Traffic::from_addresses(width, (0..).zip(volumes.clone())).ok();
                search = traffic.iter().fold(search, tcam_masks::Search::traffic);
                match (search.closest(&map(&wanted), limit), least) {
                    (Ok(found), Some(least)) => {
                        let matched = evaluate(found.table());
                        let own = harm(&|at| matched[at].is_some()).unwrap();
                        assert!(found.rule_count() <= limit && found.cost() == own.1.into());
                        assert_eq!(
                            found.harm(),
                            traffic.map(|traffic| own.0 as f64 / traffic.volume() as f64)
                        );
                        assert!(own == least || !found.is_optimal());
                        closest += usize::from(own == least);
                    }
                    (Err(Error::TooFewRules { needed }), None) => {
                        assert!(needed > limit && search.closest(&map(&wanted), needed).is_ok());
                        closest += 1;
                    }
                    other => panic!("{wanted:?} {barred:?} {limit}: {other:?}"),
                }
            }
            assert!(closest >= 95, "{is_inside} {has_traffic}: {closest}");
        },
    );
}

#[test]
fn eight_masks_let_far_fewer_identifiers_in_than_prefixes() {
    let mut rng = Rng::with_seed(1);
    let mut sums = [0, 0];
    for _ in 0..6 {
        let set =
            RangeMap::from_addresses(Width::<u32>::new(11).unwrap(), ternary::can_bus(&mut rng).0)
                .unwrap();
        let masks = search().closest(&set, 8).unwrap();
        let matched = evaluate(masks.table());
        assert!((0..2048).all(|at| matched[at as usize].is_some() || set.lookup(&at).is_none()));
        for (sum, cost) in sums
            .iter_mut()
            .zip([masks.cost(), tcam_fit::Fit::cover().solve(&set, 8).unwrap().cost()])
        {
            *sum += cost.to_word().unwrap();
        }
    }
    assert!(3 * sums[0] < 2 * sums[1], "{sums:?}");
}

#[test]
fn a_network_of_traffic_counts_with_the_part_that_is_matched() {
    let set = RangeMap::from_addresses(Width::IPV6, [0x100u32, 0x103]).unwrap();
    let network = tcam_masks::tcam_core::Prefix::new(Width::IPV6, 0, 118).unwrap();
    let found = search()
        .traffic(&Traffic::new(Width::IPV6, [(network, 3)]).unwrap())
        .closest(&set, 1)
        .unwrap();
    assert_eq!((found.cost(), found.harm()), (2.into(), Some(2.0 / 1024.0)));
    assert_eq!(search().closest(&set, 0), Err(Error::TooFewRules { needed: 1 }));
}

#[test]
fn an_observer_is_called_and_then_obeyed() {
    let mut rng = Rng::with_seed(2);
    let values = Vec::from_iter((0..600).map(|_| rng.u32(..1 << 11)));
    let set = RangeMap::from_addresses(Width::<u32>::new(11).unwrap(), values).unwrap();
    for limit in [None, Some(8)] {
        let mut calls = 0;
        let observer = |_| {
            calls += 1;
            std::ops::ControlFlow::Break(())
        };
        let search = tcam_masks::Search::new();
        let found = match limit {
            None => search.run_with(&set, tcam_masks::Holes::Keep, observer),
            Some(limit) => search.closest_with(&set, limit, observer),
        };
        let matched = evaluate(found.unwrap().table());
        assert!((0..2048).all(|at| matched[at as usize].is_some() || set.lookup(&at).is_none()));
        assert_eq!(calls, 1, "{limit:?}");
    }
}
