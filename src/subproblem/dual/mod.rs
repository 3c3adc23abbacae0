//! Solvers that maximise Falk's dual over bounded multipliers.

mod asymptotic;
mod balance;
mod direction;
mod first_order;
mod line_search;
mod newton;
mod powers;
mod quadratic;
mod saddle;

pub(super) use asymptotic::Z_GIVE;
pub(crate) use asymptotic::{AsymptoticSubproblem, Prediction};
pub(crate) use first_order::FirstOrder;
pub(crate) use newton::Newton;
pub(crate) use powers::PowerDual;
pub(crate) use quadratic::QuadraticDual;
pub(crate) use saddle::Saddle;

use crate::config::tuning::speed::SAMPLED_DUAL;
use crate::kernel::Team;
use crate::problem::Pattern;

/// A concave function of the multipliers, evaluated in one pass that also leaves the step.
pub(crate) trait Dual {
    /// Fills `point`, whose vectors are already sized and whose `rows` say what matrix is wanted.
    fn evaluate(&mut self, team: &mut Team, query: &Query<'_>, point: &mut DualPoint);

    /// Whether [`Query::split`] is used.
    fn is_compensated(&self) -> bool {
        false
    }

    /// A stride at which [`Query::stride`] gives a useful estimate; 1 if there is none.
    fn sampling_stride(&self) -> usize {
        1
    }
}

/// Where to evaluate a dual.
pub(crate) struct Query<'a> {
    pub multipliers: &'a [f64],
    /// The multipliers as a fixed base and a small offset. With little curvature the step hangs on
    /// digits of the multipliers that a double does not have, and the offset supplies them.
    pub split: Option<[&'a [f64]; 2]>,
    /// Above 1, estimate the sums from one tile in so many.
    pub stride: usize,
}

/// A dual's value and derivatives. `t_ji` is the slope of row `j`'s model at the step, and `d_i`
/// the Lagrangian's curvature.
#[derive(Debug, Default)]
pub(crate) struct DualPoint {
    pub value: f64,
    /// The value of each row's model.
    pub gradient: Vec<f64>,
    /// The residual at which each row counts as met: [`ACCURACY`] times the size of its terms.
    pub tolerance: Vec<f64>,
    /// `sum(t_ji^2 / d_i)` over all variables: the matrix's diagonal if none were on a bound.
    pub reach: Vec<f64>,
    /// The rows of `matrix`, rising; set by the solver.
    pub rows: Vec<usize>,
    /// Minus the Hessian, `sum(t_ji t_ki / d_i)` over the variables inside the box. For `rows[a]`
    /// and `rows[b]` with `b <= a` it stands at `a * rows.len() + b`.
    pub matrix: Vec<f64>,
}

/// The relative accuracy of a solve.
pub(crate) const ACCURACY: f64 = 1e-11;

/// The bounds on the multipliers.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub least: &'a [f64],
    pub most: &'a [f64],
}

impl Limits<'_> {
    /// The part of a row's gradient that the bounds do not block.
    fn residual(&self, row: usize, multiplier: f64, gradient: f64) -> f64 {
        let blocked = if gradient > 0.0 {
            multiplier >= self.most[row]
        } else {
            multiplier <= self.least[row]
        };
        if blocked { 0.0 } else { gradient.abs() }
    }

    fn clamp(&self, multipliers: &mut [f64]) {
        for (row, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier = multiplier.max(self.least[row]).min(self.most[row]);
        }
    }
}

impl DualPoint {
    fn evaluate(&mut self, team: &mut Team, dual: &mut dyn Dual, query: &Query<'_>) {
        for vector in [&mut self.gradient, &mut self.tolerance, &mut self.reach] {
            vector.resize(query.multipliers.len(), 0.0);
        }
        self.matrix.resize(self.rows.len().pow(2), 0.0);
        dual.evaluate(team, query, self);
    }

    /// The matrix's entry for `rows[a]` and `rows[b]`.
    fn entry(&self, a: usize, b: usize) -> f64 {
        self.matrix[a.max(b) * self.rows.len() + a.min(b)]
    }

    pub(crate) fn largest_residual(&self, limits: Limits<'_>, multipliers: &[f64]) -> f64 {
        let residual = |row| limits.residual(row, multipliers[row], self.gradient[row]);
        (0..multipliers.len()).map(residual).fold(0.0, f64::max)
    }
}

/// The [`Dual::sampling_stride`] of a dual that is a sum over the variables of this pattern.
fn sampling_stride(pattern: &Pattern, is_distributed: bool) -> usize {
    // A rank sees only its own size, and all ranks must take the same path.
    let stride = pattern.variables() / (64 * pattern.rows()).max(4096);
    if stride < 8 || !*SAMPLED_DUAL || pattern.is_sparse() || is_distributed {
        1
    } else {
        stride.min(128)
    }
}

/// Each tile visits every pair of a Newton matrix's compressed rows, so more than these stay whole.
const MOST_TILED_ROWS: usize = 32;

/// Adds the Newton matrix of a few compressed rows, whose `slopes` are spread over `root` in turn.
fn add_sparse_gram<I: Iterator<Item = (usize, f64)>>(
    slopes: impl Fn(usize) -> I,
    rows: &[usize],
    inside: &mut [f64],
    root: &mut [f64],
    matrix: &mut [f64],
) {
    for (weight, root) in inside.iter_mut().zip(root.iter_mut()) {
        *weight *= std::mem::take(root).powi(2);
    }
    let (weight, spread) = (inside, root);
    for (a, &row) in rows.iter().enumerate() {
        slopes(row).for_each(|(i, slope)| spread[i] = slope * weight[i]);
        for (b, &other) in rows[..=a].iter().enumerate() {
            matrix[a * rows.len() + b] +=
                slopes(other).map(|(i, slope)| slope * spread[i]).sum::<f64>();
        }
        slopes(row).for_each(|(i, _)| spread[i] = 0.0);
    }
}
