//! Random changes to the chains, each of which tries to find a partner for one digit.

use tcam_core::Word;
use tcam_core::internal::Rng;

use super::chains::{Chains, End};

/// How often a partner is drawn among the targets with open digits, and then among all.
const WAITING_DRAWS: usize = 8;
const DRAWS: usize = 64;

/// How many of ten moves start from a digit that is open. The others keep the rest in motion.
const OPEN_OF_TEN: u8 = 7;

/// Makes one move. If it returns false, the move has failed and must be undone, and else finished.
pub(super) fn make<A: Word>(chains: &mut Chains<A>, rng: &mut Rng) -> bool {
    let mut mover = Mover { chains, rng };
    // Of ten moves, three flip, two ask a neighbor, three carry a piece and two reconnect chains.
    let is_made = mover.pick_digit().and_then(|digit| match mover.rng.u8(..10) {
        0..3 => mover.flip(digit),
        3..5 => mover.ask_neighbor(digit),
        5..8 => mover.carry(digit),
        _ => mover.reconnect(digit),
    });
    is_made.is_some()
}

/// An open digit.
#[derive(Clone, Copy)]
struct Digit {
    target: usize,
    level: u32,
    /// 1 if the target takes the block, and −1 if it gives it.
    sign: i32,
    /// The end that traded it until this move.
    former: Option<End>,
}

struct Mover<'a, A> {
    chains: &'a mut Chains<A>,
    rng: &'a mut Rng,
}

impl<A: Word> Mover<'_, A> {
    fn any_target(&mut self, is_waiting: bool) -> usize {
        let waiting = self.chains.waiting();
        if is_waiting && !waiting.is_empty() {
            return waiting[self.rng.usize(..waiting.len())];
        }
        self.rng.usize(..self.chains.digits().len())
    }

    /// Opens a target's digit at `level`.
    fn open(&mut self, target: usize, level: u32) -> Digit {
        let sign = self.chains.digits()[target].at(level);
        Digit { target, level, sign, former: self.chains.open(target, level) }
    }

    /// An open digit of a random target or, if it has none, another that is opened for this move.
    fn pick_digit(&mut self) -> Option<Digit> {
        let is_waiting = self.rng.u8(..10) < OPEN_OF_TEN;
        let target = self.any_target(is_waiting);
        let digits = &self.chains.digits()[target];
        let mut levels = digits.open.clone();
        if levels.is_clear() {
            levels = digits.takes.or(&digits.gives);
        }
        for _ in 0..self.rng.choice(0..levels.bit_count())? {
            levels = levels.xor(&A::pow2(levels.lowest_bit()));
        }
        Some(self.open(target, levels.lowest_bit()))
    }

    /// A target with the digit `sign` at `level`. Half of the time, it looks for an open one first.
    fn pick_target(&mut self, level: u32, sign: i32) -> Option<usize> {
        let waiting_draws = if self.rng.bool() { WAITING_DRAWS } else { 0 };
        for draw in 0..DRAWS {
            let target = self.any_target(draw < waiting_draws);
            let digits = &self.chains.digits()[target];
            if digits.at(level) == sign && (draw >= waiting_draws || digits.open.has_bit(level)) {
                return Some(target);
            }
        }
        None
    }

    /// The taker and the giver of a trade that `digit` could be part of.
    fn pick_pair(&mut self, digit: Digit) -> Option<[Digit; 2]> {
        let partner = self.pick_target(digit.level, -digit.sign)?;
        let partner = self.open(partner, digit.level);
        Some(if digit.sign > 0 { [digit, partner] } else { [partner, digit] })
    }

    /// An end of one of the target's pieces that are at least this high. Half of the time it is
    /// the one that had the digit.
    fn pick_end(&mut self, digit: Digit, height: u32) -> Option<End> {
        let ends =
            self.chains.ends_of(digit.target).filter(|end| self.chains.height(*end) >= height);
        let chosen = self.rng.choice(0..ends.clone().count())?;
        digit.former.filter(|_| self.rng.bool()).or_else(|| ends.clone().nth(chosen))
    }

    /// `end`, or the far end of one of the pieces beside it that do not reach `level`.
    fn pick_beyond(&mut self, mut end: End, level: u32) -> End {
        while let Some(next) = self.chains.link(end) {
            if self.chains.height(next) > level || !self.rng.bool() {
                break;
            }
            end = next.other();
        }
        end
    }

    /// Trades with a neighbor that has the opposite digit, and takes that from its partner.
    fn ask_neighbor(&mut self, digit: Digit) -> Option<()> {
        let Digit { level, sign, .. } = digit;
        let end =
            self.pick_end(Digit { former: None, ..digit }, if sign > 0 { 1 } else { level + 2 })?;
        let is_lower = sign < 0 && self.rng.bool();
        let other =
            if is_lower { self.chains.link(end) } else { self.chains.neighbor(end, level) }?;
        let partner = self.chains.target(other);
        if self.chains.digits()[partner].at(level) != -sign {
            return None;
        }
        self.chains.open(partner, level);
        self.chains.raise(if sign > 0 { end } else { other }, level);
        self.chains.trade(end, other, &A::pow2(level));
        Some(())
    }

    /// Takes a piece of the taker out of its chain, and lets it appear beside the giver.
    fn carry(&mut self, digit: Digit) -> Option<()> {
        let level = digit.level;
        let [taker, giver] = self.pick_pair(digit)?;
        let giving = self.pick_end(giver, level + 2)?;
        let taking =
            self.pick_end(taker, 0).filter(|end| self.chains.height(*end) <= self.chains.roof)?;
        self.chains.lower(taking, 0);

        let place = self.pick_beyond(giving, level);
        self.chains.join(Some(taking.other()), self.chains.link(place));
        self.chains.join(Some(taking), Some(place));
        self.chains.raise(taking, level);
        self.chains.trade(taking, giving, &A::pow2(level));
        Some(())
    }

    /// Cuts the chains beside the taker and the giver, and joins them crosswise, as in 2-opt.
    ///
    /// ```text
    /// … t | x …        … t | g …
    /// … g | y …   →    … x | y …
    /// ```
    fn reconnect(&mut self, digit: Digit) -> Option<()> {
        let level = digit.level;
        let [taker, giver] = self.pick_pair(digit)?;
        let ends = [self.pick_end(taker, level + 1)?, self.pick_end(giver, level + 2)?];
        let places = ends.map(|end| self.pick_beyond(end, level));
        let others = places.map(|place| self.chains.link(place));
        if others[0] == Some(places[1]) {
            return None;
        }
        for (place, other) in places.into_iter().zip(others) {
            self.chains.cut(place, A::ones(self.chains.roof));
            self.chains.join(Some(place), None);
            self.chains.join(other, None);
        }
        self.join_chains(places[0], places[1])?;
        if let [Some(x), Some(y)] = others {
            self.join_chains(x, y);
        }
        self.chains.trade(ends[0], ends[1], &A::pow2(level));
        Some(())
    }

    /// Joins two loose ends, unless they are the ends of one chain.
    fn join_chains(&mut self, a: End, b: End) -> Option<()> {
        let is_ring = self.chains.from(Some(a)).any(|end| end.piece == b.piece);
        (!is_ring).then(|| self.chains.join(Some(a), Some(b)))
    }

    /// Turns to another sequence for the same parts. A taker and a giver swap their roles, and make
    /// up for it one level higher: 2 + 1 becomes 4 − 1. A digit of ±2 carries on upwards.
    fn flip(&mut self, digit: Digit) -> Option<()> {
        let partner = self.pick_target(digit.level, -digit.sign)?;
        let mut flips = [(digit.target, digit.sign), (partner, -digit.sign)];
        for (target, sign) in flips {
            self.chains.set_digit(target, digit.level, -sign);
        }
        for level in digit.level + 1..self.chains.roof {
            let sums = flips.map(|(target, sign)| self.chains.digits()[target].at(level) + sign);
            for ((target, _), sum) in flips.into_iter().zip(sums) {
                self.chains.set_digit(target, level, sum % 2);
            }
            if sums.iter().all(|sum| sum.abs() < 2) {
                return Some(());
            }
            // If only one of the two carries, a third target flips to keep this level balanced.
            for side in (0..2).filter(|&side| sums[side].abs() < 2) {
                let sign = flips[side].1;
                flips[side].0 = self.pick_target(level, sign)?;
                self.chains.set_digit(flips[side].0, level, -sign);
            }
        }
        None
    }
}
