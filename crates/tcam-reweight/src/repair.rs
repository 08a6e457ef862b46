//! A local search for the least waste within a number of rules.
//!
//! Each rule has a *price*, in wasted addresses, so that rules and waste add up to one cost. The
//! search first finds a price at which a repair of the old table fits. The `rounds` then improve
//! that table.

use tcam_core::internal::{Halt, Monitor};
use tcam_core::{Count, Rule, Table, Target, Word};
use tcam_ortc::{Holes, compress};

use crate::baseline::Baseline;
use crate::draft::Draft;
use crate::gaps::Gaps;
use crate::rounds::Rounds;
use crate::scale::Scale;
use crate::settler::Settler;

/// A *grade* is a size of block, on a scale with this many grades to each level: grade 16 is 4
/// addresses, and grade 20 is 6. A repair at some grade drops the old rules below it, and prices a
/// rule at half a block of it. Fine grades let the rules fill the allowance.
const GRADES: u32 = 8;
/// The most repairs that are tried.
const REPAIRS: u32 = 16;
/// In a large table, a repair that fits is good enough if it moves at most this many times the
/// addresses of one that has too many rules.
const NEARLY_AS_GOOD: f64 = 1.005;
/// The breadth of a move in a small table, and in the largest.
const BREADTH: usize = 8;
const LEAST_BREADTH: usize = 2;
/// In a repair, the breadth times the number of rules is about this, so that larger tables take
/// little longer.
const BREADTH_IN_ALL: usize = 30_000;
/// The rounds get the whole effort from this many rules on. A large table gets less, as they can
/// reach little of it.
const HARD_RULES: u64 = 160;

/// A table for the new parts that is made from the old one, and the grade that set its price.
struct Repair<A: Word> {
    grade: u32,
    table: Table<A, Target>,
    /// The number of addresses that have another target than before.
    moved: Count<A>,
}

impl<A: Word> Repair<A> {
    /// Whether the further rules of `over` gain so little that no grade between the two is worth a
    /// try.
    fn is_nearly_as_good_as(&self, over: &Self) -> bool {
        let unit = self.moved.to_word().map_or(A::MAX_WIDTH, |moved| moved.bit_len());
        let scale = Scale { unit };
        scale.count(&self.moved) <= NEARLY_AS_GOOD * scale.count(&over.moved)
    }
}

pub(crate) struct Repairer<'a, A: Word> {
    baseline: &'a Baseline<A>,
    parts: &'a [A],
    old: &'a Table<A, Target>,
    /// The target that changes most, which may trade with any other.
    hub: Target,
    /// The target that grows most, which gets the rules of those that leave.
    successor: Target,
}

impl<'a, A: Word> Repairer<'a, A> {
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
        let successor = staying.max_by_key(|target| (grows(target), change(target)));
        let [hub, successor] =
            [hub, successor].map(|target| target.expect("some part is positive"));
        Self { baseline, parts, old, hub, successor }
    }

    /// The table with the least waste that it finds among those of at most `allowed` rules. `fresh`
    /// is a smallest table for the parts.
    pub(crate) fn run(
        &self,
        fresh: &Table<A, Target>,
        allowed: usize,
        effort: u64,
        monitor: &mut Monitor,
    ) -> Table<A, Target> {
        let mut is_halted = false;
        let mut report = |done: f64| {
            is_halted = is_halted || monitor.report_share(done).is_err();
            if is_halted { Err(Halt) } else { Ok(()) }
        };
        let Repair { grade, table: mut start, moved } =
            self.lowest_fitting_repair(fresh, allowed, &mut |done| report(done / 2.0));
        if moved > self.baseline.least_moved {
            // The rounds can spend the rules that this saves.
            start = compress(&start, Holes::Keep);
        }

        let mut draft = self.draft(&start, 0, Scale { unit: grade / GRADES });
        let for_small = (effort / HARD_RULES).saturating_mul(start.len() as u64);
        let for_large = effort / BREADTH as u64 * self.breadth(fresh.len()) as u64;
        let steps =
            usize::try_from(for_small.min(for_large)).unwrap_or(usize::MAX) / self.cost_of_step();
        let old = self.old.iter().filter(|rule| self.has_part(rule.label));
        let rounds = Rounds::new(self.settler(grade, BREADTH), old.collect(), steps);
        rounds.improve(&mut draft, fresh.len(), allowed, &mut |done| report(0.5 + done / 2.0));

        let table = draft.table();
        let smallest = compress(&table, Holes::Keep);
        if smallest.len() < table.len() { smallest } else { table }
    }

    /// A repair of at most `allowed` rules with about the lowest grade. If none that it tries fits,
    /// the `fresh` table stands in for one, with the highest grade.
    ///
    /// A higher grade mostly gives fewer rules and more waste. So this keeps a repair that has too
    /// many rules and one that fits, and tries the grade midway between them. The first try is
    /// grade 0, because it often fits.
    fn lowest_fitting_repair(
        &self,
        fresh: &Table<A, Target>,
        allowed: usize,
        report: &mut dyn FnMut(f64) -> Result<(), Halt>,
    ) -> Repair<A> {
        let breadth = self.breadth(fresh.len());
        // The number of repairs is not known, so each takes up half of the progress that is left.
        let mut left = 1.0;
        let mut repair = |grade| {
            // A repair must settle every debt, so a halt counts only after it.
            let repair = self.repair(grade, breadth, allowed, |done| {
                _ = report(1.0 - left * (1.0 - done / 2.0))
            });
            left /= 2.0;
            (repair, report(1.0 - left).is_err())
        };
        let (mut over, mut is_halted) = repair(0);
        if over.table.len() <= allowed {
            return over;
        }
        // A large table has thousands of rules, so that each try takes long.
        let is_large = breadth < BREADTH;
        let mut top_level = self.old.width().bits();
        if is_large {
            // Above the level of an average part, few old rules are left, and the table takes more
            // rules again.
            top_level -= self.parts.iter().filter(|part| !part.is_clear()).count().ilog2();
        }
        let mut fitting = Repair {
            grade: (top_level + 1) * GRADES,
            table: fresh.clone(),
            moved: self.baseline.moved(fresh),
        };
        for _ in 1..REPAIRS {
            let is_good = is_large && fitting.is_nearly_as_good_as(&over);
            if is_good || is_halted || over.grade + 1 == fitting.grade {
                break;
            }
            let tried;
            (tried, is_halted) = repair(over.grade.midpoint(fitting.grade));
            if tried.table.len() > allowed {
                over = tried;
            } else {
                fitting = tried;
            }
        }
        fitting
    }

    /// Drops the old rules below a `grade`, and settles the debts at that grade's price. It
    /// compresses the table if that has more than `allowed` rules.
    fn repair(
        &self,
        grade: u32,
        breadth: usize,
        allowed: usize,
        observer: impl FnMut(f64),
    ) -> Repair<A> {
        let mut draft = self.draft(self.old, grade, Scale { unit: grade / GRADES });
        self.settler(grade, breadth).settle(&mut draft, observer);
        let mut table = draft.table();
        if table.len() > allowed {
            table = compress(&table, Holes::Keep);
        }
        Repair { grade, table, moved: draft.moved }
    }

    /// A draft of the rules of `table` that have at least the grade `lowest`. The root always
    /// stays. The other rules take the grades of their levels in turn, so each grade drops only
    /// some of a level's rules.
    fn draft(&self, table: &Table<A, Target>, lowest: u32, scale: Scale) -> Draft<'a, A> {
        let mut root = self.successor;
        let mut rules = Vec::new();
        for (rule, within_level) in table.iter().zip((0..GRADES).cycle()) {
            let target = if self.has_part(rule.label) { rule.label } else { self.successor };
            if rule.prefix.length() == 0 {
                root = target;
            } else if rule.prefix.level() * GRADES + within_level >= lowest {
                rules.push(Rule::new(rule.prefix.clone(), target));
            }
        }
        Draft::new(self.baseline, scale, self.parts, root, rules)
    }

    /// A settler for which a rule costs half a block of this `grade`, in the unit of the grade's
    /// level.
    fn settler(&self, grade: u32, breadth: usize) -> Settler<A> {
        let block = 1.0 + f64::from(grade % GRADES) / f64::from(GRADES);
        Settler { hub: self.hub, price: block / 2.0, breadth, gaps: Gaps::new(), steps: 0 }
    }

    /// How widely the moves of a repair look, in a table of about this many `rules`.
    fn breadth(&self, rules: usize) -> usize {
        (BREADTH_IN_ALL / self.cost_of_step() / rules).clamp(LEAST_BREADTH, BREADTH)
    }

    fn has_part(&self, target: Target) -> bool {
        self.parts.get(target.index()).is_some_and(|part| !part.is_clear())
    }

    /// About how many times longer a step takes than on machine words. A big integer allocates, and
    /// has a limb for every 64 bits.
    fn cost_of_step(&self) -> usize {
        if A::MAX_WIDTH > u128::BITS { 8 + self.old.width().bits() as usize / 256 } else { 1 }
    }
}
