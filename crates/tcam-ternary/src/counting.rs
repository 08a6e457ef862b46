//! The exact number of addresses that each rule wins, without visiting them.
//!
//! Fixing some bits of an address leaves a *remainder* of the list: the rules that can still match,
//! each with the bits that it has yet to compare. The addresses are split by one bit of the first
//! such rule, again and again, until that rule has none left and wins. Different ways often lead to
//! the same remainder, and their addresses then go on together:
//!
//! ```text
//! a: 11**   b: **1*   c: ****
//!
//! 16 addresses, {a b c} ─ 1*** ─ 8, {a b c} ─ 11** ─ a wins 4
//!        │                          │ 10**
//!        └─ 0*** ────────────── 8 + 4, {b c} ─ **1* ─ b wins 6
//!                                   └───────── **0* ─ c wins 6
//! ```

use std::collections::BTreeMap;

use tcam_core::{Count, Word};

use crate::{Error, TernaryRule, TernaryTable};

/// How many 64-bit words of rules may be looked at, and be held at once, besides an allowance that
/// grows with the list and is enough for any table of prefixes.
const MOST_STEPS: u64 = 1 << 26;
const MOST_HELD: u64 = 1 << 22;
/// A remainder takes about as much memory as this many further rules.
const OVERHEAD: u64 = 12;

/// Some addresses.
#[derive(Clone)]
pub(crate) struct Addresses<A> {
    pub(crate) count: Count<A>,
    /// One of them, if there is any.
    pub(crate) example: A,
}

impl<A: Word> Addresses<A> {
    fn none() -> Self {
        Self { count: Count::ZERO, example: A::ZERO }
    }

    fn add(&mut self, others: Self) {
        self.count = Count::total([self.count.clone(), others.count]);
        self.example = others.example;
    }
}

/// Remainders sort by their open bits. A split lowers those, so by the time that the largest is
/// taken, all addresses that lead to it have arrived.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Remainder<A> {
    open_bits: u64,
    /// The position of each rule in the list, and the bits that it has yet to compare.
    rules: Vec<(usize, A)>,
}

impl<A: Word> Remainder<A> {
    fn new(rules: impl Iterator<Item = (usize, A)>) -> Self {
        let mut remainder = Self { open_bits: 0, rules: Vec::new() };
        for (position, open) in rules {
            let hides_the_rest = open.is_clear();
            remainder.open_bits += u64::from(open.bit_count());
            remainder.rules.push((position, open));
            if hides_the_rest {
                break;
            }
        }
        remainder
    }

    /// What remains for the addresses that have `value` in the single bit `bit`.
    fn given<L>(&self, list: &[TernaryRule<A, L>], bit: &A, value: &A) -> Self {
        let agrees = |(position, open): &&(usize, A)| {
            open.and(bit).is_clear() || list[*position].pattern.value().and(bit) == *value
        };
        Self::new(self.rules.iter().filter(agrees).map(|(at, open)| (*at, open.and_not(bit))))
    }

    fn size(&self) -> u64 {
        self.rules.len() as u64 + OVERHEAD
    }
}

/// For each rule, the addresses for which it is the first match.
pub(crate) fn count<A: Word, L>(table: &TernaryTable<A, L>) -> Result<Vec<Addresses<A>>, Error> {
    let width = table.width();
    let words = u64::from(A::MAX_WIDTH.min(width.bits().max(128)).div_ceil(64));
    let list_size = (1 + OVERHEAD) * table.len() as u64;
    let most_held = MOST_HELD / words + 2 * list_size;
    let most_steps = MOST_STEPS / words + 2 * list_size * u64::from(width.bits());

    let whole = Remainder::new(table.iter().map(|rule| rule.pattern.mask()).enumerate());
    let mut held = whole.size();
    let mut steps = 0;
    let mut waiting =
        BTreeMap::from([(whole, Addresses { count: width.size(), example: A::ZERO })]);
    let mut won = vec![Addresses::none(); table.len()];
    while let Some((remainder, addresses)) = waiting.pop_last() {
        held -= remainder.size();
        steps += remainder.size();
        if held > most_held || steps > most_steps {
            return Err(Error::TooEntangled { rules: table.len() });
        }
        let Some((first, open)) = remainder.rules.first() else { continue };
        if open.is_clear() {
            won[*first].add(addresses);
            continue;
        }

        let bit = A::pow2(open.bit_len() - 1);
        let all = addresses.count.to_word();
        let half = all.map_or_else(|| A::pow2(width.bits() - 1), |all| all.down(1));
        for value in [A::ZERO, bit.clone()] {
            let next = remainder.given(table.rules(), &bit, &value);
            let size = next.size();
            let arrived = waiting.entry(next).or_insert_with(|| {
                held += size;
                Addresses::none()
            });
            arrived.add(Addresses {
                count: half.clone().into(),
                example: addresses.example.or(&value),
            });
        }
    }
    Ok(won)
}
