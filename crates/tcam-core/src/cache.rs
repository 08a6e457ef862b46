use alloc::boxed::Box;
use core::hash::{Hash, Hasher};

use once_cell::race::OnceBox;

/// Something that follows from its owner's other fields, and is made on first use. It takes no
/// part in comparing or hashing the owner. Threads that come at once may each make it, and one of
/// their results is kept.
pub(crate) struct Cache<T>(OnceBox<T>);

impl<T> Cache<T> {
    pub(crate) fn new() -> Self {
        Self(OnceBox::new())
    }

    #[inline]
    pub(crate) fn get_or_make(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new(make()))
    }
}

impl<T> Clone for Cache<T> {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl<T> PartialEq for Cache<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Cache<T> {}

impl<T> Hash for Cache<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
