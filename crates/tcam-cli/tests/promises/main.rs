//! What holds for every combination of method, kind of rule, metric, budget, loaded table, base and
//! format. The requests are drawn at random, and each promise is recounted with a model.
//!
//! For a longer run on other seeds, set `TCAM_SEEDS` to a range such as `1000..9000`.

mod case;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod examples;
mod library;
mod lists;
mod splits;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use tcam_models::{Rng, in_parallel};

use self::case::Case;
use self::lists::ListCase;
use self::splits::{Subject, Trial};

/// A promise, by its name, and what checks it on one case. The check returns how it is broken.
type Promise<T> = (&'static str, fn(&T) -> anyhow::Result<()>);

/// The broken promises, each with what broke it on each seed.
#[derive(Default)]
struct Breaches(Mutex<BTreeMap<&'static str, Vec<String>>>);

impl Breaches {
    /// Checks each of the `promises` on the case that a `seed` gives. A panic breaks a promise too.
    fn check<T: std::fmt::Debug>(&self, seed: u64, case: &T, promises: &[Promise<T>]) {
        for &(name, check) in promises {
            let outcome = catch_unwind(AssertUnwindSafe(|| check(case)));
            if let Err(error) = outcome.unwrap_or_else(|_| Err(anyhow::anyhow!("it panics"))) {
                let breach = format!("seed {seed}: {error}\n    {case:?}");
                self.0.lock().unwrap().entry(name).or_default().push(breach);
            }
        }
    }

    #[track_caller]
    fn assert_none(self) {
        let mut report = String::new();
        for (name, breaches) in self.0.into_inner().unwrap() {
            let shortest = breaches.iter().min_by_key(|breach| breach.len()).unwrap();
            report += &format!("{name} is broken {} times, as on {shortest}\n", breaches.len());
        }
        assert!(report.is_empty(), "\n{report}");
    }
}

/// The seeds of `TCAM_SEEDS`, or else so many from zero.
fn seeds(usual: u64) -> Vec<u64> {
    let Ok(range) = std::env::var("TCAM_SEEDS") else { return Vec::from_iter(0..usual) };
    let (first, end) = range.split_once("..").expect("TCAM_SEEDS is a range");
    Vec::from_iter(first.parse().unwrap()..end.parse().unwrap())
}

fn check_split(subject: &'static dyn Subject, seed: u64, breaches: &Breaches) {
    let case = Case::draw(&mut Rng::with_seed(seed), subject.can_rebalance());
    breaches.check(seed, &Trial::new(subject, case), &splits::PROMISES);
}

#[test]
fn the_library_keeps_its_promises() {
    let breaches = Breaches::default();
    in_parallel(&seeds(400), |&seed| check_split(&library::Library, seed, &breaches));
    breaches.assert_none();
}

#[test]
fn the_command_keeps_its_promises() {
    let breaches = Breaches::default();
    in_parallel(&seeds(150), |&seed| {
        check_split(&command::Command, seed, &breaches);
        breaches.check(seed, &ListCase::draw(&mut Rng::with_seed(seed)), &lists::PROMISES);
    });
    breaches.assert_none();
}
