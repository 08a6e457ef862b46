//! The serialized forms of the checked types. Reading goes through their constructors.
//!
//! Patterns and counts are strings, so a stored value does not depend on the word that held it.

use alloc::string::String;
use alloc::vec::Vec;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{AddressRange, Count, Partition, Prefix, RangeMap, Rule, Table, Traffic, Width, Word};

macro_rules! as_text {
    ($($name:ident),*) => {$(
        impl<A: Word> Serialize for $name<A> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de, A: Word> Deserialize<'de> for $name<A> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
            }
        }
    )*};
}

as_text!(Count, Prefix);

/// A field that is stored as it displays.
pub(crate) mod text {
    use core::fmt::Display;
    use core::str::FromStr;

    use super::*;

    pub(crate) fn serialize<S: Serializer>(
        value: &impl Display,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub(crate) fn deserialize<'de, T: FromStr, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<T, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse()
            .map_err(|_| D::Error::custom(format_args!("{text:?} is malformed or too large")))
    }
}

impl<A: Word> Serialize for Partition<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.parts())
    }
}

impl<'de, A: Word> Deserialize<'de> for Partition<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_counts(Vec::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Table")]
struct StoredTable<R> {
    width: u32,
    rules: R,
}

impl<A: Word, L: Serialize> Serialize for Table<A, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredTable { width: self.width().bits(), rules: self.rules() }.serialize(serializer)
    }
}

impl<'de, A: Word, L: Deserialize<'de> + PartialEq> Deserialize<'de> for Table<A, L> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredTable::<Vec<Rule<A, L>>> { width, rules } =
            Deserialize::deserialize(deserializer)?;
        Width::new(width).and_then(|width| Self::new(width, rules)).map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "RangeMap")]
struct StoredMap<R> {
    width: u32,
    ranges: R,
}

/// Its ends are decimal strings, as counts are.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Range", bound(serialize = "L: Serialize", deserialize = "L: Deserialize<'de>"))]
struct StoredRange<A: Word, L> {
    first: Count<A>,
    last: Count<A>,
    label: L,
}

impl<A: Word, L: Serialize> Serialize for RangeMap<A, L> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ranges = self.ranges().map(|(range, label)| StoredRange::<A, _> {
            first: range.first().into(),
            last: range.last().into(),
            label,
        });
        StoredMap { width: self.width().bits(), ranges: Vec::from_iter(ranges) }
            .serialize(serializer)
    }
}

impl<'de, A: Word, L: Deserialize<'de> + PartialEq> Deserialize<'de> for RangeMap<A, L> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredMap::<Vec<StoredRange<A, L>>>::deserialize(deserializer)?;
        let address = |end: Count<A>| {
            end.to_word().ok_or_else(|| D::Error::custom(format_args!("{end} is no address")))
        };
        let mut ranges = Vec::with_capacity(stored.ranges.len());
        for StoredRange { first, last, label } in stored.ranges {
            ranges.push((
                AddressRange::new(address(first)?, address(last)?).map_err(D::Error::custom)?,
                label,
            ));
        }
        Width::new(stored.width)
            .and_then(|width| Self::new(width, ranges))
            .map_err(D::Error::custom)
    }
}

/// A row is a prefix and its volume.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Traffic")]
struct StoredTraffic<R> {
    width: u32,
    totals: bool,
    rows: R,
}

impl<A: Word> Serialize for Traffic<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let width = self.width().bits();
        StoredTraffic { width, totals: self.is_totals, rows: self.rows() }.serialize(serializer)
    }
}

impl<'de, A: Word> Deserialize<'de> for Traffic<A> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredTraffic::<Vec<(Prefix<A>, u64)>>::deserialize(deserializer)?;
        let traffic = Width::new(stored.width).and_then(|width| Self::new(width, stored.rows));
        let traffic = traffic.map_err(D::Error::custom)?;
        Ok(if stored.totals { traffic.into_totals() } else { traffic })
    }
}

#[cfg(feature = "bigint")]
impl Serialize for crate::Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Loads what [`FromStr`](core::str::FromStr) takes, and a stored fraction of any length.
#[cfg(feature = "bigint")]
impl<'de> Deserialize<'de> for crate::Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let (top, bottom) = text.split_once('/').unwrap_or((&text, "1"));
        let [top, bottom] = [top, bottom].map(|digits| digits.parse::<crate::BigUint>().ok());
        let stored = top.zip(bottom).and_then(|(top, bottom)| Self::new(top, bottom));
        stored.map_or_else(|| text.parse().map_err(D::Error::custom), Ok)
    }
}

#[cfg(feature = "ipnet")]
mod ip {
    use super::*;
    use crate::IpTable;

    #[derive(Serialize, Deserialize)]
    #[serde(rename = "IpTable")]
    struct Families<V4, V6> {
        ipv4: V4,
        ipv6: V6,
    }

    impl<L: Serialize> Serialize for IpTable<L> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            Families { ipv4: self.ipv4(), ipv6: self.ipv6() }.serialize(serializer)
        }
    }

    impl<'de, L: Deserialize<'de> + PartialEq> Deserialize<'de> for IpTable<L> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let Families { ipv4, ipv6 } = Families::deserialize(deserializer)?;
            Self::from_families(ipv4, ipv6).map_err(D::Error::custom)
        }
    }
}
