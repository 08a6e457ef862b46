//! Measurements of whole processes.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tcam_benches::timed;

use crate::show::{table, time};

/// Where this program and its siblings were built.
pub fn folder() -> PathBuf {
    std::env::current_exe().expect("a path").parent().expect("a folder").into()
}

pub fn sibling(name: &str) -> Command {
    Command::new(folder().join(name))
}

/// The `xtask` that started this program. It has a profile of its own, so it is no sibling.
fn xtask() -> Command {
    Command::new(std::env::var_os("XTASK").expect("`cargo xtask bench` sets XTASK"))
}

pub fn output(command: &mut Command) -> String {
    let output = command.output().expect("the program is built");
    let printed = String::from_utf8(output.stdout).expect("text");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{printed}{errors}");
    printed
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

pub fn cores() -> String {
    let run = |task: &str, threads| {
        timed(|| output(xtask().args(task.split(' ')).env("RAYON_NUM_THREADS", threads)))
    };
    let mut rows = Vec::new();
    for task in ["verify", "census --width 6"] {
        let (all, all_time) = run(task, "0");
        let (one, one_time) = run(task, "1");
        assert_eq!(all, one, "threads must not change the output");
        rows.push(vec![format!("`cargo xtask {task}`"), time(all_time), time(one_time)]);
    }
    let (_, deep_time) = run("verify --deep", "0");
    rows.push(vec!["`cargo xtask verify --deep`".into(), time(deep_time), "–".into()]);
    table(&["Task", "All cores", "One thread"], rows)
}

pub fn census() -> String {
    let counts = output(xtask().args(["census", "--width", "6"]));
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
