//! Partitions on which the order matters most, and on which greedy fails (the end of Section 5).

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use itertools::{Itertools, iproduct};
use tcam_core::{BigUint, Partition, Target, Width, Word};
use tcam_forcing::{greedy_blowup, greedy_loser, order_gap};
use tcam_models::inputs;
use tcam_order::{Bounds, Layout, Ratio, greedy};
use tcam_segments::{rule_count, table};

use super::check::{Domain, Method, Place, Refutation};
use super::domains::{self, ANY, Size};
use super::{Check, Claim};

/// The sizes for which Theorem 12's family exists.
fn family(widest: u32, most: usize) -> Domain<Size> {
    let sizes = iproduct!(2..=widest, 3..=most).map(|(width, parts)| Size { parts, width });
    let sizes = sizes.filter(|size| size.parts as u128 - 2 <= 1 << (size.width - 1));
    Domain::new(
        Method::Exhaustive,
        format!("the family for 3 ≤ k ≤ {most} and W ≤ {widest}"),
        sizes,
    )
}

/// The rules of the family's good order and of its bad one.
fn good_and_bad<A: Word>(Size { parts, width }: Size) -> Result<(u128, u128)> {
    let gap = order_gap(parts, Width::<A>::new(width)?)?;
    ensure!(
        gap.good.parts().sorted().eq(gap.bad.parts().sorted()),
        "the two orders have different parts"
    );
    ensure!(
        (gap.good.positive_parts(), gap.good.width().bits()) == (parts, width),
        "it is {}",
        gap.good
    );
    Ok((rule_count(&gap.good) as u128, rule_count(&gap.bad) as u128))
}

/// The numerator and the denominator of the ratio in Theorem 12.
fn stated(Size { parts, width }: Size) -> (u128, u128) {
    let cuts = parts as u128 - 1;
    (u128::from((width - parts.ilog2()) / 2) * cuts + 1, u128::from(width / 2) + cuts)
}

pub const THEOREM_12: Claim = Claim {
    id: "theorem-12",
    statement: "For k − 2 ≤ 2^(W − 1), some partition has two orders whose ratio is at least \
                (⌊(W − ⌊lg k⌋)/2⌋(k − 1) + 1)/(⌊W/2⌋ + k − 1).",
    subject: "tcam_forcing::order_gap",
    file: file!(),
    check: theorem_12,
};

fn theorem_12(check: &mut Check) {
    let text =
        "either 2^((W − 1) − ⌊lg k⌋) or 2^((W − 2) − ⌊lg k⌋) such that the sum over P is 2^W";
    check.refute(Place::Proof, text, family(8, 9), |&Size { parts, width }| {
        let most = Ratio::new((parts - 2) << (width - 1), 1 << parts.ilog2());
        let half = 1 << (width - 1);
        Ok((most < half.into())
            .then(|| Refutation(format!("they fill at most {most} of {half} addresses"))))
    });
    let lowest_two = |&Size { parts, width }: &Size| {
        let bad = order_gap(parts, Width::<u128>::new(width)?)?.bad;
        let conflicts = table(&bad).rules().iter().filter(|rule| rule.prefix.level() < 2).count();
        anyhow::Ok((width >= parts.ilog2() + 4).then_some((bad, conflicts)))
    };
    check.refute(Place::Proof, "k − 2 conflicts are produced", family(8, 9), |size| {
        let Some((bad, conflicts)) = lowest_two(size)? else { return Ok(None) };
        let why = format!(
            "the lowest two levels of {bad} cost {conflicts}, and k − 2 is {}",
            size.parts - 2
        );
        Ok((conflicts != size.parts - 2).then_some(Refutation(why)))
    });

    let says_something = |&size: &Size| stated(size).0 > stated(size).1;
    check.all(
        family(check.size(32, 128), check.size(64, 600))
            .only("where that ratio is above 1", says_something),
        |&size| {
            let (good, bad) = good_and_bad::<u128>(size)?;
            let (least, most) = stated(size);
            ensure!(good == most && bad >= least, "the orders need {good} and {bad} rules");
            ensure!(lowest_two(&size)?.is_none_or(|(_, conflicts)| conflicts == size.parts - 1));
            let gap = order_gap(size.parts, Width::<u128>::new(size.width)?)?;
            ensure!(Bounds::new(&gap.good).gap_ratio() == Ratio::new(least, most));
            Ok(())
        },
    );
}

pub const COROLLARY_13: Claim = Claim {
    id: "corollary-13",
    statement: "The worst ratio ρ = N(P,σ)/N(P,σ*) grows as min(k, W − lg k), between 1/8 of \
                that and all of it plus one.",
    subject: "Bounds::gap_ratio",
    file: file!(),
    check: corollary_13,
};

fn corollary_13(check: &mut Check) {
    check.refute(Place::Proof, "Denote the ratio ρ ≡ N(P,σ*)/N(P,σ)", family(12, 9), |&size| {
        let bad = order_gap(size.parts, Width::<u32>::new(size.width)?)?.bad;
        let (least, most) = stated(size);
        let rho = Ratio::new(domains::best_order(&bad) as u128, rule_count(&bad) as u128);
        let ratio = Ratio::new(least, most);
        // A ratio of at most 1 is one that any order meets.
        Ok((ratio > 1.into() && rho < ratio)
            .then(|| Refutation(format!("for {bad} it is {rho}, not at least {ratio}"))))
    });
    let most = check.size(10, 12);
    let sizes = iproduct!(4..=most, 2..=most).map(|(w, k)| Size { parts: 1 << k, width: 1 << w });
    let description = format!("the family's ratio for k = 4 to 2^{most} and W = 16 to 2^{most}");
    check.all(Domain::new(Method::Growth, description, sizes), |&size @ Size { parts, width }| {
        let (good, bad) = good_and_bad::<BigUint>(size)?;
        let ratio = Ratio::new(bad, good);
        let scale = (parts as u128).min((width - parts.ilog2()).into());
        ensure!(
            ratio * 8 >= scale.into() && ratio <= (scale + 1).into(),
            "{ratio} against {scale}"
        );
        Ok(())
    });
}

pub const EXAMPLE_2: Claim = Claim {
    id: "example-2",
    statement: "Alternating ones and sevens need one rule each, but greedy can take the ones \
                first and need more.",
    subject: "tcam_order::greedy",
    file: file!(),
    check: example_2,
};

fn example_2(check: &mut Check) {
    check.all(domains::from_k(2, domains::ordered_partitions(&[(3, ANY), (5, 4)])), |partition| {
        let parts = inputs::parts(partition);
        let order = greedy(partition).order().iter().map(|target| target.index()).collect_vec();
        for placed in 0..order.len() {
            let rules =
                |&next: &usize| with_rest_as_one(&parts, &[&order[..placed], &[next]].concat());
            let cheapest = order[placed..].iter().copied().sorted().min_by_key(rules);
            ensure!(
                cheapest == Some(order[placed]),
                "`greedy` is not greedy at step {}",
                placed + 1
            );
        }
        Ok(())
    });
    let most = check.size(8, 12);
    let pairs = (2..=most).map(|lg| 1usize << lg);
    check.all(
        Domain::new(Method::Instances, format!("4, 8, … 2^{most} ones and as many sevens"), pairs),
        |&pairs| {
            let partition = greedy_loser::<u32>(pairs)?;
            let alternating = (0..pairs).flat_map(|at| [at, pairs + at]).map(Target::new);
            ensure!(inputs::parts(&partition) == [vec![1; pairs], vec![7; pairs]].concat());
            ensure!(Layout::new(&partition, alternating)?.rule_count() == 2 * pairs);
            let greedy = greedy(&partition);
            ensure!(
                greedy == Layout::given(&partition) && greedy.rule_count() > 2 * pairs,
                "greedy gives {greedy}"
            );
            Ok(())
        },
    );
}

/// The rules for the parts in `order`, followed by all the others as one.
fn with_rest_as_one(parts: &[u32], order: &[usize]) -> usize {
    let rest = (0..parts.len()).filter(|at| !order.contains(at)).map(|at| parts[at]).sum();
    rule_count(&inputs::partition(&order.iter().map(|&at| parts[at]).chain([rest]).collect_vec()))
}

/// The sets of parts that greedy can have placed after `steps` steps, if it keeps every tie.
fn greedy_candidates(partition: &Partition<u32>, steps: usize) -> usize {
    let parts = inputs::parts(partition);
    let rules = |order: &Vec<usize>| with_rest_as_one(&parts, order);
    let candidates = (0..steps).fold(vec![vec![]], |orders, _| {
        let longer =
            iproduct!(&orders, 0..parts.len()).filter(|(order, next)| !order.contains(next));
        let tied = longer.map(|(order, next)| [&order[..], &[next]].concat()).min_set_by_key(rules);
        tied.into_iter().unique_by(|order| order.iter().copied().collect::<BTreeSet<_>>()).collect()
    });
    candidates.len()
}

pub const EXAMPLE_3: Claim = Claim {
    id: "example-3",
    statement: "On [1, 2^r − 1, 2, 2^r − 2, …], greedy with all ties kept has at least C(r, r/2) \
                candidates after r steps.",
    subject: "tcam_forcing::greedy_blowup",
    file: file!(),
    check: example_3,
};

fn example_3(check: &mut Check) {
    // At r = 16 the blow-up itself makes counting too slow.
    let description = "candidates counted for r = 2, 4, 8";
    check.all(Domain::new(Method::Growth, description, [2, 4, 8]), |&r| {
        let partition = greedy_blowup(r)?;
        ensure!(
            inputs::parts(&partition)
                .into_iter()
                .eq((0..r).flat_map(|i| [1 << i, (1 << r) - (1 << i)]))
        );
        let found = greedy_candidates(&partition, r);
        let stated = (0..r).combinations(r / 2).count();
        ensure!(found >= stated, "{found} candidates against {stated}");
        Ok(())
    });
}
