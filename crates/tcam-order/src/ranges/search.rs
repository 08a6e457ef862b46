//! The entry points.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use tcam_core::{Count, Partition, Table, Target, Word};

use super::anneal::Annealer;
use super::beam::{self, Beam};
use super::exhaustive::{self, Verdict};
use super::halves;
use super::heap::heap;
use super::sparse;
use crate::Search;
use tcam_core::internal::{Halt, Monitor, Observer};
use tcam_core::{Progress, Stage};

/// The stages first run with their steps divided by this, which settles most small partitions.
const QUICK_DIVISOR: u64 = 64;
/// The annealing gets all the steps. Each other stage gets them divided by this, because it
/// succeeds early or not at all.
const OTHER_DIVISOR: u64 = 4;

/// The best table with at most M ranges for each target that a [`Search`] found, and how much
/// better any could be.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct RangeSolution<A: Word> {
    table: Table<A, Target>,
    lower_bound: usize,
}

impl<A: Word> RangeSolution<A> {
    /// The table.
    pub fn table(&self) -> &Table<A, Target> {
        &self.table
    }

    /// The table, without a copy.
    pub fn into_table(self) -> Table<A, Target> {
        self.table
    }

    /// The number of its rules.
    pub fn rule_count(&self) -> usize {
        self.table.len()
    }

    /// The number of rules that every such table needs. It is at least λ(P).
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether it is proved that no such table has fewer rules.
    pub fn is_optimal(&self) -> bool {
        self.table.len() == self.lower_bound
    }

    fn offer(&mut self, table: Table<A, Target>) {
        if table.len() < self.table.len() {
            self.table = table;
        }
    }
}

impl Search {
    /// The fewest rules with at most `most` ranges for each target: what lies between the two ends
    /// of the paper's trade-off. One range is [`run`](Self::run), and more never give more rules.
    ///
    /// The result is never worse than that of [`heap`](crate::heap()), so it keeps the guarantee of
    /// [`Bounds::heap_rules`](crate::Bounds::heap_rules). Simulated annealing and a beam look for a
    /// smaller table. With three ranges that mostly reaches λ(P) for up to some hundred targets. An
    /// exhaustive search and Lemma 4 raise the lower bound, which settles small partitions.
    ///
    /// # Cost
    /// About [`effort`](Self::effort)/(M − 1) steps for each M from `most` down to 2, and then the
    /// cost of [`run`](Self::run). It ends as soon as a table is proved the smallest.
    ///
    /// ```
    /// # use tcam_order::{Partition, Search};
    /// // One range for each target takes 6 rules, and any number 5.
    /// let best = Search::new().run_ranges(&Partition::new([13u32, 13, 6])?, 2.try_into()?);
    /// assert_eq!((best.rule_count(), best.table().fragmentation().max()), (5, 2));
    /// assert!(best.is_optimal());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_ranges<A: Word>(
        &self,
        partition: &Partition<A>,
        most: NonZeroUsize,
    ) -> RangeSolution<A> {
        self.run_ranges_with(partition, most, |_| ControlFlow::Continue(()))
    }

    /// Like [`run_ranges`](Self::run_ranges), with an observer as in [`run_with`](Self::run_with).
    pub fn run_ranges_with<A: Word>(
        &self,
        partition: &Partition<A>,
        most: NonZeroUsize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> RangeSolution<A> {
        let free = tcam_bitmatcher::table(partition);
        let (mut best, mut flow) = self.run_one(partition, &free, most.get(), &mut observer);
        // A search with fewer ranges can do better by chance. Its bound says nothing of more.
        for fewer in (1..most.get()).rev() {
            if best.is_optimal() || flow.is_break() {
                break;
            }
            let (found, next_flow) = self.run_one(partition, &free, fewer, &mut |mut progress| {
                progress.rule_count = progress.rule_count.min(best.rule_count());
                progress.lower_bound = best.lower_bound;
                observer(progress)
            });
            best.offer(found.table);
            flow = next_flow;
        }
        best
    }

    /// The results of [`run_ranges`](Self::run_ranges) for M = 1, 2, …, up to the first that has
    /// λ(P) rules, or to where the observer breaks.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use tcam_order::{Partition, Search};
    /// let curve = Search::new().range_curve(&Partition::new([13u32, 13, 6])?, |_| ControlFlow::Continue(()));
    /// assert!(curve.iter().map(|step| step.rule_count()).eq([6, 5]));
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    #[must_use]
    pub fn range_curve<A: Word>(
        &self,
        partition: &Partition<A>,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Vec<RangeSolution<A>> {
        let free = tcam_bitmatcher::table(partition);
        let mut curve: Vec<RangeSolution<A>> = Vec::new();
        loop {
            let (mut best, flow) = self.run_one(partition, &free, curve.len() + 1, &mut observer);
            if let Some(fewer) = curve.last() {
                best.offer(fewer.table.clone());
            }
            let is_last = best.rule_count() == free.len() || flow.is_break();
            curve.push(best);
            if is_last {
                return curve;
            }
        }
    }

    /// The search for one M, and whether the observer has ended it. `free` is Bit Matcher's table.
    fn run_one<A: Word>(
        &self,
        partition: &Partition<A>,
        free: &Table<A, Target>,
        most: usize,
        observer: Observer,
    ) -> (RangeSolution<A>, ControlFlow<()>) {
        let mut flow = ControlFlow::Continue(());
        let mut observer = |progress| {
            flow = observer(progress);
            flow
        };
        let Some(most) = NonZeroUsize::new(most).filter(|most| most.get() > 1) else {
            let single = self.run_with(partition, observer);
            let lower_bound = single.lower_bound();
            return (RangeSolution { table: single.into_table(), lower_bound }, flow);
        };
        let is_free = free.fragmentation().max() <= most.get();
        let table = if is_free { free.clone() } else { heap(partition, most) };
        let limit = |part: Count<A>| if part.is_zero() { 0 } else { most.get() as u32 };
        let mut run = Run {
            partition,
            limits: &Vec::from_iter(partition.parts().map(limit)),
            most: most.get(),
            best: RangeSolution { table, lower_bound: free.len() },
            monitor: Monitor::new(&mut observer),
            memory: self.memory_limit,
        };
        // Whether it ran to its end or was halted, the best table so far stands.
        let (Ok(()) | Err(Halt)) = run.improve(self.steps::<A>() / (most.get() as u64 - 1));
        (run.best, flow)
    }
}

/// The search for one M of two or more.
struct Run<'a, A: Word> {
    partition: &'a Partition<A>,
    most: usize,
    /// The ranges that each target may have.
    limits: &'a [u32],
    best: RangeSolution<A>,
    monitor: Monitor<'a>,
    memory: usize,
}

impl<A: Word> Run<'_, A> {
    fn improve(&mut self, steps: u64) -> Result<(), Halt> {
        if self.best.is_optimal() {
            return Ok(());
        }
        let mut annealer = Annealer::new(self.partition, self.most);
        let mut beam = Beam { partition: self.partition, limits: self.limits, work: 0 };
        let mut breadth = 1;
        for steps in [steps / QUICK_DIVISOR, steps] {
            self.widen(&mut beam, &mut breadth, steps / OTHER_DIVISOR)?;
            self.enter(Stage::Ranges);
            annealer.run(steps, &mut self.best.table, self.best.lower_bound, &mut self.monitor)?;
            self.apply_lemma_4(steps / OTHER_DIVISOR);
            self.raise_bound(steps / OTHER_DIVISOR)?;
        }
        if self.most == 2 && !self.best.is_optimal() {
            self.enter(Stage::Ranges);
            if let Some(table) =
                halves::search(self.partition, steps, self.memory, &mut self.monitor)?
            {
                self.best.offer(table);
            }
        }
        Ok(())
    }

    fn enter(&mut self, stage: Stage) {
        self.monitor.progress.stage = stage;
        self.monitor.progress.rule_count = self.best.rule_count();
        self.monitor.progress.lower_bound = self.best.lower_bound;
    }

    /// Runs beams of twice the `breadth` each, while the next is likely to end within `steps`.
    fn widen(&mut self, beam: &mut Beam<A>, breadth: &mut usize, steps: u64) -> Result<(), Halt> {
        let suits = self.partition.positive_parts() <= beam::MOST_TARGETS;
        let widest = if suits { self.memory / beam.bytes_per_row() } else { 0 };
        while !self.best.is_optimal() && 2 * beam.work < steps && *breadth <= widest {
            self.enter(Stage::Ranges);
            if let Some(table) = beam.search(self.best.rule_count(), *breadth, &mut self.monitor)? {
                self.best.offer(table);
            }
            *breadth *= 2;
        }
        Ok(())
    }

    fn apply_lemma_4(&mut self, steps: u64) {
        let is_at_lambda = self.best.lower_bound == tcam_bitmatcher::rule_count(self.partition);
        if is_at_lambda
            && !self.best.is_optimal()
            && sparse::rules_out_lambda(self.partition, self.most, steps)
        {
            self.best.lower_bound += 1;
        }
    }

    /// Rules out one number of rules after another, until a table has it or the steps run out.
    fn raise_bound(&mut self, mut steps: u64) -> Result<(), Halt> {
        while !self.best.is_optimal() && self.best.lower_bound <= exhaustive::MOST_RULES {
            self.enter(Stage::Bound);
            let rules = self.best.lower_bound;
            let allowance = (&mut steps, self.memory);
            match exhaustive::search(
                self.partition,
                self.limits,
                rules,
                allowance,
                &mut self.monitor,
            )? {
                Verdict::Found(table) => self.best.table = table,
                Verdict::Impossible => self.best.lower_bound += 1,
                Verdict::Undecided => break,
            }
        }
        Ok(())
    }
}
