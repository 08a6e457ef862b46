//! A table that is being changed, with its debts and its waste.

use tcam_core::{Count, Prefix, Rule, Table, Target, Word};

use crate::debt::Debt;
use crate::problem::Problem;
use crate::scale::Scale;

/// Addresses that one rule matches, and that had one target.
pub(crate) struct Piece<A> {
    pub(crate) first: A,
    pub(crate) last: A,
    pub(crate) old: Option<Target>,
}

#[derive(Clone)]
pub(crate) struct Draft<'a, A: Word> {
    pub(crate) problem: &'a Problem<A>,
    pub(crate) scale: Scale,
    /// In address order. The first matches everything, and none has the target of the one above it.
    pub(crate) rules: Vec<Rule<A, Target>>,
    pub(crate) debts: Vec<Debt<A>>,
    /// The addresses that are moved beyond the least, once all debts are settled at no further waste.
    pub(crate) waste: f64,
}

impl<'a, A: Word> Draft<'a, A> {
    /// The `rules`, in address order, under one for `root`. Each of their targets must have a part.
    pub(crate) fn new(
        problem: &'a Problem<A>,
        scale: Scale,
        parts: &[A],
        root: Target,
        rules: impl Iterator<Item = Rule<A, Target>>,
    ) -> Self {
        let root = Rule::new(Prefix::root(problem.old.width()), root);
        let mut draft = Self { problem, scale, rules: vec![root], debts: Vec::new(), waste: 0.0 };
        for rule in rules {
            if draft.above(&rule.prefix).is_some_and(|above| above != rule.label) {
                draft.rules.push(rule);
            }
        }

        let table = draft.table();
        let partition = table.to_partition(parts.len()).expect("all addresses have a known target");
        for (has, part) in partition.parts().zip(parts.iter().cloned().map(Count::from)) {
            let size =
                has.checked_sub(&part).or(part.checked_sub(&has)).and_then(|size| size.to_word());
            let size = size.expect("a target that has everything has a part");
            draft.debts.push(Debt { size, is_surplus: has > part });
        }
        for (range, &new) in table.ranges() {
            problem.each_piece(range.first(), &range.last(), |first, last, old| {
                draft.waste += draft.size(&first, &last) * problem.waste(old, new);
            });
        }
        draft
    }

    pub(crate) fn table(&self) -> Table<A, Target> {
        Table::new(self.problem.old.width(), self.rules.clone()).expect("one rule for each prefix")
    }

    pub(crate) fn size(&self, first: &A, last: &A) -> f64 {
        self.scale.of(&last.minus(first)) + self.scale.block(0)
    }

    /// Where the rule for `prefix` is, or would be.
    pub(crate) fn position(&self, prefix: &Prefix<A>) -> Result<usize, usize> {
        self.rules.binary_search_by(|rule| rule.prefix.cmp(prefix))
    }

    /// The target of the closest rule above `prefix`.
    pub(crate) fn above(&self, prefix: &Prefix<A>) -> Option<Target> {
        // It contains all the rules in between, and so is shorter than they are.
        let mut shortest = prefix.length();
        for rule in
            self.rules[..self.rules.partition_point(|rule| rule.prefix < *prefix)].iter().rev()
        {
            if rule.prefix.length() < shortest && rule.prefix.contains(prefix) {
                return Some(rule.label);
            }
            shortest = shortest.min(rule.prefix.length());
        }
        None
    }

    /// The rules directly inside `prefix`.
    pub(crate) fn inside(&self, prefix: &Prefix<A>) -> impl Iterator<Item = &Rule<A, Target>> {
        let mut later = &self.rules[self.rules.partition_point(|rule| rule.prefix <= *prefix)..];
        let last = prefix.last();
        std::iter::from_fn(move || {
            let rule = later.first().filter(|rule| rule.prefix.first() <= last)?;
            let end = rule.prefix.last();
            let is_nested = |other: &Rule<A, Target>| other.prefix.first() <= end;
            later = &later[if later.get(1).is_some_and(is_nested) {
                later.partition_point(is_nested)
            } else {
                1
            }..];
            Some(rule)
        })
    }

    /// The addresses that a rule at `prefix` matches, or would.
    pub(crate) fn pieces(&self, prefix: &Prefix<A>) -> Vec<Piece<A>> {
        let (mut pieces, mut next, one) = (Vec::new(), Some(prefix.first()), A::from(1));
        let mut add = |first, last| {
            self.problem.each_piece(first, &last, |first, last, old| {
                pieces.push(Piece { first, last, old })
            })
        };
        for Rule { prefix: inner, .. } in self.inside(prefix) {
            if let Some(first) = next.filter(|next| *next < inner.first()) {
                add(first, inner.first().minus(&one));
            }
            next = (inner.last() < prefix.last()).then(|| inner.last().plus(&one));
        }
        next.into_iter().for_each(|first| add(first, prefix.last()));
        pieces
    }

    /// Gives `to` the addresses that a rule at `prefix` matches, and drops the rules that this makes
    /// needless. They must not be all addresses.
    pub(crate) fn set(&mut self, prefix: Prefix<A>, to: Target) {
        let (position, above) = (self.position(&prefix), self.above(&prefix));
        let from =
            position.ok().map(|at| self.rules[at].label).or(above).expect("the root has a rule");
        if from == to {
            return;
        }
        let mut amount = A::ZERO;
        for Piece { first, last, old } in self.pieces(&prefix) {
            self.waste += self.size(&first, &last)
                * (self.problem.waste(old, to) - self.problem.waste(old, from));
            amount = amount.plus(&last.minus(&first)).plus(&A::from(1));
        }
        self.debts[from.index()] = self.debts[from.index()].after(false, &amount);
        self.debts[to.index()] = self.debts[to.index()].after(true, &amount);

        let needless = Vec::from_iter(
            self.inside(&prefix).filter(|rule| rule.label == to).map(|rule| rule.prefix.clone()),
        );
        match position {
            Ok(at) if above == Some(to) => _ = self.rules.remove(at),
            Ok(at) => self.rules[at].label = to,
            Err(at) => self.rules.insert(at, Rule::new(prefix, to)),
        }
        for prefix in needless {
            self.rules.remove(self.position(&prefix).expect("it is a rule"));
        }
    }
}
