//! Criterion's view of the workloads: `cargo bench --package tcam-benches -- FILTER`. Every run checks its answer.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use tcam_benches::races::{self, SECTIONS};
use tcam_benches::weights::Kind;
use tcam_benches::{Work, lists};
use tcam_order::{Search, greedy};

fn group(criterion: &mut Criterion, name: &str, entries: Vec<(&str, Work)>, expected: usize) {
    let mut group = criterion.benchmark_group(name.replace('`', ""));
    group.sampling_mode(SamplingMode::Flat);
    for (name, work) in entries {
        group.bench_function(name.replace('`', ""), |bencher| {
            bencher.iter(|| assert_eq!(work(), expected))
        });
    }
}

fn main() {
    let second = Duration::from_secs(1);
    let criterion =
        Criterion::default().sample_size(10).warm_up_time(second / 2).measurement_time(2 * second);
    let criterion = &mut criterion.configure_from_args();

    for (section, races) in SECTIONS {
        for race in races() {
            let expected = (race.ours)();
            let mut entries = vec![("tcam", race.ours)];
            // Enumeration at k = 12 takes a minute, so only `cargo xtask bench` runs it, once.
            entries.extend((!race.name.ends_with("k = 12")).then_some((race.peer_name, race.peer)));
            group(criterion, &format!("{section}/{}", race.name), entries, expected);
        }
    }
    for (name, work) in races::budgets() {
        let expected = work();
        group(criterion, &format!("budget/{name}"), vec![("tcam", work)], expected);
    }
    for k in [16, 20, 64] {
        let partition = Kind::Uniform.partition(32, k);
        let limit = greedy(&partition).rule_count();
        let is_good = move || {
            let best = Search::new().effort(Search::DEFAULT_EFFORT / 10).run(&partition);
            usize::from(best.rule_count() < limit && best.is_optimal() == (k <= 20))
        };
        group(criterion, &format!("search/k = {k}"), vec![("tcam", Box::new(is_good))], 1);
    }
    for stream in tcam_benches::updates::all() {
        let (name, expected) = (format!("updates/{}", stream.name), stream.run().rule_count());
        group(
            criterion,
            &name,
            vec![("tcam", Box::new(move || stream.run().rule_count()))],
            expected,
        );
    }
    for (name, list) in lists::real() {
        for limit in lists::LIMITS {
            // Each side's answer is whether it adds no less than the optimum.
            let (least, [a, b]) = (lists::ours(&list, limit, false), [list.clone(), list.clone()]);
            let ours: Work = Box::new(move || usize::from(lists::ours(&a, limit, false) == least));
            let peers: Work = Box::new(move || usize::from(lists::peers(&b, limit) >= least));
            group(
                criterion,
                &format!("fitting/{name}, n = {limit}"),
                vec![("tcam", ours), ("cidr-optimizer", peers)],
                1,
            );
        }
    }
    criterion.final_summary();
}
