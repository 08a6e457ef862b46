//! The exact number of addresses that each rule wins, or the traffic, without visiting them.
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

mod volumes;

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use tcam_core::{Count, Width, Word};

pub(crate) use self::volumes::volumes;
use crate::{Error, Pattern};

/// How many 64-bit words of rules may be looked at, and be held at once, besides an allowance that
/// grows with the list and is enough for any table of prefixes.
const MOST_STEPS: u64 = 1 << 26;
const MOST_HELD: u64 = 1 << 22;
/// A remainder takes about as much memory as this many further rules.
const OVERHEAD: u64 = 12;

/// What is divided among the rules.
trait Amount<A>: Clone {
    const NONE: Self;
    fn add(&mut self, other: Self);
    /// The half of it whose addresses have `value` in a bit that was open.
    fn half(&self, value: &A) -> Self;
}

/// Some addresses.
#[derive(Debug, Clone)]
pub struct Addresses<A: Word> {
    /// How many they are.
    pub count: Count<A>,
    /// One of them, if there is any.
    pub example: A,
}

impl<A: Word> Amount<A> for Addresses<A> {
    const NONE: Self = Self { count: Count::ZERO, example: A::ZERO };

    fn add(&mut self, others: Self) {
        self.count = Count::total([self.count.clone(), others.count]);
        self.example = others.example;
    }

    fn half(&self, value: &A) -> Self {
        let all = self.count.to_word();
        let half = all.map_or_else(|| A::pow2(A::MAX_WIDTH - 1), |all| all.down(1));
        Self { count: half.into(), example: self.example.or(value) }
    }
}

/// A volume of traffic.
impl<A> Amount<A> for f64 {
    const NONE: Self = 0.0;

    fn add(&mut self, other: Self) {
        *self += other;
    }

    fn half(&self, _: &A) -> Self {
        self / 2.0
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

    fn whole(list: &[Pattern<A>]) -> Self {
        Self::new(list.iter().map(Pattern::mask).enumerate())
    }

    /// What remains for the addresses that have `value` in these `bits`.
    fn given(&self, list: &[Pattern<A>], bits: &A, value: &A) -> Self {
        let agrees = |(position, open): &&(usize, A)| {
            list[*position].value().xor(value).and(open).and(bits).is_clear()
        };
        Self::new(self.rules.iter().filter(agrees).map(|(at, open)| (*at, open.and_not(bits))))
    }

    /// What remains of it and of an `amount`, for each value of the highest of these `bits`.
    fn halves<T: Amount<A>>(&self, list: &[Pattern<A>], bits: &A, amount: &T) -> [(Self, T); 2] {
        let bit = A::pow2(bits.bit_len() - 1);
        [A::ZERO, bit.clone()].map(|value| (self.given(list, &bit, &value), amount.half(&value)))
    }

    fn size(&self) -> u64 {
        self.rules.len() as u64 + OVERHEAD
    }
}

/// For each rule, the addresses for which it is the first match.
///
/// # Errors
/// If the rules overlap in too many ways.
pub(crate) fn count<A: Word>(
    width: Width<A>,
    list: &[Pattern<A>],
) -> Result<Vec<Addresses<A>>, Error> {
    let mut won = vec![Addresses::NONE; list.len()];
    let all = Addresses { count: width.size(), example: A::ZERO };
    // A bit that every rule fixes divides the list into two, which each get an allowance of their
    // own.
    let mut blocks = vec![(Remainder::whole(list), all)];
    while let Some((remainder, addresses)) = blocks.pop() {
        let shared = remainder.rules.iter().map(|(_, open)| open.clone()).reduce(|a, b| a.and(&b));
        match shared.filter(|bits| !bits.is_clear() && remainder.rules.len() > 1) {
            Some(bits) => blocks.extend(remainder.halves(list, &bits, &addresses)),
            None => {
                let mut waiting = BTreeMap::new();
                waiting.insert(remainder, addresses);
                divide(width, list, waiting, &mut won)?;
            }
        }
    }
    Ok(won)
}

/// Hands each `waiting` amount to the rules of its remainder, and adds to what each rule has `won`.
fn divide<A: Word, T: Amount<A>>(
    width: Width<A>,
    list: &[Pattern<A>],
    mut waiting: BTreeMap<Remainder<A>, T>,
    won: &mut [T],
) -> Result<(), Error> {
    let words = u64::from(A::MAX_WIDTH.min(width.bits().max(128)).div_ceil(64));
    let mut held: u64 = waiting.keys().map(Remainder::size).sum();
    let rules = waiting.keys().map(|remainder| remainder.rules.len()).max().unwrap_or(0);
    let input_size = held + OVERHEAD * rules as u64;
    let most_held = MOST_HELD / words + 2 * input_size;
    let most_steps = MOST_STEPS / words + 2 * input_size * u64::from(width.bits());

    let mut steps = 0;
    while let Some((remainder, amount)) = waiting.pop_last() {
        held -= remainder.size();
        steps += remainder.size();
        if held > most_held || steps > most_steps {
            return Err(Error::TooEntangled { rules: list.len() });
        }
        let Some((first, open)) = remainder.rules.first() else { continue };
        if open.is_clear() {
            won[*first].add(amount);
            continue;
        }

        for (next, half) in remainder.halves(list, open, &amount) {
            let size = next.size();
            let arrived = waiting.entry(next).or_insert_with(|| {
                held += size;
                T::NONE
            });
            arrived.add(half);
        }
    }
    Ok(())
}
