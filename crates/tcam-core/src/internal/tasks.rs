//! Work for several threads, as tasks of one type.
//!
//! A parallel iterator compiles about 25 kB of code for each closure. With tasks, a crate needs
//! only one such iterator. This crate itself starts no thread.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// A piece of work that stores its own result.
pub type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// The result of `work` for each item, in order. `run` gets a task for each, and must run them all.
pub fn map_as_tasks<T: Send, R: Send>(
    items: Vec<T>,
    work: &(dyn Fn(T) -> R + Sync),
    run: fn(Vec<Task>),
) -> Vec<R> {
    let mut results = Vec::from_iter(items.iter().map(|_| None));
    let mut tasks = Vec::<Task>::new();
    for (item, result) in items.into_iter().zip(&mut results) {
        tasks.push(Box::new(move || *result = Some(work(item))));
    }
    run(tasks);
    results.into_iter().map(|result| result.expect("each task has run")).collect()
}
