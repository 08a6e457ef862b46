//! The readers, in layers. `text` turns bytes into rows of fields, and knows nothing of what they
//! mean. `weights` and `tables` build on it, and know nothing of each other. `traffic` reads
//! volumes beside the addresses of a table's row, and `changes` a stream of changes to a table.
//! `account` looks at the text that any of them passes over.

mod account;
pub(crate) mod changes;
pub(crate) mod tables;
pub(crate) mod text;
pub(crate) mod traffic;
pub(crate) mod weights;
