//! What a new list changes in a loaded one.

use tcam_core::{Target, Width};
use tcam_masks::Holes;

use crate::Error;
use crate::problem::Problem;
use crate::space::{Rule, to_table};

/// The most pairs of an old and a new rule that may overlap.
const MOST_PAIRS: usize = 1 << 20;

/// What can become of an address. These are the targets of the list that [`Transition::traffic`]
/// counts.
const STAYS: usize = 0;
const MOVES: usize = 1;
const LEAVES_SHORT_TARGET: usize = 2;

pub(super) struct Transition<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) old: &'a [Rule],
    /// For each old target, whether it has less than its new share.
    pub(super) is_short: &'a [bool],
}

/// The shares of the given traffic that get another target.
pub(super) struct MovedTraffic {
    pub(super) all: f64,
    pub(super) from_short_targets: f64,
}

impl Transition<'_> {
    /// The traffic that the `new` rules move, counted exactly.
    pub(super) fn traffic(&self, new: &[Rule]) -> Result<MovedTraffic, Error> {
        // This list has a rule for the overlap of each new rule with each old one.
        let mut pairs = Vec::new();
        for rule in new {
            let mut is_covered = false;
            for old in self.old.iter().filter(|old| old.cube.meets(rule.cube)) {
                let fate = match old.target {
                    target if target == rule.target => STAYS,
                    target if self.is_short[target] => LEAVES_SHORT_TARGET,
                    _ => MOVES,
                };
                pairs.push(Rule { cube: rule.cube.intersect(old.cube), target: fate });
                is_covered = old.cube.contains(rule.cube);
                if is_covered {
                    break;
                }
            }
            if !is_covered {
                pairs.push(Rule { cube: rule.cube, target: MOVES });
            }
            if pairs.len() > MOST_PAIRS {
                let unit = "overlaps of loaded and new rules";
                return Err(Error::Limit { count: pairs.len(), limit: MOST_PAIRS, unit });
            }
        }
        let shares = self.problem.count(&pairs, LEAVES_SHORT_TARGET + 1)?;
        let from_short_targets = shares[LEAVES_SHORT_TARGET];
        Ok(MovedTraffic { all: shares[MOVES] + from_short_targets, from_short_targets })
    }

    /// Whether the `new` rules move any address, seen or not.
    pub(super) fn moves_any(&self, new: &[Rule]) -> bool {
        self.moves_from(new, &|_| true)
    }

    /// Whether the `new` rules take any address, seen or not, from a target that is short.
    pub(super) fn takes_from_short(&self, new: &[Rule]) -> bool {
        self.moves_from(new, &|old| old.is_some_and(|target| self.is_short[target.index()]))
    }

    /// Whether an address moves whose old target passes a test. Lists that overlap in too many ways
    /// to be compared are taken to have one.
    fn moves_from(&self, new: &[Rule], passes: &dyn Fn(Option<&Target>) -> bool) -> bool {
        let width = Width::<u128>::new(self.problem.sample.bits).expect("it has been checked");
        let old = to_table(width, self.old);
        let new = to_table(width, new);
        let mut differences = old.differences(&new, Holes::Keep).expect("the widths are the same");
        differences.any(|difference| difference.map_or(true, |(_, old, _)| passes(old)))
    }
}
