//! What the caller has set.

use crate::space::Rule;
use crate::space::grid::Grid;
use crate::space::trie::Trie;

/// The rules that a search may use.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Prefixes,
    LowBits,
    Ternary,
}

/// The table that a search mends.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Loaded {
    pub(crate) bits: u32,
    pub(crate) rules: Vec<Rule>,
    /// Whether it matches every address.
    pub(crate) is_whole: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Settings {
    pub(crate) effort: u64,
    pub(crate) kind: Kind,
    pub(crate) loaded: Option<Loaded>,
    pub(crate) spare_rules: Option<usize>,
}

impl Settings {
    /// The same settings, in which the loaded targets that have left are numbered on from the
    /// `present` ones without gaps.
    pub(crate) fn for_targets(&self, present: usize) -> Self {
        let mut settings = self.clone();
        let mut departed = Vec::new();
        for rule in settings.loaded.iter_mut().flat_map(|loaded| &mut loaded.rules) {
            if rule.target >= present {
                if !departed.contains(&rule.target) {
                    departed.push(rule.target);
                }
                rule.target =
                    present + departed.iter().take_while(|&&old| old != rule.target).count();
            }
        }
        settings
    }

    /// The orders of an address's `bits` whose prefixes the search may use.
    pub(crate) fn orders(&self, bits: u32) -> Vec<Vec<u32>> {
        let from_lowest = Vec::from_iter(0..bits);
        let from_top = from_lowest.iter().copied().rev().collect();
        match self.kind {
            Kind::Prefixes => vec![from_top],
            Kind::LowBits => vec![from_lowest],
            Kind::Ternary => vec![from_lowest, from_top],
        }
    }

    /// Whether there is a loaded table, and some space of the search holds its rules.
    pub(crate) fn can_mend(&self) -> bool {
        self.loaded.as_ref().is_some_and(|loaded| self.holds(loaded.bits, &loaded.rules))
    }

    /// Whether some space of the search holds these `rules` on so many `bits`.
    pub(crate) fn holds(&self, bits: u32, rules: &[Rule]) -> bool {
        self.orders(bits).iter().any(|order| Trie::holds(order, rules))
            || self.kind == Kind::Ternary && Grid::order(&Vec::from_iter(0..bits), rules).is_some()
    }
}
