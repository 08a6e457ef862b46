//! A race: our code and a peer, on one input.

use std::hint::black_box;
use std::rc::Rc;

use crate::Work;

/// Two ways to do the same work.
#[allow(missing_debug_implementations, reason = "it holds closures")]
pub struct Race {
    /// The work.
    pub name: String,
    /// Our way.
    pub ours: Work,
    /// What it is measured beside.
    pub peer_name: &'static str,
    /// That way.
    pub peer: Work,
}

pub(crate) fn race<T: 'static>(
    name: impl Into<String>,
    input: &Rc<T>,
    ours: impl Fn(&T) -> usize + 'static,
    peer_name: &'static str,
    peer: impl Fn(&T) -> usize + 'static,
) -> Race {
    let a = input.clone();
    let b = input.clone();
    Race {
        name: name.into(),
        ours: Box::new(move || ours(black_box(&a))),
        peer_name,
        peer: Box::new(move || peer(black_box(&b))),
    }
}
