#![doc = include_str!("../README.md")]
#![doc(hidden)]
#![allow(missing_docs, clippy::missing_errors_doc, reason = "the crate has no stable interface")]

mod plot;
mod split;
mod style;
mod trie;

pub use plot::{Axis, Line, Plot};
pub use split::SplitPicture;
pub use trie::Trie;
