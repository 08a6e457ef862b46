//! One range for each target: Algorithm 2, and the partitions that it cannot do for free (Section
//! 3).

use anyhow::{Result, ensure};
use itertools::{Itertools, iproduct};
use tcam_bitmatcher::rule_count as lambda;
use tcam_core::{BigUint, Partition, RangeMap, Word};
use tcam_forcing::embed;
use tcam_models::counted::{Counted, steps};
use tcam_models::{Rng, inputs, leaves, printed, search};
use tcam_order::Bounds;
use tcam_ortc::{Holes, compress, compress_ranges};
use tcam_segments::internal::color;
use tcam_segments::{Layout, rule_count, table};

use super::check::{Domain, Method};
use super::domains::{self, ANY, Size, best_order};
use super::{Check, Claim};

pub const THEOREM_1: Claim = Claim {
    id: "theorem-1",
    statement: "Algorithm 2 takes O(Wk) word operations and O(k + N) space.",
    subject: "tcam_segments::table",
    file: file!(),
    check: theorem_1,
};

fn theorem_1(check: &mut Check) {
    let most = check.size(11, 14);
    let seed = check.rng().u64(..);
    let sizes =
        iproduct!([16, 32, 64, 128], 1..=most).map(|(width, lg)| Size { parts: 1 << lg, width });
    let description = format!(
        "every use of a word or a color, and peak bytes, for W = 16 to 128 and k = 2 to 2^{most}"
    );
    check.all(Domain::new(Method::Growth, description, sizes), |&Size { parts, width }| {
        let partition =
            inputs::random_partition::<Counted>(&mut Rng::with_seed(seed), width, parts);
        let colors =
            partition.targets().map(|target| (target, Counted::from(target.index() as u32)));
        let k = parts as u64;
        let w = u64::from(width);
        for (rules, steps) in
            [steps(|| table(&partition).len()), steps(|| color(&partition, colors).len())]
        {
            ensure!(
                (rules as u64..=24 * w * k).contains(&steps),
                "{steps} steps for {rules} rules"
            );
        }
        let mut rules = 0;
        let bytes =
            allocation_counter::measure(|| rules = table(&partition).len() as u64).bytes_max;
        ensure!(bytes <= 256 * (k + rules), "{bytes} bytes for {rules} rules");
        Ok(())
    });
}

fn within_the_level_bound<A: Word>(partition: &Partition<A>) -> Result<bool> {
    let k = partition.parts().len();
    let width = partition.width().bits() as usize;
    let rules = table(partition).len();
    let bound = (width - k.ilog2() as usize + 1) * (k - 1) + 1;
    ensure!(rules <= bound, "{rules} rules against {bound}");
    ensure!(Bounds::new(partition).level_rules() == bound);
    Ok(rules == bound)
}

pub const THEOREM_2: Claim = Claim {
    id: "theorem-2",
    statement: "Algorithm 2 makes at most (W − ⌊lg k⌋ + 1)(k − 1) + 1 conflicts.",
    subject: "Bounds::level_rules",
    file: file!(),
    check: theorem_2,
};

fn theorem_2(check: &mut Check) {
    let small = domains::ordered_partitions(&[(4, ANY), check.size((7, 3), (7, 4))]);
    check.bound(domains::from_k(2, small), within_the_level_bound);
    check.bound(domains::wide(check), within_the_level_bound);
}

/// Algorithm 2 gives the ranges asked for, with as many rules as the one-pass count and ORTC.
fn agrees_with_ortc<A: Word>(partition: &Partition<A>) -> Result<()> {
    let table = table(partition);
    let ranges = table.ranges().map(|(range, &target)| (target, range.size()));
    ensure!(ranges.eq(partition.targets().zip(partition.parts())), "the table has other ranges");
    let ortc = compress(&table, Holes::Keep);
    ensure!(ortc.ranges().eq(table.ranges()), "ORTC changes the ranges");
    let counts =
        [rule_count(partition), Layout::given(partition).coloring().conflicts().len(), ortc.len()];
    ensure!(counts == [table.len(); 3], "{} rules, against the counts {counts:?}", table.len());
    Ok(())
}

pub const THEOREM_3: Claim = Claim {
    id: "theorem-3",
    statement: "Algorithm 2 has the fewest conflicts for its ranges, and is a special case of \
                ORTC.",
    subject: "Layout::coloring",
    file: file!(),
    check: theorem_3,
};

fn theorem_3(check: &mut Check) {
    check.all(
        domains::from_k(2, domains::ordered_partitions(&[(4, ANY), check.size((5, 4), (5, 6))])),
        |partition| {
            let leaves = leaves::of_partition(partition);
            ensure!(
                table(partition) == printed::four_cousins(&leaves),
                "the printed algorithm differs"
            );
            let fewest = leaves::fewest_rules_for(&leaves);
            ensure!(
                table(partition).len() == fewest,
                "trying every color at every node finds {fewest}"
            );
            agrees_with_ortc(partition)
        },
    );
    check.all(domains::wide(check), agrees_with_ortc);
    let [_, sampled] = domains::optimal_colorings(check);
    check.all(sampled, |domains::Colored { coloring, .. }| {
        let map = RangeMap::from(coloring.as_table());
        let ortc = compress_ranges(&map, Holes::Keep);
        ensure!(
            ortc.len() == coloring.conflicts().len() && RangeMap::from(&ortc) == map,
            "ORTC gives\n{ortc}"
        );
        Ok(())
    });
}

fn is_hard(partition: &Partition<u32>) -> bool {
    best_order(partition) > lambda(partition)
}

pub const THEOREM_4: Claim = Claim {
    id: "theorem-4",
    statement: "[13,13,6] needs 5 rules, and 6 as ranges. No other partition with k = 3, W = 5 \
                or W ≤ 4 needs more as ranges.",
    subject: "tcam_order::layouts",
    file: file!(),
    check: theorem_4,
};

fn theorem_4(check: &mut Check) {
    check.all(domains::named(&[13, 13, 6]), |partition| {
        ensure!(
            lambda(partition) == 5
                && tcam_order::layouts(partition).map(|l| l.table().len()).eq([6, 6])
        );
        Ok(())
    });
    check.all(domains::from_k(2, domains::partitions(&[(4, ANY), (5, 3)])), |partition| {
        ensure!(is_hard(partition) == (inputs::parts(partition) == [13, 13, 6]));
        Ok(())
    });
    check.all(domains::from_k(3, domains::partitions(&[(check.size(8, 10), 3)])), |partition| {
        let fewest = search::permutations(partition).map(|ordered| table(&ordered).len()).min();
        ensure!(fewest == Some(best_order(partition)), "mirror symmetry hides an order");
        Ok(())
    });
    // These counts come from an independent program.
    let sizes = [5, 6, 7, 8].map(|width| Size { parts: 3, width });
    let description =
        "the hard ones for k = 3 and W = 5 to 8: 1 of 85, 14 of 341, 115 of 1,365, 736 of 5,461";
    check.all(Domain::new(Method::Instances, description, sizes), |&Size { parts, width }| {
        let all = inputs::partitions(width, parts)
            .into_iter()
            .filter(|p| p.parts().len() == parts)
            .collect_vec();
        let found = (all.iter().filter(|partition| is_hard(partition)).count(), all.len());
        ensure!(
            found == [(1, 85), (14, 341), (115, 1365), (736, 5461)][width as usize - 5],
            "{found:?}"
        );
        Ok(())
    });
}

fn hard_triples(width: u32) -> Domain<Partition<u32>> {
    domains::ordered_partitions(&[(width, 3)])
        .expand("hard", |partition| Some(partition).filter(is_hard))
}

/// The embedding, if it is the paper's.
fn embedded(partition: &Partition<u32>, levels: u32) -> Result<Partition<u32>> {
    let embedded = embed(partition, levels)?;
    let mut expected =
        inputs::parts(partition).iter().map(|part| part << levels).chain([1]).collect_vec();
    expected[partition.parts().len() - 1] -= 1;
    ensure!(inputs::parts(&embedded) == expected, "the embedding is {embedded}");
    Ok(embedded)
}

pub const REMARK_2: Claim = Claim {
    id: "remark-2",
    statement: "A hard partition stays hard when scaled by 2^h, h ≥ 1, and one address goes to a \
                new part.",
    subject: "tcam_forcing::embed",
    file: file!(),
    check: remark_2,
};

fn remark_2(check: &mut Check) {
    check.all(hard_triples(check.size(8, 10)).described("h = 1 to 6 for"), |partition| {
        for levels in 1..=6 {
            ensure!(is_hard(&embedded(partition, levels)?), "with h = {levels} it is not hard");
        }
        Ok(())
    });
}

fn two_ranges_are_free<A: Word>(partition: &Partition<A>) -> Result<()> {
    let ranges = table(partition).to_sequence();
    let free = tcam_bitmatcher::sequence(partition);
    ensure!(ranges == free, "Algorithm 2 gives {ranges}, and Bit Matcher {free}");
    Ok(())
}

pub const THEOREM_5: Claim = Claim {
    id: "theorem-5",
    statement: "Two targets cost nothing extra as ranges: Algorithm 2 makes Bit Matcher's own \
                transactions.",
    subject: "tcam_segments::table",
    file: file!(),
    check: theorem_5,
};

fn theorem_5(check: &mut Check) {
    check.all(
        domains::from_k(2, domains::ordered_partitions(&[(check.size(14, 19), 2)])),
        two_ranges_are_free,
    );
    check.all(
        domains::from_k(2, domains::sampled::<BigUint>(check, 1000, 200, 2)),
        two_ranges_are_free,
    );
}
