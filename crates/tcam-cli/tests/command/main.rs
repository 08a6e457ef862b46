//! The `tcam` command, as users run it. One test program compiles and runs sooner than several.

mod changes;
#[path = "../common/mod.rs"]
mod common;
mod fields;
mod files;
mod fitting;
mod following;
mod forms;
mod manual;
mod released;
mod split;
mod tables;
mod ternary;
