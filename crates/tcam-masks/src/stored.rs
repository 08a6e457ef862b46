//! The serialized forms. A pattern is its text, so a stored table loads with any word that holds
//! it.

use alloc::string::String;
use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tcam_core::{Width, Word};

use crate::{Pattern, TernaryRule, TernaryTable};

impl<A: Word> Serialize for Pattern<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de, A: Word> Deserialize<'de> for Pattern<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "TernaryTable")]
struct Stored<R> {
    width: u32,
    rules: R,
}

impl<A: Word, L: Serialize> Serialize for TernaryTable<A, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored { width: self.width().bits(), rules: self.rules() }.serialize(serializer)
    }
}

impl<'de, A: Word, L: Deserialize<'de>> Deserialize<'de> for TernaryTable<A, L> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::<Vec<TernaryRule<A, L>>>::deserialize(deserializer)?;
        let width = Width::new(stored.width).map_err(D::Error::custom)?;
        Self::new(width, stored.rules).map_err(D::Error::custom)
    }
}
