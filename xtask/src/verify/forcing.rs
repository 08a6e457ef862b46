//! Forced transactions, and the fragmentation that they cause (Sections 4.3 and 4.4).

use std::fmt;

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_bitmatcher::rule_count as lambda;
use tcam_core::{
    BigUint, Partition, Receiver, Sequence, Target, Transaction, TransactionGraph, Word,
};
use tcam_forcing::{
    Forced, force_clique, force_sequence, force_transaction, fragmentation_bound,
    fragmentation_witness, shortest_sequences, stretch,
};
use tcam_models::{inputs, search};

use super::check::{Domain, Method};
use super::domains::{self, ANY, best_order};
use super::{Check, Claim};

const FIRST: Target = Target::new(0);
const SECOND: Target = Target::new(1);

/// A base partition, and the pairs to force on it.
struct Request<A: Word>(Partition<A>, Vec<(Target, Target)>);

impl<A: Word> fmt::Display for Request<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} with {}",
            self.0,
            self.1.iter().map(|(from, to)| format!("({from},{to})")).format("")
        )
    }
}

impl<A: Word> Request<A> {
    /// Every shortest sequence has the m-th pair at size 8^m, and those leave 8^N times the base.
    fn is_met_by(&self, forced: &Forced<A>) -> Result<()> {
        let Self(base, pairs) = self;
        let partition = forced.partition();
        let wanted = pairs
            .iter()
            .zip(0..)
            .map(|(&(from, to), m)| Transaction::new(from, 3 * m, to))
            .collect_vec();
        ensure!(forced.transactions() == wanted);
        let left = Sequence::from(wanted.clone()).apply(partition)?.into_iter().map(BigUint::from);
        ensure!(
            left.eq(base.parts().map(|part| BigUint::from(part) << (3 * pairs.len()))),
            "it is {partition}"
        );
        let mut count = 0;
        for sequence in shortest_sequences(partition) {
            sequence.validate(partition)?;
            ensure!(
                wanted.iter().all(|t| sequence.transactions().contains(t)),
                "{partition} has {sequence}"
            );
            count += 1;
        }
        ensure!(
            count > 0 && count == shortest_sequences(base).count(),
            "{partition} has {count} sequences"
        );
        Ok(())
    }
}

fn with_two_parts(domain: Domain<Partition<u32>>) -> Domain<Partition<u32>> {
    domain.expand("all shortest sequences built on", |base| {
        Some(base).filter(|base| base.parts().len() > 1)
    })
}

pub const LEMMA_5: Claim = Claim {
    id: "lemma-5",
    statement: "Scaling by 8 and moving one address forces that transaction in every shortest \
                sequence.",
    subject: "tcam_forcing::force_transaction",
    file: file!(),
    check: lemma_5,
};

fn lemma_5(check: &mut Check) {
    let bases = domains::ordered_partitions(&check.size([(3, 6), (5, 4)], [(4, 6), (6, 4)]));
    check.all(with_two_parts(bases), |base| {
        Request(base.clone(), vec![(SECOND, FIRST)])
            .is_met_by(&force_transaction(base, SECOND, FIRST)?)
    });
    // The enumeration leans on Bit Matcher, so here brute force confirms it.
    let mut bases = with_two_parts(domains::ordered_partitions(&[(3, 4)]));
    bases.description += ", by brute force";
    check.all(bases, |base| {
        let forced = force_transaction(base, SECOND, FIRST)?;
        let listed = shortest_sequences(forced.partition()).sorted();
        ensure!(
            listed.eq(search::shortest_sequences(forced.partition())),
            "the enumeration differs"
        );
        Ok(())
    });
}

pub const REMARK_4: Claim = Claim {
    id: "remark-4",
    statement: "Scaling by 4 is not enough: [5,3] has shortest sequences that trade one address \
                either way.",
    subject: "tcam_forcing::shortest_sequences",
    file: file!(),
    check: remark_4,
};

fn remark_4(check: &mut Check) {
    check.all(domains::named(&[4 + 1, 4 - 1]), |partition| {
        let all = shortest_sequences(partition).map(|sequence| sequence.to_string()).collect_vec();
        let printed = ["(2 -1-> 1)(2 -2-> 1)(1 -8-> 0)", "(1 -1-> 2)(2 -4-> 1)(1 -8-> 0)"];
        ensure!(
            all.len() == 3 && printed.iter().all(|text| all.iter().any(|s| s == text)),
            "it has {all:?}"
        );
        Ok(())
    });
}

pub const THEOREM_7: Claim = Claim {
    id: "theorem-7",
    statement: "Any N pairs of different targets can be forced, at sizes 1, 8, 64, …, in 3N more \
                bits.",
    subject: "tcam_forcing::force_sequence",
    file: file!(),
    check: theorem_7,
};

fn theorem_7(check: &mut Check) {
    let longest = check.size(3, 4);
    let what = format!("all shortest sequences for all lists of up to {longest} pairs on");
    let small = domains::ordered_partitions(&[(2, ANY), (3, 3)]).expand(&what, |base| {
        let pairs =
            base.targets().cartesian_product(base.targets()).filter(|(a, b)| a != b).collect_vec();
        let lists = (1..=longest)
            .flat_map(|n| itertools::repeat_n(pairs.clone(), n).multi_cartesian_product());
        lists.map(|list| Request(base.clone(), list)).collect_vec()
    });
    check.all(small, |request| request.is_met_by(&force_sequence(&request.0, request.1.clone())?));

    let mut rng = check.rng();
    let long = (1..=check.size(100, 400)).map(|length| {
        let parts = rng.usize(2..=5);
        let base = inputs::random_partition::<BigUint>(&mut rng, 4, parts);
        let mut pair = |_| (rng.usize(..parts), rng.usize(1..parts));
        let pairs =
            (0..length).map(&mut pair).map(|(a, d)| (Target::new(a), Target::new((a + d) % parts)));
        Request(base, pairs.collect())
    });
    let description =
        format!("all shortest sequences for lists of up to {} pairs", check.size(100, 400));
    check.all(Domain::new(Method::Sampled, description, long), |request| {
        request.is_met_by(&force_sequence(&request.0, request.1.clone())?)
    });
}

pub const REMARK_5: Claim = Claim {
    id: "remark-5",
    statement: "Any sequence, in any order, can be stretched so that its pairs are forced.",
    subject: "tcam_forcing::stretch",
    file: file!(),
    check: remark_5,
};

/// A base partition, and a sequence for it in some order.
struct Shuffled(Partition<u64>, Sequence);

impl fmt::Display for Shuffled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with {}", self.0, self.1)
    }
}

fn remark_5(check: &mut Check) {
    let is_stretched = |Shuffled(base, sequence): &Shuffled| {
        let pairs = sequence.transactions().iter().filter_map(|t| match t.receiver {
            Receiver::Target(receiver) => Some((t.sender, receiver)),
            Receiver::Unallocated => None,
        });
        Request(base.clone(), pairs.collect()).is_met_by(&stretch(base, sequence)?)
    };
    let bases = domains::from_k(2, domains::partitions(&[(3, 4), (check.size(4, 5), 3)]));
    let orders = bases.expand("every order of every shortest sequence of", |base| {
        let base = base.convert().expect("it is wider");
        let orders = shortest_sequences(&base)
            .flat_map(|sequence| sequence.clone().into_iter().permutations(sequence.len()));
        orders.map(|order| Shuffled(base.clone(), order.into())).collect_vec()
    });
    check.all(orders, is_stretched);

    // Algorithm 2's sequences are mostly not shortest.
    let mut rng = check.rng();
    let longer = domains::from_k(3, domains::sampled::<u64>(check, 200, 7, 4));
    let shuffled = longer.cases.into_iter().map(|base| {
        let mut order = tcam_segments::table(&base).to_sequence().transactions().to_vec();
        rng.shuffle(&mut order);
        Shuffled(base, order.into())
    });
    let description = format!("the shuffled sequences of the ranges of {}", longer.description);
    check.all(Domain::new(Method::Sampled, description, shuffled), is_stretched);
}

/// At each forced transaction, no other trade of its sender's lowest bit keeps a sequence shortest.
fn is_forced_step_by_step(forced: &Forced<BigUint>) -> Result<()> {
    let after = |weights: &Partition<_>, step| {
        Partition::from_counts(Sequence::from(vec![step]).apply(weights)?)
    };
    let mut weights = forced.partition().clone();
    for &step @ Transaction { level, sender, .. } in forced.transactions() {
        let lowest_bit = |target| BigUint::from(weights.part(target)).trailing_zeros();
        ensure!(weights.targets().map(lowest_bit).min() == Some(Some(level.into())));
        ensure!(lowest_bit(sender) == Some(level.into()));
        let length = lambda(&weights);
        for other in weights.targets().filter(|&other| other != sender) {
            for option in
                [Transaction::new(sender, level, other), Transaction::new(other, level, sender)]
            {
                ensure!(
                    (lambda(&after(&weights, option)?) < length) == (option == step),
                    "{option} is possible"
                );
            }
        }
        weights = after(&weights, step)?;
    }
    Ok(())
}

pub const COROLLARY_8: Claim = Claim {
    id: "corollary-8",
    statement: "For every k, some partition has a clique as the graph of every shortest \
                sequence.",
    subject: "tcam_forcing::force_clique",
    file: file!(),
    check: corollary_8,
};

fn corollary_8(check: &mut Check) {
    check.all(
        Domain::new(Method::Instances, "all shortest sequences for k = 2 to 7", 2..=7),
        |&k| {
            let forced = fragmentation_witness::<BigUint>(k)?;
            for sequence in shortest_sequences(forced.partition()) {
                let edges = TransactionGraph::new(&sequence, forced.partition())?.edges().len();
                ensure!(edges == k * (k - 1) / 2, "{sequence} has {edges} edges");
            }
            Ok(())
        },
    );
    let most = check.size(24, 48);
    let description = format!("every alternative to each forced transaction for k = 2 to {most}");
    check.all(Domain::new(Method::Instances, description, 2..=most), |&k| {
        let forced = fragmentation_witness::<BigUint>(k)?;
        let pairs = k * (k - 1) / 2;
        ensure!(
            forced.partition().width().bits() == 3 * pairs as u32 + k.next_power_of_two().ilog2()
        );
        ensure!(
            forced.transactions().iter().map(|t| (t.sender, t.receiver)).unique().count() == pairs
        );
        is_forced_step_by_step(&forced)
    });
    check.all(domains::named(&[1, 1, 1, 1]), |base| {
        let forced = force_clique(base)?;
        let clique = forced.partition();
        let found = (
            clique.width().bits(),
            lambda(clique),
            best_order(clique),
            shortest_sequences(clique).count(),
        );
        ensure!(found == (20, 10, 14, 28), "W, λ, best order and sequences are {found:?}");
        Ok(())
    });
}

pub const THEOREM_9: Claim = Claim {
    id: "theorem-9",
    statement: "For every k, some partition's smallest tables all give a target at least (k + \
                1)/4 + 1/(2k) ranges.",
    subject: "tcam_forcing::fragmentation_witness",
    file: file!(),
    check: theorem_9,
};

fn theorem_9(check: &mut Check) {
    let description = "k = 3 to 6 directly: the bound is 2, and no order of ranges reaches λ";
    check.all(Domain::new(Method::Instances, description, 3..=6), |&k| {
        let forced = fragmentation_witness::<u64>(k)?;
        ensure!(
            fragmentation_bound(k) == 2
                && best_order(forced.partition()) > lambda(forced.partition())
        );
        ensure!(k > 3 || forced.partition().to_string() == "[503,449,1096]");
        Ok(())
    });
    let most = check.size(32, 48);
    let description =
        format!("k = 3 to {most} through corollary-6 and corollary-8, and on two smallest tables");
    check.all(Domain::new(Method::Instances, description, 3..=most), |&k| {
        let forced = fragmentation_witness::<BigUint>(k)?;
        let bound = fragmentation_bound(k);
        ensure!(
            (1..).find(|m| 4 * k * m >= k * (k + 1) + 2) == Some(bound),
            "the bound is not {bound}"
        );
        let partition = forced.partition();
        for sequence in [tcam_bitmatcher::sequence(partition), tcam_bitmatcher::niagara(partition)]
        {
            ensure!(TransactionGraph::new(&sequence, partition)?.is_clique());
            ensure!(sequence.to_table(partition.width())?.fragmentation().max() >= bound);
        }
        Ok(())
    });
    check.all(domains::named(&[12, 49, 195]), |partition| {
        let printed = "(2 -1-> 3)(3 -4-> 1)(1 -16-> 2)(2 -64-> 3)(3 -256-> 0)";
        ensure!(shortest_sequences(partition).map(|sequence| sequence.to_string()).eq([printed]));
        ensure!((lambda(partition), best_order(partition)) == (5, 6));
        Ok(())
    });
}
