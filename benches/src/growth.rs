//! The same work at a usual size and at ten times that.

mod files;
mod splits;
mod tables;

use crate::Work;

/// Work that can be made at any size.
#[derive(Debug, Clone, Copy)]
pub struct Scaled {
    /// The work.
    pub name: &'static str,
    /// The larger size.
    pub size: usize,
    /// Builds the input, and returns the work on it.
    pub make: fn(usize) -> Work,
}

/// Everything whose growth is measured.
pub fn all() -> Vec<Scaled> {
    [tables::ALL, splits::ALL, files::ALL].concat()
}

const fn scaled(name: &'static str, size: usize, make: fn(usize) -> Work) -> Scaled {
    Scaled { name, size, make }
}
