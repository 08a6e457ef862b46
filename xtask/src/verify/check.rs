//! Running a test over a domain of cases, and keeping the evidence.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, anyhow};
use rayon::prelude::*;
use serde::Serialize;
use tcam_core::internal::{Task, map_as_tasks};
use tcam_models::Rng;

use super::watch;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The statement holds as printed, even if a step of its proof does not.
    Holds,
    /// The statement is false as printed, and the claim is what holds in its place.
    Corrected,
    Fails,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Every case of the domain.
    Exhaustive,
    /// Cases drawn from the seed.
    Sampled,
    /// Instances that are named in the paper, or built by one of its constructions.
    Instances,
    /// An asymptotic claim, by counted steps or ratios over growing sizes.
    Growth,
}

/// Cases with the smallest first, so that the first counterexample is the smallest.
pub struct Domain<T> {
    pub method: Method,
    pub description: String,
    pub cases: Vec<T>,
}

impl<T> Domain<T> {
    pub fn new(
        method: Method,
        description: impl Display,
        cases: impl IntoIterator<Item = T>,
    ) -> Self {
        Self { method, description: description.to_string(), cases: cases.into_iter().collect() }
    }

    /// The same cases, with `what` before the description.
    pub fn described(self, what: &str) -> Self {
        Self { description: format!("{what} {}", self.description), ..self }
    }
}

impl<T: Send> Domain<T> {
    /// The cases that each case gives rise to. `what` goes before the description.
    pub fn expand<U: Send, I: IntoIterator<Item = U>>(
        self,
        what: &str,
        more: impl Fn(T) -> I + Sync + Send,
    ) -> Domain<U> {
        let cases = flat_map(self.cases, &|case, all| all.extend(more(case)));
        Domain { method: self.method, description: self.description, cases }.described(what)
    }

    /// The cases in which the claim says something, and so could fail. Only those are counted.
    pub fn only(self, which: &str, could_fail: impl Fn(&T) -> bool + Sync + Send) -> Self {
        let cases = flat_map(self.cases, &|case, all| all.extend(Some(case).filter(&could_fail)));
        Self { method: self.method, description: format!("{}, {which}", self.description), cases }
    }
}

#[derive(Debug, Serialize)]
pub struct Evidence {
    pub method: Method,
    pub domain: String,
    pub cases: usize,
    /// For a bound, the cases that meet it exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tight: Option<usize>,
}

/// Why one case contradicts the paper's text. An error is never one: it is a fault of the code.
#[derive(Debug)]
pub struct Refutation(pub String);

/// Where in the paper a wrong sentence stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    Statement,
    Proof,
}

#[derive(Debug, Serialize)]
pub struct Correction {
    pub place: Place,
    /// The paper's own words, with its formulas in plain text.
    pub text: &'static str,
    pub counterexample: String,
}

/// What checking one claim has found.
#[derive(Debug)]
pub struct Check {
    id: &'static str,
    deep: bool,
    seed: u64,
    pub evidence: Vec<Evidence>,
    pub corrections: Vec<Correction>,
    pub failure: Option<String>,
}

impl Check {
    pub fn run(id: &'static str, claim: fn(&mut Self), deep: bool, seed: u64) -> Self {
        let mut check =
            Self { id, deep, seed, evidence: Vec::new(), corrections: Vec::new(), failure: None };
        let work = || {
            claim(&mut check);
            Ok(())
        };
        let outcome = watch::during(id, false, || without_panic(work));
        if let Err(error) = outcome {
            check.fail(error.to_string());
        }
        let mut bounds = check.evidence.iter().filter_map(|evidence| evidence.tight).peekable();
        if bounds.peek().is_some() && bounds.all(|tight| tight == 0) {
            check.fail("no case meets the bound exactly, so a wrong bound could pass".into());
        }
        check
    }

    /// The size for a default run, or the one for `--deep`.
    pub fn size<T>(&self, default: T, deep: T) -> T {
        if self.deep { deep } else { default }
    }

    /// The same random numbers, whichever claims run and in whatever order.
    pub fn rng(&self) -> Rng {
        Rng::with_seed(self.seed)
    }

    /// The claim fails unless `test` passes for every case.
    pub fn all<T: Display + Sync>(
        &mut self,
        domain: Domain<T>,
        test: impl Fn(&T) -> Result<()> + Sync,
    ) {
        self.run_domain(domain, &|case| test(case).map(|()| false), false);
    }

    /// Like [`all`](Self::all), for a bound. `test` says whether the case meets it exactly, which
    /// some case of the claim must.
    pub fn bound<T: Display + Sync>(
        &mut self,
        domain: Domain<T>,
        test: impl Fn(&T) -> Result<bool> + Sync,
    ) {
        self.run_domain(domain, &test, true);
    }

    fn run_domain<T: Display + Sync>(
        &mut self,
        domain: Domain<T>,
        test: &(dyn Fn(&T) -> Result<bool> + Sync),
        is_bound: bool,
    ) {
        if domain.cases.is_empty() {
            self.fail(format!("there is no case among {}", domain.description));
        }
        let cases = &domain.cases;
        let tight = AtomicUsize::new(0);
        let failure = first(self.id, cases.len(), &|at| match without_panic(|| test(&cases[at])) {
            Ok(is_tight) => {
                tight.fetch_add(is_tight.into(), Ordering::Relaxed);
                None
            }
            Err(error) => Some(format!("{}: {error}", cases[at])),
        });
        // After a failure, the count would depend on the threads.
        let tight = (is_bound && failure.is_none()).then(|| tight.into_inner());
        if let Some(counterexample) = failure {
            self.fail(counterexample);
        }
        self.evidence.push(Evidence {
            method: domain.method,
            cases: domain.cases.len(),
            domain: domain.description,
            tight,
        });
    }

    /// The paper's `text` is wrong: `against` must refute it for some case, and the first is kept.
    pub fn refute<T: Display + Sync>(
        &mut self,
        place: Place,
        text: &'static str,
        domain: Domain<T>,
        against: impl Fn(&T) -> Result<Option<Refutation>> + Sync,
    ) {
        let found = first(self.id, domain.cases.len(), &|at| {
            let case = &domain.cases[at];
            let outcome = without_panic(|| against(case)).transpose()?;
            Some((case.to_string(), outcome))
        });
        match found {
            Some((case, Ok(Refutation(why)))) => {
                let counterexample = format!("{case}: {why}");
                self.corrections.push(Correction { place, text, counterexample });
            }
            Some((case, Err(error))) => self.fail(format!("{case}: {error}")),
            None => self.fail(format!("nothing among {} refutes \"{text}\"", domain.description)),
        }
    }

    fn fail(&mut self, reason: String) {
        self.failure.get_or_insert(reason);
    }

    pub fn status(&self) -> Status {
        if self.failure.is_some() {
            Status::Fails
        } else if self.corrects(Place::Statement) {
            Status::Corrected
        } else {
            Status::Holds
        }
    }

    pub fn corrects(&self, place: Place) -> bool {
        self.corrections.iter().any(|correction| correction.place == place)
    }

    pub fn cases(&self) -> usize {
        self.evidence.iter().map(|evidence| evidence.cases).sum()
    }
}

/// The cases that a thread takes at a time, of so many in all. The costly cases come last, so a
/// thread must not be left alone with a long stretch of them.
fn stretch(cases: usize) -> usize {
    cases / 256 + 1
}

/// The first result of `find` for the indices of so many `cases`. It knows no type of case, so
/// that all claims share the code of its threads.
fn first<R: Send>(
    claim: &'static str,
    cases: usize,
    find: &(dyn Fn(usize) -> Option<R> + Sync),
) -> Option<R> {
    let starts = (0..cases).into_par_iter().step_by(stretch(cases)).with_max_len(1);
    starts.find_map_first(|start| {
        watch::during(claim, true, || (start..cases).take(stretch(cases)).find_map(find))
    })
}

/// What `add` makes of each case, in order and on all threads.
fn flat_map<T: Send, U: Send>(cases: Vec<T>, add: &(dyn Fn(T, &mut Vec<U>) + Sync)) -> Vec<U> {
    let length = stretch(cases.len());
    let mut cases = cases.into_iter();
    let stretches = Vec::from_iter((0..256).map(|_| Vec::from_iter(cases.by_ref().take(length))));
    let work = |stretch: Vec<T>| {
        let mut all = Vec::new();
        stretch.into_iter().for_each(|case| add(case, &mut all));
        all
    };
    map_as_tasks(stretches, &work, run_tasks).into_iter().flatten().collect()
}

pub fn run_tasks(tasks: Vec<Task>) {
    tasks.into_par_iter().with_max_len(1).for_each(|task| task());
}

fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("the check panicked")))
}

#[derive(Clone, Copy)]
pub struct Claim {
    pub id: &'static str,
    pub(super) statement: &'static str,
    /// The library function that it is about.
    pub(super) subject: &'static str,
    /// The file that checks it.
    pub(super) file: &'static str,
    pub(super) check: fn(&mut Check),
}
