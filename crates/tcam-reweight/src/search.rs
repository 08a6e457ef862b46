//! A local search for the least waste within a number of rules.
//!
//! Each rule has a *price*, in wasted addresses, so that rules and waste add up to one cost. The search first
//! finds a price at which a repair of the old table fits. The `rounds` then improve that table.

use fastrand::Rng;
use tcam_core::{Count, Rule, Table, Target, Word};
use tcam_ortc::{Holes, compress};

use crate::baseline::Baseline;
use crate::draft::Draft;
use crate::rounds::Rounds;
use crate::scale::Scale;
use crate::settler::Settler;

/// A level is cut into this many *grades*, so that the number of rules can come close to the allowance.
const GRADES: u32 = 8;
/// The most repairs that are tried. That is enough for every grade of 32 bits.
const REPAIRS: u32 = 9;
/// A price this many levels below the width is low enough, since its waste shows in no share of the traffic.
const UNSEEN_LEVELS: u32 = 256;
/// Compressing saves few rules, so a repair is given up once it is over by more than one rule in this many.
const MOST_SAVED: usize = 8;
/// The breadth of a move in a small table.
const BREADTH: usize = 8;
/// In a repair, the breadth times the number of rules is at most this, so that large tables take little longer.
const BREADTH_IN_ALL: usize = 60_000;
/// The steps of the rounds for each rule of the table, and in all.
const STEPS_PER_RULE: usize = 50_000;
const MOST_STEPS: usize = 4_000_000;

pub(crate) struct Search<'a, A: Word> {
    baseline: &'a Baseline<A>,
    parts: &'a [A],
    old: &'a Table<A, Target>,
    /// The target that changes most, which may trade with any other.
    hub: Target,
    /// The target that grows most, which gets the rules of those that leave.
    heir: Target,
}

impl<'a, A: Word> Search<'a, A> {
    /// A search for a table with these `parts`, of which at least two are positive.
    pub(crate) fn new(
        baseline: &'a Baseline<A>,
        parts: &'a [A],
        old: &'a Table<A, Target>,
    ) -> Self {
        let grows = |target: &Target| baseline.grows[target.index()];
        let change = |target: &Target| {
            let part = Count::from(parts[target.index()].clone());
            baseline.had[target.index()].distance(&part)
        };
        let staying = (0..parts.len()).filter(|&at| !parts[at].is_clear()).map(Target::new);
        let hub = staying.clone().max_by_key(|target| (change(target), grows(target)));
        let heir = staying.max_by_key(|target| (grows(target), change(target)));
        let [hub, heir] = [hub, heir].map(|target| target.expect("some part is positive"));
        Self { baseline, parts, old, hub, heir }
    }

    /// The table with the least waste that it finds among those of at most `allowed` rules. `fresh` is a
    /// smallest table for the parts. The observer is told what share of the work is done.
    pub(crate) fn run(
        &self,
        fresh: &Table<A, Target>,
        allowed: usize,
        observer: &mut dyn FnMut(f64),
    ) -> Table<A, Target> {
        let (mut start, grade) =
            self.cheapest_repair(fresh, allowed, &mut |done| observer(done / 2.0));
        if self.baseline.moved(&start) > self.baseline.least_moved {
            // The rounds can spend the rules that this saves.
            start = compress(&start, Holes::Keep);
        }

        let mut draft = self.draft(&start, 0, Scale { unit: grade / GRADES });
        let steps =
            STEPS_PER_RULE.saturating_mul(start.len()).min(MOST_STEPS) / self.cost_of_step();
        let old = self.old.iter().filter(|rule| self.has_part(rule.label));
        let rounds = Rounds::new(self.settler(grade, BREADTH), old.collect(), steps);
        rounds.improve(&mut draft, fresh.len(), allowed, &mut |done| observer(0.5 + done / 2.0));

        let table = draft.table();
        let smallest = compress(&table, Holes::Keep);
        if smallest.len() < table.len() { smallest } else { table }
    }

    /// The repair of at most `allowed` rules with the lowest grade, and that grade.
    ///
    /// A higher grade gives fewer rules and more waste, so a binary search finds it. The first try is
    /// grade 0, because it often fits. If no repair fits, the `fresh` table does.
    fn cheapest_repair(
        &self,
        fresh: &Table<A, Target>,
        allowed: usize,
        observer: &mut dyn FnMut(f64),
    ) -> (Table<A, Target>, u32) {
        let bits = self.old.width().bits();
        let breadth = (BREADTH_IN_ALL / self.cost_of_step() / fresh.len()).clamp(1, BREADTH);
        let mut best = fresh.clone();
        let mut untried = 0..(bits + 1) * GRADES;
        for done in 0..REPAIRS {
            if untried.is_empty() || untried.end / GRADES + UNSEEN_LEVELS < bits {
                break;
            }
            observer(f64::from(done) / f64::from(REPAIRS));
            let grade = if done == 0 { 0 } else { untried.start.midpoint(untried.end) };
            if let Some(table) = self.repair(grade, breadth, allowed) {
                best = table;
                untried.end = grade;
            } else {
                untried.start = grade + 1;
            }
        }
        (best, untried.end)
    }

    /// Drops the old rules below a `grade`, and settles the debts at that grade's price. There is no table
    /// if that takes more than `allowed` rules.
    fn repair(&self, grade: u32, breadth: usize, allowed: usize) -> Option<Table<A, Target>> {
        let mut draft = self.draft(self.old, grade, Scale { unit: grade / GRADES });
        let hopeless =
            allowed.saturating_add(allowed / MOST_SAVED + MOST_SAVED).max(draft.rules.len());
        if !self.settler(grade, breadth).settle(&mut draft, hopeless) {
            return None;
        }
        let mut table = draft.table();
        if table.len() > allowed {
            table = compress(&table, Holes::Keep);
        }
        (table.len() <= allowed).then_some(table)
    }

    /// A draft of the rules of `table` that have at least the grade `lowest`. The rules of one level are
    /// spread evenly over its grades.
    fn draft(&self, table: &Table<A, Target>, lowest: u32, scale: Scale) -> Draft<'a, A> {
        let mut root = self.heir;
        let mut rules = Vec::new();
        for (rule, within_level) in table.iter().zip((0..GRADES).cycle()) {
            let target = if self.has_part(rule.label) { rule.label } else { self.heir };
            if rule.prefix.length() == 0 {
                root = target;
            } else if rule.prefix.level() * GRADES + within_level >= lowest {
                rules.push(Rule::new(rule.prefix.clone(), target));
            }
        }
        Draft::new(self.baseline, scale, self.parts, root, rules)
    }

    /// A settler for which a rule costs half a block of this `grade`, in the unit of the grade's level.
    fn settler(&self, grade: u32, breadth: usize) -> Settler {
        let block = 1.0 + f64::from(grade % GRADES) / f64::from(GRADES);
        Settler {
            hub: self.hub,
            price: block / 2.0,
            noise: 0.0,
            breadth,
            rng: Rng::with_seed(0),
            steps: 0,
        }
    }

    fn has_part(&self, target: Target) -> bool {
        self.parts.get(target.index()).is_some_and(|part| !part.is_clear())
    }

    /// About how many times longer a step takes than on machine words. A big integer allocates, and has a
    /// limb for every 64 bits.
    fn cost_of_step(&self) -> usize {
        if A::MAX_WIDTH > u128::BITS { 8 + self.old.width().bits() as usize / 256 } else { 1 }
    }
}
