//! Work that is shared among threads with the `rayon` feature, and done in turn without it.

/// The size in bytes from which a file is worth several threads.
pub const LARGE_FILE: usize = 1 << 21;

/// How many tasks to make of `size` units of work: one for each thread, if each gets a `grain`.
/// Small work starts no thread.
pub(crate) fn tasks(size: usize, grain: usize) -> usize {
    match size / grain {
        0 | 1 => 1,
        most => most.min(count()),
    }
}

fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

/// The result for each item, in order. One item starts no thread.
pub(crate) fn map<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    #[cfg(feature = "rayon")]
    if items.len() > 1 && count() > 1 {
        return tcam_core::internal::map_as_tasks(items, &work, run);
    }
    items.into_iter().map(work).collect()
}

#[cfg(feature = "rayon")]
fn run(tasks: Vec<tcam_core::internal::Task>) {
    use rayon::prelude::*;
    tasks.into_par_iter().for_each(|task| task());
}

/// The results of two pieces of work. The first stays on this thread, so it may use the caller's
/// reader. Unless they are large, they start no thread.
pub(crate) fn join<A, B: Send>(
    are_large: bool,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if are_large && count() > 1 {
        #[cfg(feature = "rayon")]
        return {
            let mut other = None;
            let own = rayon::in_place_scope(|scope| {
                scope.spawn(|_| other = Some(second()));
                first()
            });
            (own, other.expect("a scope waits for its tasks"))
        };
    }
    (first(), second())
}
