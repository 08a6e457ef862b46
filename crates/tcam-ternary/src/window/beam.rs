//! A beam search: the best drafts of n rules each get a further rule in many ways, and the best of
//! those are the drafts of n + 1 rules.

use std::collections::BTreeSet;

use super::Window;
use super::climb::Climber;
use super::draft::Draft;
use tcam_core::internal::{Halt, Monitor};

/// The steps of the narrowest beam.
const FIRST_STEPS: u64 = 1 << 16;
/// From this many prefix rules on, a problem gets the whole effort.
const HARD_RULES: usize = 16;
/// The beam keeps one draft for this many steps of a level and a target.
const STEPS_PER_DRAFT: u64 = 3000;
/// These two bound the memory.
const MOST_DRAFTS: u64 = 4096;
const MOST_RULES: usize = 1024;
/// The observer is told after this many steps.
const STEPS_PER_REPORT: u64 = 1 << 20;

/// What the drafts are wanted for.
pub(crate) trait Judge {
    /// Looks at a new draft.
    fn see(&mut self, draft: &Draft);
    /// A draft with more rules than this is of no use.
    fn most_rules(&self) -> usize;
    /// The result will have no more rules than this.
    fn rule_count(&self) -> usize;
}

/// Which drafts a beam prefers.
#[derive(Clone, Copy)]
pub(crate) enum Aim {
    /// Those that are likely to become exact. A target that is exactly right counts for much.
    Exact,
    /// Those that are close in all targets. Errors far below the largest count for little.
    Close,
}

impl Aim {
    /// The error below which a target gains little by coming closer, given the `best` draft so far.
    fn floor(self, best: &Draft) -> f64 {
        /// This is less than one address, so that the step from one to none counts.
        const EXACT: f64 = 1.0 / 3.0;
        /// Errors below this share of the largest one hardly change how close a list is.
        const NEGLIGIBLE: f64 = 1.0 / 16.0;
        let largest = best.surpluses.iter().map(|surplus| surplus.abs()).max().unwrap_or(0);
        match self {
            Self::Exact => EXACT,
            Self::Close => EXACT + NEGLIGIBLE * largest as f64,
        }
    }
}

/// The steps of the beams that `effort` allows, each twice the one before. A wider beam can do
/// worse by chance, so every search climbs this same ladder, and more effort only climbs further.
///
/// A small problem gets a share of the effort, since its narrow beams already try most rules.
pub(crate) fn ladder(window: &Window, effort: u64) -> Vec<u64> {
    let hardness = window.prefix_rules.min(HARD_RULES) as u128;
    let effort = (u128::from(effort) * hardness.pow(4) / (HARD_RULES as u128).pow(4)) as u64;
    let doubled = std::iter::successors(Some(FIRST_STEPS), |steps| steps.checked_mul(2));
    doubled.take_while(|&steps| steps <= effort / 2).collect()
}

/// Runs one beam of about `steps` steps, and shows each draft that it makes to the `judge`.
///
/// The judge decides only where the beam ends. So a search for fewer rules sees the same drafts as
/// one for more, as far as it goes.
pub(crate) fn run(
    window: &Window,
    aim: Aim,
    steps: u64,
    judge: &mut dyn Judge,
    monitor: &mut Monitor,
) -> Result<(), Halt> {
    let targets = window.parts.len();
    // An exact list has about two thirds of the rules of a prefix table.
    let steps_per_level = steps / (2 * window.prefix_rules / 3).max(targets) as u64;
    let breadth =
        (steps_per_level / STEPS_PER_DRAFT / targets as u64).clamp(1, MOST_DRAFTS) as usize;
    let mut climber = Climber::new(window.bits, targets, steps);
    let mut drafts = vec![Draft::new(&window.parts)];
    let mut reported = 0;
    monitor.report_steps(0, judge.rule_count())?;

    for rules in 2..=MOST_RULES {
        if drafts.is_empty() || climber.overlaps.steps > 2 * steps {
            break;
        }
        climber.floor = aim.floor(&drafts[0]);
        let mut next = Best::new(breadth);
        let end = climber.overlaps.steps + steps_per_level;
        while climber.overlaps.steps <= end && rules <= judge.most_rules() {
            // The lower of two random ranks favors the better drafts.
            let rank = climber.rng.usize(..drafts.len()).min(climber.rng.usize(..drafts.len()));
            if let Some(longer) = climber.extend(&drafts[rank]) {
                judge.see(&longer);
                next.offer(climber.score(&longer), longer);
            }
            if climber.overlaps.steps > reported + STEPS_PER_REPORT {
                reported = climber.overlaps.steps;
                monitor.report_steps(reported.min(steps), judge.rule_count())?;
            }
        }
        drafts = next.into_drafts();
    }
    monitor.finished += steps;
    Ok(())
}

/// The drafts with the lowest scores so far. Of those with the same surpluses it keeps the first,
/// or else the beam would fill with copies that differ only in which bits they use.
struct Best {
    breadth: usize,
    /// The lowest score comes first.
    ranked: Vec<(f64, Draft)>,
    surpluses: BTreeSet<Vec<i64>>,
}

impl Best {
    fn new(breadth: usize) -> Self {
        Self { breadth, ranked: Vec::new(), surpluses: BTreeSet::new() }
    }

    fn offer(&mut self, score: f64, draft: Draft) {
        let rank = self.ranked.partition_point(|(other, _)| *other <= score);
        if rank < self.breadth && self.surpluses.insert(draft.surpluses.clone()) {
            self.ranked.insert(rank, (score, draft));
        }
        for (_, worst) in self.ranked.drain(self.breadth.min(self.ranked.len())..) {
            self.surpluses.remove(&worst.surpluses);
        }
    }

    fn into_drafts(self) -> Vec<Draft> {
        self.ranked.into_iter().map(|(_, draft)| draft).collect()
    }
}
