//! Ranges side by side, and the digits that they trade.
//!
//! A *piece* is one range of a target. It appears at its highest level by taking a block, and can
//! trade at all lower ones. It has a positive size whatever it does there, since it has at most one
//! digit at each level. At a level, only the pieces that reach it count, so two pieces are
//! neighbors there if all between them are lower:
//!
//! ```text
//! level 3   a ←─────────── c          a takes 8 from c
//! level 2   a      b ←──── c          b appears, and takes 4 from c
//! level 1   a ───→ b       c          now a and c are no neighbors
//! ```
//!
//! The *roof* is the lowest level at which Bit Matcher has left each target one block or none. The
//! pieces that have those blocks, the *roots*, take one rule each in any order. So the pieces need
//! not form one row: any number of *chains* can be put side by side.
//!
//! Every change goes into a journal, so that a move can be undone.

use tcam_core::{Count, Partition, Receiver, Target, Width, Word};

/// One of the two ends of a piece. A chain has no direction, so a part of it can be turned around
/// at no cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct End {
    pub(super) piece: usize,
    pub(super) side: usize,
}

impl End {
    pub(super) fn other(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }
}

#[derive(Clone)]
struct Piece<A> {
    target: usize,
    /// It reaches the levels below this. A piece of height zero is not in use.
    height: u32,
    /// For each end, the end that touches it, and the levels at which it trades, as bits.
    links: [Option<End>; 2],
    trades: [A; 2],
}

/// The levels of a target's digits, as bits.
#[derive(Clone, Default)]
pub(super) struct Digits<A> {
    pub(super) takes: A,
    pub(super) gives: A,
    /// Those that have no partner.
    pub(super) open: A,
}

impl<A: Word> Digits<A> {
    /// 1 if the target takes a block at `level`, −1 if it gives one, and else 0.
    pub(super) fn at(&self, level: u32) -> i32 {
        i32::from(self.takes.has_bit(level)) - i32::from(self.gives.has_bit(level))
    }
}

/// The number of all digits, and of the open ones.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub(super) digits: usize,
    pub(super) open: usize,
}

pub(super) struct Chains<A> {
    pub(super) roof: u32,
    roots: usize,
    /// How many pieces each target has. Those of one target have consecutive numbers.
    most: usize,
    pieces: Vec<Piece<A>>,
    digits: Vec<Digits<A>>,
    score: Score,
    /// The targets with open digits, as of the last commit.
    waiting: Vec<usize>,
    /// The journal: what has changed since then, as it was.
    old_pieces: Vec<(usize, Piece<A>)>,
    old_digits: Vec<(usize, Digits<A>)>,
    old_score: Score,
}

impl<A: Word> Chains<A> {
    /// The roots alone, with all of Bit Matcher's digits open.
    pub(super) fn new(partition: &Partition<A>, most: usize) -> Self {
        let sequence = tcam_bitmatcher::sequence(partition);
        let targets = partition.targets().len();
        let mut digits = vec![Digits::<A>::default(); targets];
        let mut roof = 0;
        let mut parts = Vec::from_iter(partition.parts());
        for level in sequence.transactions().chunk_by(|a, b| a.level == b.level) {
            roof = level[0].level;
            let block = Width::new(roof).expect("it is at most the width").size();
            if parts.iter().all(|part| *part <= block) {
                break;
            }
            for transaction in level {
                // Bit Matcher undoes a table, so its sender is the one that the rule gives to.
                let Receiver::Target(giver) = transaction.receiver else { continue };
                let taker = transaction.sender;
                digits[taker.index()].takes = digits[taker.index()].takes.or(&A::pow2(roof));
                digits[giver.index()].gives = digits[giver.index()].gives.or(&A::pow2(roof));
                parts[taker.index()] =
                    parts[taker.index()].checked_sub(&block).expect("it has that bit");
                parts[giver.index()] = Count::total([parts[giver.index()].clone(), block.clone()]);
            }
        }

        let mut pieces = Vec::new();
        for (target, part) in parts.iter().enumerate() {
            let unused = Piece { target, height: 0, links: [None; 2], trades: [A::ZERO, A::ZERO] };
            pieces.extend(std::iter::repeat_n(unused, most));
            pieces[target * most].height = if part.is_zero() { 0 } else { roof + 1 };
            digits[target].open = digits[target].takes.or(&digits[target].gives);
        }
        let count = digits.iter().map(|digits| digits.open.bit_count() as usize).sum();
        let score = Score { digits: count, open: count };
        Self {
            roof,
            roots: parts.iter().filter(|part| !part.is_zero()).count(),
            most,
            pieces,
            waiting: (0..targets).filter(|&target| !digits[target].open.is_clear()).collect(),
            digits,
            score,
            old_pieces: Vec::new(),
            old_digits: Vec::new(),
            old_score: score,
        }
    }

    pub(super) fn score(&self) -> Score {
        self.score
    }

    /// The rules of the table if no digit were open.
    pub(super) fn rule_count(&self) -> usize {
        self.roots + self.score.digits / 2
    }

    pub(super) fn digits(&self) -> &[Digits<A>] {
        &self.digits
    }

    pub(super) fn waiting(&self) -> &[usize] {
        &self.waiting
    }

    pub(super) fn ends_of(
        &self,
        target: usize,
    ) -> impl ExactSizeIterator<Item = End> + Clone + use<A> {
        let numbers = 2 * target * self.most..2 * (target + 1) * self.most;
        numbers.map(|number| End { piece: number / 2, side: number % 2 })
    }

    pub(super) fn target(&self, end: End) -> usize {
        self.pieces[end.piece].target
    }

    pub(super) fn height(&self, end: End) -> u32 {
        self.pieces[end.piece].height
    }

    pub(super) fn link(&self, end: End) -> Option<End> {
        self.pieces[end.piece].links[end.side]
    }

    pub(super) fn trades(&self, end: End) -> &A {
        &self.pieces[end.piece].trades[end.side]
    }

    /// `first` and the ends that face the same way behind it, to the end of the chain.
    pub(super) fn from(&self, first: Option<End>) -> impl Iterator<Item = End> {
        std::iter::successors(first, |end| self.link(end.other()))
    }

    /// The end that faces `end` at `level`.
    pub(super) fn neighbor(&self, end: End, level: u32) -> Option<End> {
        self.from(self.link(end)).find(|other| self.height(*other) > level)
    }

    fn piece_mut(&mut self, piece: usize) -> &mut Piece<A> {
        if self.old_pieces.iter().all(|(other, _)| *other != piece) {
            self.old_pieces.push((piece, self.pieces[piece].clone()));
        }
        &mut self.pieces[piece]
    }

    fn digits_mut(&mut self, target: usize) -> &mut Digits<A> {
        if self.old_digits.iter().all(|(other, _)| *other != target) {
            self.old_digits.push((target, self.digits[target].clone()));
        }
        &mut self.digits[target]
    }

    /// Keeps the changes in the journal.
    pub(super) fn commit(&mut self) {
        for (target, old) in self.old_digits.drain(..) {
            match (old.open.is_clear(), self.digits[target].open.is_clear()) {
                (true, false) => self.waiting.push(target),
                (false, true) => self.waiting.retain(|other| *other != target),
                _ => {}
            }
        }
        self.old_pieces.clear();
        self.old_score = self.score;
    }

    /// Takes them back.
    pub(super) fn undo(&mut self) {
        for (piece, old) in self.old_pieces.drain(..) {
            self.pieces[piece] = old;
        }
        for (target, old) in self.old_digits.drain(..) {
            self.digits[target] = old;
        }
        self.score = self.old_score;
    }

    /// Makes two ends touch. Either may be missing, and then the other ends its chain.
    pub(super) fn join(&mut self, a: Option<End>, b: Option<End>) {
        for (end, other) in [(a, b), (b, a)] {
            if let Some(end) = end {
                self.piece_mut(end.piece).links[end.side] = other;
            }
        }
    }

    /// Switches the digits at `levels` between open and traded at `end`.
    fn toggle(&mut self, end: End, levels: &A) {
        let trades = &mut self.piece_mut(end.piece).trades[end.side];
        *trades = trades.xor(levels);
        let digits = self.digits_mut(self.target(end));
        let closed = digits.open.and(levels).bit_count() as usize;
        digits.open = digits.open.xor(levels);
        self.score.open = self.score.open + levels.bit_count() as usize - 2 * closed;
    }

    /// Lets two ends that face each other trade their open digits at `levels`.
    pub(super) fn trade(&mut self, a: End, b: End, levels: &A) {
        debug_assert!(
            [a, b]
                .iter()
                .all(|&end| levels.and_not(&self.digits[self.target(end)].open).is_clear())
        );
        self.toggle(a, levels);
        self.toggle(b, levels);
    }

    /// Opens the digits at `levels` of whichever ends show behind `first`, from `first` on.
    fn open_behind(&mut self, first: Option<End>, mut levels: A) {
        let mut next = first;
        while let Some(end) = next.filter(|_| !levels.is_clear()) {
            let traded = self.trades(end).and(&levels);
            if !traded.is_clear() {
                self.toggle(end, &traded);
            }
            levels = levels.and_not(&A::ones(self.height(end)));
            next = self.link(end.other());
        }
    }

    /// Ends the trades at `levels` that cross the link at `end`.
    pub(super) fn cut(&mut self, end: End, levels: A) {
        self.open_behind(self.link(end), levels.clone());
        self.open_behind(Some(end), levels);
    }

    /// Opens a target's digit at `level`. Returns the end that traded it, if one did.
    pub(super) fn open(&mut self, target: usize, level: u32) -> Option<End> {
        let end = self.ends_of(target).find(|end| self.trades(*end).has_bit(level))?;
        self.cut(end, A::pow2(level));
        Some(end)
    }

    /// Gives a target the digit 1, 0 or −1 at `level`, which is open then.
    pub(super) fn set_digit(&mut self, target: usize, level: u32, digit: i32) {
        self.open(target, level);
        let bit = A::pow2(level);
        let set = |levels: &A, is_set| if is_set { levels.or(&bit) } else { levels.and_not(&bit) };
        let digits = self.digits_mut(target);
        let removed = usize::from(digits.at(level) != 0);
        digits.takes = set(&digits.takes, digit > 0);
        digits.gives = set(&digits.gives, digit < 0);
        digits.open = set(&digits.open, digit != 0);
        self.score.digits = self.score.digits + usize::from(digit != 0) - removed;
        self.score.open = self.score.open + usize::from(digit != 0) - removed;
    }

    /// Makes a piece reach `level`, which ends the trades that passed over it.
    pub(super) fn raise(&mut self, end: End, level: u32) {
        if self.height(end) <= level {
            self.cut(end, A::ones(level + 1).and_not(&A::ones(self.height(end))));
            self.piece_mut(end.piece).height = level + 1;
        }
    }

    /// Ends a piece's trades at the levels from `height` up. At height zero it leaves its chain.
    pub(super) fn lower(&mut self, end: End, height: u32) {
        for end in [end, end.other()] {
            self.cut(end, self.trades(end).and_not(&A::ones(height)));
        }
        self.piece_mut(end.piece).height = height;
        if height == 0 {
            self.join(self.link(end), self.link(end.other()));
            self.piece_mut(end.piece).links = [None; 2];
        }
    }

    /// Ends a move. The targets whose digits it has touched trade what they can with their
    /// neighbors. Then each piece is lowered to the highest level at which it takes.
    ///
    /// Lowering a piece can take the highest trade from another, and so on. It only opens digits,
    /// so this gives up as soon as the score is not `acceptable`. It returns whether the score is.
    pub(super) fn finish(&mut self, acceptable: impl Fn(Score) -> bool) -> bool {
        for entry in 0.. {
            let Some(&(target, _)) = self.old_digits.get(entry) else { break };
            for end in self.ends_of(target) {
                self.trade_with_neighbors(end);
            }
        }
        while acceptable(self.score) {
            match self.old_pieces.iter().find_map(|(piece, _)| self.too_high(*piece)) {
                Some((end, height)) => self.lower(end, height),
                None => return true,
            }
        }
        false
    }

    /// An end of the piece and its right height, if it is higher than that.
    fn too_high(&self, piece: usize) -> Option<(End, u32)> {
        let Piece { target, height, trades: [left, right], .. } = &self.pieces[piece];
        let needed = left.or(right).and(&self.digits[*target].takes).bit_len();
        (needed < *height && *height <= self.roof).then_some((End { piece, side: 0 }, needed))
    }

    fn trade_with_neighbors(&mut self, end: End) {
        let target = self.target(end);
        let mut levels = self.digits[target].open.and(&A::ones(self.height(end)));
        let mut next = self.link(end);
        while let Some(other) = next.filter(|_| !levels.is_clear()) {
            let [ours, theirs] = [target, self.target(other)].map(|target| &self.digits[target]);
            let reached = A::ones(self.height(other));
            let opposite = theirs.open.and(&ours.takes.xor(&theirs.takes));
            let shared = levels.and(&reached).and(&opposite);
            if !shared.is_clear() {
                self.trade(end, other, &shared);
            }
            levels = levels.and_not(&reached);
            next = self.link(other.other());
        }
    }

    /// The chains side by side, as the target and the size of each piece. A target that needs a
    /// piece and has none gets an empty one.
    pub(super) fn row(&self) -> Vec<(Target, A)> {
        let mut row = Vec::new();
        for first in (0..self.digits.len()).flat_map(|target| self.ends_of(target)) {
            if self.height(first) == 0 || self.link(first).is_some() {
                continue;
            }
            // A chain is met at both of its ends, and taken at the lower.
            let last = self.from(Some(first)).last().unwrap_or(first).other();
            if (first.piece, first.side) < (last.piece, last.side) {
                let ranges = self.from(Some(first));
                row.extend(ranges.map(|end| (Target::new(self.target(end)), self.size(end.piece))));
            }
        }
        let has_none = |target: &usize| self.ends_of(*target).all(|end| self.height(end) == 0);
        row.extend(
            self.waiting.iter().copied().filter(has_none).map(|at| (Target::new(at), A::ZERO)),
        );
        row
    }

    fn size(&self, piece: usize) -> A {
        let Piece { target, height, trades: [left, right], .. } = &self.pieces[piece];
        let Digits { takes, gives, .. } = &self.digits[*target];
        let traded = left.or(right);
        // The highest block may be all 2^W addresses, so one of them is counted apart.
        let highest = A::ones(height - 1);
        let further = traded.and(takes).and(&highest);
        highest.minus(&traded.and(gives)).plus(&further).plus(&A::from(1))
    }
}
