//! Which rules win the addresses of a cube, by inclusion and exclusion.
//!
//! The first rule that meets a cube wins their intersection. The later rules win what they would
//! win of the whole cube, less what they would win of that intersection. So the work is one term
//! for each set of rules that share an address with the cube, however many bits they fix. That
//! suits the search, whose cubes are mostly small, better than the method of
//! `TernaryTable::counts`.

use super::draft::{Cube, Line};

/// The search passes over a cube with more terms. That bounds its time, and keeps its lists simple.
const MOST_TERMS: u64 = 1 << 11;
/// The steps that a call and a term count as, where looking at a rule is half a step.
const STEPS_PER_CALL: u64 = 30;
const STEPS_PER_TERM: u64 = 4;

/// A rule that meets the cube.
pub(super) struct Overlap {
    cube: Cube,
    /// Its position in the list.
    pub(super) position: usize,
    /// How many of the cube's addresses it wins.
    pub(super) addresses: i64,
}

pub(super) struct Overlaps {
    bits: u32,
    /// The rules that meet the last cube, in their order.
    pub(super) found: Vec<Overlap>,
    /// The work so far.
    pub(super) steps: u64,
}

impl Overlaps {
    pub(super) fn new(bits: u32) -> Self {
        Self { bits, found: Vec::new(), steps: 0 }
    }

    pub(super) fn size(&self, cube: Cube) -> i64 {
        1 << (self.bits - cube.mask.count_ones())
    }

    /// Finds what each of the `lines` wins of `cube`. Returns the number of terms, unless they are
    /// too many.
    pub(super) fn measure(&mut self, lines: &[Line], cube: Cube) -> Option<u64> {
        self.found.clear();
        for (position, line) in lines.iter().enumerate() {
            if line.cube.meets(cube) {
                self.found.push(Overlap { cube: line.cube, position, addresses: 0 });
            }
        }
        let mut terms = 0;
        let size = self.size(cube);
        add_terms(&mut self.found, cube, size, &mut terms);
        self.steps += STEPS_PER_CALL + lines.len() as u64 / 2;
        self.steps += STEPS_PER_TERM * (terms + self.found.len() as u64);
        (terms <= MOST_TERMS).then_some(terms)
    }
}

/// Adds to each of the `rules` what it wins of `cube`. With a negative `size`, it subtracts that.
fn add_terms(mut rules: &mut [Overlap], cube: Cube, size: i64, terms: &mut u64) {
    while let [rule, rest @ ..] = rules {
        rules = rest;
        if !rule.cube.meets(cube) {
            continue;
        }
        *terms += 1;
        let further_bits = (rule.cube.mask & !cube.mask).count_ones();
        let shared = size >> further_bits;
        rule.addresses += shared;
        if further_bits == 0 || *terms > MOST_TERMS {
            return;
        }
        add_terms(rules, cube.intersect(rule.cube), -shared, terms);
    }
}
