//! Figures as Markdown.

use std::time::Duration;

pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|{}\n{rows}", header.join(" | "), "---|".repeat(header.len()))
}

fn rounded(value: f64) -> String {
    if value < 20.0 { format!("{value:.1}") } else { format!("{value:.0}") }
}

pub fn time(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ 1.0.. => format!("{} s", rounded(seconds)),
        seconds @ 1e-3.. => format!("{} ms", rounded(seconds * 1e3)),
        seconds => format!("{} µs", rounded(seconds * 1e6)),
    }
}

pub fn ratio(slower: Duration, faster: Duration) -> String {
    rounded(slower.div_duration_f64(faster))
}

pub fn bytes(bytes: u64) -> String {
    match bytes {
        0 => "0".into(),
        1..0x10_0000 => format!("{} KiB", rounded(bytes as f64 / 1024.0)),
        _ => format!("{} MiB", rounded(bytes as f64 / 1_048_576.0)),
    }
}
