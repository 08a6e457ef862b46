//! A table that is being changed, with its debts and its waste. Every change can be taken back.

use std::collections::BTreeSet;

use tcam_core::internal::debt::Debt;
use tcam_core::{Count, Prefix, Rule, Table, Target, Word};

use crate::baseline::{Baseline, Piece};
use crate::rules::Rules;
use crate::scale::Scale;

pub(crate) struct Draft<'a, A: Word> {
    pub(crate) baseline: &'a Baseline<A>,
    pub(crate) scale: Scale,
    /// One of them matches everything, and none has the target of the rule above it.
    pub(crate) rules: Rules<'a, A>,
    /// How far each target is from its new part.
    debts: Vec<Debt<A>>,
    /// The targets that lack addresses, and those that have a surplus, each by the size of its
    /// debt.
    debtors: [BTreeSet<(A, Target)>; 2],
    /// The number of addresses that have another target than before.
    pub(crate) moved: Count<A>,
    /// The changes since the state that was last saved.
    journal: Vec<Earlier<A>>,
}

/// What a part of the draft was before a change.
enum Earlier<A: Word> {
    Rule(Prefix<A>, Option<Target>),
    Debt(Target, Debt<A>),
    Moved(Count<A>),
}

impl<'a, A: Word> Draft<'a, A> {
    /// The [`mark`](Self::mark) of the state that was last saved, or else of the first.
    pub(crate) const SAVED: usize = 0;

    /// The `rules`, in address order, under one for `root`. Each of their targets must have a part.
    pub(crate) fn new(
        baseline: &'a Baseline<A>,
        scale: Scale,
        parts: &[A],
        root: Target,
        rules: Vec<Rule<A, Target>>,
    ) -> Self {
        let mut draft = Self {
            baseline,
            scale,
            rules: Rules::new(&baseline.old),
            debts: vec![Debt::default(); parts.len()],
            debtors: Default::default(),
            moved: Count::ZERO,
            journal: Vec::new(),
        };
        draft.rules.put(&Prefix::root(baseline.old.width()), Some(root));
        for Rule { prefix, label } in rules {
            if draft.rules.above(&prefix).is_some_and(|above| above != label) {
                draft.rules.put(&prefix, Some(label));
            }
        }

        let table = draft.table();
        let partition = table.to_partition(parts.len()).expect("all addresses have a known target");
        for (target, part) in partition.targets().zip(parts) {
            draft.put_debt(
                target,
                Debt::between(&partition.part(target), &Count::from(part.clone())),
            );
        }
        draft.moved = baseline.moved(&table);
        draft
    }

    pub(crate) fn table(&self) -> Table<A, Target> {
        Table::from_sorted(self.baseline.old.width(), self.rules.iter().collect())
    }

    /// The addresses that are moved beyond the least. It is known only while all debts are settled.
    pub(crate) fn waste(&self) -> f64 {
        debug_assert!(self.debtors.iter().all(BTreeSet::is_empty));
        self.scale.count(&self.moved.distance(&self.baseline.least_moved))
    }

    pub(crate) fn debt(&self, target: Target) -> &Debt<A> {
        &self.debts[target.index()]
    }

    /// The targets that have a surplus, or else those that lack addresses, from the largest debt
    /// down.
    pub(crate) fn debtors(&self, is_surplus: bool) -> impl Iterator<Item = Target> {
        self.debtors[usize::from(is_surplus)].iter().rev().map(|(_, target)| *target)
    }

    /// The target that now has the addresses which a rule at `prefix` matches, or would.
    pub(crate) fn owner(&self, prefix: &Prefix<A>) -> Target {
        self.rules.get(prefix).or_else(|| self.rules.above(prefix)).expect("the root has a rule")
    }

    /// The addresses that a rule at `prefix` matches or would match, unless that takes looking at
    /// `most` rules or pieces.
    pub(crate) fn pieces(&self, prefix: &Prefix<A>, most: usize) -> Option<Vec<Piece<A>>> {
        let one = A::from(1);
        let last = prefix.last();
        let mut pieces = Vec::new();
        let mut next = Some(prefix.first());
        for (seen, (inner, _)) in self.rules.inside(prefix).enumerate() {
            if let Some(first) = next.filter(|next| *next < inner.first()) {
                pieces.extend(self.baseline.pieces(first, inner.first().minus(&one)).take(most));
            }
            if seen.max(pieces.len()) >= most {
                return None;
            }
            next = Some(inner.last()).filter(|end| *end < last).map(|end| end.plus(&one));
        }
        if let Some(first) = next {
            pieces.extend(self.baseline.pieces(first, last).take(most));
        }
        (pieces.len() < most).then_some(pieces)
    }

    /// The same without a limit.
    pub(crate) fn all_pieces(&self, prefix: &Prefix<A>) -> Vec<Piece<A>> {
        self.pieces(prefix, usize::MAX).expect("there is no limit")
    }

    /// Gives `to` the addresses that a rule at `prefix` matches, and drops the rules that this
    /// makes needless. The number of those addresses must fit a word. Returns the number of their
    /// pieces.
    pub(crate) fn set(&mut self, prefix: &Prefix<A>, to: Target) -> usize {
        let from = self.owner(prefix);
        if from == to {
            return 0;
        }
        let pieces = self.all_pieces(prefix);
        self.hand_over(&pieces, from, to);

        let needless = self.rules.inside(prefix).filter(|(_, target)| *target == to);
        for inner in Vec::from_iter(needless.map(|(inner, _)| inner.clone())) {
            self.change_rule(inner, None);
        }
        let is_needed = self.rules.above(prefix) != Some(to);
        self.change_rule(prefix.clone(), is_needed.then_some(to));
        pieces.len()
    }

    /// Accounts for `pieces` that go from one target to another.
    fn hand_over(&mut self, pieces: &[Piece<A>], from: Target, to: Target) {
        self.journal.push(Earlier::Moved(self.moved.clone()));
        let mut amount = A::ZERO;
        for piece in pieces {
            let size = piece.last.minus(&piece.first).plus(&A::from(1));
            amount = amount.plus(&size);
            if piece.old == Some(from) {
                self.moved = Count::total([self.moved.clone(), size.into()]);
            } else if piece.old == Some(to) {
                self.moved =
                    self.moved.checked_sub(&size.into()).expect("these addresses had moved");
            }
        }
        self.change_debt(from, self.debt(from).after_loss(&amount));
        self.change_debt(to, self.debt(to).after_gain(&amount));
    }

    fn change_rule(&mut self, prefix: Prefix<A>, target: Option<Target>) {
        let earlier = self.rules.put(&prefix, target);
        self.journal.push(Earlier::Rule(prefix, earlier));
    }

    fn change_debt(&mut self, target: Target, debt: Debt<A>) {
        let earlier = self.put_debt(target, debt);
        self.journal.push(Earlier::Debt(target, earlier));
    }

    /// Sets a target's debt, and returns the one that it had.
    fn put_debt(&mut self, target: Target, debt: Debt<A>) -> Debt<A> {
        let earlier = std::mem::replace(&mut self.debts[target.index()], debt.clone());
        self.debtors[usize::from(earlier.is_surplus)].remove(&(earlier.size.clone(), target));
        if !debt.size.is_clear() {
            self.debtors[usize::from(debt.is_surplus)].insert((debt.size, target));
        }
        earlier
    }

    /// The present state, as a number that [`go_back`](Self::go_back) takes.
    pub(crate) fn mark(&self) -> usize {
        self.journal.len()
    }

    /// Makes the present state the earliest to go back to.
    pub(crate) fn save(&mut self) {
        self.journal.clear();
    }

    /// Takes back all changes since the state with this `mark`.
    pub(crate) fn go_back(&mut self, mark: usize) {
        for earlier in self.journal.split_off(mark).into_iter().rev() {
            match earlier {
                Earlier::Rule(prefix, target) => _ = self.rules.put(&prefix, target),
                Earlier::Debt(target, debt) => _ = self.put_debt(target, debt),
                Earlier::Moved(moved) => self.moved = moved,
            }
        }
    }
}
