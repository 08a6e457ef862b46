use std::iter::FusedIterator;

use tcam_bitmatcher::rule_count;
use tcam_core::{Partition, Receiver, Sequence, Shape, Target, Transaction, Word};

/// Every shortest sequence that zeroes `partition`, each once, found as it is asked for.
///
/// Sequences that differ only in their order are one, and come sorted by size. As in Definition 4,
/// only the last transaction unallocates.
///
/// The first target with the lowest set bit must trade that bit with someone. The search tries each
/// partner in both directions, and follows those that lower λ by one.
///
/// # Cost
/// Up to 2k runs of Bit Matcher for each transaction tried, and O(λk) words of space. The number of
/// sequences can be exponential in k.
///
/// ```
/// # use tcam_forcing::{Partition, shortest_sequences};
/// assert_eq!(shortest_sequences(&Partition::new([13u32, 13, 6])?).count(), 4);
/// assert_eq!(shortest_sequences(&Partition::new([12u32, 49, 195])?).count(), 1);
/// # Ok::<(), tcam_forcing::Error>(())
/// ```
pub fn shortest_sequences<A: Word>(partition: &Partition<A>) -> ShortestSequences<A> {
    ShortestSequences { length: rule_count(partition), path: vec![Step::new(partition.clone())] }
}

/// The iterator of [`shortest_sequences`].
#[derive(Debug, Clone)]
pub struct ShortestSequences<A: Word> {
    length: usize,
    path: Vec<Step<A>>,
}

#[derive(Debug, Clone)]
struct Step<A: Word> {
    /// The weights after the choices of the earlier steps.
    weights: Partition<A>,
    /// The transactions of which every sequence for these weights has at least one.
    options: Vec<Transaction>,
    /// How many options have been taken up. The last of them is the current choice.
    tried: usize,
}

impl<A: Word> Step<A> {
    fn new(weights: Partition<A>) -> Self {
        let options = match weights.shape() {
            Shape::Whole(owner) => {
                vec![Transaction::new(owner, weights.width().bits(), Receiver::Unallocated)]
            }
            Shape::Split(parts) => {
                let lowest =
                    parts.iter().map(|part| part.lowest_bit()).zip(weights.targets()).min();
                let (level, odd): (u32, Target) = lowest.expect("there are parts");
                let partners =
                    weights.targets().filter(|&t| t != odd && !weights.part(t).is_zero());
                let both_ways =
                    |t| [Transaction::new(odd, level, t), Transaction::new(t, level, odd)];
                partners.flat_map(both_ways).collect()
            }
        };
        Self { weights, options, tried: 0 }
    }

    fn choice(&self) -> Transaction {
        self.options[self.tried - 1]
    }
}

impl<A: Word> Iterator for ShortestSequences<A> {
    type Item = Sequence;

    fn next(&mut self) -> Option<Sequence> {
        loop {
            let (step, earlier) = self.path.split_last_mut()?;
            if step.tried == step.options.len() {
                self.path.pop();
                continue;
            }
            step.tried += 1;
            let choice = step.choice();
            if choice.receiver == Receiver::Unallocated {
                let mut transactions: Vec<_> = self.path.iter().map(Step::choice).collect();
                transactions.sort();
                return Some(transactions.into());
            }

            // Every sequence with an option that an earlier step has passed was listed there.
            let mut rivals = earlier.iter().rev().take_while(|s| s.choice().level == choice.level);
            if rivals.any(|rival| rival.options[..rival.tried - 1].contains(&choice)) {
                continue;
            }
            let after =
                Sequence::from(vec![choice]).apply(&step.weights).and_then(Partition::from_counts);
            let after = after.expect("a positive part has at least its lowest bit to send");
            if self.path.len() + rule_count(&after) == self.length {
                self.path.push(Step::new(after));
            }
        }
    }
}

impl<A: Word> FusedIterator for ShortestSequences<A> {}
