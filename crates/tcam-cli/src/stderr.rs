//! Summaries, warnings, errors and progress. Color and progress appear only on a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub fn note(message: impl Display) {
    // With standard error closed, there is nowhere to report that.
    _ = writeln!(io::stderr(), "{message}");
}

pub fn warning(message: impl Display) {
    tagged("warning", AnsiColor::Yellow, message);
}

pub fn error(error: &anyhow::Error) {
    tagged("error", AnsiColor::Red, format_args!("{error:#}"));
}

fn tagged(tag: &str, color: AnsiColor, message: impl Display) {
    let is_wanted =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty());
    let style = if is_wanted { color.on_default().bold() } else { Style::new() };
    note(format_args!("{style}{tag}:{style:#} {message}"));
}

/// A bar of `length` steps, which disappears when it is dropped.
pub fn progress(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {msg}").expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// `1 rule` or `5 rules`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
