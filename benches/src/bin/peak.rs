//! Prints the peak heap bytes of each piece of work in a section, one to a line.
//!
//! It is a program of its own so that the counting allocator slows nothing that is timed.

use tcam_approx::{Metric, Width, share_budget};
use tcam_benches::{Work, growth, races, updates, weights};

fn print_peak(work: Work) {
    println!("{}", allocation_counter::measure(|| _ = work()).bytes_max);
}

fn main() {
    // The allocator counts only this thread.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("no pool exists yet");
    let section = std::env::args().nth(1).unwrap_or_default();
    match races::SECTIONS.into_iter().find(|(name, _)| *name == section) {
        Some((_, races)) => {
            races().into_iter().flat_map(|race| [race.ours, race.peer]).for_each(print_peak)
        }
        None if section == "updates" => {
            // Here it is what stays in use at the end.
            for stream in updates::all() {
                let mut small = None;
                println!(
                    "{}",
                    allocation_counter::measure(|| small = Some(stream.run())).bytes_current
                );
            }
        }
        None if section == "services" || section == "overloads" => {
            let metric = if section == "services" { Metric::Total } else { Metric::Overload };
            let services = weights::services(10_000);
            print_peak(Box::new(move || {
                share_budget(&services, Width::IPV4, metric, 40_000).map_or(0, |all| all.len())
            }));
        }
        None => growth::all()
            .into_iter()
            .flat_map(|work| [work.size / 10, work.size].map(work.make))
            .for_each(print_peak),
    }
}
