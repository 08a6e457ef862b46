//! The flags, the settings and the progress of a search.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use clap::Args;
use tcam_core::internal::Observer;
use tcam_core::{BigUint, Fraction, Partition, Progress, Table, Target, Word};

use crate::stderr;

/// The most targets in a search for ranges, whose time grows with their square.
const MOST_ORDERED: usize = 1 << 16;

#[derive(Debug, Args)]
pub struct SearchArgs {
    /// Search this many times as hard, such as 0.1 or 10 [default: 1]
    #[arg(long, value_name = "FACTOR")]
    effort: Option<Fraction>,
    /// The most memory for a search for ranges, in MiB [default: 2048]
    #[arg(long, value_name = "MIB")]
    max_memory: Option<usize>,
}

impl SearchArgs {
    pub fn is_given(&self) -> bool {
        self.effort.is_some() || self.max_memory.is_some()
    }

    /// The effort of a search that needs little memory.
    pub fn effort(&self) -> Result<Effort> {
        ensure!(
            self.max_memory.is_none(),
            "--max-memory applies only to ranges; --ternary and --traffic need little memory"
        );
        Ok(Effort::new(self.effort.as_ref()))
    }

    pub fn for_ranges(&self) -> RangeSearch {
        let usual = tcam_order::Search::DEFAULT_MEMORY_LIMIT;
        let memory = self.max_memory.map_or(usual, |mib| mib.saturating_mul(1 << 20));
        RangeSearch { effort: Effort::new(self.effort.as_ref()), memory }
    }
}

/// How hard a search tries, as a multiple of its default.
#[derive(Debug, Clone, Copy)]
pub struct Effort(f64);

impl Effort {
    pub fn new(factor: Option<&Fraction>) -> Self {
        Self(factor.map_or(1.0, Fraction::to_f64))
    }

    /// The steps of a search whose default is `usual`.
    pub fn steps(self, usual: u64) -> u64 {
        (usual as f64 * self.0) as u64
    }

    pub fn ternary(self) -> tcam_ternary::Search {
        tcam_ternary::Search::new().effort(self.steps(tcam_ternary::Search::DEFAULT_EFFORT))
    }

    pub fn traffic(self, kind: Kind) -> tcam_traffic::Search {
        let steps = self.steps(tcam_traffic::Search::DEFAULT_EFFORT);
        let search = tcam_traffic::Search::new().effort(steps);
        match kind {
            Kind::TopBits => search,
            Kind::LowBits => search.low_bits(),
            Kind::Ternary => search.ternary(),
        }
    }
}

/// The rules that a split on traffic may have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    TopBits,
    LowBits,
    Ternary,
}

impl Kind {
    pub fn new(is_ternary: bool, has_low_bits: bool) -> Self {
        match (is_ternary, has_low_bits) {
            (true, _) => Self::Ternary,
            (false, true) => Self::LowBits,
            (false, false) => Self::TopBits,
        }
    }
}

/// A table, and a lower bound on its rules.
pub type Bounded = (Table<BigUint, Target>, usize);

/// The search for tables in which each target has few ranges.
#[derive(Debug, Clone, Copy)]
pub struct RangeSearch {
    effort: Effort,
    memory: usize,
}

impl RangeSearch {
    /// Refuses a partition with too many targets.
    pub fn check(partition: &Partition<BigUint>) -> Result<()> {
        let targets = partition.positive_parts();
        ensure!(
            targets <= MOST_ORDERED,
            "{targets} targets are over the limit of {MOST_ORDERED} for a search for ranges"
        );
        Ok(())
    }

    /// The same search with a thousandth of its effort.
    pub fn hurried(self) -> Self {
        Self { effort: Effort(self.effort.0 / 1024.0), ..self }
    }

    /// The table for at `most` so many ranges or, without that limit, one for each number of them.
    ///
    /// This search spends its time on arithmetic, so it gets the narrowest word that pays.
    pub fn run(
        self,
        partition: &Partition<BigUint>,
        most: Option<NonZeroUsize>,
        observer: Observer,
    ) -> Vec<Bounded> {
        match partition.width().bits() {
            ..=64 => self.run_on::<u64>(partition, most, observer),
            65..=128 => self.run_on::<u128>(partition, most, observer),
            _ => self.run_on::<BigUint>(partition, most, observer),
        }
    }

    fn run_on<A: Word>(
        self,
        partition: &Partition<BigUint>,
        most: Option<NonZeroUsize>,
        observer: Observer,
    ) -> Vec<Bounded> {
        let partition = partition.convert::<A>().expect("the word holds the width");
        let steps = self.effort.steps(tcam_order::Search::DEFAULT_EFFORT);
        let search = tcam_order::Search::new().effort(steps).memory_limit(self.memory);
        let found = match most {
            Some(most) => vec![search.run_ranges_with(&partition, most, observer)],
            None => search.range_curve(&partition, observer),
        };
        found.iter().map(|best| (best.table().convert(), best.lower_bound())).collect()
    }
}

/// Shows a search on a bar, which disappears with the last copy of the observer.
pub fn observer() -> impl FnMut(Progress) -> ControlFlow<()> + Clone {
    let bar = stderr::progress(1000);
    move |Progress { stage, done, rule_count, .. }| {
        if !bar.is_hidden() {
            bar.set_position((1000.0 * done) as u64);
            bar.set_message(format!("{stage}: at most {rule_count} rules"));
        }
        ControlFlow::Continue(())
    }
}

/// What a summary says of a ternary list of this many `rules`.
pub fn quality(rules: usize, lower_bound: usize) -> String {
    match rules == lower_bound {
        true => "proved the fewest".into(),
        false => format!("and no list has fewer than {lower_bound}"),
    }
}
