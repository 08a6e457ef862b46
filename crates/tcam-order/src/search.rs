//! The entry point, which picks among the searches.

use std::ops::ControlFlow;

use tcam_core::{Partition, Table, Target, Word};
use tcam_segments::Layout;

use crate::distinct_parts::Sizes;
use crate::exact::depth_first::DepthFirst;
use crate::exact::meet_in_middle;
use crate::heuristic::beam;
use crate::paper::{derandomized, greedy};
use crate::verdict::Verdict;
use crate::{Bounds, Ratio};
use tcam_core::internal::{Cache, Halt, Monitor};
use tcam_core::{Progress, Stage};

/// A step on big integers, which allocate, counts as this many.
const BIG_STEP: u64 = 16;
/// With more targets the derandomized order takes up to minutes, and is built only for its
/// guarantee.
const MOST_DERANDOMIZED: usize = 1 << 13;

/// A look for a better bound gets the steps divided by this, since it succeeds at once or hardly
/// ever.
const BOUND_DIVISOR: u64 = 16;
/// The narrow beams come early, so that a search that its observer ends has a good order.
const NARROW_BEAM_DIVISOR: u64 = 64;
/// The beams double their breadth, so all of them together take twice as long as the widest.
const WIDEST_BEAM_DIVISOR: u64 = 3;

/// A search for the order of ranges that needs the fewest rules.
///
/// It proves the best order where the effort allows an exact search, which at the default is up to
/// 24 different parts (20 on big integers), and more if parts repeat or the best order is close to
/// λ(P). Otherwise a beam search finds a good order. The result keeps the guarantee of
/// Corollary 10. It is never worse than the given and the [`greedy`](crate::greedy()) order, nor,
/// for up to 8,192 targets, than the [`derandomized`](crate::derandomized()) one. It depends only
/// on the partition and the settings, not on time or threads, and more effort never gives more
/// rules. The cheap stages come first, so a search that is cut short has a good order.
///
/// [`run_ranges`](Self::run_ranges) lets each target have several ranges.
///
/// # Cost
/// About [`effort`](Self::effort) steps, and O(k² + kλ) time for those three orders whatever the
/// effort. The exact search takes about k·2^k steps and 15·2^k bytes on 32-bit words.
///
/// ```
/// use tcam_order::{Partition, Search};
///
/// // No order of these ranges reaches the 5 rules of the smallest table.
/// let best = Search::new().effort(1_000_000).run(&Partition::new([13u32, 13, 6])?);
/// assert_eq!((best.rule_count(), best.lower_bound()), (6, 6));
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Search {
    effort: u64,
    pub(crate) memory_limit: usize,
}

impl Search {
    /// The effort of [`new`](Self::new): a few seconds.
    pub const DEFAULT_EFFORT: u64 = 500_000_000;
    /// The memory limit of [`new`](Self::new): 2 GiB.
    pub const DEFAULT_MEMORY_LIMIT: usize = 1 << 31;

    /// A search with the default settings.
    pub fn new() -> Self {
        Self { effort: Self::DEFAULT_EFFORT, memory_limit: Self::DEFAULT_MEMORY_LIMIT }
    }

    /// Sets about how many steps it may take. A step is the work of trying one part in one place,
    /// and counts 16 times on big integers.
    #[must_use]
    pub fn effort(self, steps: u64) -> Self {
        Self { effort: steps, ..self }
    }

    /// Sets how many bytes its memos may take. A memo that outgrows them is given up, for a search
    /// that fits.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// The effort, in steps on this word.
    pub(crate) fn steps<A: Word>(&self) -> u64 {
        self.effort / if A::MAX_WIDTH > 128 { BIG_STEP } else { 1 }
    }

    /// Runs the search.
    pub fn run<A: Word>(&self, partition: &Partition<A>) -> Solution<A> {
        self.run_with(partition, |_| ControlFlow::Continue(()))
    }

    /// Runs the search, and calls `observer` on this thread many times a second.
    ///
    /// If the observer breaks, the search returns the best order so far. Its lower bound still
    /// holds, but a search that ends in its first stage may be no better than the given order.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use std::time::{Duration, Instant};
    /// # use tcam_order::{Partition, Search};
    /// let deadline = Instant::now() + Duration::from_secs(10);
    /// let best = Search::new().run_with(&Partition::new([3u32, 4, 9])?, |_progress| {
    ///     if Instant::now() < deadline { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    /// });
    /// assert!(best.lower_bound() <= best.rule_count());
    /// # Ok::<(), tcam_core::Error>(())
    /// ```
    pub fn run_with<A: Word>(
        &self,
        partition: &Partition<A>,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Solution<A> {
        let mut run =
            Run { layout: Layout::given(partition), monitor: Monitor::new(&mut observer) };
        run.monitor.progress.rule_count = run.layout.rule_count();
        run.monitor.progress.lower_bound = tcam_bitmatcher::rule_count(partition);
        // Whether it ran to its end or was halted, the best order so far stands.
        let (Ok(()) | Err(Halt)) = run.improve(self);
        let Progress { rule_count, lower_bound, .. } = run.monitor.progress;
        Solution { layout: run.layout, rule_count, lower_bound, table: Cache::default() }
    }
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

/// The best order that a [`Search`] found, and how much better any could be.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Solution<A: Word> {
    layout: Layout<A>,
    rule_count: usize,
    lower_bound: usize,
    table: Cache<Table<A, Target>>,
}

impl<A: Word> Solution<A> {
    /// The order.
    pub fn layout(&self) -> &Layout<A> {
        &self.layout
    }

    /// A smallest table for that order. It is built at the first call.
    pub fn table(&self) -> &Table<A, Target> {
        self.table.get_or_make(|| self.layout.table())
    }

    /// A smallest table for that order, which this call builds.
    #[must_use]
    pub fn into_table(self) -> Table<A, Target> {
        self.layout.table()
    }

    /// The number of rules that it needs.
    pub fn rule_count(&self) -> usize {
        self.rule_count
    }

    /// The number of rules that every order needs. It is at least λ(P).
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether it is proved that no order needs fewer rules.
    pub fn is_optimal(&self) -> bool {
        self.rule_count == self.lower_bound
    }
}

/// The best order so far. The monitor has its rules and the lower bound.
struct Run<'a, A: Word> {
    layout: Layout<A>,
    monitor: Monitor<'a>,
}

impl<A: Word> Run<'_, A> {
    fn improve(&mut self, search: &Search) -> Result<(), Halt> {
        if self.is_done() {
            return Ok(());
        }
        let partition = self.layout.partition().clone();
        let sizes = Sizes::new(&partition);
        let exact_steps = meet_in_middle::steps(&sizes);
        let memory = search.memory_limit;
        let effort = search.steps::<A>();

        let mut breadth = 1;
        self.widen(&sizes, &mut breadth, 1)?;
        self.attempt(Stage::Baseline, |monitor| greedy::watched(&partition, monitor))?;
        let rules = Ratio::from(self.monitor.progress.rule_count as u128);
        if sizes.parts() <= MOST_DERANDOMIZED || rules > Bounds::new(&partition).expected_rules() {
            self.attempt(Stage::Baseline, |monitor| derandomized::watched(&partition, monitor))?;
        }

        let steps = effort.min(exact_steps);
        self.widen(
            &sizes,
            &mut breadth,
            beam::breadth(&sizes, steps / NARROW_BEAM_DIVISOR, memory),
        )?;
        self.raise_bound(&sizes, steps / BOUND_DIVISOR, memory)?;
        if exact_steps <= effort {
            self.prove(&sizes, memory)?;
        }
        self.widen(
            &sizes,
            &mut breadth,
            beam::breadth(&sizes, effort / WIDEST_BEAM_DIVISOR, memory),
        )
    }

    /// Runs beams of twice the `breadth` each, up to `widest`. A wider beam can do worse by chance,
    /// so every search climbs the same ladder, and more effort only climbs further.
    fn widen(&mut self, sizes: &Sizes<A>, breadth: &mut usize, widest: usize) -> Result<(), Halt> {
        while *breadth <= widest {
            self.attempt(Stage::Beam, |monitor| {
                Ok(sizes.layout(&beam::search(sizes, *breadth, monitor)?))
            })?;
            *breadth *= 2;
        }
        Ok(())
    }

    /// Runs a heuristic, unless nothing is left to gain.
    fn attempt(
        &mut self,
        stage: Stage,
        find: impl FnOnce(&mut Monitor) -> Result<Layout<A>, Halt>,
    ) -> Result<(), Halt> {
        if !self.is_done() {
            self.monitor.progress.stage = stage;
            let layout = find(&mut self.monitor)?;
            self.offer(layout);
        }
        Ok(())
    }

    /// Runs the exact search, which settles everything if its memo fits.
    fn prove(&mut self, sizes: &Sizes<A>, memory: usize) -> Result<(), Halt> {
        self.monitor.progress.stage = Stage::Exact;
        if self.is_done() {
            return Ok(());
        }
        if let Some(order) = meet_in_middle::search(sizes, memory, &mut self.monitor)? {
            self.offer(sizes.layout(&order));
            self.monitor.progress.lower_bound = self.monitor.progress.rule_count;
        }
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.monitor.progress.rule_count == self.monitor.progress.lower_bound
    }

    fn offer(&mut self, layout: Layout<A>) {
        let rule_count = layout.rule_count();
        if rule_count < self.monitor.progress.rule_count {
            self.layout = layout;
            self.monitor.progress.rule_count = rule_count;
        }
    }

    /// Rules out one number of rules after another, until an order has it or the steps run out.
    fn raise_bound(&mut self, sizes: &Sizes<A>, mut steps: u64, memory: usize) -> Result<(), Halt> {
        self.monitor.progress.stage = Stage::Bound;
        let mut depth_first = DepthFirst::new(sizes, memory);
        while !self.is_done() {
            match depth_first.search(
                self.monitor.progress.lower_bound,
                &mut steps,
                &mut self.monitor,
            )? {
                Verdict::Found(order) => self.offer(sizes.layout(&order)),
                Verdict::Impossible => self.monitor.progress.lower_bound += 1,
                Verdict::Undecided => break,
            }
        }
        Ok(())
    }
}
