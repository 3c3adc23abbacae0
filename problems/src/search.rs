//! A search for a better point nearby, by projected descent. It shares nothing with the optimizer.

use crate::Problem;

/// The search keeps within this share of each variable's size.
pub(crate) const REACH: f64 = 0.03;
const ROUNDS: usize = 25;
/// The steps along a direction, each a quarter of the last, and the corrections after each.
const LENGTHS: i32 = 14;
const CORRECTIONS: usize = 8;

pub(crate) struct Search<'a> {
    problem: &'a Problem,
    pub sizes: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// For each row, the violation that a better point may have.
    allowed: Vec<f64>,
}

impl<'a> Search<'a> {
    /// `c` holds the rows at `x`.
    pub(crate) fn round(problem: &'a Problem, x: &[f64], c: &[f64]) -> Self {
        let all = || 0..problem.n();
        let own = |i: usize| x[i].abs() / problem.units.variable(i);
        let least = 0.01
            * all().map(own).reduce(f64::max).filter(|&most| most > 0.0).unwrap_or(1.0).min(1.0);
        let sizes: Vec<f64> =
            all().map(|i| own(i).max(least) * problem.units.variable(i)).collect();
        let rounding = |j: usize| 1e-12 * problem.feasibility_scale * problem.units.row(j);
        Self {
            problem,
            lower: all().map(|i| problem.lower[i].max(x[i] - REACH * sizes[i])).collect(),
            upper: all().map(|i| problem.upper[i].min(x[i] + REACH * sizes[i])).collect(),
            allowed: (0..c.len())
                .map(|j| excess(problem, j, c[j]).abs().max(rounding(j)))
                .collect(),
            sizes,
        }
    }

    /// The least objective that it finds, from `x`, where that is `f`.
    pub(crate) fn descend(&self, x: &[f64], f: f64, multipliers: &[f64]) -> f64 {
        let (mut best, mut before) = ((f, x.to_vec()), x.to_vec());
        for _ in 0..ROUNDS {
            let (level, from) = best.clone();
            // The Lagrangian's gradient runs along the active rows, and the objective's leaves them.
            for weights in [multipliers, &vec![0.0; multipliers.len()]] {
                let gradient = self.problem.lagrangian_gradient(&best.1, weights);
                let downhill = gradient.iter().zip(&self.sizes).map(|(g, size)| -g * size * size);
                self.follow(downhill.collect(), &mut best);
            }
            // The way from the last round but one runs along a valley.
            self.follow(
                best.1.iter().zip(&before).map(|(to, from)| to - from).collect(),
                &mut best,
            );
            if best.0 >= level {
                break;
            }
            before = from;
        }
        best.0
    }

    fn follow(&self, mut direction: Vec<f64>, best: &mut (f64, Vec<f64>)) {
        let from = best.1.clone();
        for (i, d) in direction.iter_mut().enumerate() {
            *d *= f64::from(from[i] != if *d < 0.0 { self.lower[i] } else { self.upper[i] });
        }
        let longest =
            direction.iter().zip(&self.sizes).map(|(d, size)| d.abs() / size).fold(0.0, f64::max);
        for length in (0..LENGTHS).filter(|_| longest > 0.0).map(|k| REACH / longest / 4f64.powi(k))
        {
            let moved =
                |i: usize| (from[i] + length * direction[i]).clamp(self.lower[i], self.upper[i]);
            let mut x: Vec<f64> = (0..from.len()).map(moved).collect();
            if let Some(f) = self.restore(&mut x).filter(|&f| f < best.0) {
                *best = (f, x);
            }
        }
    }

    /// Projects `x` onto each violated row in turn (Kaczmarz), and gives the objective once all are met.
    fn restore(&self, x: &mut [f64]) -> Option<f64> {
        let problem = self.problem;
        let (mut c, mut gradient) = (vec![0.0; problem.m()], vec![0.0; problem.n()]);
        let mut jacobian = vec![0.0; problem.jacobian_len()];
        for _ in 0..CORRECTIONS {
            let f = problem.values(x, &mut c);
            if (0..c.len()).all(|j| excess(problem, j, c[j]).abs() <= self.allowed[j]) {
                return Some(f);
            }
            problem.gradients(x, &mut gradient, &mut jacobian);
            let entries: Vec<_> = problem.jacobian_positions().zip(&jacobian).collect();
            let origin = x.to_vec();
            for row in (0..CORRECTIONS).flat_map(|_| entries.chunk_by(|a, b| a.0.0 == b.0.0)) {
                let j = row[0].0.0;
                let change: f64 = row.iter().map(|&((_, i), a)| a * (x[i] - origin[i])).sum();
                let square: f64 = row.iter().map(|&((_, i), a)| (a * self.sizes[i]).powi(2)).sum();
                let pull = excess(problem, j, c[j] + change) / square;
                for &((_, i), a) in row.iter().filter(|_| pull.is_finite()) {
                    x[i] = (x[i] - pull * a * self.sizes[i].powi(2))
                        .clamp(self.lower[i], self.upper[i]);
                }
            }
        }
        None
    }
}

/// A row's violation, with its sign.
fn excess(problem: &Problem, row: usize, value: f64) -> f64 {
    if problem.equality[row] || value > 0.0 || value.is_nan() { value } else { 0.0 }
}

impl Problem {
    /// The gradient of `f + sum(multiplier c)`.
    pub(crate) fn lagrangian_gradient(&self, x: &[f64], multipliers: &[f64]) -> Vec<f64> {
        let (mut gradient, mut jacobian) = (vec![0.0; self.n()], vec![0.0; self.jacobian_len()]);
        self.gradients(x, &mut gradient, &mut jacobian);
        for (entry, (j, i)) in jacobian.iter().zip(self.jacobian_positions()) {
            gradient[i] += multipliers[j] * entry;
        }
        gradient
    }
}
