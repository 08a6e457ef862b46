//! Criterion's view of the workloads: `cargo bench --package tcam-benches -- FILTER`. Every run
//! checks its answer.

use std::cell::LazyCell;
use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use tcam_benches::command::{Form, Workshop};
use tcam_benches::races::{self, SECTIONS, Section};
use tcam_benches::weights::Kind;
use tcam_benches::{Work, alternatives, growth, lists, updates};
use tcam_order::{Search, greedy};

fn main() {
    let second = Duration::from_secs(1);
    let criterion =
        Criterion::default().sample_size(10).warm_up_time(second / 2).measurement_time(2 * second);
    let criterion = &mut criterion.configure_from_args();
    for groups in [sections, command, budgets, searches, streams, fitting, scaled] {
        groups(criterion);
    }
    criterion.final_summary();
}

/// Times ways to do one piece of work, each of which must give the answer of the first.
fn group(criterion: &mut Criterion, name: &str, entries: Vec<(&str, Work)>) {
    let mut group = criterion.benchmark_group(name.replace('`', ""));
    group.sampling_mode(SamplingMode::Flat);
    let expected = LazyCell::new(|| entries[0].1());
    for (name, work) in &entries {
        group.bench_function(name.replace('`', ""), |bencher| {
            let expected = *expected;
            bencher.iter(|| assert_eq!(work(), expected))
        });
    }
}

fn sections(criterion: &mut Criterion) {
    let alternatives: Section = ("alternatives", alternatives::races);
    for (section, races) in SECTIONS.into_iter().chain([alternatives]) {
        for race in races() {
            let mut entries = vec![("tcam", race.ours)];
            // Enumeration at k = 12 takes a minute, so only `cargo xtask bench` runs it, once.
            entries.extend((!race.name.ends_with("k = 12")).then_some((race.peer_name, race.peer)));
            group(criterion, &format!("{section}/{}", race.name), entries);
        }
    }
}

fn command(criterion: &mut Criterion) {
    let programs = Path::new(env!("CARGO_BIN_EXE_peer")).parent().expect("a folder");
    let workshop = LazyCell::new(|| Workshop::new(programs));
    let mut group = criterion.benchmark_group("command");
    group.sampling_mode(SamplingMode::Flat);
    let mut time = |name: &str, run: &dyn Fn(&Workshop) -> Duration, form| {
        group.bench_function(name.replace('`', ""), |bencher| {
            workshop.ours(form, 1);
            let expected = workshop.result_lines();
            bencher.iter_custom(|rounds| (0..rounds).map(|_| run(&workshop)).sum());
            assert_eq!(workshop.result_lines(), expected);
        });
    };
    time("prefix-trie", &|workshop| workshop.peers().time, Form::Plain);
    for (form, name) in Form::ALL {
        time(&format!("{name}, one thread"), &|workshop| workshop.ours(form, 1).time, form);
        time(&format!("{name}, all cores"), &|workshop| workshop.ours(form, 0).time, form);
    }
}

fn budgets(criterion: &mut Criterion) {
    for (name, work) in races::budgets() {
        group(criterion, &format!("budget/{name}"), vec![("tcam", work)]);
    }
}

fn searches(criterion: &mut Criterion) {
    for k in [16, 20, 64] {
        let partition = Kind::Uniform.partition(32, k);
        let limit = greedy(&partition).rule_count();
        let search = move || {
            let best = Search::new().effort(Search::DEFAULT_EFFORT / 10).run(&partition);
            assert!(best.rule_count() < limit && best.is_optimal() == (k <= 20));
            best.rule_count()
        };
        group(criterion, &format!("search/k = {k}"), vec![("tcam", Box::new(search))]);
    }
}

fn streams(criterion: &mut Criterion) {
    for stream in updates::all() {
        let name = format!("updates/{}", stream.name);
        let end = stream.end.clone();
        let holes = stream.holes;
        let following: Work = Box::new(move || stream.run().rule_count());
        let batch: Work = Box::new(move || tcam_ortc::compress(&end, holes).len());
        group(criterion, &name, vec![("`Incremental`", following), ("`compress`, once", batch)]);
    }
}

fn fitting(criterion: &mut Criterion) {
    for (name, list) in lists::real() {
        for limit in lists::LIMITS {
            // Each side's answer is whether it adds no less than the optimum.
            let least = lists::ours(&list, limit, false);
            let [a, b] = [list.clone(), list.clone()];
            let ours: Work = Box::new(move || usize::from(lists::ours(&a, limit, false) == least));
            let peers: Work = Box::new(move || usize::from(lists::peers(&b, limit) >= least));
            let entries = vec![("tcam", ours), ("cidr-optimizer", peers)];
            group(criterion, &format!("fitting/{name}, n = {limit}"), entries);
        }
    }
}

/// The work of the growth table at both sizes. Its input is built only if the filter takes it.
fn scaled(criterion: &mut Criterion) {
    for work in growth::all() {
        for size in [work.size / 10, work.size] {
            let made = LazyCell::new(move || (work.make)(size));
            let name = format!("growth/{}, n = {size}", work.name);
            group(criterion, &name, vec![("tcam", Box::new(move || LazyCell::force(&made)()))]);
        }
    }
}
