//! The `tcam` command as a whole process.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader};

use tcam_benches::command::{Form, Workshop};

use crate::show::{bytes, ratio, table, time};
use crate::{medians, medians_over, programs};

/// Beside the program on prefix-trie.
pub fn race() -> String {
    let workshop = Workshop::new(&programs::folder());
    let peers = workshop.result().with_file_name("peers");
    workshop.peers();
    let rules = workshop.result_lines();
    fs::rename(workshop.result(), &peers).expect("a scratch file");
    workshop.ours(Form::Plain, 1);
    assert_eq!(workshop.result_lines(), rules);
    programs::output(workshop.tcam(1).arg("diff").args([workshop.result(), peers]));

    let mut peaks = [0; 3];
    // A process is at the mercy of the scheduler, so this takes more rounds.
    let times = medians_over(30, || {
        let runs = [workshop.peers(), workshop.ours(Form::Plain, 1), workshop.ours(Form::Plain, 0)];
        peaks = std::array::from_fn(|at| runs[at].memory.max(peaks[at]));
        runs.map(|run| run.time)
    });
    let names = [
        "A short program on prefix-trie",
        "`tcam compress`, one thread",
        "`tcam compress`, all cores",
    ];
    let rows = (0..3).map(|at| {
        vec![
            names[at].into(),
            format!("{},{:03}", rules / 1000, rules % 1000),
            time(times[at]),
            ratio(times[0], times[at]),
            bytes(peaks[at]),
        ]
    });
    table(&["Process", "Rules", "Time", "Times faster", "Peak resident memory"], rows)
}

/// The same rows in each form.
pub fn forms() -> String {
    let workshop = Workshop::new(&programs::folder());
    let result = |form, threads| {
        workshop.ours(form, threads);
        (workshop.result_lines(), digest(&workshop))
    };
    let plain = result(Form::Plain, 1);
    for (form, name) in Form::ALL {
        let own = result(form, 1);
        assert!([2, 3, 8].iter().all(|&threads| result(form, threads) == own), "{name}");
        match form {
            Form::List => assert!(own.0 < plain.0),
            Form::IpRoute => assert_eq!(own.0, plain.0),
            _ => assert_eq!(own, plain, "{name}"),
        }
    }

    let [one, all] = [1, 0]
        .map(|threads| medians(|| Form::ALL.map(|(form, _)| workshop.ours(form, threads).time)));
    let rows = Form::ALL.into_iter().enumerate().map(|(at, (form, name))| {
        let size = workshop.size(form) as f64 / workshop.size(Form::Plain) as f64;
        let mut row = vec![name.into(), bytes(workshop.size(form))];
        for times in [one, all] {
            row.push(time(times[at]));
            row.push(format!("{:.2}", size * times[0].div_duration_f64(times[at])));
        }
        row
    });
    table(&["Form", "Text", "One thread", "Its pace", "All cores", "Their pace"], rows)
}

fn digest(workshop: &Workshop) -> u64 {
    let mut hasher = DefaultHasher::new();
    for line in BufReader::new(File::open(workshop.result()).expect("a process has run")).lines() {
        hasher.write(line.expect("text").as_bytes());
        hasher.write_u8(b'\n');
    }
    hasher.finish()
}

/// The widest curve.
pub fn curve() -> String {
    let args = "curve 50 30 21 --width 4096";
    let run = || programs::output(programs::sibling("tcam").args(args.split(' ')));
    let [took] = medians(|| [tcam_benches::timed(run).1]);
    format!("`tcam {args}` finds its {} points in {}.\n", run().lines().count() - 1, time(took))
}
