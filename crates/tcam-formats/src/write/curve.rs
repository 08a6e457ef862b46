//! Error against rules, as text, JSON, CSV and a picture.

use std::io::Write;

use serde::Serialize;
use tcam_core::Fraction;

use super::plot::{Axis, Line, Plot};
use super::quote;
use crate::{Error, percent};

/// The errors of the best tables of growing size, ready to be written.
#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    width: u32,
    points: Vec<Point>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct Point {
    rules: usize,
    max_error: f64,
    total_error: f64,
    starved: usize,
}

impl Curve {
    /// A curve without points, for tables of `width` bits.
    pub fn new(width: u32) -> Self {
        Self { width, points: Vec::new() }
    }

    /// Adds a table: its rules, its two errors, and how many targets it leaves without traffic.
    pub fn push(
        &mut self,
        rules: usize,
        max_error: &Fraction,
        total_error: &Fraction,
        starved: usize,
    ) {
        self.points.push(Point {
            rules,
            max_error: max_error.to_f64(),
            total_error: total_error.to_f64(),
            starved,
        });
    }

    /// Writes aligned columns, with the errors as percentages.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_text(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "rules  max error  total error  starved")?;
        for Point { rules, max_error, total_error, starved } in &self.points {
            writeln!(
                out,
                "{rules:5}  {:>9}  {:>11}  {starved:7}",
                percent(*max_error),
                percent(*total_error)
            )?;
        }
        Ok(())
    }

    /// Writes `{"width": …, "curve": [{"rules": …, "max_error": …, "total_error": …, "starved": …}]}`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_json(&self, out: impl Write) -> Result<(), Error> {
        Ok(quote::write_json_curve(out, self.width, &self.points)?)
    }

    /// Draws both errors on a logarithmic scale.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_svg(&self, out: impl Write) -> Result<(), Error> {
        let line = |name: &str, error: fn(&Point) -> f64| Line {
            name: name.into(),
            points: self.points.iter().map(|point| (point.rules as f64, error(point))).collect(),
        };
        let plot = Plot {
            title: format!("What each rule buys, on {} bits", self.width),
            x: Axis::counting("rules"),
            y: Axis::of_shares("error, as a share of all traffic"),
            lines: vec![
                line("max error", |point| point.max_error),
                line("total error", |point| point.total_error),
            ],
        };
        Ok(plot.write(out)?)
    }

    /// Writes CSV with the keys of [`write_json`](Self::write_json) as its columns.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_csv(&self, mut out: impl Write) -> Result<(), Error> {
        writeln!(out, "rules,max_error,total_error,starved")?;
        for Point { rules, max_error, total_error, starved } in &self.points {
            writeln!(out, "{rules},{max_error:?},{total_error:?},{starved}")?;
        }
        Ok(())
    }
}
