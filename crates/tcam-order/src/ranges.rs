//! The fewest rules with at most M ranges for each target.
//!
//! Both searches build a table from its largest rule down, as a `row` of ranges. The `beam` finds
//! good tables with the help of a `lookahead`, and the `exhaustive` search proves them. `shortcuts`
//! improve a finished table, `sparse` is the bound of Lemma 4, and `search` runs them all.
//! `docs/ranges.md` in the repository has the arguments.

mod beam;
mod exhaustive;
mod lookahead;
mod row;
pub(crate) mod search;
mod shortcuts;
mod sparse;
