//! A table that is being changed, with its debts and its waste.

use tcam_core::{Prefix, Rule, Table, Target, Word};

use crate::debt::{Debt, Scale};
use crate::problem::Problem;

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
    /// Starts with everything at `root`, which like the targets of the `rules` must have a part.
    pub(crate) fn new(
        problem: &'a Problem<A>,
        scale: Scale,
        parts: &[A],
        root: Target,
        rules: impl Iterator<Item = Rule<A, Target>>,
    ) -> Self {
        let width = problem.old.width();
        let mut debts =
            Vec::from_iter(parts.iter().map(|part| Debt { size: part.clone(), is_surplus: false }));
        let surplus = width.last_address().minus(&parts[root.index()]).plus(&A::from(1));
        debts[root.index()] = Debt { size: surplus, is_surplus: true };

        let mut draft = Self {
            problem,
            scale,
            rules: vec![Rule::new(Prefix::root(width), root)],
            debts,
            waste: 0.0,
        };
        rules
            .filter(|rule| rule.prefix.length() > 0)
            .for_each(|rule| draft.set(rule.prefix, rule.label));
        // Summed afresh, so that small amounts are not lost beside large ones that cancel.
        draft.waste = 0.0;
        for (range, &new) in draft.table().ranges() {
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
        let mut node = prefix.parent()?;
        loop {
            let rule = &self.rules[self.rules.partition_point(|rule| rule.prefix <= node) - 1];
            if rule.prefix.contains(&node) {
                return Some(rule.label);
            }
            node = Prefix::at_level(
                node.width(),
                &node.first(),
                rule.prefix.first().xor(&node.first()).bit_len(),
            );
        }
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
