//! A trade-off as a picture: lines over the number of something that a user can spend.
//!
//! Nothing depends on color alone, as each line also has its own dashes.

use std::io::{self, Write};

use crate::style::{PALETTE, xml};

const SIZE: (f64, f64) = (640.0, 380.0);
const LEFT: f64 = 84.0;
const TOP: f64 = 64.0;
const SPAN: (f64, f64) = (530.0, 262.0);
const DASHES: [&str; 4] = ["none", "7 4", "2 3", "9 3 2 3"];
/// A line of more points than this gets no markers.
const MOST_MARKERS: usize = 70;

#[derive(Debug)]
pub struct Line {
    pub name: String,
    /// In the order of x.
    pub points: Vec<(f64, f64)>,
}

#[derive(Debug)]
pub struct Axis {
    pub title: &'static str,
    /// Whether equal distances are equal factors. Zero then lies at the start.
    pub is_logarithmic: bool,
    pub show: fn(f64) -> String,
}

#[derive(Debug)]
pub struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
}

/// The values at which an axis is marked, evenly spaced from its start to its end.
struct Scale {
    ticks: Vec<f64>,
    is_logarithmic: bool,
}

impl Scale {
    fn of(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        const MOST_TICKS: f64 = 7.0;
        let mapped = values
            .map(|value| if axis.is_logarithmic { value.log10() } else { value })
            .filter(|value| value.is_finite());
        let (low, high) = mapped
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let mut steps =
            (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        let step = steps
            .find(|step| (high / step).ceil() - (low / step).floor() <= MOST_TICKS)
            .unwrap_or(1.0);
        let first = (low / step).floor() as i64;
        let last = (high / step).ceil() as i64;
        Self {
            ticks: (first..=last.max(first + 1)).map(|tick| tick as f64 * step).collect(),
            is_logarithmic: axis.is_logarithmic,
        }
    }

    /// Where `value` lies, from 0 to 1.
    fn place(&self, value: f64) -> f64 {
        let first = self.ticks[0];
        let last = self.ticks[self.ticks.len() - 1];
        ((if self.is_logarithmic { value.log10() } else { value } - first) / (last - first))
            .clamp(0.0, 1.0)
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.ticks.iter().map(|&tick| if self.is_logarithmic { 10f64.powf(tick) } else { tick })
    }
}

impl Plot {
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let xs = Scale::of(&self.x, points().map(|point| point.0));
        let ys = Scale::of(&self.y, points().map(|point| point.1));
        let x = |value| LEFT + SPAN.0 * xs.place(value);
        let y = |value| TOP + SPAN.1 * (1.0 - ys.place(value));
        let (width, height) = SIZE;
        let title = xml(&self.title);
        let right = LEFT + SPAN.0;
        let floor = TOP + SPAN.1;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
        )?;
        writeln!(out, r##"<title>{title}</title><rect width="100%" height="100%" fill="#fff"/>"##)?;
        writeln!(
            out,
            r#"<text x="{LEFT}" y="24" font-size="15" font-weight="bold">{title}</text>"#
        )?;

        for value in ys.values() {
            let at = y(value);
            let label = (self.y.show)(value);
            writeln!(out, r##"<path d="M{LEFT} {at:.1}H{right}" stroke="#ddd"/>"##)?;
            writeln!(
                out,
                r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#,
                LEFT - 8.0,
                at + 4.0
            )?;
        }
        for value in xs.values() {
            let at = x(value);
            let label = (self.x.show)(value);
            writeln!(
                out,
                r#"<text x="{at:.1}" y="{}" text-anchor="middle">{label}</text>"#,
                floor + 20.0
            )?;
        }
        let middle = (LEFT + SPAN.0 / 2.0, TOP + SPAN.1 / 2.0);
        writeln!(
            out,
            r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#,
            middle.0,
            floor + 42.0,
            self.x.title
        )?;
        writeln!(
            out,
            r#"<text transform="translate(16 {}) rotate(-90)" text-anchor="middle">{}</text>"#,
            middle.1, self.y.title
        )?;

        for (index, Line { name, points }) in self.lines.iter().enumerate() {
            let color = PALETTE[index % PALETTE.len()].0;
            let dashes = DASHES[index % DASHES.len()];
            let style = format!(
                r#"fill="none" stroke="{color}" stroke-width="2" stroke-dasharray="{dashes}""#
            );
            let mut path = Vec::from_iter(
                points.iter().map(|point| format!("{:.1},{:.1}", x(point.0), y(point.1))),
            );
            path.dedup();
            writeln!(out, r#"<polyline points="{}" {style}/>"#, path.join(" "))?;
            for point in points.iter().filter(|_| points.len() <= MOST_MARKERS) {
                writeln!(
                    out,
                    r#"<circle cx="{:.1}" cy="{:.1}" r="3" fill="{color}"/>"#,
                    x(point.0),
                    y(point.1)
                )?;
            }
            let start = LEFT + SPAN.0 * index as f64 / self.lines.len() as f64;
            writeln!(
                out,
                r#"<path d="M{start:.1} 44h26" {style}/><text x="{:.1}" y="48">{}</text>"#,
                start + 32.0,
                xml(name)
            )?;
        }
        writeln!(out, "</svg>")
    }
}

impl Axis {
    pub fn counting(title: &'static str) -> Self {
        Self { title, is_logarithmic: false, show: |value| format!("{value:.0}") }
    }

    /// An axis of shares, as percentages on a logarithmic scale.
    pub fn of_shares(title: &'static str) -> Self {
        let show = |share: f64| match (100.0 * share).log10().round() as i32 {
            power @ -3..=5 => {
                format!("{:.*}%", power.min(0).unsigned_abs() as usize, 100.0 * share)
            }
            power => format!("1e{power}%"),
        };
        Self { title, is_logarithmic: true, show }
    }
}
