//! Trying every list of a few rules, from its first rule down.
//!
//! What a rule wins is settled by the rules above it, so a list is dropped as soon as a target has
//! too much. The last rule can match everything. Bits that all rules so far treat alike form a
//! *class*, and may be swapped without changing any count. So of the next rule it only matters how
//! many ones and zeros it has in each class.

use super::Window;
use super::draft::{Cube, Line};
use super::overlaps::Overlaps;
use tcam_core::internal::Monitor;

/// Longer lists are far too many. This also keeps the terms of `overlaps` within their limit.
pub(crate) const MOST_RULES: usize = 10;
/// The observer is told after this many cubes.
const CUBES_PER_REPORT: u64 = 1 << 14;

/// Why the search ends before it has tried every list.
pub(crate) enum Stop {
    Found(Vec<Line>),
    /// The steps have run out, or the observer has ended the search.
    Undecided,
}

pub(crate) struct Exhaustive<'a, 'm> {
    all_bits: u64,
    lines: Vec<Line>,
    /// What each target has yet to get.
    needs: Vec<i64>,
    overlaps: Overlaps,
    cubes: u64,
    most_steps: u64,
    monitor: &'a mut Monitor<'m>,
    /// The rules of the best list so far, for the observer.
    rule_count: usize,
}

impl<'a, 'm> Exhaustive<'a, 'm> {
    pub(crate) fn new(
        window: &Window,
        most_steps: u64,
        monitor: &'a mut Monitor<'m>,
        rule_count: usize,
    ) -> Self {
        Self {
            all_bits: (1 << window.bits) - 1,
            lines: Vec::new(),
            needs: window.parts.clone(),
            overlaps: Overlaps::new(window.bits),
            cubes: 0,
            most_steps,
            monitor,
            rule_count,
        }
    }

    /// Succeeds if no list of at most `rules` rules has the window's parts.
    pub(crate) fn rule_out(&mut self, rules: usize) -> Result<(), Stop> {
        self.add_rules(rules, &[self.all_bits])
    }

    /// Tries every way to end the list with at most `rules` more.
    fn add_rules(&mut self, rules: usize, classes: &[u64]) -> Result<(), Stop> {
        let needy = Vec::from_iter((0..self.needs.len()).filter(|&target| self.needs[target] > 0));
        match needy[..] {
            _ if needy.len() > rules => Ok(()),
            [target] => {
                let last = Line { cube: Cube::EVERYTHING, target };
                Err(Stop::Found([&self.lines[..], &[last]].concat()))
            }
            _ => self.choose_bits(rules, classes, classes, Cube::EVERYTHING),
        }
    }

    /// Tries every way to fix some bits of the `open` classes in `cube`.
    fn choose_bits(
        &mut self,
        rules: usize,
        classes: &[u64],
        open: &[u64],
        cube: Cube,
    ) -> Result<(), Stop> {
        let Some((&class, later)) = open.split_first() else {
            return self.choose_target(rules, classes, cube);
        };
        // Where no rule has fixed a bit yet, a zero is as good as a one. So every used class has a
        // one in some rule, and it would be the same to ask for that.
        let is_unused = self.lines.iter().all(|line| line.cube.mask & class == 0);
        for fixed in 0..=class.count_ones() {
            let fewest_ones = if is_unused { fixed } else { 0 };
            for ones in fewest_ones..=fixed {
                let cube = cube.fixing(highest(class, fixed), highest(class, ones));
                self.choose_bits(rules, classes, later, cube)?;
            }
        }
        Ok(())
    }

    /// Tries `cube` as the next rule, for each target that has room for what it wins.
    fn choose_target(&mut self, rules: usize, classes: &[u64], cube: Cube) -> Result<(), Stop> {
        self.count_cube()?;
        self.overlaps.measure(&self.lines, cube).ok_or(Stop::Undecided)?;
        let hidden: i64 = self.overlaps.found.iter().map(|overlap| overlap.addresses).sum();
        let won = self.overlaps.size(cube) - hidden;
        let needy = self.needs.iter().filter(|&&need| need > 0).count();
        for target in 0..self.needs.len() {
            let need = self.needs[target];
            let is_like_earlier = self.needs[..target].contains(&need);
            let needs_a_spare_rule = won < need && needy == rules;
            if won == 0 || won > need || needs_a_spare_rule || is_like_earlier {
                continue;
            }
            let parts = [cube.value, cube.mask & !cube.value, !cube.mask];
            let finer = classes.iter().flat_map(|class| parts.map(|part| class & part));
            let finer = Vec::from_iter(finer.filter(|&class| class != 0));
            let is_alike = |bits: u64, class: u64| bits & class == 0 || bits & class == class;
            assert!(
                finer
                    .iter()
                    .all(|&class| is_alike(cube.mask, class) && is_alike(cube.value, class)),
                "the bits of a class can be swapped only if every rule treats them alike"
            );
            self.lines.push(Line { cube, target });
            self.needs[target] -= won;
            let outcome = self.add_rules(rules - 1, &finer);
            self.needs[target] += won;
            self.lines.pop();
            outcome?;
        }
        Ok(())
    }

    fn count_cube(&mut self) -> Result<(), Stop> {
        self.cubes += 1;
        let steps = self.overlaps.steps;
        let is_halted = self.cubes % CUBES_PER_REPORT == 0
            && self.monitor.report_steps(steps, self.rule_count).is_err();
        if is_halted || steps > self.most_steps { Err(Stop::Undecided) } else { Ok(()) }
    }
}

/// The highest `count` of the set `bits`.
fn highest(mut bits: u64, count: u32) -> u64 {
    for _ in count..bits.count_ones() {
        bits &= bits - 1;
    }
    bits
}
