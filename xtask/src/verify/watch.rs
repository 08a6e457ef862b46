//! Fails a claim that does not end.
//!
//! A thread cannot be stopped, so a watcher ends the whole process. It goes by the time of a few
//! cases, since that of a claim depends on the others that share its threads.

use std::sync::{Mutex, Once};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// How long a stretch of cases may take in a default run, where the slowest takes a few seconds,
/// and in a deep one.
const PATIENCE: Duration = Duration::from_secs(90);
const DEEP_PATIENCE: Duration = Duration::from_secs(3600);

/// What a thread is working on. While it waits for others, it may take up further work.
#[derive(Debug, Clone, Copy)]
struct Work {
    thread: ThreadId,
    claim: &'static str,
    /// Whether it is a stretch of cases. The rest of a claim mostly waits for its cases.
    is_case: bool,
    since: Instant,
}

/// The innermost work of each thread.
static WORK: Mutex<Vec<Work>> = Mutex::new(Vec::new());

/// Does some `work` for a claim, under the eyes of the watcher.
pub fn during<T>(claim: &'static str, is_case: bool, work: impl FnOnce() -> T) -> T {
    let thread = thread::current().id();
    let replace = |new: Option<Work>| {
        let mut all = WORK.lock().expect("nothing panics under the lock");
        let old = all.iter().position(|work| work.thread == thread).map(|at| all.swap_remove(at));
        all.extend(new.map(|work| Work { since: Instant::now(), ..work }));
        old
    };
    let outer = replace(Some(Work { thread, claim, is_case, since: Instant::now() }));
    let result = work();
    replace(outer);
    result
}

/// The claim that is to blame, if any `work` has taken too long.
fn overdue(work: &[Work], patience: Duration, now: Instant) -> Option<&'static str> {
    let has_case = work.iter().any(|work| work.is_case);
    let suspects = work.iter().filter(|work| work.is_case == has_case);
    suspects
        .min_by_key(|work| work.since)
        .filter(|work| now - work.since > patience)
        .map(|work| work.claim)
}

/// Starts the watcher, unless it runs already.
pub fn start(deep: bool) {
    static STARTED: Once = Once::new();
    let patience = if deep { DEEP_PATIENCE } else { PATIENCE };
    let watch = move || loop {
        thread::sleep(Duration::from_secs(1));
        if let Some(claim) =
            overdue(&WORK.lock().expect("nothing panics under the lock"), patience, Instant::now())
        {
            eprintln!(
                "{claim} fails: one of its checks has not ended after {} s",
                patience.as_secs()
            );
            std::process::exit(1);
        }
    };
    STARTED.call_once(|| drop(thread::spawn(watch)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_claim_of_the_oldest_case_is_blamed_and_not_one_that_waits() {
        let start = Instant::now();
        let after = |seconds| start + Duration::from_secs(seconds);
        let work = |claim, is_case, seconds| Work {
            thread: thread::current().id(),
            claim,
            is_case,
            since: after(seconds),
        };
        let all = [work("waits", false, 0), work("hangs", true, 10), work("runs", true, 95)];
        assert_eq!(overdue(&all, PATIENCE, after(96)), None);
        assert_eq!(overdue(&all, PATIENCE, after(101)), Some("hangs"));
        assert_eq!(overdue(&all[..1], PATIENCE, after(96)), Some("waits"));
    }
}
