//! What vectors lack in the oldest Rust that the crates support.

use alloc::vec::Vec;

/// A vector as a stack.
pub trait Stack<T> {
    /// Removes the last item if it passes a test, as `Vec::pop_if` does from Rust 1.86 on.
    fn pop_last_if(&mut self, passes: impl FnOnce(&mut T) -> bool) -> Option<T>;
}

impl<T> Stack<T> for Vec<T> {
    #[inline]
    fn pop_last_if(&mut self, passes: impl FnOnce(&mut T) -> bool) -> Option<T> {
        if passes(self.last_mut()?) { self.pop() } else { None }
    }
}
