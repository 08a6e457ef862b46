//! Measures one section of the docs, and prints it as Markdown. `cargo xtask bench` runs it.

mod command;
mod fitting;
mod following;
mod masks;
mod orders;
mod programs;
mod ranges;
mod room;
mod show;
mod ternary;
mod traffic;

use std::time::Duration;

use tcam_benches::races::{self, Race};
use tcam_benches::{growth, timed};

use crate::show::{bytes, ratio, table, time};

type Measure = fn() -> String;

const OTHER_SECTIONS: [(&str, Measure); 21] = [
    ("machine", programs::machine),
    ("command", command::race),
    ("forms", command::forms),
    ("curve", command::curve),
    ("cores", programs::cores),
    ("budget", budget),
    ("growth", growth),
    ("orders", orders::compare),
    ("arrangements", orders::arrangements),
    ("ranges", ranges::trade_off),
    ("many-ranges", ranges::many_targets),
    ("ternary", ternary::compare),
    ("masks", masks::tables),
    ("filters", masks::filters),
    ("traffic", traffic::compare),
    ("updates", following::updates),
    ("peaks", room::peaks),
    ("services", room::services),
    ("reweighting", following::reweighting),
    ("fitting", fitting::compare),
    ("census", programs::census),
];

fn main() {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    if let Some((name, races)) = races::SECTIONS.into_iter().find(|(name, _)| *name == wanted) {
        let is_wide = ["lookups", "bitmatcher"].contains(&name);
        print!("{}", if is_wide { side_by_side(races()) } else { compare(name, races()) });
    } else if let Some((_, measure)) = OTHER_SECTIONS.into_iter().find(|(name, _)| *name == wanted)
    {
        print!("{}", measure());
    } else {
        let names = races::SECTIONS
            .map(|section| section.0)
            .into_iter()
            .chain(OTHER_SECTIONS.map(|section| section.0));
        println!("{}", names.collect::<Vec<_>>().join("\n"));
        assert_eq!(wanted, "--list", "there is no such section");
    }
}

/// The median time of each piece of work, which take turns for three seconds or eleven rounds.
fn medians<const N: usize>(round: impl FnMut() -> [Duration; N]) -> [Duration; N] {
    medians_over(3, round)
}

fn medians_over<const N: usize>(
    seconds: u64,
    mut round: impl FnMut() -> [Duration; N],
) -> [Duration; N] {
    let mut rounds = Vec::new();
    let mut spent = 0;
    while spent < seconds && rounds.len() < 200 || spent < 15 && rounds.len() < 11 {
        rounds.push(round());
        spent = rounds.iter().flatten().sum::<Duration>().as_secs();
    }
    std::array::from_fn(|at| {
        *rounds
            .iter()
            .map(|round| round[at])
            .collect::<Vec<_>>()
            .select_nth_unstable(rounds.len() / 2)
            .1
    })
}

/// Our time and the peer's.
fn times(race: &Race) -> [Duration; 2] {
    medians(|| {
        let [(ours, our_time), (peers, peer_time)] = [&race.ours, &race.peer].map(timed);
        assert_eq!(ours, peers, "{}", race.name);
        [our_time, peer_time]
    })
}

/// A row for each race.
fn compare(section: &str, races: Vec<Race>) -> String {
    let has_memory = ["ortc", "segments"].contains(&section);
    let mut peaks = if has_memory { programs::peaks(section) } else { Vec::new() }.into_iter();
    let rows = races.iter().map(|race| {
        let [ours, peer] = times(race);
        let mut row = vec![race.name.clone(), time(ours), time(peer), ratio(peer, ours)];
        row.extend(peaks.by_ref().take(2).map(bytes));
        row
    });
    let header = ["Work", "Our time", "Its time", "Times faster", "Our peak heap", "Its peak heap"];
    table(&header[..if has_memory { 6 } else { 4 }], rows)
}

/// A column for what each race names after its last comma. A cell has our time, and how many times
/// faster that is.
fn side_by_side(races: Vec<Race>) -> String {
    fn names(race: &Race) -> (&str, &str) {
        race.name.rsplit_once(", ").expect("it names a row and a column")
    }
    let rows = Vec::from_iter(races.chunk_by(|a, b| names(a).0 == names(b).0));
    let mut header = vec!["Work"];
    header.extend(rows[0].iter().map(|race| names(race).1));
    let cells = |row: &&[Race]| {
        let mut cells = vec![names(&row[0]).0.to_string()];
        for [ours, peer] in row.iter().map(times) {
            cells.push(format!("{}, {}×", time(ours), ratio(peer, ours)));
        }
        cells
    };
    table(&header, rows.iter().map(cells))
}

fn budget() -> String {
    let rows = races::budgets()
        .into_iter()
        .map(|(name, work)| vec![name, work().to_string(), time(medians(|| [timed(&work).1])[0])]);
    table(&["Request", "Rules", "Time"], rows)
}

fn growth() -> String {
    let peaks = programs::peaks("growth");
    let rows = growth::all().into_iter().zip(peaks.chunks(2)).map(|(work, peaks)| {
        let sizes = [work.size / 10, work.size].map(work.make);
        let [small, large] = medians(|| sizes.each_ref().map(|work| timed(work).1));
        let memory = if peaks[0] == 0 {
            "–".into()
        } else {
            format!("{:.1}", peaks[1] as f64 / peaks[0] as f64)
        };
        vec![
            work.name.into(),
            work.size.to_string(),
            time(large),
            bytes(peaks[1]),
            ratio(large, small),
            memory,
        ]
    });
    table(&["Work", "n", "Time", "Peak heap", "Time grew by", "Heap grew by"], rows)
}
