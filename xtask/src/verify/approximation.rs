//! The theorem that the best order cannot be approximated, which `docs/theorems.md` proves.

use std::fmt;

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_core::{BigUint, Partition, Target};
use tcam_forcing::halving_gap;
use tcam_models::Rng;
use tcam_order::{Layout, Search};

use super::check::{Domain, Method};
use super::{Check, Claim};

pub const BEYOND_NO_APPROXIMATION: Claim = Claim {
    id: "beyond-no-approximation",
    statement: "Beyond the paper: unless P = NP, the best order cannot be approximated within k^(1−ε) or \
                W^(1−ε). On a hypercube of L vertices, numbers that can be halved give an order of at most \
                k(1 + db) rules, and others none below k + (L² − 1)/3.",
    subject: "halving_gap",
    file: file!(),
    check: beyond_no_approximation,
};

struct Instance {
    numbers: Vec<u32>,
    dimension: u32,
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} with d = {}", self.numbers, self.dimension)
    }
}

/// An edge of the hypercube: its two ends, and the first of its own targets.
struct Edge {
    ends: [usize; 2],
    first: usize,
}

/// What an order comes to.
struct Cost {
    rules: usize,
    /// The most edges whose windows are not zero at one boundary.
    windows: usize,
}

impl Instance {
    fn partition(&self) -> Result<Partition<BigUint>> {
        Ok(halving_gap(&self.numbers, self.dimension)?)
    }

    fn vertices(&self) -> usize {
        1 << self.dimension
    }

    fn sum(&self) -> u32 {
        self.numbers.iter().sum()
    }

    fn edges(&self) -> Vec<Edge> {
        let pairs = (0..self.vertices()).cartesian_product(0..self.vertices());
        let pairs = pairs.filter(|(a, b)| a < b && (a ^ b).is_power_of_two());
        let firsts = (self.vertices()..).step_by(self.numbers.len());
        pairs.zip(firsts).map(|((a, b), first)| Edge { ends: [a, b], first }).collect()
    }

    /// The positions of some numbers that have half of the sum.
    fn half(&self) -> Option<Vec<usize>> {
        let has_half = |set: &Vec<usize>| {
            2 * set.iter().map(|&at| self.numbers[at]).sum::<u32>() == self.sum()
        };
        (0..self.numbers.len()).powerset().find(has_half)
    }

    /// Each vertex with one `half` of the numbers of each of its edges, and then the padding.
    fn good_order(&self, half: &[usize], k: usize) -> Vec<usize> {
        let mut runs = Vec::from_iter((0..self.vertices()).map(|vertex| vec![vertex]));
        for Edge { ends, first } in self.edges() {
            for at in 0..self.numbers.len() {
                runs[ends[usize::from(half.contains(&at))]].push(first + at);
            }
        }
        let mut order = runs.concat();
        order.extend(order.len()..k);
        order
    }

    fn most_with_halves(&self, k: usize) -> usize {
        k * (1 + (self.dimension * (self.sum().ilog2() + 4)) as usize)
    }

    fn least_without_halves(&self, k: usize) -> usize {
        k + (self.vertices().pow(2) - 1) / 3
    }

    /// Checks the identity for an order, and without halves each step of the lower bound.
    fn check_order(&self, partition: &Partition<BigUint>, order: &[usize]) -> Result<Cost> {
        let mut positions = vec![0; order.len()];
        for (position, &target) in order.iter().enumerate() {
            positions[target] = position;
        }
        let has_halves = self.half().is_some();
        let mut terms = 0;
        let mut lengths = 0;
        let mut windows = vec![0; order.len()];
        for Edge { ends, first } in self.edges() {
            let [left, right] =
                ends.map(|end| positions[end]).into_iter().sorted().collect_array().expect("two");
            let gains = (first..)
                .zip(&self.numbers)
                .map(|(at, &number)| (positions[at], 2 * i64::from(number)));
            let steps =
                gains.chain([left, right].map(|end| (end, -i64::from(self.sum())))).sorted();
            // What the targets so far have in this edge's window stays the same up to the next of
            // them.
            let mut value = 0;
            for ((position, step), (next, _)) in steps.tuple_windows() {
                value += step;
                terms +=
                    (next - position) * (value.abs() ^ (3 * value.abs())).count_ones() as usize;
                for count in &mut windows[position..next] {
                    *count += usize::from(value != 0);
                }
                ensure!(
                    has_halves || value != 0 || !(left..right).contains(&position),
                    "a window is zero"
                );
            }
            lengths += right - left;
        }
        let rules = Layout::new(partition, order.iter().copied().map(Target::new))?.rule_count();
        ensure!(
            rules == order.len() + terms,
            "an order takes {rules} rules, and has {terms} terms"
        );
        let chain = [self.least_without_halves(order.len()), order.len() + lengths, rules];
        ensure!(has_halves || chain.is_sorted(), "the bounds and the rules are {chain:?}");
        Ok(Cost { rules, windows: windows.into_iter().max().unwrap_or(0) })
    }
}

fn instances(dimension: u32, most_numbers: usize, largest: u32) -> impl Iterator<Item = Instance> {
    let of_count = move |count| (1..=largest).combinations_with_replacement(count);
    (1..=most_numbers).flat_map(of_count).map(move |numbers| Instance { numbers, dimension })
}

fn beyond_no_approximation(check: &mut Check) {
    let description =
        "every order for one edge and up to 2 numbers below 10, and for a square and one number";
    let tiny = instances(1, 2, 9).chain(instances(2, 1, 1));
    check.all(Domain::new(Method::Exhaustive, description, tiny), |instance| {
        let partition = instance.partition()?;
        let k = partition.targets().len();
        (0..k)
            .permutations(k)
            .try_for_each(|order| instance.check_order(&partition, &order).map(drop))
    });

    let most = check.size(4, 6);
    let description =
        format!("random, good and searched orders for d ≤ {most} and up to 3 numbers below 6");
    let small = (2..=most).flat_map(|dimension| instances(dimension, 3, 5));
    let seed = check.rng().u64(..);
    check.all(Domain::new(Method::Sampled, description, small), |instance| {
        let partition = instance.partition()?;
        let k = partition.targets().len();
        let half = instance.half();
        let mut order = instance.good_order(half.as_deref().unwrap_or(&[0]), k);
        let Cost { rules, windows } = instance.check_order(&partition, &order)?;
        if half.is_some() {
            ensure!(windows <= instance.dimension as usize, "{windows} windows are not zero");
            ensure!(rules <= instance.most_with_halves(k), "the good order takes {rules}");
        }
        Rng::with_seed(seed).shuffle(&mut order);
        instance.check_order(&partition, &order)?;
        if instance.dimension == 2 {
            let best = Search::new().effort(100_000).run(&partition);
            let order = best.layout().order().iter().map(|target| target.index()).collect_vec();
            instance.check_order(&partition, &order)?;
        }
        Ok(())
    });

    // From d = 6 on, the good order is below all that numbers without halves can have.
    let description = "the gap between the numbers 1, 1 and 1, 2 for d = 9";
    check.all(Domain::new(Method::Instances, description, [9]), |&dimension| {
        let [with, without] =
            [[1, 1], [1, 2]].map(|numbers| Instance { numbers: numbers.into(), dimension });
        let partition = with.partition()?;
        let k = partition.targets().len();
        let rules = with.check_order(&partition, &with.good_order(&[0], k))?.rules;
        let least = without.least_without_halves(k);
        ensure!(rules < least, "the good order takes {rules} rules");
        without.check_order(&without.partition()?, &without.good_order(&[0], k)).map(drop)
    });
}
