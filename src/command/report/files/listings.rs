//! `Variables.out`, `Constraints.out` and `BoundMultipliers.out`: a number, some reals and perhaps a name in each row.

use super::real;

/// From this size on a bound is none.
const NO_BOUND: f64 = 1e19;
/// The default `feaslim`; the files do not give the run's own.
const FEASIBLE: f64 = 1e-5;

pub struct Variable {
    pub name: String,
    pub start: f64,
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    /// That of its bounds. The files of SAOi 0.9.0 have none.
    pub multiplier: Option<f64>,
    /// In a run with a catalogue, its value at the end of the continuous solve.
    pub continuous: Option<f64>,
}

pub struct Constraint {
    pub name: String,
    pub value: f64,
    pub multiplier: f64,
}

impl From<([f64; 4], String)> for Variable {
    fn from(([start, value, lower, upper], name): ([f64; 4], String)) -> Self {
        let bound = |bound: f64| {
            if bound.abs() >= NO_BOUND { bound * f64::INFINITY } else { bound }
        };
        Self {
            name,
            start,
            value,
            lower: bound(lower),
            upper: bound(upper),
            multiplier: None,
            continuous: None,
        }
    }
}

impl From<([f64; 2], String)> for Constraint {
    fn from(([value, multiplier], name): ([f64; 2], String)) -> Self {
        Self { name, value, multiplier }
    }
}

impl Variable {
    /// The distance between the bounds, unless one is missing or the variable is fixed.
    pub fn range(&self) -> Option<f64> {
        Some(self.upper - self.lower).filter(|&range| range.is_finite() && range > 0.0)
    }

    /// Where `value` lies: 0 at the lower bound, 1 at the upper.
    pub fn share(&self, value: f64) -> Option<f64> {
        Some(((value - self.lower) / self.range()?).clamp(0.0, 1.0)).filter(|share| !share.is_nan())
    }

    /// To the seven digits of the file.
    pub fn is_at(&self, bound: f64) -> bool {
        bound.is_finite()
            && (self.value - bound).abs()
                <= 1e-7 * bound.abs() + 1e-8 * self.range().unwrap_or(1.0).min(1.0)
    }
}

impl Constraint {
    pub fn is_active(&self) -> bool {
        self.value > -FEASIBLE || self.multiplier != 0.0
    }

    pub fn is_violated(&self) -> bool {
        self.value > FEASIBLE
    }
}

/// The rows up to the first that is missing. Of several listings the last counts.
pub fn read<const N: usize>(
    name: &str,
    text: &str,
    expected: Option<usize>,
    gaps: &mut Vec<String>,
) -> Vec<([f64; N], String)> {
    let mut rows = Vec::new();
    let mut width = 0;
    for line in text.split_inclusive('\n') {
        // A last line without its end is whole if it is as long as the one before.
        let is_whole = line.ends_with('\n') || (width > 0 && line.len() >= width);
        let (line, name) = line.split_once('#').unwrap_or((line, ""));
        width = line.trim_end().len();
        if let Some((number, values)) = row(line).filter(|_| is_whole) {
            if number == 1.0 {
                rows.clear();
            }
            if number.is_nan() || number == (rows.len() + 1) as f64 {
                rows.push((values, name.trim().into()));
            }
        }
    }
    match expected {
        Some(expected) if rows.len() > expected => {
            gaps.push(format!("{name} belongs to another run than History.out, and is left out. Solve the problem again."));
            rows.clear();
        }
        Some(expected) if (1..expected).contains(&rows.len()) => {
            gaps.push(format!("{name} is cut off after {} of {expected} rows. Solve the problem again to get them all.", rows.len()));
        }
        _ => {}
    }
    rows
}

fn row<const N: usize>(line: &str) -> Option<(f64, [f64; N])> {
    let mut words = line.split_ascii_whitespace().map(real);
    let (number, mut values) = (words.next()??, [0.0; N]);
    for value in &mut values {
        *value = words.next()??;
    }
    Some((number, values))
}
