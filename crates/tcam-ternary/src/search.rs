//! The search for an exact list.

use std::ops::ControlFlow;

use tcam_core::{Partition, Sequence, Target, Width, Word};

use crate::groups::Group;
use crate::window::Window;
use crate::window::beam::{self, Aim, Judge};
use crate::window::draft::{Draft, Line};
use crate::window::exhaustive::{self, Exhaustive, Stop};
use crate::{Progress, Stage, TernaryTable, bounds, groups};
use tcam_core::internal::{Halt, Monitor};

/// The exhaustive search gets the effort divided by this. Where it succeeds at all, it mostly does
/// so early.
const EXHAUSTIVE_DIVISOR: u64 = 32;

/// The most prefix rules of a group, and how many times the effort all groups may get together.
/// From `HUGE` prefix rules on, each group gets so few steps that smaller ones do better.
const USUAL_GROUPS: (usize, u64) = (85, 6);
const HUGE_GROUPS: (usize, u64) = (60, 24);
const HUGE: usize = 20_000;

/// A search for a short list of ternary rules.
///
/// A beam search adds one rule at a time to many lists, and keeps those with the fewest wrong
/// digits in their targets' amounts. The result is never worse than the best prefix table. It
/// depends only on the input and the effort, and more effort never gives more rules.
///
/// Chandran, Gajjala and Meel (arXiv 2506.07268) show that O(√W log W) ternary terms on enough bits
/// give any count below 2^W, where prefixes can need W/2.
///
/// # Cost
/// About [`effort`](Self::effort) steps on one thread, and for a budget up to twice as many, in a
/// few MiB. A split of fewer than 16 prefix rules takes a share of that. An exact split of many
/// targets is searched in groups, which take up to 24 times as many together. A budget is not, and
/// gains little beyond a few dozen targets. Beyond the top 48 bits of an address the rules are
/// prefixes.
///
/// ```
/// use tcam_ternary::{Partition, Search};
///
/// let partition = Partition::new([15596u32, 23244, 26696])?;
/// assert_eq!(tcam_bitmatcher::rule_count(&partition), 11);
/// assert!(Search::new().run(&partition).rule_count() <= 7);
/// # Ok::<(), tcam_ternary::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Search {
    pub(crate) effort: u64,
}

impl Search {
    /// The effort of [`new`](Self::new): a few seconds, or for thousands of targets half a minute.
    pub const DEFAULT_EFFORT: u64 = 600_000_000;

    /// A search with the default effort.
    pub fn new() -> Self {
        Self { effort: Self::DEFAULT_EFFORT }
    }

    /// Sets about how many steps it may take. Trying one pattern in a short list takes about a
    /// hundred.
    #[must_use]
    pub fn effort(self, steps: u64) -> Self {
        Self { effort: steps }
    }

    /// A list that gives each target exactly its part, with at most λ(P) rules.
    pub fn run<A: Word>(&self, partition: &Partition<A>) -> Solution<A> {
        self.run_with(partition, |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), and calls `observer` many times a second. If the observer breaks,
    /// the search returns the best list so far, which is exact too.
    pub fn run_with<A: Word>(
        &self,
        partition: &Partition<A>,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Solution<A> {
        let mut solution = Solution::of_prefixes(partition);
        let rules = solution.rule_count();
        let (group_rules, efforts) = if rules < HUGE { USUAL_GROUPS } else { HUGE_GROUPS };
        let groups = groups::divide(partition, group_rules);
        let count = groups.len() as u64;
        let effort = self.effort / count.isqrt().max(count / efforts);
        let mut monitor =
            Monitor::planning(&mut observer, Stage::Beam, effort.saturating_mul(count));
        monitor.progress.lower_bound = solution.lower_bound;
        if count > 1 {
            solution.improve_in_groups(&groups, effort, &mut monitor);
        } else {
            // Whether it ran to its end or was halted, the best list so far stands.
            let (Ok(()) | Err(Halt)) = solution.improve(partition, effort, &mut monitor);
        }
        solution
    }
}

/// The lower bound that a `search` proves if no beam finds a list, for checks of that bound alone.
pub fn lower_bound<A: Word>(search: &Search, partition: &Partition<A>) -> usize {
    let mut solution = Solution::of_prefixes(partition);
    let mut observer = |_| ControlFlow::Continue(());
    Run::new(partition, &Window::with_tail(partition), &mut solution)
        .prove(search.effort, &mut Monitor::new(&mut observer));
    solution.lower_bound
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

/// The shortest exact list that a [`Search`] found, and how much shorter any could be.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Solution<A: Word> {
    table: TernaryTable<A, Target>,
    lower_bound: usize,
}

impl<A: Word> Solution<A> {
    /// The list. Each of its rules is the first match for some address.
    pub fn table(&self) -> &TernaryTable<A, Target> {
        &self.table
    }

    /// The list, without a copy.
    pub fn into_table(self) -> TernaryTable<A, Target> {
        self.table
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// The number of rules that every list for the partition needs. Except on small cases, this is
    /// little more than one for each target.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether it is proved that no list for these very parts is shorter. One for another rounding
    /// of the same weights, or on more bits, may be.
    pub fn is_optimal(&self) -> bool {
        self.rule_count() == self.lower_bound
    }
}

impl<A: Word> Solution<A> {
    fn of_prefixes(partition: &Partition<A>) -> Self {
        let table = TernaryTable::from(&tcam_bitmatcher::table(partition));
        Self { table, lower_bound: bounds::for_partition(partition) }
    }

    /// Runs the beams and then the exhaustive search.
    fn improve(
        &mut self,
        partition: &Partition<A>,
        effort: u64,
        monitor: &mut Monitor,
    ) -> Result<(), Halt> {
        if effort > 0 && !self.is_optimal() {
            let window = Window::with_tail(partition);
            let mut run = Run::new(partition, &window, self);
            run.search(effort, monitor)?;
            monitor.progress.stage = Stage::Bound;
            run.prove(effort, monitor);
            monitor.progress.stage = Stage::Beam;
        }
        Ok(())
    }

    /// Runs the beams on each group with this `effort`, and takes their lists if those are shorter
    /// together.
    fn improve_in_groups(&mut self, groups: &[Group<A>], effort: u64, monitor: &mut Monitor) {
        if effort == 0 || self.is_optimal() {
            return;
        }
        let width = self.table.width();
        let mut rules = Vec::new();
        let mut is_halted = false;
        for group in groups {
            let mut own = Self::of_prefixes(&group.partition);
            let window = Window::with_tail(&group.partition);
            let mut run = Run::new(&group.partition, &window, &mut own);
            run.rules_in_all = Some(self.rule_count());
            is_halted = is_halted || run.search(effort, monitor).is_err();
            rules.extend(group.place(own.table, width));
        }
        if rules.len() < self.rule_count() {
            self.table = TernaryTable::new(width, rules).expect("the rules have the width");
        }
    }
}

struct Run<'a, A: Word> {
    width: Width<A>,
    window: &'a Window,
    /// The transactions below the window, each of which adds a rule.
    tail: &'a Sequence,
    solution: &'a mut Solution<A>,
    /// If it is for one group, the rules of the best list for all.
    rules_in_all: Option<usize>,
}

impl<'a, A: Word> Run<'a, A> {
    fn new(
        partition: &Partition<A>,
        (window, tail): &'a (Window, Sequence),
        solution: &'a mut Solution<A>,
    ) -> Self {
        Self { width: partition.width(), window, tail, solution, rules_in_all: None }
    }

    /// Looks for a shorter list, with wider and wider beams.
    fn search(&mut self, effort: u64, monitor: &mut Monitor) -> Result<(), Halt> {
        for steps in beam::ladder(self.window, effort) {
            if self.most_rules() >= self.window.parts.len() && !self.solution.is_optimal() {
                beam::run(self.window, Aim::Exact, steps, self, monitor)?;
            }
        }
        Ok(())
    }

    /// Raises the lower bound by trying every list that short, and takes the first that is exact.
    fn prove(&mut self, effort: u64, monitor: &mut Monitor) {
        // Ruling a list out in the window says nothing of a wider space.
        let is_whole = self.window.bits == self.width.bits();
        let mut lists =
            Exhaustive::new(self.window, effort / EXHAUSTIVE_DIVISOR, monitor, self.rule_count());
        while is_whole
            && !self.solution.is_optimal()
            && self.solution.lower_bound <= exhaustive::MOST_RULES
        {
            match lists.rule_out(self.solution.lower_bound) {
                Ok(()) => self.solution.lower_bound += 1,
                Err(Stop::Found(lines)) => return self.accept(&lines),
                Err(Stop::Undecided) => return,
            }
        }
    }

    fn accept(&mut self, lines: &[Line]) {
        if let Some(table) = self.window.table(self.width, lines, self.tail) {
            self.solution.table = table;
        }
    }
}

impl<A: Word> Judge for Run<'_, A> {
    fn see(&mut self, draft: &Draft) {
        if draft.is_exact() {
            self.accept(&draft.lines);
        }
    }

    fn most_rules(&self) -> usize {
        self.solution.rule_count() - self.tail.len() - 1
    }

    fn rule_count(&self) -> usize {
        self.rules_in_all.unwrap_or(self.solution.rule_count())
    }
}
