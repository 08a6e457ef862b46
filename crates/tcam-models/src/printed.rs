//! The paper's two algorithms, word for word.

use tcam_core::{Prefix, Receiver, Rule, Sequence, Table, Target, Transaction, Width};

/// The levels of Algorithm 1, each with a sort. Equal parts rank by their index, and the halves
/// pair up in order of rank.
fn levels(parts: &[impl Copy + Into<u64>], width: u32, mut record: impl FnMut(Transaction)) {
    let mut parts: Vec<u64> = parts.iter().map(|&part| part.into()).collect();
    let mut odd = Vec::with_capacity(parts.len());
    for level in 0..width {
        odd.clear();
        let with_bit = parts.iter().enumerate().filter(|(_, part)| *part >> level & 1 == 1);
        odd.extend(with_bit.map(|(index, part)| (part.reverse_bits(), index)));
        odd.sort_unstable();
        let (low, high) = odd.split_at(odd.len() / 2);
        for (&(_, from), &(_, to)) in low.iter().zip(high) {
            parts[from] -= 1 << level;
            parts[to] = parts[to].wrapping_add(1 << level);
            record(Transaction::new(Target::new(from), level, Target::new(to)));
        }
    }
}

/// The length of [`bit_matcher`]'s sequence, without building it.
pub fn bit_matcher_length(parts: &[impl Copy + Into<u64>], width: u32) -> usize {
    let mut length = 1;
    levels(parts, width, |_| length += 1);
    length
}

/// Algorithm 1, for at least two positive parts.
pub fn bit_matcher(parts: &[impl Copy + Into<u64>], width: u32) -> Sequence {
    let mut transactions = Vec::new();
    levels(parts, width, |transaction| transactions.push(transaction));
    let Some(&Transaction { receiver: Receiver::Target(owner), .. }) = transactions.last() else {
        panic!("there must be two positive parts")
    };
    transactions.push(Transaction::new(owner, width, Receiver::Unallocated));
    transactions.into()
}

/// Algorithm 2 on every node, as the table of its conflicts.
pub fn four_cousins(leaves: &[Target]) -> Table<u32, Target> {
    let bits = leaves.len().ilog2();
    let width = Width::new(bits).expect("narrow");
    let mut nodes = leaves.to_vec();
    let mut rules = Vec::new();
    for level in 0..bits {
        let parents: Vec<_> = (nodes.chunks(4))
            .flat_map(|cousins| match *cousins {
                [_, b, c, _] if b == c => vec![b, b],
                [a, _, _, d] => vec![a, d],
                _ => vec![cousins[1]],
            })
            .collect();
        for (at, &color) in nodes.iter().enumerate().filter(|(at, c)| **c != parents[at / 2]) {
            let node = Prefix::new(width, (at as u32) << level, bits - level).expect("aligned");
            rules.push(Rule::new(node, color));
        }
        nodes = parents;
    }
    rules.push(Rule::new(Prefix::root(width), nodes[0]));
    Table::new(width, rules).expect("distinct nodes")
}
