//! One program for all of these tests, so that the searches compile once for each word.

mod orders;
mod ranges;
