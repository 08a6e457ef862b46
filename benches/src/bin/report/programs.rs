//! Measurements of whole processes.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tcam_benches::tables::{self, PYASN};
use tcam_benches::timed;
use wait4::Wait4;

use crate::medians;
use crate::show::{bytes, ratio, table, time};

/// A program that was built into the same folder as this one.
fn sibling(name: &str) -> Command {
    Command::new(std::env::current_exe().expect("a path").with_file_name(name))
}

fn output(command: &mut Command) -> String {
    let output = command.output().expect("the program is built");
    assert!(output.status.success(), "{command:?} failed");
    String::from_utf8(output.stdout).expect("text")
}

pub fn peaks(section: &str) -> Vec<u64> {
    output(sibling("peak").arg(section))
        .lines()
        .map(|line| line.parse().expect("a number"))
        .collect()
}

pub fn machine() -> String {
    let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or("an unknown processor", |found| found.1);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let compiler = output(Command::new("rustc").arg("--version"));
    let compiler = compiler.split(" (").next().unwrap_or_default();
    format!("Measured on {cores} cores of {model}, on {} with {compiler}.\n", std::env::consts::OS)
}

/// Runs a program with its output going to a file. Returns its time and its peak resident bytes.
fn measure(command: &mut Command, result: &Path) -> (Duration, u64) {
    command.stdout(File::create(result).expect("a scratch file")).stderr(Stdio::null());
    let (used, time) = timed(|| {
        command.spawn().and_then(|mut child| child.wait4()).expect("the program is built")
    });
    assert!(used.status.success());
    (time, used.rusage.maxrss)
}

pub fn command() -> String {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let [plain, ours, peers] = ["pyasn", "ours", "peers"].map(|name| folder.path().join(name));
    // Unzipped by another process, because a child's peak memory is never below its parent's.
    measure(Command::new("gzip").arg("-dc").arg(tables::path(PYASN)), &plain);
    let mut peaks = [0; 3];
    let [our_time, peer_time, zipped_time] = medians(|| {
        let runs = [
            measure(sibling("tcam").arg("compress").arg(&plain), &ours),
            measure(sibling("peer").arg(&plain), &peers),
            measure(sibling("tcam").arg("compress").arg(tables::path(PYASN)), &ours),
        ];
        peaks = runs.map(|run| run.1);
        runs.map(|run| run.0)
    });
    output(sibling("tcam").arg("diff").args([&ours, &peers]));
    let [our_rules, peer_rules] =
        [ours, peers].map(|path| fs::read_to_string(path).expect("text").lines().count());
    assert_eq!(our_rules, peer_rules);

    let row =
        |name: &str, own, peak| vec![name.into(), time(own), ratio(peer_time, own), bytes(peak)];
    let rows = [
        row("A short program on prefix-trie", peer_time, peaks[1]),
        row("`tcam compress`", our_time, peaks[0]),
        row("`tcam compress`, which also has to unzip", zipped_time, peaks[2]),
    ];
    table(&["Process", "Time", "Times faster", "Peak resident memory"], rows)
}

pub fn cores() -> String {
    let rows = ["verify", "verify --deep", "census --width 6"].map(|task| {
        let [(all, all_time), (one, one_time)] = ["0", "1"].map(|threads| {
            timed(|| {
                output(sibling("xtask").args(task.split(' ')).env("RAYON_NUM_THREADS", threads))
            })
        });
        assert_eq!(all, one, "threads must not change the output");
        vec![
            format!("`cargo xtask {task}`"),
            time(all_time),
            time(one_time),
            ratio(one_time, all_time),
        ]
    });
    table(&["Task", "All cores", "One thread", "Times faster"], rows)
}

pub fn census() -> String {
    let counts = output(sibling("xtask").args(["census", "--width", "6"]));
    let rows = counts
        .lines()
        .skip(1)
        .map(|line| line.split_whitespace().map(String::from).collect::<Vec<_>>());
    let with_hard = rows.filter(|row| row[2] != "0").map(|mut row| {
        row.resize(4, String::new());
        row
    });
    table(&["k", "Partitions", "Hard", "First hard one"], with_hard)
}
