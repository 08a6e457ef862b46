//! Rules against the ranges of each target, as text, JSON, CSV and a picture.

use std::io::Write;

use serde::Serialize;
use tcam_formats::Error;
use tcam_pictures::{Axis, Line, Plot};

use super::Report;

/// The rules for at most 1, 2, … ranges for each target, ready to be written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RangeCurve {
    width: u32,
    points: Vec<Point>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
struct Point {
    ranges: usize,
    rules: usize,
    lower_bound: usize,
    optimal: bool,
}

impl RangeCurve {
    /// The curve of these rules and lower bounds, for tables of `width` bits.
    pub fn new(width: u32, counts: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let point = |(ranges, (rules, lower_bound))| Point {
            ranges,
            rules,
            lower_bound,
            optimal: rules == lower_bound,
        };
        Self { width, points: (1..).zip(counts).map(point).collect() }
    }
}

impl Report for RangeCurve {
    /// Writes aligned columns.
    fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "ranges  rules  lower bound")?;
        for Point { ranges, rules, lower_bound, .. } in &self.points {
            writeln!(out, "{ranges:6}  {rules:5}  {lower_bound:11}")?;
        }
        Ok(())
    }

    /// Writes `{"width": …, "curve": [{"ranges": …, "rules": …, "lower_bound": …, "optimal": …}]}`.
    fn write_json(&self, out: impl Write) -> Result<(), Error> {
        Ok(super::write_json_curve(out, self.width, &self.points)?)
    }

    /// Writes CSV with the keys of [`write_json`](Self::write_json) as its columns.
    fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "ranges,rules,lower_bound,optimal")?;
        for Point { ranges, rules, lower_bound, optimal } in &self.points {
            writeln!(out, "{ranges},{rules},{lower_bound},{optimal}")?;
        }
        Ok(())
    }

    /// Draws the rules and their lower bound.
    fn write_svg(&self, out: impl Write) -> Result<(), Error> {
        let line = |name: &str, count: fn(&Point) -> usize| Line {
            name: name.into(),
            points: self
                .points
                .iter()
                .map(|point| (point.ranges as f64, count(point) as f64))
                .collect(),
        };
        let lines = vec![
            line("rules", |point| point.rules),
            line("lower bound", |point| point.lower_bound),
        ];
        let plot = Plot {
            title: format!("What a further range saves, on {} bits", self.width),
            x: Axis::counting("the most ranges of a target"),
            y: Axis::counting("rules"),
            lines,
        };
        Ok(plot.write(out)?)
    }
}
