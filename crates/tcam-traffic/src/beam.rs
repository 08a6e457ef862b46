//! A beam search: the best drafts of n rules each get a further rule in many ways, and the best of
//! those are the drafts of n + 1 rules.
//!
//! Each length takes the same steps whatever the budget is, and the budget decides only where the
//! beam ends. So one run gives a whole curve.

mod start;

use tcam_core::internal::Monitor;

use self::start::Start;
use crate::candidate::{Limits, Movement, is_round};
use crate::goal::{ALL, COST_OF_WASTE, Goal};
use crate::space::aim::{Aim, Offers, Penalty};
use crate::space::{Baseline, Draft, Line, MANY_TARGETS, Place, Rule, Space};

/// What tells one beam from another.
#[derive(Clone, Copy)]
struct Style {
    /// The penalty for the targets' surpluses.
    penalty: Penalty,
    /// The penalty for needlessly moving as much traffic as the loaded table's deficit.
    waste_weight: f64,
}

/// The beams that run. With many targets, only the first does.
const STYLES: [Style; 3] = [
    Style { penalty: Penalty::Digits { floor: 1.0 / 16.0 }, waste_weight: 32.0 },
    Style { penalty: Penalty::Digits { floor: 1.0 / 256.0 }, waste_weight: 4.0 },
    Style { penalty: Penalty::Squares, waste_weight: 4.0 },
];
/// The beam width, if the steps allow it.
const MOST_DRAFTS: usize = 512;
/// The effort is spread over this many rules for each target.
const RULES_PER_TARGET: u64 = 3;
/// A longer list takes more steps. A beam for a fresh table ends after this many times its effort,
/// and one that mends a table after fewer. Any beam may take `FEW_STEPS`.
const MOST_EFFORTS: u64 = 16;
const MOST_EFFORTS_TO_MEND: u64 = 6;
const FEW_STEPS: u64 = 20_000_000;
/// A beam ends when this many further rules, and one for each target, have brought nothing.
const PATIENCE: usize = 3;
/// A beam that mends a table starts with this many rules fewer than it may keep.
const REMOVED_RULES: usize = 4;
/// A beam hands in its best list at each length that has at most this many significant digits.
const ROUND_DIGITS: u32 = 7;

/// What the beams look for.
pub(crate) struct Task<'a> {
    pub(crate) goal: &'a Goal,
    pub(crate) baseline: Option<&'a Baseline<'a>>,
    pub(crate) limits: Limits,
}

/// Runs the beams in a `space`, and returns each list that is better than the shorter ones of its
/// beam. If the observer halts the search, those are the lists so far.
pub(crate) fn run(
    space: &mut dyn Space,
    task: &Task,
    effort: u64,
    monitor: &mut Monitor,
) -> Vec<(Vec<Rule>, Movement)> {
    /// With a smaller deficit than this, a wasted move is no worse than with this one.
    const LEAST_DEFICIT: f64 = 1e-3;
    let targets = task.goal.targets();
    let is_greedy = targets > MANY_TARGETS;
    let styles = if is_greedy { &STYLES[..1] } else { &STYLES };
    let steps = effort / styles.len() as u64;
    let efforts = if task.baseline.is_some() { MOST_EFFORTS_TO_MEND } else { MOST_EFFORTS };
    let most_steps = steps.saturating_mul(efforts).max(FEW_STEPS);
    let start = Start::new(space, task.goal, most_steps / 4, monitor);

    let mut lists = Vec::new();
    for &Style { penalty, waste_weight } in styles {
        if monitor.is_halted() {
            break;
        }
        let beam = Beam {
            first_step: space.steps(),
            space,
            task,
            penalty,
            waste_weight: task
                .baseline
                .map_or(0.0, |old| waste_weight / old.deficit.max(LEAST_DEFICIT)),
            is_greedy,
            steps,
            steps_per_length: steps / (RULES_PER_TARGET * targets as u64),
            most_steps,
        };
        lists.extend(beam.run(&start, monitor));
        monitor.finished = monitor.finished.saturating_add(steps);
    }
    lists
}

struct Beam<'a> {
    space: &'a mut dyn Space,
    task: &'a Task<'a>,
    penalty: Penalty,
    /// The penalty for wasting all traffic.
    waste_weight: f64,
    /// Whether it keeps only one draft of each length, and does not polish that.
    is_greedy: bool,
    /// The space's steps when the beam began.
    first_step: u64,
    /// The steps that it is planned to take, in all and for each length, and the most that it may.
    steps: u64,
    steps_per_length: u64,
    most_steps: u64,
}

/// How good a draft is. Less is better in each.
#[derive(Clone, Copy)]
struct Quality {
    cost: f64,
    neglect: f64,
    starved: usize,
}

impl Quality {
    /// Whether it is better than `other` in any respect.
    fn improves_on(self, other: Self) -> bool {
        self.cost < other.cost || self.neglect < other.neglect || self.starved < other.starved
    }

    /// The better of the two in each respect.
    fn best_of(self, other: Self) -> Self {
        Self {
            cost: self.cost.min(other.cost),
            neglect: self.neglect.min(other.neglect),
            starved: self.starved.min(other.starved),
        }
    }
}

impl Beam<'_> {
    fn run(mut self, start: &Start, monitor: &mut Monitor) -> Vec<(Vec<Rule>, Movement)> {
        let Task { goal, limits, .. } = *self.task;
        let served = (0..goal.targets()).filter(|&target| goal.serves(target));
        let one_rule_each = served.clone().count();
        let fewest = start.len().min(limits.rules).saturating_sub(REMOVED_RULES).max(1);
        let mut drafts: Vec<Draft> = Vec::new();
        let mut offers = Offers::new(MOST_DRAFTS);
        let mut record: Option<Quality> = None;
        let mut last_gain = start.len();
        // The latest draft that improved on the record, until it is handed in.
        let mut latest = None;
        let mut lists = Vec::new();

        for rules in fewest..=limits.rules {
            let mut seeds = Vec::from_iter(start.shortened(rules));
            if rules == 1 {
                let only = |target| vec![Line { place: Place::EVERYTHING, target }];
                seeds.extend(served.clone().map(only));
            }
            let longer = offers.into_ranked().map(|offer| offer.added_to(&drafts));
            (drafts, offers) = self.widen(&mut seeds.into_iter().chain(longer));

            let mut is_enough = false;
            if let Some(best) = self.best_of(&drafts) {
                let quality = self.quality(&best);
                is_enough = quality.cost <= limits.enough && quality.neglect == 0.0;
                if record.is_none_or(|record| quality.improves_on(record)) || is_enough {
                    record = Some(record.map_or(quality, |record| record.best_of(quality)));
                    last_gain = last_gain.max(rules);
                    latest = Some(best);
                }
            }

            let spent = self.space.steps() - self.first_step;
            let is_halted = monitor.watch(spent.min(self.steps)).is_break();
            let is_stuck = drafts.is_empty() || rules >= last_gain + PATIENCE + goal.targets();
            let is_over = (is_enough || is_stuck) && rules >= start.len()
                || spent > self.most_steps
                || is_halted;
            let is_full = rules == limits.rules && self.task.baseline.is_some();
            if is_over || is_full || is_round(rules, ROUND_DIGITS) || rules == one_rule_each {
                lists.extend(latest.take().map(|draft| self.list(&draft)));
            }
            if is_over {
                break;
            }
        }
        lists
    }

    /// Measures lists of one length, in the order given, and gathers further rules for them until
    /// the steps of the length are spent.
    fn widen(&mut self, lists: &mut dyn Iterator<Item = Vec<Line>>) -> (Vec<Draft>, Offers) {
        let end = self.space.steps() + self.steps_per_length;
        let fewest_drafts = if self.is_greedy { 1 } else { 2 };
        let mut drafts = Vec::new();
        let mut offers = Offers::new(MOST_DRAFTS);
        let mut aim = None;
        for lines in lists {
            let draft = self.space.measure(lines);
            if draft.is_forbidden {
                continue;
            }
            let goal = self.task.goal;
            let aim =
                aim.get_or_insert_with(|| Aim::new(goal, self.penalty, self.waste_weight, &draft));
            offers.draft = drafts.len();
            self.space.propose(&draft, aim, &mut offers);
            drafts.push(draft);
            if self.space.steps() > end && drafts.len() >= fewest_drafts {
                break;
            }
        }
        (drafts, offers)
    }

    /// The cheapest of the `drafts` of one length, polished.
    fn best_of(&mut self, drafts: &[Draft]) -> Option<Draft> {
        let best = drafts.iter().min_by(|a, b| self.cost(a).total_cmp(&self.cost(b)))?.clone();
        Some(if self.is_greedy { best } else { self.polish(best) })
    }

    /// A local search. It replaces one rule after another by a better one, while that helps and
    /// half the steps of a length last.
    fn polish(&mut self, mut best: Draft) -> Draft {
        const TRIED_OFFERS: usize = 4;
        let end = self.space.steps() + self.steps_per_length / 2;
        let removable = best.lines.len() - 1;
        let mut failures = 0;
        for position in (0..removable).cycle() {
            if failures == removable || self.space.steps() > end {
                break;
            }
            let aim = Aim::new(self.task.goal, Penalty::Squares, self.waste_weight, &best);
            let mut lines = best.lines.clone();
            lines.remove(position);
            let shorter = [self.space.measure(lines)];
            let mut offers = Offers::new(TRIED_OFFERS);
            self.space.propose(&shorter[0], &aim, &mut offers);
            failures += 1;
            for offer in offers.into_ranked() {
                let other = self.space.measure(offer.added_to(&shorter));
                if !other.is_forbidden && self.cost(&other) < self.cost(&best) {
                    best = other;
                    failures = 0;
                }
            }
        }
        best
    }

    fn movement(&self, draft: &Draft, shares: &[f64]) -> Movement {
        let Some(baseline) = self.task.baseline else { return Movement::default() };
        let moved = draft.moved as f64 / ALL as f64;
        Movement { moved, waste: moved - (baseline.deficit - self.task.goal.deficit(shares)) }
    }

    fn cost(&self, draft: &Draft) -> f64 {
        let shares = shares(draft);
        self.task.goal.error(&shares) + COST_OF_WASTE * self.movement(draft, &shares).waste
    }

    fn quality(&self, draft: &Draft) -> Quality {
        let goal = self.task.goal;
        let shares = shares(draft);
        let starved = goal.starved(&shares).count();
        Quality { cost: self.cost(draft), neglect: goal.neglect(&shares), starved }
    }

    fn list(&self, draft: &Draft) -> (Vec<Rule>, Movement) {
        let rule = |line: &Line| Rule { cube: self.space.cube(line.place), target: line.target };
        (draft.lines.iter().map(rule).collect(), self.movement(draft, &shares(draft)))
    }
}

/// Each target's share of the forecast.
fn shares(draft: &Draft) -> Vec<f64> {
    draft.amounts.iter().map(|&amount| amount as f64 / ALL as f64).collect()
}
