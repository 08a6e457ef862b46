//! One program for all of these tests, so that ORTC compiles once for each word.

mod incremental;
mod smallest;
