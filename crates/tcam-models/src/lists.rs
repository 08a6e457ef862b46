//! A list of addresses under a limit of rules.

use itertools::Itertools;

use crate::leaves;

/// What is asked for one address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    /// It should be matched.
    Listed,
    /// It should not.
    Free,
    /// It must not.
    Excluded,
}

impl Wish {
    /// What it costs if the address `is_matched` or not, unless that is not allowed.
    fn cost(self, is_matched: bool, is_inside: bool) -> Option<u32> {
        match (self, is_matched) {
            (Self::Listed, true) | (Self::Free | Self::Excluded, false) => Some(0),
            (Self::Listed, false) => is_inside.then_some(1),
            (Self::Free, true) => (!is_inside).then_some(1),
            (Self::Excluded, true) => None,
        }
    }
}

/// Every list of 2^`width` addresses.
pub fn all(width: u32) -> impl Iterator<Item = Vec<Wish>> {
    (0..1 << width).map(|_| [Wish::Listed, Wish::Free, Wish::Excluded]).multi_cartesian_product()
}

/// The fewest rules that match each set of addresses, by its bits.
pub fn rules_for_every_set(width: u32, has_exceptions: bool) -> Vec<usize> {
    let labels = if has_exceptions { &[true, false][..] } else { &[true] };
    let rules = |set: usize| {
        leaves::fewest_rules(width, labels, |at, got| got.unwrap_or(false) == (set >> at & 1 == 1))
    };
    (0..1 << (1 << width)).map(rules).collect()
}

/// The least cost for at most 0, 1, … rules, by trying every set of addresses.
pub fn least_costs(wishes: &[Wish], is_inside: bool, rules: &[usize]) -> Vec<Option<u32>> {
    let mut least = vec![None; wishes.len() + 1];
    for (set, &rules) in rules.iter().enumerate() {
        let cost: Option<u32> = wishes
            .iter()
            .enumerate()
            .map(|(at, wish)| wish.cost(set >> at & 1 == 1, is_inside))
            .sum();
        for least in &mut least[rules..] {
            *least = lesser(*least, cost);
        }
    }
    least
}

/// Like [`least_costs`], where each address has a volume. A cost is a volume, and then a number of
/// addresses.
pub fn least_harms(
    wishes: &[Wish],
    volumes: &[u64],
    is_inside: bool,
    rules: &[usize],
) -> Vec<Option<(u64, u32)>> {
    let mut least = vec![None; wishes.len() + 1];
    'sets: for (set, &rules) in rules.iter().enumerate() {
        let mut harm = (0, 0);
        for (at, wish) in wishes.iter().enumerate() {
            let Some(cost) = wish.cost(set >> at & 1 == 1, is_inside) else { continue 'sets };
            harm = (harm.0 + u64::from(cost) * volumes[at], harm.1 + cost);
        }
        for least in &mut least[rules..] {
            *least = lesser(*least, Some(harm));
        }
    }
    least
}

/// The least cost for at most 0, 1, … rules, by trying every split of the rules at every node of
/// the full trie.
pub fn knapsack(wishes: &[Wish], is_inside: bool, has_exceptions: bool) -> Vec<Option<u32>> {
    fn node(wishes: &[Wish], is_inside: bool, has_exceptions: bool) -> [Vec<Option<u32>>; 2] {
        let mut bare =
            [false, true].map(|is_matched| vec![wishes[0].cost(is_matched, is_inside); 2]);
        if wishes.len() > 1 {
            let (left, right) = wishes.split_at(wishes.len() / 2);
            let [left, right] = [left, right].map(|half| node(half, is_inside, has_exceptions));
            bare = [0, 1].map(|state| {
                let mut costs = vec![None; wishes.len() + 1];
                for ((i, a), (j, b)) in left[state]
                    .iter()
                    .enumerate()
                    .cartesian_product(right[state].iter().enumerate())
                {
                    costs[i + j] = lesser(costs[i + j], a.zip(*b).map(|(a, b)| a + b));
                }
                costs
            });
        }
        [0, 1].map(|state| {
            let with_rule = |rules: usize| {
                bare[1 - state][rules.checked_sub(1)?].filter(|_| state == 0 || has_exceptions)
            };
            (0..=wishes.len()).map(|rules| lesser(bare[state][rules], with_rule(rules))).collect()
        })
    }
    let [unmatched, _] = node(wishes, is_inside, has_exceptions);
    unmatched
}

fn lesser<C: Ord>(a: Option<C>, b: Option<C>) -> Option<C> {
    a.into_iter().chain(b).min()
}
