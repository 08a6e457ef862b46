//! How many rules every ternary list needs.

use tcam_approx::{Metric, Weights};
use tcam_core::{BigUint, Fraction, Partition, Word};

/// The rules that every list for `partition` needs.
///
/// Each target with a part needs a rule. Also, by inclusion and exclusion, what the i-th rule wins is
/// a sum of at most 2^(i − 1) powers of two with signs. So the parts of all targets but that of the
/// last rule are sums of at most 2^(n − 1) − 1 such terms together.
pub(crate) fn for_partition<A: Word>(partition: &Partition<A>) -> usize {
    // The fewest terms of a number are the places in which it and its triple differ.
    let terms =
        partition.parts().map(BigUint::from).map(|part| (&part ^ (&part * 3u32)).count_ones());
    let others = terms.clone().sum::<u64>() - terms.max().unwrap_or(0);
    let by_terms = 1 + (others + 1).next_power_of_two().ilog2() as usize;
    by_terms.max(partition.positive_parts())
}

/// The rules that every list within `error` needs, where the smallest prefix table has
/// `prefix_rules`.
///
/// Each target that cannot be starved needs a rule. And a list of one or two rules has the parts of a
/// prefix table, since its first rule wins a power of two.
pub(crate) fn for_error(
    weights: &Weights,
    metric: Metric,
    error: &Fraction,
    prefix_rules: usize,
) -> usize {
    weights.fewest_served(metric, error).max(prefix_rules.min(3))
}
