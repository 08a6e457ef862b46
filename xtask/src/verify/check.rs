//! Running a test over a domain of cases, and keeping the evidence.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};
use rayon::prelude::*;
use serde::Serialize;
use tcam_models::Rng;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Holds,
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
}

impl<T: Send> Domain<T> {
    /// The cases that each case gives rise to. `what` goes before the description.
    pub fn expand<U: Send, I: IntoIterator<Item = U>>(
        self,
        what: &str,
        more: impl Fn(T) -> I + Sync + Send,
    ) -> Domain<U> {
        let cases = self.cases.into_par_iter().flat_map_iter(more).collect();
        Domain { method: self.method, description: format!("{what} {}", self.description), cases }
    }
}

#[derive(Debug, Serialize)]
pub struct Evidence {
    pub method: Method,
    pub domain: String,
    pub cases: usize,
}

#[derive(Debug, Serialize)]
pub struct Correction {
    /// What the paper says.
    pub text: &'static str,
    pub counterexample: String,
}

/// What checking one claim has found.
#[derive(Debug)]
pub struct Check {
    deep: bool,
    seed: u64,
    pub evidence: Vec<Evidence>,
    pub corrections: Vec<Correction>,
    pub failure: Option<String>,
}

impl Check {
    pub fn run(claim: fn(&mut Self), deep: bool, seed: u64) -> Self {
        let mut check =
            Self { deep, seed, evidence: Vec::new(), corrections: Vec::new(), failure: None };
        let outcome = without_panic(|| {
            claim(&mut check);
            Ok(())
        });
        if let Err(error) = outcome {
            check.fail(error.to_string());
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
        if domain.cases.is_empty() {
            self.fail(format!("there is no case among {}", domain.description));
        }
        if let Some(counterexample) = first_failure(&domain, test) {
            self.fail(counterexample);
        }
        self.evidence.push(Evidence {
            method: domain.method,
            cases: domain.cases.len(),
            domain: domain.description,
        });
    }

    /// The claim is corrected: `as_written` must fail for some case, and the first one is kept.
    pub fn refute<T: Display + Sync>(
        &mut self,
        text: &'static str,
        domain: Domain<T>,
        as_written: impl Fn(&T) -> Result<()> + Sync,
    ) {
        match first_failure(&domain, as_written) {
            Some(panic) if panic.contains(PANICKED) => self.fail(panic),
            Some(counterexample) => self.corrections.push(Correction { text, counterexample }),
            None => self.fail(format!("nothing among {} refutes that {text}", domain.description)),
        }
    }

    fn fail(&mut self, reason: String) {
        self.failure.get_or_insert(reason);
    }

    pub fn status(&self) -> Status {
        match (&self.failure, &self.corrections[..]) {
            (Some(_), _) => Status::Fails,
            (None, []) => Status::Holds,
            (None, _) => Status::Corrected,
        }
    }

    pub fn cases(&self) -> usize {
        self.evidence.iter().map(|evidence| evidence.cases).sum()
    }
}

const PANICKED: &str = "the check panicked";

fn first_failure<T: Display + Sync>(
    domain: &Domain<T>,
    test: impl Fn(&T) -> Result<()> + Sync,
) -> Option<String> {
    let failure =
        |case: &T| without_panic(|| test(case)).err().map(|error| format!("{case}: {error}"));
    // The costly cases come last, so a thread must not be left alone with a long stretch of them.
    let stretch = domain.cases.len() / 256 + 1;
    domain.cases.par_iter().with_max_len(stretch).find_map_first(failure)
}

fn without_panic(work: impl FnOnce() -> Result<()>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!(PANICKED)))
}
