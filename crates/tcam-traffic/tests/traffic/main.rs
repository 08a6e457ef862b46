//! The search on traffic, against models that look up every row.

mod mending;
mod noise;
mod shares;
#[cfg(feature = "serde")]
mod stored;
mod totals;

use tcam_models::traffic::{self, Period};
use tcam_traffic::{Search, Solution, Traffic, Width};

/// A search for each kind of rule, quick enough for a test.
fn searches() -> [Search; 3] {
    let search = Search::new().effort(Search::DEFAULT_EFFORT / 10);
    [search.clone(), search.clone().low_bits(), search.ternary()]
}

fn of_ipv4(periods: &[Period]) -> Vec<Traffic<u32>> {
    periods.iter().map(|rows| Traffic::from_addresses(Width::IPV4, rows.clone()).unwrap()).collect()
}

fn target(found: &Solution<u32>, address: u32) -> usize {
    found.table().lookup(&address).expect("every address has a target").index()
}

/// The largest error of a share in `period`, by the model.
fn error_in(period: &[(u32, u64)], found: &Solution<u32>, weights: &[u32]) -> f64 {
    traffic::max_error(&traffic::shares(period, weights.len(), |at| target(found, at)), weights)
}
