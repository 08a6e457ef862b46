//! How much the order of the ranges can matter (Section 5, up to Theorem 11).

use std::fmt;

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use tcam_core::{Partition, Receiver, Target, Word};
use tcam_order::{Bounds, Layout, Ratio, derandomized, layouts, random, shift_subtrees};

use super::check::{Domain, Place, Refutation};
use super::domains::{self, ANY, best_order};
use super::{Check, Claim};

type Exact = Ratio<i128>;

/// The rules of all the orders of one partition.
struct Spread {
    partition: Partition<u32>,
    k: i128,
    /// W − ⌊lg k⌋ + 1.
    levels: i128,
    lambda: i128,
    best: i128,
    worst: i128,
    mean: Exact,
}

impl Spread {
    fn of(partition: Partition<u32>) -> [Self; 1] {
        let mut best = i128::MAX;
        let mut worst = 0;
        let mut sum = 0;
        let mut orders = 0;
        for layout in layouts(&partition) {
            // A layout also stands for its mirror image, unless that is itself.
            let sizes = layout.order().iter().map(|&target| partition.part(target));
            let rules = layout.rule_count() as i128;
            let copies = 1 + i128::from(sizes.clone().ne(sizes.rev()));
            best = best.min(rules);
            worst = worst.max(rules);
            sum += copies * rules;
            orders += copies;
        }
        let k = partition.parts().len() as i128;
        let lambda = tcam_bitmatcher::rule_count(&partition) as i128;
        let levels = i128::from(partition.width().bits() - k.ilog2() + 1);
        [Self { partition, k, levels, lambda, best, worst, mean: Exact::new(sum, orders) }]
    }

    fn bounds(&self) -> Bounds {
        Bounds::new(&self.partition)
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.partition.fmt(f)
    }
}

fn spreads(partitions: Domain<Partition<u32>>) -> Domain<Spread> {
    partitions.expand("all orders of", Spread::of)
}

/// Checks a bound on all orders of partitions with at least `least` parts.
fn for_all_orders(check: &mut Check, least: usize, test: impl Fn(&Spread) -> Result<bool> + Sync) {
    let small =
        domains::partitions(&check.size([(4, ANY), (5, 7), (6, 4)], [(4, ANY), (6, 6), (8, 4)]));
    check.bound(spreads(domains::from_k(least, small)), &test);
    check.bound(spreads(domains::from_k(least, domains::sampled(check, 600, 32, 7))), &test);
}

fn signed(ratio: Ratio<u128>) -> Exact {
    Exact::new(*ratio.numer() as i128, *ratio.denom() as i128)
}

/// The bound of Lemma 7, for a best order or a smallest table of `rules` rules.
fn any_order_bound(k: i128, rules: i128) -> i128 {
    rules * (k - 1) - (k - 2) * (k + 1) / 2
}

/// The same for Lemma 8.
fn random_order_bound(k: i128, rules: i128) -> Exact {
    Exact::new(rules * (k + 1), 3) - Exact::new((k - 2) * (k + 1), 6)
}

pub const LEMMA_6: Claim = Claim {
    id: "lemma-6",
    statement: "Any order needs at most W − ⌊lg k⌋ + 1 times the best order's rules, and \
                strictly fewer if k < 2^W.",
    subject: "Bounds::level_ratio",
    file: file!(),
    check: lemma_6,
};

fn lemma_6(check: &mut Check) {
    let from_two = spreads(domains::from_k(2, domains::partitions(&[(2, ANY)])));
    check.refute(
        Place::Statement,
        "N(P,σ) < (W − ⌊lg k⌋ + 1) · N(P,σ*)",
        from_two,
        |&Spread { levels, best, worst, .. }| {
            Ok((worst >= levels * best)
                .then(|| Refutation(format!("{worst} < {levels} · {best} is false"))))
        },
    );
    for_all_orders(check, 2, |spread @ &Spread { k, levels, best, worst, .. }| {
        let most = levels * best - i128::from(k < 1 << spread.partition.width().bits());
        ensure!(worst <= most, "orders need from {best} to {worst} rules");
        ensure!(spread.bounds().level_ratio() as i128 == levels);
        Ok(worst == most)
    });
}

/// Shifting gives the layout's ranges, within the bound.
fn shifting_works<A: Word>(layout: &Layout<A>) -> Result<()> {
    let coloring = shift_subtrees(layout);
    let bounds = Bounds::new(layout.partition());
    let bound = any_order_bound(layout.order().len() as i128, bounds.free_rules() as i128);
    let conflicts = coloring.conflicts().len();
    ensure!(
        coloring.as_table().ranges().eq(layout.table().ranges()),
        "shifting gives other ranges"
    );
    ensure!(conflicts as i128 <= bound, "shifting gives {conflicts} conflicts against {bound}");
    ensure!(
        conflicts
            <= bounds.free_rules() + Estimate::Corrected.of(layout.partition(), layout.order())
    );
    ensure!(bounds.shifted_rules() as i128 == bound);
    Ok(())
}

pub const LEMMA_7: Claim = Claim {
    id: "lemma-7",
    statement: "Shifting subtrees gives any order with at most λ(k − 1) − (k − 2)(k + 1)/2 \
                rules.",
    subject: "tcam_order::shift_subtrees",
    file: file!(),
    check: lemma_7,
};

fn lemma_7(check: &mut Check) {
    for_all_orders(check, 3, |&Spread { k, lambda, best, worst, .. }| {
        ensure!(
            lambda <= best && worst <= any_order_bound(k, lambda),
            "an order needs {worst} rules"
        );
        Ok(worst == any_order_bound(k, lambda))
    });
    let small =
        domains::from_k(2, domains::ordered_partitions(&[(4, ANY), check.size((5, 4), (6, 5))]));
    check.all(small.expand("the construction on", |p| [Layout::given(&p)]), shifting_works);
    let seed = check.rng().u64(..);
    check.all(
        domains::wide(check).expand("the construction on random orders of", |p| [random(&p, seed)]),
        shifting_works,
    );
}

pub const REMARK_6: Claim = Claim {
    id: "remark-6",
    statement: "For k ≤ 2, the bound of lemma-7 is λ, which gives theorem-5 again.",
    subject: "Bounds::shifted_rules",
    file: file!(),
    check: remark_6,
};

fn remark_6(check: &mut Check) {
    check.all(domains::ordered_partitions(&[(check.size(12, 16), 2)]), |partition| {
        let bounds = Bounds::new(partition);
        let shifted = shift_subtrees(&Layout::given(partition));
        ensure!([bounds.shifted_rules(), shifted.conflicts().len()] == [bounds.free_rules(); 2]);
        Ok(())
    });
}

pub const LEMMA_8: Claim = Claim {
    id: "lemma-8",
    statement: "A random order needs at most λ(k + 1)/3 − (k − 2)(k + 1)/6 rules on average.",
    subject: "Bounds::expected_rules",
    file: file!(),
    check: lemma_8,
};

fn lemma_8(check: &mut Check) {
    for_all_orders(check, 3, |spread @ &Spread { k, lambda, mean, .. }| {
        let bound = random_order_bound(k, lambda);
        ensure!(mean <= bound, "the mean is {mean} against {bound}");
        ensure!(signed(spread.bounds().expected_rules()) == bound);
        Ok(mean == bound)
    });
    let seed = check.rng().u64(..);
    check.all(domains::named(&[1, 2, 4, 9]), |partition| {
        let drawn = (0..24_000).map(|draw| random(partition, seed.wrapping_add(draw))).counts();
        ensure!(
            drawn.len() == 24 && drawn.values().all(|n| (800..1200).contains(n)),
            "`random` is not uniform"
        );
        Ok(())
    });
}

pub const REMARK_7: Claim = Claim {
    id: "remark-7",
    statement: "For k ≤ 2, the bound of lemma-8 is λ, so every order needs exactly λ rules.",
    subject: "Bounds::expected_rules",
    file: file!(),
    check: remark_7,
};

fn remark_7(check: &mut Check) {
    check.all(spreads(domains::partitions(&[(check.size(12, 16), 2)])), |spread| {
        ensure!(
            [signed(spread.bounds().expected_rules()), spread.mean] == [spread.lambda.into(); 2]
        );
        Ok(())
    });
}

/// The conflicts that shifting may add: for each of Bit Matcher's, the colors between its two.
#[derive(Clone, Copy, PartialEq)]
enum Estimate {
    /// All of them.
    AsWritten,
    /// Those that have appeared above it.
    Corrected,
}

impl Estimate {
    fn of<A: Word>(self, partition: &Partition<A>, order: &[Target]) -> usize {
        let mut appeared = vec![self == Self::AsWritten; order.len()];
        let place = |target| order.iter().position(|&placed| placed == target).unwrap_or(0);
        let conflicts = tcam_bitmatcher::sequence(partition).into_iter().rev().map(|conflict| {
            let child = place(conflict.sender);
            appeared[child] = true;
            let Receiver::Target(parent) = conflict.receiver else { return 0 };
            let low = child.min(place(parent));
            let high = child.max(place(parent));
            appeared[low + 1..high].iter().filter(|&&appeared| appeared).count()
        });
        conflicts.sum()
    }

    /// Every order that the method of conditional expectations can give, however it breaks ties.
    fn derandomized(self, partition: &Partition<u32>) -> Vec<Vec<Target>> {
        fn follow(orders: &[(Vec<Target>, usize)], placed: usize) -> Vec<Vec<Target>> {
            if let [(only, _)] = orders {
                return vec![only.clone()];
            }
            let choices = orders.chunk_by(|a, b| a.0[placed] == b.0[placed]);
            let best =
                choices.min_set_by_key(|orders| orders.iter().map(|order| order.1).sum::<usize>());
            best.into_iter().flat_map(|orders| follow(orders, placed + 1)).collect()
        }
        let orders = partition.targets().permutations(partition.parts().len());
        follow(&orders.map(|order| (order.clone(), self.of(partition, &order))).collect_vec(), 0)
    }
}

fn derandomizing_works<A: Word>(partition: &Partition<A>) -> Result<bool> {
    let layout = derandomized(partition);
    let bound = random_order_bound(
        layout.order().len() as i128,
        tcam_bitmatcher::rule_count(partition) as i128,
    );
    let rules = layout.rule_count();
    let shifted = shift_subtrees(&layout).conflicts().len();
    ensure!(
        rules <= shifted && Exact::from(shifted as i128) <= bound,
        "{layout} has {shifted} against {bound}"
    );
    Ok(bound.floor() == Exact::from(rules as i128))
}

pub const COROLLARY_10: Claim = Claim {
    id: "corollary-10",
    statement: "Conditional expectations find an order within the bound of lemma-8.",
    subject: "tcam_order::derandomized",
    file: file!(),
    check: corollary_10,
};

fn corollary_10(check: &mut Check) {
    let text = "Since each time we pick the smallest bound over the expectation, the resulting \
                permutation … satisfies N(P,σ′) ≤ N(P,σ*) · (k + 1)/3 − (k − 2)(k + 1)/6";
    check.refute(Place::Proof, text, domains::partitions(&[(5, 4)]), |partition| {
        let bound =
            random_order_bound(partition.parts().len() as i128, best_order(partition) as i128);
        for order in Estimate::AsWritten.derandomized(partition) {
            let layout = Layout::new(partition, order)?;
            let rules = layout.rule_count() as i128;
            if bound < rules.into() {
                return Ok(Some(Refutation(format!(
                    "a tie lets it choose {layout}, with {rules} rules against a bound of {bound}"
                ))));
            }
        }
        Ok(None)
    });
    check.all(domains::named(&[3, 4, 9]), |partition| {
        let tied = Estimate::AsWritten
            .derandomized(partition)
            .into_iter()
            .map(|order| Layout::new(partition, order));
        let rules: Vec<_> = tied.map_ok(|layout| layout.rule_count()).try_collect()?;
        ensure!(
            rules.len() == 6 && rules.contains(&5),
            "as written, all orders tie and one misses 14/3"
        );
        derandomizing_works(partition).map(drop)
    });
    check.bound(
        domains::from_k(
            3,
            domains::partitions(&check.size([(5, ANY), (7, 4)], [(5, ANY), (6, 10)])),
        ),
        derandomizing_works,
    );
    check.bound(domains::wide(check), derandomizing_works);
    let mut small = domains::from_k(3, domains::partitions(&[(5, check.size(5, 6))]));
    small.description =
        format!("each choice against the mean over all completions, for {}", small.description);
    check.all(small, |partition| {
        let layout = derandomized(partition);
        ensure!(
            Estimate::Corrected.derandomized(partition).contains(&layout.order().to_vec()),
            "it gives {layout}"
        );
        Ok(())
    });
}

pub const THEOREM_11: Claim = Claim {
    id: "theorem-11",
    statement: "For k ≥ 2, any order is within min(k − 1, W − ⌊lg k⌋ + 1) of the best, and a \
                random one within min((k + 1)/3, W − ⌊lg k⌋ + 1).",
    subject: "Bounds::worst_ratio",
    file: file!(),
    check: theorem_11,
};

fn theorem_11(check: &mut Check) {
    let factors = |spread: &Spread| {
        ((spread.k - 1).min(spread.levels), Exact::new(spread.k + 1, 3).min(spread.levels.into()))
    };
    let against = |spread @ &Spread { best, worst, mean, .. }: &Spread| {
        let (any, average) = factors(spread);
        let ratio = Exact::new(worst, best);
        let why = format!("the factors are {any} and {average}, and the true ratio is {ratio}");
        (worst > any * best || mean > average * best).then_some(Refutation(why))
    };
    let given = |spread: &Spread| {
        (spread.bounds().worst_ratio() as i128, signed(spread.bounds().expected_ratio()))
    };
    check.refute(
        Place::Statement,
        "N(P,σ) ≤ N(P,σ*) · min(k − 1, W − ⌊lg k⌋ + 1)",
        spreads(domains::partitions(&[(2, ANY)])),
        |spread| {
            ensure!(spread.k > 1 || given(spread) == (1, 1.into()));
            Ok(against(spread))
        },
    );
    for_all_orders(check, 2, |spread| {
        ensure!(given(spread) == factors(spread));
        match against(spread) {
            Some(Refutation(why)) => bail!(why),
            None => Ok(spread.worst == factors(spread).0 * spread.best),
        }
    });
}
