//! How many rules every ternary list needs.

use tcam_approx::{Metric, Weights};
use tcam_core::{BigUint, Fraction, Partition, Word};

/// The rules that every list for `partition` needs.
///
/// By inclusion and exclusion, what the i-th rule wins is a sum of at most 2^(i − 1) powers of two
/// with signs. Order the k targets by their last rules. In a list of n rules, the first j targets
/// then have all of theirs among the first n − k + j. So their parts are sums of at most 2^(n − k +
/// j) − 1 such terms together.
pub(crate) fn for_partition<A: Word>(partition: &Partition<A>) -> usize {
    // The fewest terms of a number are the places in which it and its triple differ.
    let terms =
        partition.parts().map(BigUint::from).map(|part| (&part ^ (&part * 3u32)).count_ones());
    let mut terms = Vec::from_iter(terms.filter(|terms| *terms > 0));
    terms.sort_unstable();
    let mut bound = terms.len();
    let mut sum = 0;
    for (j, own) in (1..).zip(&terms) {
        sum += own;
        bound = bound.max(terms.len() - j + (sum + 1).next_power_of_two().ilog2() as usize);
    }
    bound
}

/// The rules that every list within `error` needs, where the smallest prefix table has
/// `prefix_rules`.
///
/// Each target that cannot be starved needs a rule. And a list of one or two rules has the parts of
/// a prefix table, since its first rule wins a power of two.
pub(crate) fn for_error(
    weights: &Weights,
    metric: Metric,
    error: &Fraction,
    prefix_rules: usize,
) -> usize {
    weights.fewest_served(metric, error).max(prefix_rules.min(3))
}
