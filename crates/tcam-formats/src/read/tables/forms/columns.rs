//! The forms in columns: some addresses, and then a label.
//!
//! A prefix and `first-last` mean the same in all of them. They differ in what follows a bare
//! address, which is each form's `notation`. The `survey` makes a `choice` of one, and notes what
//! each column holds in a `sheet`. The `reader` then holds every row to it, with `checks` for those
//! that only seem to fit, and accounts for the `rest` of each.

mod cells;
mod checks;
mod choice;
mod ipv6_integers;
mod lengths;
mod netmasks;
mod notation;
mod numbered;
mod pairs;
mod patterns;
mod plain;
mod ranges;
mod reader;
mod rest;
mod sheet;
mod survey;
mod table;
mod values;
mod wildcards;

pub(super) use survey::plan;
