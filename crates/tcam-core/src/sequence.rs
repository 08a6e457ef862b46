use alloc::collections::BTreeMap;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use smallvec::SmallVec;

use crate::internal::SharedSort;
use crate::{
    Count, Error, Partition, Prefix, Receiver, Rule, Table, Target, Transaction, Width, Word,
};

/// Transactions in the order in which they are applied.
///
/// Deleting a table's rules one by one gives a sequence that zeroes its partition, and such a
/// sequence gives a table back. This is the paper's Example 1:
///
/// ```
/// use tcam_core::{Partition, Rule, Table, Target, Width};
///
/// let rule = |text: &str, index| text.parse().map(|p| Rule::new(p, Target::new(index)));
/// let rules = [rule("011", 0)?, rule("01*", 1)?, rule("0**", 2)?, rule("***", 0)?];
/// let table = Table::new(Width::<u32>::new(3)?, rules)?;
///
/// let sequence = table.to_sequence();
/// assert_eq!(sequence.to_string(), "(1 -1-> 2)(2 -2-> 3)(3 -4-> 1)(1 -8-> 0)");
/// sequence.validate(&Partition::new([5u32, 1, 2])?)?;
/// assert_eq!(sequence.to_table(table.width())?.len(), 4);
/// # Ok::<(), tcam_core::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Sequence(Vec<Transaction>);

impl Sequence {
    /// The transactions, in order.
    pub fn transactions(&self) -> &[Transaction] {
        &self.0
    }

    /// Iterates over the transactions, in order.
    pub fn iter(&self) -> core::slice::Iter<'_, Transaction> {
        self.0.iter()
    }

    /// The number of transactions.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no transaction.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What each target of `partition` holds after all the transactions, in O(k + n) time.
    ///
    /// # Errors
    /// If a transaction names an unknown target, or its sender holds too little.
    pub fn apply<A: Word>(&self, partition: &Partition<A>) -> Result<Vec<Count<A>>, Error> {
        let mut holdings: Vec<_> = partition.parts().collect();
        self.0.iter().try_for_each(|&transaction| transfer(&mut holdings, transaction))?;
        Ok(holdings)
    }

    /// Checks that the sequence zeroes `partition`.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply), or if a target is left with addresses.
    pub fn validate<A: Word>(&self, partition: &Partition<A>) -> Result<(), Error> {
        match partition.targets().zip(self.apply(partition)?).find(|(_, left)| !left.is_zero()) {
            Some((target, left)) => Err(Error::NotZeroed { target, addresses: left.to_string() }),
            None => Ok(()),
        }
    }

    /// A table with one rule for each transaction, in O(n log n) time.
    ///
    /// The transactions are undone from the largest to the smallest: each gives its sender a block
    /// of its receiver's. A rule that a later one replaces whole is left out, which cannot happen
    /// in a shortest sequence.
    ///
    /// # Errors
    /// If a receiver has no block to give at that point.
    pub fn to_table<A: Word>(&self, width: Width<A>) -> Result<Table<A, Target>, Error> {
        // Sizes only shrink, so what is left of a block always starts on a boundary of the next.
        let mut free = Holdings::new(self.len());
        free.of(Receiver::Unallocated).push((A::ZERO, width.last_address()));
        let mut rules = Vec::with_capacity(self.len());
        for &transaction in self.by_size().iter().rev() {
            let blocks = free.of(transaction.receiver);
            let block = blocks.pop().filter(|_| transaction.level <= width.bits());
            let Some((first, last)) = block else {
                return Err(Error::Overdraft { transaction });
            };
            let prefix = Prefix::at_level(width, &first, transaction.level);
            if prefix.last() < last {
                blocks.push((prefix.last().plus(&A::from(1)), last));
            }
            free.of(transaction.sender.into()).push((first, prefix.last()));
            rules.push(Rule::new(prefix, transaction.sender));
        }
        rules.reverse();
        rules.sort_by(|a, b| a.prefix.cmp(&b.prefix));
        rules.dedup_by(|replaced, kept| replaced.prefix == kept.prefix);
        Table::new(width, rules)
    }

    /// The transactions from the smallest to the largest, and otherwise in their order.
    pub(crate) fn by_size(&self) -> Vec<Transaction> {
        let mut transactions = self.0.clone();
        transactions.shared_sort_by_key(|transaction| transaction.level);
        transactions
    }
}

/// Ranges of addresses, each as its first and last.
type Blocks<A> = SmallVec<[(A, A); 1]>;

/// The addresses that each receiver still has to give.
struct Holdings<A> {
    /// The first targets, by index. Usually that is all of them.
    first: Vec<Blocks<A>>,
    /// Any other, as an index may be far too large for an array.
    others: BTreeMap<Receiver, Blocks<A>>,
    limit: usize,
}

impl<A> Holdings<A> {
    fn new(transactions: usize) -> Self {
        Self { first: Vec::new(), others: BTreeMap::new(), limit: transactions }
    }

    fn of(&mut self, receiver: Receiver) -> &mut Blocks<A> {
        match receiver {
            Receiver::Target(target) if target.index() < self.limit => {
                self.first.resize_with(self.first.len().max(target.index() + 1), Blocks::new);
                &mut self.first[target.index()]
            }
            _ => self.others.entry(receiver).or_default(),
        }
    }
}

/// Applies one transaction to what the targets hold.
pub(crate) fn transfer<A: Word>(
    holdings: &mut [Count<A>],
    transaction: Transaction,
) -> Result<(), Error> {
    let overdraft = || Error::Overdraft { transaction };
    let size = Width::new(transaction.level).map_err(|_| overdraft())?.size();
    let sender = transaction.sender.entry(holdings)?;
    *sender = sender.checked_sub(&size).ok_or_else(overdraft)?;
    if let Receiver::Target(receiver) = transaction.receiver {
        let receiver = receiver.entry(holdings)?;
        *receiver = receiver.checked_add(&size).ok_or_else(overdraft)?;
    }
    Ok(())
}

impl<A: Word> Table<A, Target> {
    /// The transactions of deleting the rules in first-match order. A redundant rule gives none.
    pub fn to_sequence(&self) -> Sequence {
        let deletions = self.with_parents().map(|(rule, parent)| {
            let receiver = parent.map_or(Receiver::Unallocated, |parent| parent.label.into());
            Transaction::new(rule.label, rule.prefix.level(), receiver)
        });
        let moves: Sequence = deletions.filter(|t| t.receiver != t.sender.into()).collect();
        Sequence(moves.by_size())
    }
}

impl From<Vec<Transaction>> for Sequence {
    fn from(transactions: Vec<Transaction>) -> Self {
        Self(transactions)
    }
}

impl FromIterator<Transaction> for Sequence {
    fn from_iter<I: IntoIterator<Item = Transaction>>(transactions: I) -> Self {
        Self(transactions.into_iter().collect())
    }
}

impl Extend<Transaction> for Sequence {
    fn extend<I: IntoIterator<Item = Transaction>>(&mut self, transactions: I) {
        self.0.extend(transactions);
    }
}

impl IntoIterator for Sequence {
    type Item = Transaction;
    type IntoIter = alloc::vec::IntoIter<Transaction>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Sequence {
    type Item = &'a Transaction;
    type IntoIter = core::slice::Iter<'a, Transaction>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|transaction| transaction.fmt(f))
    }
}
