//! Two lists side by side, cut into *cells*: patterns on which each list has one label.
//!
//! The walk fixes one bit at a time, and keeps the rules of each list that can still match. When it
//! looks for differences, it skips every pattern in which both lists are left with the same rules.
//! So lists that are alike take little time, however wide they are:
//!
//! ```text
//! left  00* a, 1*1 b      ***  ─ 0** ─ 00*   a, a
//! right 0** a, 1*1 b       │      └─── 01*   -, a    a cell on which they differ
//!                          └──── 1**         the same rule on both sides
//! ```

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use tcam_core::internal::Stack;
use tcam_core::internal::words::narrow;
use tcam_core::{Width, Word};

use crate::cube::Cube;
use crate::{Error, Pattern};

/// The number of a label. The real ones are numbered from 1, and two numbers are reserved.
pub(crate) type Id = u32;
/// The label of the addresses that no rule may match: the off-set of logic minimization.
pub(crate) const UNMATCHED: Id = 0;
/// The label of the addresses that may get any label: the don't-care set. The walk passes over the
/// cells to which the left list gives it.
pub(crate) const FREE: Id = Id::MAX;

/// The steps that any walk may take, which is about a second. Each rule adds to them.
const BASE_STEPS: u64 = 1 << 29;
/// A walk for differences memoizes the patterns in which it found none, if they have at most this
/// many rules left.
const FEW_RULES: usize = 128;
/// The memo holds at most this many words.
const MOST_REMEMBERED: usize = 1 << 23;
/// The next bit to fix is chosen by looking at a sample of this many rules of each list.
const VOTERS: usize = 16;

/// Which cells a walk gives, and how it cuts them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cut {
    /// Those whose two labels differ.
    Differences,
    /// All of them.
    All,
    /// All of them, as prefixes and in address order. That can take far more.
    Prefixes,
}

/// The rules of a list that can still match, and the label of the addresses that none of them does.
#[derive(Debug, Clone, Default)]
struct Side {
    rules: Vec<u32>,
    default: Id,
}

#[derive(Debug)]
enum Task {
    /// Goes into a half of the pattern that has `depth` fixed bits.
    Enter { depth: usize, bit: u32, is_one: bool, sides: [Side; 2] },
    /// Leaves a pattern. If the walk has still given only so many `cells`, the pattern had none,
    /// and its `key` goes into the memo.
    Leave { key: Vec<u64>, cells: u64 },
}

#[derive(Debug)]
pub(crate) struct Walk {
    cut: Cut,
    bits: u32,
    /// The 64-bit words in a value or a mask.
    words: usize,
    /// The value, the mask and the label of each rule of both lists.
    values: Vec<u64>,
    masks: Vec<u64>,
    labels: Vec<Id>,
    /// The two whole lists, until the walk begins.
    start: Option<[Side; 2]>,
    tasks: Vec<Task>,
    /// The pattern in hand, and its bits in the order in which they were fixed.
    value: Vec<u64>,
    mask: Vec<u64>,
    fixed: Vec<u32>,
    /// The memo: the keys of patterns without a cell, and the words that they take.
    empty: BTreeSet<Vec<u64>>,
    remembered: usize,
    /// The number of cells that the walk has given.
    cells: u64,
    steps_left: u64,
}

impl Walk {
    /// A walk over two lists that have no rules yet. Each gives its default label to the addresses
    /// that it does not match.
    pub(crate) fn new(bits: u32, cut: Cut, defaults: [Id; 2]) -> Self {
        let words = bits.div_ceil(64).max(2) as usize;
        Self {
            cut,
            bits,
            words,
            values: Vec::new(),
            masks: Vec::new(),
            labels: Vec::new(),
            start: Some(defaults.map(|default| Side { rules: Vec::new(), default })),
            tasks: Vec::new(),
            value: vec![0; words],
            mask: vec![0; words],
            fixed: Vec::new(),
            empty: BTreeSet::new(),
            remembered: 0,
            cells: 0,
            steps_left: BASE_STEPS,
        }
    }

    /// Adds a rule to the end of the left list, which is side 0, or of the right one.
    pub(crate) fn push<A: Word>(&mut self, side: usize, value: &A, mask: &A, label: Id) {
        let sides = self.start.as_mut().expect("the walk has not begun");
        sides[side].rules.push(self.labels.len() as u32);
        self.values.extend((0..self.words as u32).map(|at| value.limb(at)));
        self.masks.extend((0..self.words as u32).map(|at| mask.limb(at)));
        self.labels.push(label);
        // A prefix makes the walk enter two halves for each of its bits. With this further
        // allowance, a walk over prefixes alone is never given up.
        self.steps_left += (self.steps(1) + self.steps(0)) * u64::from(mask.bit_count());
    }

    /// The steps for entering a pattern that so many rules can match.
    fn steps(&self, rules: usize) -> u64 {
        (200 + (3 * rules + 20 * rules.min(2 * VOTERS)) * self.words) as u64
    }

    /// Goes to the next cell, and returns its labels.
    pub(crate) fn next(&mut self) -> Result<Option<[Id; 2]>, Error> {
        loop {
            let sides = match (self.start.take(), self.tasks.pop()) {
                (Some(sides), _) => sides,
                (None, None) => return Ok(None),
                (None, Some(Task::Enter { depth, bit, is_one, sides })) => {
                    self.fix(depth, bit, is_one);
                    sides
                }
                (None, Some(Task::Leave { key, cells })) => {
                    if cells == self.cells && self.remembered < MOST_REMEMBERED {
                        self.remembered += key.len() + 8;
                        self.empty.insert(key);
                    }
                    continue;
                }
            };
            let steps = self.steps(sides[0].rules.len() + sides[1].rules.len());
            let Some(steps_left) = self.steps_left.checked_sub(steps) else {
                self.tasks.clear();
                return Err(Error::TooEntangled { rules: self.labels.len() });
            };
            self.steps_left = steps_left;
            if let Some(labels) = self.enter(sides) {
                self.cells += 1;
                return Ok(Some(labels));
            }
        }
    }

    /// The cell in hand, if it has at most 128 bits.
    pub(crate) fn cube(&self) -> Cube<u128> {
        let join = |words: &[u64]| u128::from(words[1]) << 64 | u128::from(words[0]);
        Cube { value: join(&self.value), mask: join(&self.mask) }
    }

    /// The cell in hand.
    pub(crate) fn pattern<A: Word>(&self, width: Width<A>) -> Pattern<A> {
        let join = |words: &[u64]| {
            words.iter().rfold(A::ZERO, |high, &word| high.up(64).or(&narrow(word.into())))
        };
        Pattern::new(width, join(&self.value), join(&self.mask)).expect("the rules have the width")
    }

    /// Goes back to `depth` fixed bits, and fixes one more.
    fn fix(&mut self, depth: usize, bit: u32, is_one: bool) {
        for old in self.fixed.drain(depth..) {
            self.value[old as usize / 64] &= !(1 << (old % 64));
            self.mask[old as usize / 64] &= !(1 << (old % 64));
        }
        self.fixed.push(bit);
        self.value[bit as usize / 64] |= u64::from(is_one) << (bit % 64);
        self.mask[bit as usize / 64] |= 1 << (bit % 64);
    }

    /// The labels of the pattern in hand, if it is a cell that is wanted. Otherwise its halves are
    /// left to do.
    fn enter(&mut self, mut sides: [Side; 2]) -> Option<[Id; 2]> {
        for side in &mut sides {
            self.simplify(side);
        }
        let [left, right] = &sides;
        let rules = left.rules.len() + right.rules.len();
        let is_free = left.rules.is_empty() && left.default == FREE;
        if is_free || self.cut == Cut::Differences && self.are_alike(left, right) {
            return None;
        } else if rules == 0 {
            return Some([left.default, right.default]);
        } else if self.cut == Cut::Differences && (8..=FEW_RULES).contains(&rules) {
            let key = self.key(&sides);
            if self.empty.contains(&key) {
                return None;
            }
            self.tasks.push(Task::Leave { key, cells: self.cells });
        }

        let bit = self.next_bit(&sides);
        for is_one in [true, false] {
            let can_match = |&rule: &u32| {
                let at = rule as usize * self.words + bit as usize / 64;
                let wrong = if is_one { !self.values[at] } else { self.values[at] };
                (wrong & self.masks[at]) >> (bit % 64) & 1 == 0
            };
            let half = |side: &Side| Side {
                rules: side.rules.iter().copied().filter(can_match).collect(),
                default: side.default,
            };
            let sides = sides.each_ref().map(half);
            self.tasks.push(Task::Enter { depth: self.fixed.len(), bit, is_one, sides });
        }
        None
    }

    /// The bits in one word that a rule has yet to compare.
    #[inline]
    fn open(&self, rule: u32, word: usize) -> u64 {
        self.masks[rule as usize * self.words + word] & !self.mask[word]
    }

    /// Makes the first rule that matches all of the pattern the default, and drops the last rules
    /// while they have its label.
    fn simplify(&self, side: &mut Side) {
        let matches_all = |&rule: &u32| (0..self.words).all(|word| self.open(rule, word) == 0);
        if let Some(at) = side.rules.iter().position(matches_all) {
            side.default = self.labels[side.rules[at] as usize];
            side.rules.truncate(at);
        }
        while side.rules.pop_last_if(|rule| self.labels[*rule as usize] == side.default).is_some() {
        }
    }

    /// Whether the two sides agree on the whole pattern, by a quick test that can miss an
    /// agreement.
    fn are_alike(&self, left: &Side, right: &Side) -> bool {
        let is_same = |(&a, &b): (&u32, &u32)| {
            let open = |rule: u32, word: usize| {
                let open = self.open(rule, word);
                (open, self.values[rule as usize * self.words + word] & open)
            };
            self.labels[a as usize] == self.labels[b as usize]
                && (0..self.words).all(|word| open(a, word) == open(b, word))
        };
        let has_label = |&rule: &u32| self.labels[rule as usize] == right.default;
        (left.default == right.default || left.default == FREE)
            && (right.rules.is_empty() && left.rules.iter().all(has_label)
                || left.rules.len() == right.rules.len()
                    && left.rules.iter().zip(&right.rules).all(is_same))
    }

    /// The key of the pattern in the memo: the rules that are left, and the bits that they have yet
    /// to compare. Patterns with the same key have the same differences.
    fn key(&self, sides: &[Side; 2]) -> Vec<u64> {
        let mut key = Vec::new();
        let mut open = vec![0; self.words];
        for side in sides {
            key.push(u64::from(side.default) << 32 | side.rules.len() as u64);
            for &rule in &side.rules {
                key.push(rule.into());
                for (word, bits) in open.iter_mut().enumerate() {
                    *bits |= self.open(rule, word);
                }
            }
        }
        key.extend(open);
        key
    }

    /// The bit to split the pattern by. Among those that the first rule of either side has yet to
    /// compare, it is the one that the most rules compare, and then the highest.
    fn next_bit(&self, sides: &[Side; 2]) -> u32 {
        if self.cut == Cut::Prefixes {
            return self.bits - 1 - self.fixed.len() as u32;
        }
        let mut best = None;
        for word in 0..self.words {
            let firsts = sides.iter().filter_map(|side| side.rules.first());
            let mut bits = firsts.fold(0, |bits, &rule| bits | self.open(rule, word));
            while let Some(bit) = bits.checked_ilog2() {
                bits ^= 1 << bit;
                let voters = sides.iter().flat_map(|side| {
                    side.rules.iter().step_by(side.rules.len().div_ceil(VOTERS).max(1))
                });
                let votes = voters.filter(|&&rule| self.open(rule, word) >> bit & 1 == 1).count();
                best = best.max(Some((votes, 64 * word as u32 + bit)));
            }
        }
        best.expect("a rule that is no default has an open bit").1
    }
}
