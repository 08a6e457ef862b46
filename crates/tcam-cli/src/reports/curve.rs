//! The reports of `tcam curve`: the error against the rules, and the rules against the ranges.

use tcam_approx::Metric;
use tcam_pictures::{Axis, Line, Plot};

use super::{Cell, Columns, Report};
use crate::searching::Bounded;

/// The errors of the best table of some size.
pub struct Point {
    rules: usize,
    max_error: f64,
    total_error: f64,
    /// Its error in the metric for which it was chosen.
    error: f64,
    /// How many targets it leaves without traffic.
    starved: usize,
    /// The estimate for a later period, if the errors count traffic.
    pub expected_error: Option<f64>,
}

impl Point {
    pub fn new(
        rules: usize,
        starved: usize,
        metric: Metric,
        error: &dyn Fn(Metric) -> f64,
    ) -> Self {
        let [max_error, total_error, error] = [Metric::Max, Metric::Total, metric].map(error);
        Self { rules, max_error, total_error, error, starved, expected_error: None }
    }
}

/// The report on these `points`. If they are ternary lists, the best `prefixes` may stand beside.
pub fn by_rules(
    width: u32,
    metric: Metric,
    points: &[Point],
    prefixes: Option<&[Point]>,
) -> Report {
    let expected = |point: &Point| point.expected_error.unwrap_or(0.0);
    let has_traffic = points.iter().any(|point| point.expected_error.is_some());
    let shares = |share: fn(&Point) -> f64| points.iter().map(share).map(Cell::Share);
    let mut columns = Columns::default();
    columns.add("rules", "rules", points.iter().map(|point| Cell::Count(point.rules)));
    columns.add("max_error", "max error", shares(|point| point.max_error));
    columns.add("total_error", "total error", shares(|point| point.total_error));
    columns.add("starved", "starved", points.iter().map(|point| Cell::Count(point.starved)));
    if metric == Metric::Overload {
        columns.add("overload", " overload", shares(|point| point.error));
    }
    if let Some(prefixes) = prefixes {
        // The first prefix table has one rule, so some table fits every point.
        let fitting = |point: &Point| prefixes.partition_point(|other| other.rules <= point.rules);
        let errors = points.iter().map(|point| Cell::Share(prefixes[fitting(point) - 1].error));
        columns.add("prefix_error", "with prefixes", errors);
    }
    if has_traffic {
        columns.add("traffic_error", "", shares(|point| point.error));
        columns.add("expected_error", "expected later", shares(expected));
    }

    let line = |name: &str, points: &[Point], error: fn(&Point) -> f64| Line {
        name: name.into(),
        points: points.iter().map(|point| (point.rules as f64, error(point))).collect(),
    };
    let chosen = |name, points| line(name, points, |point| point.error);
    let lines = match prefixes {
        Some(prefixes) => vec![chosen("ternary rules", points), chosen("prefix rules", prefixes)],
        None if has_traffic => {
            vec![chosen("on this traffic", points), line("expected later", points, expected)]
        }
        None if metric == Metric::Overload => vec![chosen("overload", points)],
        None => vec![
            line("max error", points, |point| point.max_error),
            line("total error", points, |point| point.total_error),
        ],
    };
    let y = Axis::of_shares(match metric {
        Metric::Overload => "overload of the worst target",
        _ => "error, as a share of all traffic",
    });
    let title = format!("What each rule buys, on {width} bits");
    Report {
        width: Some(width),
        columns,
        plot: Plot { title, x: Axis::counting("rules"), y, lines },
    }
}

/// The report on the `tables` for at most 1, 2, … ranges for each target.
pub fn by_ranges(width: u32, tables: &[Bounded]) -> Report {
    let rules = Vec::from_iter(tables.iter().map(|(table, _)| table.len()));
    let bounds = Vec::from_iter(tables.iter().map(|(_, lower_bound)| *lower_bound));
    let mut columns = Columns::default();
    columns.add("ranges", "ranges", (1..=tables.len()).map(Cell::Count));
    columns.add("rules", "rules", rules.iter().copied().map(Cell::Count));
    columns.add("lower_bound", "lower bound", bounds.iter().copied().map(Cell::Count));
    columns.add(
        "optimal",
        "",
        tables.iter().map(|(table, bound)| Cell::Flag(table.len() == *bound)),
    );

    let line = |name: &str, counts: &[usize]| Line {
        name: name.into(),
        points: (1..)
            .zip(counts)
            .map(|(ranges, &count)| (f64::from(ranges), count as f64))
            .collect(),
    };
    let plot = Plot {
        title: format!("What a further range saves, on {width} bits"),
        x: Axis::counting("the most ranges of a target"),
        y: Axis::counting("rules"),
        lines: vec![line("rules", &rules), line("lower bound", &bounds)],
    };
    Report { width: Some(width), columns, plot }
}
