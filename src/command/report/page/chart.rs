//! Line charts as SVG.

use super::axis::Axis;
use crate::command::report::number::{extent, figure};

/// A longer line is thinned to the extremes of this many stretches, so an oscillation stays visible.
const STRETCHES: usize = 250;
/// Up to this many points are marked, each with its value as a tooltip.
const MOST_MARKS: usize = 60;
const COLOURS: usize = 6;

pub fn colour(index: usize) -> String {
    format!("c{}{}", index % COLOURS, if index / COLOURS % 2 == 1 { " dashed" } else { "" })
}

/// The axes of a drawing.
pub struct Frame<'a> {
    pub width: f64,
    pub across: Axis,
    pub up: Axis,
    pub across_label: &'a str,
}

impl Frame<'_> {
    const HEIGHT: f64 = 250.0;
    const TOP: f64 = 10.0;
    const BOTTOM: f64 = 208.0;

    fn x(&self, place: f64) -> f64 {
        let longest = self.up.ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let left = 14.0 + 7.0 * longest.max(5) as f64;
        left + place * (self.width - 30.0 - left)
    }

    fn y(place: f64) -> f64 {
        Self::BOTTOM - place * (Self::BOTTOM - Self::TOP)
    }

    pub fn at(&self, (across, up): (f64, f64)) -> (f64, f64) {
        (self.x(self.across.place(across)), Self::y(self.up.place(up)))
    }

    pub fn path(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        points.map(|point| self.at(point)).map(|(x, y)| format!("{x:.1},{y:.1} ")).collect()
    }

    pub fn svg(&self, title: &str, drawing: &str) -> String {
        let (left, right) = (self.x(0.0), self.x(1.0));
        let mut svg = format!(
            "<svg viewBox=\"0 0 {} {}\" role=\"img\" aria-label=\"{title}\">",
            self.width,
            Self::HEIGHT
        );
        for (place, label) in &self.up.ticks {
            let y = Self::y(*place);
            svg += &format!(
                "<path class=\"grid\" d=\"M{left} {y:.1}H{right}\"/><text class=\"up\" x=\"{}\" y=\"{:.1}\">{label}</text>",
                left - 8.0,
                y + 4.0
            );
        }
        let below = |place, drop: f64, label: &str| {
            format!("<text x=\"{:.1}\" y=\"{}\">{label}</text>", self.x(place), Self::BOTTOM + drop)
        };
        svg.extend(self.across.ticks.iter().map(|(place, label)| below(*place, 19.0, label)));
        svg + &below(0.5, 37.0, self.across_label) + drawing + "</svg>"
    }
}

pub struct Chart {
    pub title: &'static str,
    /// A size that should fall to zero, and is drawn in powers of ten.
    pub is_size: bool,
    /// For each run, the iterations and their values.
    pub lines: Vec<Vec<(f64, f64)>>,
}

impl Chart {
    pub fn html(mut self) -> String {
        self.lines.iter_mut().for_each(|line| line.retain(|point| point.1.is_finite()));
        let points = self.lines.iter().flatten();
        let values = points.clone().map(|point| point.1);
        let (Some((_, last)), Some((low, high))) =
            (extent(points.map(|point| point.0)), extent(values.clone()))
        else {
            return format!(
                "<figure class=\"card\"><h3>{}</h3>{}</figure>\n",
                self.title,
                super::note("The history has no values for it.")
            );
        };
        let is_logarithmic = self.is_size || (low > 0.0 && high > 1e3 * low);
        let up = if is_logarithmic { Axis::logarithmic(values) } else { Axis::linear(low, high) };
        let frame = Frame {
            width: 500.0,
            across: Axis::counting(0.0, last),
            up,
            across_label: "iteration",
        };
        let drawing: String =
            self.lines.iter().enumerate().map(|(index, line)| drawn(&frame, index, line)).collect();
        format!(
            "<figure class=\"card\"><h3>{}</h3>{}</figure>\n",
            self.title,
            frame.svg(self.title, &drawing)
        )
    }
}

fn drawn(frame: &Frame<'_>, index: usize, line: &[(f64, f64)]) -> String {
    let mark = |&point: &(f64, f64)| {
        let (x, y) = frame.at(point);
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.8\"><title>iteration {}: {}</title></circle>",
            point.0,
            figure(point.1, 8)
        )
    };
    let marked = if line.len() <= MOST_MARKS { line } else { &line[line.len() - 1..] };
    let marks: String = marked.iter().map(mark).collect();
    format!(
        "<g class=\"{}\"><polyline points=\"{}\"/>{marks}</g>",
        colour(index),
        frame.path(thinned(line).into_iter())
    )
}

fn thinned(line: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let extremes = |stretch: &[(f64, f64)]| {
        let by_value = |a: &&(f64, f64), b: &&(f64, f64)| a.1.total_cmp(&b.1);
        [stretch.iter().min_by(by_value).copied(), stretch.iter().max_by(by_value).copied()]
    };
    let ends = [line.first().copied(), line.last().copied()];
    let mut kept: Vec<_> = line
        .chunks(line.len().div_ceil(STRETCHES).max(1))
        .flat_map(extremes)
        .chain(ends)
        .flatten()
        .collect();
    kept.sort_by(|a, b| a.0.total_cmp(&b.0));
    kept.dedup();
    kept
}
