//! One program for all of these tests, so that the types compile once for each word.

mod changes;
mod fractions;
mod released;
mod sequences;
mod tables;
