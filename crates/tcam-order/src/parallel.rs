//! The one place that knows whether there are threads.

/// Maps `items` in order, on rayon's threads if the feature is on and there are several.
pub(crate) fn map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    #[cfg(feature = "rayon")]
    if items.len() > 1 {
        return tcam_core::internal::map_as_tasks(items.iter().collect(), &work, run);
    }
    items.iter().map(work).collect()
}

#[cfg(feature = "rayon")]
fn run(tasks: Vec<tcam_core::internal::Task>) {
    use rayon::prelude::*;
    tasks.into_par_iter().for_each(|task| task());
}

/// The number of threads that [`map`] uses.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}
