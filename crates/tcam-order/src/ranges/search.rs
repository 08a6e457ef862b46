//! The entry points, which give a table one more range for each target at a time.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use tcam_core::{Partition, Table, Target, Word};

use super::beam::Beam;
use super::exhaustive::{self, Verdict};
use super::{shortcuts, sparse};
use crate::Search;
use crate::monitor::{Halt, Monitor, Progress, Stage};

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
}

impl Search {
    /// The fewest rules with at most `most` ranges for each target: what lies between the two ends
    /// of the paper's trade-off. One range is [`run`](Self::run), and more never give more rules.
    ///
    /// From the best single ranges, it allows one more range at a time, until the table has λ(P)
    /// rules. Each time shortcuts and a beam search look for a smaller table, and an exhaustive search and Lemma 4
    /// raise the lower bound. That settles small partitions, and any on which the beam reaches λ(P).
    ///
    /// # Cost
    /// That of [`run`](Self::run), and up to [`effort`](Self::effort)/(M − 1) more steps for each
    /// M from 2 on.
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
        observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> RangeSolution<A> {
        let free = tcam_bitmatcher::table(partition);
        if most.get() > 1 && free.fragmentation().max() <= most.get() {
            return RangeSolution { lower_bound: free.len(), table: free };
        }
        let mut curve = self.climb(partition, &free, most.get(), observer);
        let reached = curve.len();
        let last = curve.pop().expect("one range is always tried");
        // A bound for fewer ranges says nothing of more.
        if reached < most.get() { RangeSolution { lower_bound: free.len(), ..last } } else { last }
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
        observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Vec<RangeSolution<A>> {
        self.climb(partition, &tcam_bitmatcher::table(partition), usize::MAX, observer)
    }

    /// The results for M = 1 to `last`. The table `free` is Bit Matcher's.
    fn climb<A: Word>(
        &self,
        partition: &Partition<A>,
        free: &Table<A, Target>,
        last: usize,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Vec<RangeSolution<A>> {
        let mut is_halted = false;
        let single = self.run_with(partition, |progress| {
            // The bound for single ranges does not hold for more.
            let flow = observer(if last > 1 {
                Progress { lower_bound: free.len(), ..progress }
            } else {
                progress
            });
            is_halted = flow.is_break();
            flow
        });
        let mut curve = vec![RangeSolution {
            table: single.layout().table(),
            lower_bound: single.lower_bound(),
        }];
        let enough = free.fragmentation().max();
        while !is_halted && curve.len() < last && curve[curve.len() - 1].rule_count() > free.len() {
            let most = curve.len() + 1;
            let table = if most >= enough { free } else { &curve[most - 2].table };
            let mut run = Run {
                partition,
                limits: partition
                    .parts()
                    .map(|part| if part.is_zero() { 0 } else { most as u32 })
                    .collect(),
                best: RangeSolution { table: table.clone(), lower_bound: free.len() },
                monitor: Monitor::new(&mut observer),
                memory: self.memory_limit,
            };
            is_halted = run.improve(most, self.steps::<A>() / (most as u64 - 1)).is_err();
            curve.push(run.best);
        }
        curve
    }
}

/// The search for one M.
struct Run<'a, A: Word> {
    partition: &'a Partition<A>,
    /// The ranges that each target may have.
    limits: Vec<u32>,
    best: RangeSolution<A>,
    monitor: Monitor<'a>,
    memory: usize,
}

impl<A: Word> Run<'_, A> {
    fn improve(&mut self, most: usize, steps: u64) -> Result<(), Halt> {
        let limits = self.limits.clone();
        let mut beam = Beam::new(self.partition, &limits, steps);
        let mut breadth = 1;
        if !self.best.is_optimal() {
            self.enter(Stage::Ranges);
            self.best.table = shortcuts::take_all(
                self.best.table.clone(),
                self.partition,
                &limits,
                steps / 4,
                &mut self.monitor,
            )?;
        }
        self.widen(&mut beam, &mut breadth, steps / 256)?;
        if !self.best.is_optimal() && sparse::rules_out_lambda(self.partition, most, steps / 8) {
            self.best.lower_bound += 1;
        }
        self.raise_bound(steps / 256)?;
        self.widen(&mut beam, &mut breadth, steps)?;
        self.raise_bound(steps / 4)
    }

    fn enter(&mut self, stage: Stage) {
        let progress = &mut self.monitor.progress;
        (progress.stage, progress.rule_count, progress.lower_bound) =
            (stage, self.best.rule_count(), self.best.lower_bound);
    }

    /// Runs beams of twice the `breadth` each, while the next is likely to end within `steps`.
    fn widen(&mut self, beam: &mut Beam<A>, breadth: &mut usize, steps: u64) -> Result<(), Halt> {
        let widest = self.memory / beam.bytes_per_row();
        while !self.best.is_optimal() && 2 * beam.steps < steps && *breadth <= widest {
            self.enter(Stage::Ranges);
            if let Some(table) = beam.search(self.best.rule_count(), *breadth, &mut self.monitor)? {
                self.best.table = table;
            }
            *breadth *= 2;
        }
        Ok(())
    }

    /// Rules out one number of rules after another, until a table has it or the steps run out.
    fn raise_bound(&mut self, mut steps: u64) -> Result<(), Halt> {
        while !self.best.is_optimal() && self.best.lower_bound <= exhaustive::MOST_RULES {
            self.enter(Stage::Bound);
            let limit = self.best.lower_bound;
            match exhaustive::search(
                self.partition,
                &self.limits,
                limit,
                (&mut steps, self.memory),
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
