//! The rules that a beam can choose from. The `trie` has the prefixes of one order of the bits, and
//! the `grid` has all patterns on a few bits.

pub(crate) mod aim;
mod draft;
pub(crate) mod grid;
pub(crate) mod trie;

use tcam_core::{Target, Width, Word};
use tcam_masks::internal::Cube;
use tcam_masks::{TernaryRule, TernaryTable};

use self::aim::{Aim, Offers};
pub(crate) use self::draft::{Draft, Line, Place};

/// With more targets than this, a list is so long that the search must be greedy to finish it.
pub(crate) const MANY_TARGETS: usize = 128;

/// A rule on whole addresses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub(crate) cube: Cube<u128>,
    /// An index into the weights. For a target that has left, it is past the last weight.
    pub(crate) target: usize,
}

/// The list of these `rules`, whose cubes must fit the `width`.
pub(crate) fn to_table<A: Word>(width: Width<A>, rules: &[Rule]) -> TernaryTable<A, Target> {
    let rule = |rule: &Rule| TernaryRule::new(rule.cube.pattern(width), Target::new(rule.target));
    TernaryTable::new(width, rules.iter().map(rule)).expect("the patterns have the width")
}

/// A loaded table, from which the beams start and with which they compare their drafts.
pub(crate) struct Baseline<'a> {
    pub(crate) rules: &'a [Rule],
    /// The share of the traffic that its targets lack together.
    pub(crate) deficit: f64,
    /// For each target, whether it must keep every address that it has. Those past the end need
    /// not.
    pub(crate) is_protected: &'a [bool],
}

impl Baseline<'_> {
    fn protects(&self, target: usize) -> bool {
        self.is_protected.get(target) == Some(&true)
    }
}

pub(crate) trait Space {
    /// The addresses that a rule at this place matches.
    fn cube(&self, place: Place) -> Cube<u128>;
    /// The rules of the baseline, if the space was made with one.
    fn loaded(&self) -> &[Line];
    /// The draft that has these lines.
    fn measure(&mut self, lines: Vec<Line>) -> Draft;
    /// Offers further rules for `draft`.
    fn propose(&mut self, draft: &Draft, aim: &Aim, offers: &mut Offers);
    /// The work so far.
    fn steps(&self) -> u64;
}
