//! One range for each target: Algorithm 2, and the partitions that it cannot do for free (Section 3).

use anyhow::{Result, ensure};
use itertools::{Itertools, iproduct};
use tcam_bitmatcher::rule_count as lambda;
use tcam_core::{BigUint, Partition, RangeMap, Word};
use tcam_forcing::embed;
use tcam_models::{Rng, inputs, leaves, printed, search};
use tcam_order::Bounds;
use tcam_ortc::{Holes, compress, compress_ranges};
use tcam_segments::{Layout, rule_count, table};

use super::check::{Domain, Method};
use super::claim;
use super::domains::{self, ANY, Size, best_order};

claim!(
    "Algorithm 2 takes O(Wk) word operations and O(k + N) space.",
    "tcam_segments::table",
    fn theorem_1(check) {
        let most = check.size(8, 11);
        let sizes = iproduct!([256, 512, 1024, 2048], 1..=most).map(|(width, lg)| Size { parts: 1 << lg, width });
        let description = format!("allocations and peak bytes on big integers, W = 256 to 2,048, k = 2 to 2^{most}");
        let seed = check.rng().u64(..);
        check.all(Domain::new(Method::Growth, description, sizes), |&Size { parts, width }| {
            let partition = inputs::random_partition::<BigUint>(&mut Rng::with_seed(seed), width, parts);
            // An operation on a big integer allocates its result, so allocations count the steps.
            let mut rules = 0;
            let used = allocation_counter::measure(|| rules = table(&partition).len() as u64);
            let (k, w) = (parts as u64, u64::from(width));
            ensure!((w * k / 4..=16 * w * k).contains(&used.count_total), "{} steps", used.count_total);
            ensure!(used.bytes_max <= (k + rules) * (w / 4 + 256), "{} bytes for {rules} rules", used.bytes_max);
            Ok(())
        });
    }
);

fn within_the_level_bound<A: Word>(partition: &Partition<A>) -> Result<()> {
    let (k, width) = (partition.parts().len(), partition.width().bits() as usize);
    let (rules, bound) = (table(partition).len(), (width - k.ilog2() as usize + 1) * (k - 1) + 1);
    ensure!(rules <= bound, "{rules} rules against {bound}");
    ensure!(Bounds::new(partition).level_rules() == bound);
    Ok(())
}

claim!(
    "Algorithm 2 makes at most (W − ⌊lg k⌋ + 1)(k − 1) + 1 conflicts.",
    "Bounds::level_rules",
    fn theorem_2(check) {
        check.all(domains::ordered_partitions(&[(4, ANY), check.size((7, 3), (7, 4))]), within_the_level_bound);
        check.all(domains::wide(check), within_the_level_bound);
    }
);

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

claim!(
    "Algorithm 2 has the fewest conflicts for its ranges, and is a special case of ORTC.",
    "Layout::coloring",
    fn theorem_3(check) {
        check.all(domains::ordered_partitions(&[(4, ANY), check.size((5, 4), (5, 6))]), |partition| {
            let leaves = leaves::of_partition(partition);
            ensure!(table(partition) == printed::four_cousins(&leaves), "the printed algorithm differs");
            let fewest = leaves::fewest_rules_for(&leaves);
            ensure!(table(partition).len() == fewest, "trying every color at every node finds {fewest}");
            agrees_with_ortc(partition)
        });
        check.all(domains::wide(check), agrees_with_ortc);
        let [_, sampled] = domains::optimal_colorings(check);
        check.all(sampled, |domains::Colored { coloring, .. }| {
            let map = RangeMap::from(coloring.as_table());
            let ortc = compress_ranges(&map, Holes::Keep);
            ensure!(ortc.len() == coloring.conflicts().len() && RangeMap::from(&ortc) == map, "ORTC gives\n{ortc}");
            Ok(())
        });
    }
);

fn is_hard(partition: &Partition<u32>) -> bool {
    best_order(partition) > lambda(partition)
}

claim!(
    "[13,13,6] needs 5 rules, and 6 as ranges. No other partition with k = 3, W = 5 or W ≤ 4 needs more as ranges.",
    "tcam_order::layouts",
    fn theorem_4(check) {
        check.all(domains::named(&[13, 13, 6]), |partition| {
            ensure!(lambda(partition) == 5 && tcam_order::layouts(partition).map(|l| l.table().len()).eq([6, 6]));
            Ok(())
        });
        check.all(domains::partitions(&[(4, ANY), (5, 3)]), |partition| {
            ensure!(is_hard(partition) == (inputs::parts(partition) == [13, 13, 6]));
            Ok(())
        });
        check.all(domains::partitions(&[(check.size(8, 10), 3)]), |partition| {
            let fewest = search::permutations(partition).map(|ordered| table(&ordered).len()).min();
            ensure!(fewest == Some(best_order(partition)), "mirror symmetry hides an order");
            Ok(())
        });
        // These counts come from an independent program.
        let sizes = [5, 6, 7, 8].map(|width| Size { parts: 3, width });
        let description = "the hard ones for k = 3 and W = 5 to 8: 1 of 85, 14 of 341, 115 of 1,365, 736 of 5,461";
        check.all(Domain::new(Method::Instances, description, sizes), |&Size { parts, width }| {
            let all = inputs::partitions(width, parts).into_iter().filter(|p| p.parts().len() == parts).collect_vec();
            let found = (all.iter().filter(|partition| is_hard(partition)).count(), all.len());
            ensure!(found == [(1, 85), (14, 341), (115, 1365), (736, 5461)][width as usize - 5], "{found:?}");
            Ok(())
        });
    }
);

fn hard_triples(width: u32) -> Domain<Partition<u32>> {
    domains::ordered_partitions(&[(width, 3)])
        .expand("hard", |partition| Some(partition).filter(is_hard))
}

fn stays_hard(partition: &Partition<u32>, levels: u32) -> Result<()> {
    let embedded = embed(partition, levels)?;
    let mut expected =
        inputs::parts(partition).iter().map(|part| part << levels).chain([1]).collect_vec();
    expected[partition.parts().len() - 1] -= 1;
    ensure!(inputs::parts(&embedded) == expected, "the embedding is {embedded}");
    ensure!(
        is_hard(&embedded),
        "with h = {levels}, {embedded} needs {} rules with or without ranges",
        lambda(&embedded)
    );
    Ok(())
}

claim!(
    "A hard partition stays hard when scaled by 2^h, h ≥ 1, and one address goes to a new part.",
    "tcam_forcing::embed",
    fn remark_2(check) {
        check.refute("any h will do", domains::named(&[13, 13, 6]), |partition| stays_hard(partition, 0));
        check.all(hard_triples(check.size(8, 10)), |partition| (1..=6).try_for_each(|h| stays_hard(partition, h)));
    }
);

fn two_ranges_are_free<A: Word>(partition: &Partition<A>) -> Result<()> {
    let (ranges, free) = (table(partition).to_sequence(), tcam_bitmatcher::sequence(partition));
    ensure!(ranges == free, "Algorithm 2 gives {ranges}, and Bit Matcher {free}");
    Ok(())
}

claim!(
    "Two targets cost nothing extra as ranges: Algorithm 2 makes Bit Matcher's own transactions.",
    "tcam_segments::table",
    fn theorem_5(check) {
        check.all(domains::ordered_partitions(&[(check.size(14, 19), 2)]), two_ranges_are_free);
        check.all(domains::sampled::<BigUint>(check, 1000, 200, 2), two_ranges_are_free);
    }
);
