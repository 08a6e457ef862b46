//! How much the order of the ranges can matter (Section 5, up to Theorem 11).

use std::fmt;

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_core::{Partition, Receiver, Target, Word};
use tcam_order::{Bounds, Layout, Ratio, derandomized, layouts, random, shift_subtrees};

use super::check::Domain;
use super::domains::{self, ANY, best_order};
use super::{Check, claim};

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
        let (mut best, mut worst, mut sum, mut orders) = (i128::MAX, 0, 0, 0);
        for layout in layouts(&partition) {
            // A layout also stands for its mirror image, unless that is itself.
            let sizes = layout.order().iter().map(|&target| partition.part(target));
            let (rules, copies) =
                (layout.rule_count() as i128, 1 + i128::from(sizes.clone().ne(sizes.rev())));
            (best, worst, sum, orders) =
                (best.min(rules), worst.max(rules), sum + copies * rules, orders + copies);
        }
        let (k, lambda) =
            (partition.parts().len() as i128, tcam_bitmatcher::rule_count(&partition) as i128);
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

fn for_all_orders(check: &mut Check, test: impl Fn(&Spread) -> Result<()> + Sync) {
    let small =
        domains::partitions(&check.size([(4, ANY), (5, 7), (6, 4)], [(4, ANY), (6, 6), (8, 4)]));
    check.all(spreads(small), &test);
    check.all(spreads(domains::sampled(check, 600, 32, 7)), &test);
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

claim!(
    "Any order needs at most W − ⌊lg k⌋ + 1 times the best order's rules, and strictly fewer if k < 2^W.",
    "Bounds::level_ratio",
    fn lemma_6(check) {
        let from_two = spreads(domains::partitions(&[(2, ANY)])).expand("", |s| Some(s).filter(|s| s.k > 1));
        check.refute("the inequality is always strict", from_two, |&Spread { levels, best, worst, .. }| {
            ensure!(worst < levels * best, "{worst} < {levels} · {best} is false");
            Ok(())
        });
        for_all_orders(check, |spread @ &Spread { k, levels, best, worst, .. }| {
            let is_full = k == 1 << spread.partition.width().bits();
            ensure!(worst + i128::from(!is_full) <= levels * best, "orders need from {best} to {worst} rules");
            ensure!(spread.bounds().level_ratio() as i128 == levels);
            Ok(())
        });
    }
);

/// Shifting gives the layout's ranges, within the bound.
fn shifting_works<A: Word>(layout: &Layout<A>) -> Result<()> {
    let (coloring, bounds) = (shift_subtrees(layout), Bounds::new(layout.partition()));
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

claim!(
    "Shifting subtrees gives any order with at most λ(k − 1) − (k − 2)(k + 1)/2 rules.",
    "tcam_order::shift_subtrees",
    fn lemma_7(check) {
        for_all_orders(check, |&Spread { k, lambda, best, worst, .. }| {
            ensure!(lambda <= best && worst <= any_order_bound(k, lambda), "an order needs {worst} rules");
            Ok(())
        });
        let small = domains::ordered_partitions(&[(4, ANY), check.size((5, 4), (6, 5))]);
        check.all(small.expand("the construction on", |p| [Layout::given(&p)]), shifting_works);
        let seed = check.rng().u64(..);
        check.all(domains::wide(check).expand("the construction on random orders of", |p| [random(&p, seed)]), shifting_works);
    }
);

claim!(
    "For k ≤ 2, the bound of lemma-7 is λ, which gives theorem-5 again.",
    "Bounds::shifted_rules",
    fn remark_6(check) {
        check.all(domains::ordered_partitions(&[(check.size(12, 16), 2)]), |partition| {
            let (bounds, shifted) = (Bounds::new(partition), shift_subtrees(&Layout::given(partition)));
            ensure!([bounds.shifted_rules(), shifted.conflicts().len()] == [bounds.free_rules(); 2]);
            Ok(())
        });
    }
);

claim!(
    "A random order needs at most λ(k + 1)/3 − (k − 2)(k + 1)/6 rules on average.",
    "Bounds::expected_rules",
    fn lemma_8(check) {
        for_all_orders(check, |spread @ &Spread { k, lambda, mean, .. }| {
            let bound = random_order_bound(k, lambda);
            ensure!(mean <= bound, "the mean is {mean} against {bound}");
            ensure!(signed(spread.bounds().expected_rules()) == bound);
            Ok(())
        });
        let seed = check.rng().u64(..);
        check.all(domains::named(&[1, 2, 4, 9]), |partition| {
            let drawn = (0..24_000).map(|draw| random(partition, seed.wrapping_add(draw))).counts();
            ensure!(drawn.len() == 24 && drawn.values().all(|n| (800..1200).contains(n)), "`random` is not uniform");
            Ok(())
        });
    }
);

claim!(
    "For k ≤ 2, the bound of lemma-8 is λ, so every order needs exactly λ rules.",
    "Bounds::expected_rules",
    fn remark_7(check) {
        check.all(spreads(domains::partitions(&[(check.size(12, 16), 2)])), |spread| {
            ensure!([signed(spread.bounds().expected_rules()), spread.mean] == [spread.lambda.into(); 2]);
            Ok(())
        });
    }
);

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
            let (low, high) = (child.min(place(parent)), child.max(place(parent)));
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

fn derandomizing_works<A: Word>(partition: &Partition<A>) -> Result<()> {
    let layout = derandomized(partition);
    let bound = random_order_bound(
        layout.order().len() as i128,
        tcam_bitmatcher::rule_count(partition) as i128,
    );
    let (rules, shifted) = (layout.rule_count(), shift_subtrees(&layout).conflicts().len());
    ensure!(
        rules <= shifted && Exact::from(shifted as i128) <= bound,
        "{layout} has {shifted} against {bound}"
    );
    Ok(())
}

claim!(
    "Counting only the colors that have already appeared, conditional expectations find an order within the bound of lemma-8.",
    "tcam_order::derandomized",
    fn corollary_10(check) {
        let text = "minimizing the expectation of Σ(|i − j| − 1) over all colors meets the bound";
        check.refute(text, domains::partitions(&[(5, 4)]), |partition| {
            let bound = random_order_bound(partition.parts().len() as i128, best_order(partition) as i128);
            for order in Estimate::AsWritten.derandomized(partition) {
                let layout = Layout::new(partition, order)?;
                let rules = layout.rule_count() as i128;
                ensure!(bound >= rules.into(), "it can choose {layout}, with {rules} rules against a bound of {bound}");
            }
            Ok(())
        });
        check.all(domains::named(&[3, 4, 9]), |partition| {
            let tied = Estimate::AsWritten.derandomized(partition).into_iter().map(|order| Layout::new(partition, order));
            let rules: Vec<_> = tied.map_ok(|layout| layout.rule_count()).try_collect()?;
            ensure!(rules.len() == 6 && rules.contains(&5), "as written, all orders tie and one misses 14/3");
            derandomizing_works(partition)
        });
        check.all(domains::partitions(&check.size([(5, ANY), (7, 4)], [(5, ANY), (6, 10)])), derandomizing_works);
        check.all(domains::wide(check), derandomizing_works);
        let mut small = domains::partitions(&[(5, check.size(5, 6))]);
        small.description = format!("each choice against the mean over all completions, for {}", small.description);
        check.all(small, |partition| {
            let layout = derandomized(partition);
            ensure!(Estimate::Corrected.derandomized(partition).contains(&layout.order().to_vec()), "it gives {layout}");
            Ok(())
        });
    }
);

claim!(
    "For k ≥ 2, any order is within min(k − 1, W − ⌊lg k⌋ + 1) of the best, and a random one within min((k + 1)/3, W − ⌊lg k⌋ + 1).",
    "Bounds::worst_ratio",
    fn theorem_11(check) {
        let factors = |spread: &Spread| ((spread.k - 1).min(spread.levels), Exact::new(spread.k + 1, 3).min(spread.levels.into()));
        let holds = |spread @ &Spread { best, worst, mean, .. }: &Spread| {
            let (any, average) = factors(spread);
            ensure!(worst <= any * best && mean <= average * best, "the factors are {any} and {average}, and the true ratio is {}", Exact::new(worst, best));
            Ok(())
        };
        check.refute("the factors hold for every k", spreads(domains::partitions(&[(2, ANY)])), holds);
        for_all_orders(check, |spread| {
            let given = (spread.bounds().worst_ratio() as i128, signed(spread.bounds().expected_ratio()));
            ensure!(given == if spread.k == 1 { (1, 1.into()) } else { factors(spread) });
            if spread.k == 1 { Ok(()) } else { holds(spread) }
        });
    }
);
