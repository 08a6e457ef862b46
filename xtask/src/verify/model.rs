//! Tables, transactions and Bit Matcher (Section 2, and Remark 3).

use anyhow::{Result, ensure};
use itertools::Itertools;
use tcam_bitmatcher::{niagara, rule_count, sequence, table};
use tcam_core::internal::map_as_tasks;
use tcam_core::{
    Coloring, Partition, Prefix, Receiver, Rule, Table, Target, Transaction, Width, Word,
};
use tcam_models::search::Lengths;
use tcam_models::{inputs, leaves};

use super::check::{Domain, Method};
use super::domains::{self, ANY, Colored};
use super::{Check, Claim};

fn rules(rules: &[(&str, usize)]) -> Result<Table<u32, Target>> {
    let rule = |&(pattern, target): &(&str, usize)| {
        pattern.parse().map(|p| Rule::new(p, Target::new(target - 1)))
    };
    let rules: Vec<_> = rules.iter().map(rule).try_collect()?;
    Ok(Table::new(rules[0].prefix.width(), rules)?)
}

pub const EXAMPLE_1: Claim = Claim {
    id: "example-1",
    statement: "Four rules for [5,1,2] give the four printed transactions, and three rules \
                suffice.",
    subject: "Table::to_sequence",
    file: file!(),
    check: example_1,
};

fn example_1(check: &mut Check) {
    check.all(domains::named(&[5, 1, 2]), |partition| {
        let four = rules(&[("011", 1), ("01*", 2), ("0**", 3), ("***", 1)])?;
        let three = rules(&[("000", 2), ("01*", 3), ("***", 1)])?;
        let sequence = four.to_sequence();
        ensure!(
            sequence.to_string() == "(1 -1-> 2)(2 -2-> 3)(3 -4-> 1)(1 -8-> 0)",
            "it gives {sequence}"
        );
        sequence.validate(partition)?;
        ensure!(four.to_partition(3)? == *partition && three.to_partition(3)? == *partition);
        ensure!(rule_count(partition) == 3);
        Ok(())
    });
}

/// Bit Matcher and Niagara both zero the partition with λ transactions, which make a table for it.
fn gives_a_table<A: Word>(partition: &Partition<A>) -> Result<()> {
    let count = rule_count(partition);
    let from_niagara = niagara(partition).to_table(partition.width())?;
    for (sequence, table) in
        [(sequence(partition), table(partition)), (niagara(partition), from_niagara)]
    {
        sequence.validate(partition)?;
        ensure!(
            [sequence.len(), table.len()] == [count; 2],
            "λ is {count}, but the sequence is {sequence}"
        );
        ensure!(
            table.to_partition(partition.parts().len())? == *partition,
            "the table is for other parts"
        );
    }
    Ok(())
}

pub const ALGORITHM_1: Claim = Claim {
    id: "algorithm-1",
    statement: "Bit Matcher's sequence is a shortest one, and maps to a table of that size.",
    subject: "tcam_bitmatcher::sequence",
    file: file!(),
    check: algorithm_1,
};

fn algorithm_1(check: &mut Check) {
    let ranges = check.size([(4, ANY), (5, 6), (6, 4)], [(5, ANY), (6, 5), (7, 3)]);
    // One spare target shows that a detour through it never helps.
    let search = |&(width, most): &(u32, usize)| Lengths::new(width, most.saturating_add(1));
    let lengths = map_as_tasks(ranges.iter().collect(), &search, super::check::run_tasks);
    check.all(domains::from_k(2, domains::partitions(&ranges)), |partition| {
        let searched = ranges.iter().position(|range| partition.width().bits() <= range.0);
        let shortest = lengths[searched.unwrap_or(0)].of(partition);
        ensure!(rule_count(partition) == shortest, "a search over all sequences finds {shortest}");
        gives_a_table(partition)
    });
    check.all(domains::wide(check), gives_a_table);
    check.all(domains::named(&[13, 13, 6]), |partition| {
        let sequence = sequence(partition).to_string();
        ensure!(
            sequence == "(1 -1-> 2)(3 -2-> 2)(3 -4-> 1)(1 -16-> 2)(2 -32-> 0)",
            "it gives {sequence}"
        );
        Ok(())
    });
}

/// Every coloring of all nodes of the trie.
fn all_colorings(width: u32, colors: usize) -> Vec<Colored> {
    let space = Width::new(width).expect("narrow");
    let of_length = |length| {
        (0..1u32 << length).map(move |at| Prefix::new(space, at << (width - length), length))
    };
    let nodes: Vec<_> = (0..=width).flat_map(of_length).try_collect().expect("aligned");
    let choices =
        nodes.iter().map(|&node| (0..colors).map(move |color| Rule::new(node, Target::new(color))));
    let colorings = choices
        .multi_cartesian_product()
        .map(|rules| Coloring::try_from(Table::new(space, rules)?));
    colorings.map(|coloring| Colored::new(coloring.expect("every node has a color"))).collect()
}

fn small_colorings() -> Domain<Colored> {
    let cases = [(0, 4), (1, 4), (2, 4), (3, 2)]
        .into_iter()
        .flat_map(|(width, colors)| all_colorings(width, colors));
    Domain::new(
        Method::Exhaustive,
        "colorings of the trie with W ≤ 2 and 4 colors, or W = 3 and 2",
        cases,
    )
    .only("with a conflict below the root", |colored| colored.coloring.conflicts().len() > 1)
}

pub const REMARK_1: Claim = Claim {
    id: "remark-1",
    statement: "Taken bottom-up, a transaction gives a one-colored subtree the color of its \
                parent.",
    subject: "Table::to_sequence",
    file: file!(),
    check: remark_1,
};

fn remark_1(check: &mut Check) {
    check.all(small_colorings(), |Colored { coloring, .. }| {
        let table = coloring.as_table();
        let sequence = coloring.as_table().to_sequence();
        let rules = table.first_match_order().copied().collect_vec();
        ensure!(sequence.len() == rules.len());
        for (at, Transaction { level, sender, receiver }) in sequence.into_iter().enumerate() {
            let leaves = |from: usize| {
                Table::new(table.width(), rules[from..].to_vec()).map(|t| leaves::evaluate(&t))
            };
            let mut expected = leaves(at)?;
            let node = rules[at].prefix;
            let subtree = &mut expected[node.first() as usize..][..1 << level];
            ensure!(subtree.iter().all(|&color| color == Some(sender)), "{node} has two colors");
            subtree.fill(if let Receiver::Target(color) = receiver { Some(color) } else { None });
            ensure!(expected == leaves(at + 1)?, "deleting {node} does something else");
        }
        Ok(())
    });
}

pub const REMARK_3: Claim = Claim {
    id: "remark-3",
    statement: "A coloring has one set of transactions, but a set can have several colorings.",
    subject: "Coloring",
    file: file!(),
    check: remark_3,
};

fn remark_3(check: &mut Check) {
    check.all(small_colorings(), |Colored { coloring, .. }| {
        let mut nodes = vec![Prefix::root(coloring.as_table().width())];
        let mut conflicts = Vec::new();
        while let Some(node) = nodes.pop() {
            let parent = node.parent().and_then(|parent| coloring.color(&parent));
            let receiver = parent.map_or(Receiver::Unallocated, |&color| color.into());
            let own = coloring.color(&node).filter(|&color| Some(color) != parent);
            conflicts.extend(own.map(|&color| Transaction::new(color, node.level(), receiver)));
            nodes.extend(node.children().into_iter().flatten());
        }
        ensure!(
            coloring
                .as_table()
                .to_sequence()
                .into_iter()
                .sorted()
                .eq(conflicts.into_iter().sorted())
        );
        Ok(())
    });
    check.all(domains::named(&[1, 3]), |partition| {
        let is_printed = |c: &&Colored| {
            c.coloring.as_table().to_sequence().to_string() == "(1 -1-> 2)(2 -4-> 0)"
        };
        let colorings = all_colorings(partition.width().bits(), inputs::parts(partition).len());
        ensure!(colorings.iter().filter(is_printed).count() == 4);
        Ok(())
    });
}
