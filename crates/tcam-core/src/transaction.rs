use core::fmt;

use crate::Target;

/// Who takes the addresses of a [`Transaction`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Receiver {
    /// Another target.
    Target(Target),
    /// Nobody: the paper's target 0.
    Unallocated,
}

impl From<Target> for Receiver {
    fn from(target: Target) -> Self {
        Self::Target(target)
    }
}

impl fmt::Display for Receiver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Target(target) => target.fmt(f),
            Self::Unallocated => f.pad("0"),
        }
    }
}

/// A move of 2^`level` addresses (Definition 1): what deleting one rule does.
///
/// Transactions sort by size first. `(3 -4-> 1)` displays four addresses going from target 3 to
/// target 1, and a receiver of `0` is [`Receiver::Unallocated`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Transaction {
    /// The exponent of the size, which is the level of the rule in the trie.
    pub level: u32,
    /// Who loses the addresses.
    pub sender: Target,
    /// Who gains them.
    pub receiver: Receiver,
}

impl Transaction {
    /// The move of 2^`level` addresses from `sender` to `receiver`.
    pub fn new(sender: Target, level: u32, receiver: impl Into<Receiver>) -> Self {
        Self { level, sender, receiver: receiver.into() }
    }
}

impl fmt::Display for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { level, sender, receiver } = self;
        match level {
            ..=16 => write!(f, "({sender} -{}-> {receiver})", 1u32 << level),
            _ => write!(f, "({sender} -2^{level}-> {receiver})"),
        }
    }
}
