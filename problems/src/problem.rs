//! A problem: its functions, its bounds and what is known about its optimum.

use std::fmt;
use std::sync::Arc;

use crate::{Dual, Units};

type Values = dyn Fn(&[f64], &mut [f64]) -> f64 + Send + Sync;
type Formula = dyn Fn(&[Dual]) -> (Dual, Vec<Dual>) + Send + Sync;
type Gradients = dyn Fn(&[f64], &mut [f64], &mut [f64]) + Send + Sync;

/// A hit's objective is within this fraction of the best.
const HIT_OBJECTIVE: f64 = 1e-4;
/// Optima nearer to zero than this are judged as if they had this size.
const SMALLEST_OBJECTIVE: f64 = 0.01;

/// The pattern of a Jacobian in compressed rows, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sparsity {
    pub row_start: Vec<usize>,
    pub column: Vec<usize>,
}

/// Minimise `f(x)` within the bounds, subject to rows `c(x) <= 0` or `c(x) = 0`.
#[derive(Clone)]
pub struct Problem {
    pub name: String,
    pub start: Vec<f64>,
    /// Minus infinity where there is no bound.
    pub lower: Vec<f64>,
    /// Infinity where there is no bound.
    pub upper: Vec<f64>,
    /// One entry for each row.
    pub equality: Vec<bool>,
    /// The least known objective; NaN if none is known.
    pub best: f64,
    /// The objectives of other confirmed local optima.
    pub other_optima: Vec<f64>,
    /// Feasibility is judged on `c / feasibility_scale`.
    pub feasibility_scale: f64,
    /// `None` for a dense Jacobian.
    pub sparsity: Option<Sparsity>,
    /// What the problem's own units were multiplied by. Points are judged in its own units.
    pub(crate) units: Units,
    values: Arc<Values>,
    gradients: Arc<Gradients>,
}

impl Problem {
    /// A hit or a solution has at most this [`Self::violation`].
    pub const FEASIBILITY: f64 = 1e-5;

    /// A dense problem with `m` inequalities, no bounds and no known optimum.
    ///
    /// The closures have the contracts of [`Self::values`] and [`Self::gradients`].
    pub fn new(
        name: impl Into<String>,
        start: Vec<f64>,
        m: usize,
        values: impl Fn(&[f64], &mut [f64]) -> f64 + Send + Sync + 'static,
        gradients: impl Fn(&[f64], &mut [f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            lower: vec![f64::NEG_INFINITY; start.len()],
            upper: vec![f64::INFINITY; start.len()],
            start,
            equality: vec![false; m],
            best: f64::NAN,
            other_optima: Vec::new(),
            feasibility_scale: 1.0,
            sparsity: None,
            units: Units::default(),
            values: Arc::new(values),
            gradients: Arc::new(gradients),
        }
    }

    /// Like [`Self::new`], from one formula that returns the objective and the rows.
    ///
    /// A gradient costs `n` evaluations of the formula, so this suits small problems.
    pub fn from_formula(
        name: impl Into<String>,
        start: &[f64],
        formula: impl Fn(&[Dual]) -> (Dual, Vec<Dual>) + Send + Sync + 'static,
    ) -> Self {
        Self::differentiating(name.into(), start, Arc::new(formula))
    }

    /// Not generic, so that it is compiled once for all formulas.
    fn differentiating(name: String, start: &[f64], formula: Arc<Formula>) -> Self {
        let constants = |x: &[f64]| x.iter().map(|&x| Dual::from(x)).collect::<Vec<_>>();
        let m = formula(&constants(start)).1.len();
        let differentiated = Arc::clone(&formula);
        let values = move |x: &[f64], c: &mut [f64]| {
            let (f, rows) = formula(&constants(x));
            c.iter_mut().zip(rows).for_each(|(c, row)| *c = row.value);
            f.value
        };
        let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
            let mut x = constants(x);
            for i in 0..x.len() {
                x[i].slope = 1.0;
                let (f, rows) = differentiated(&x);
                x[i].slope = 0.0;
                gf[i] = f.slope;
                for (j, row) in rows.iter().enumerate() {
                    jacobian[j * x.len() + i] = row.slope;
                }
            }
        };
        Self::new(name, start.to_vec(), m, values, gradients)
    }

    /// [`Self::from_formula`] for a formula that names its variables.
    pub(crate) fn from_named<const N: usize, const M: usize>(
        name: &str,
        start: [f64; N],
        formula: impl Fn([Dual; N]) -> (Dual, [Dual; M]) + Send + Sync + 'static,
    ) -> Self {
        Self::from_formula(name, &start, move |x| {
            let (f, rows) = formula(std::array::from_fn(|i| x[i]));
            (f, rows.to_vec())
        })
    }

    /// Gives every variable the same bounds.
    pub fn with_box(mut self, lower: f64, upper: f64) -> Self {
        self.lower.fill(lower);
        self.upper.fill(upper);
        self
    }

    pub fn with_bounds(mut self, lower: &[f64], upper: &[f64]) -> Self {
        self.lower.copy_from_slice(lower);
        self.upper.copy_from_slice(upper);
        self
    }

    /// Makes these rows equalities.
    pub fn with_equalities(mut self, rows: impl IntoIterator<Item = usize>) -> Self {
        rows.into_iter().for_each(|j| self.equality[j] = true);
        self
    }

    pub fn with_best(mut self, best: f64) -> Self {
        self.best = best;
        self
    }

    pub fn with_other_optima(mut self, objectives: &[f64]) -> Self {
        self.other_optima = objectives.to_vec();
        self
    }

    pub fn with_start(mut self, start: &[f64]) -> Self {
        self.start.copy_from_slice(start);
        self
    }

    pub fn n(&self) -> usize {
        self.start.len()
    }

    pub fn m(&self) -> usize {
        self.equality.len()
    }

    /// Each row's lower limit: 0 or minus infinity. Every upper limit is 0.
    pub fn row_lower(&self) -> Vec<f64> {
        self.equality
            .iter()
            .map(|&equality| if equality { 0.0 } else { f64::NEG_INFINITY })
            .collect()
    }

    pub fn jacobian_len(&self) -> usize {
        self.sparsity.as_ref().map_or(self.n() * self.m(), |pattern| pattern.column.len())
    }

    /// Writes the rows to `c` and returns the objective.
    pub fn values(&self, x: &[f64], c: &mut [f64]) -> f64 {
        assert_eq!((x.len(), c.len()), (self.n(), self.m()), "sizes of x and c");
        (self.values)(x, c)
    }

    /// Writes every entry of the objective's gradient and of the Jacobian: `jacobian[j * n + i]`
    /// if it is dense, else in the order of the pattern.
    pub fn gradients(&self, x: &[f64], gf: &mut [f64], jacobian: &mut [f64]) {
        assert_eq!(
            (x.len(), gf.len(), jacobian.len()),
            (self.n(), self.n(), self.jacobian_len()),
            "sizes of x, the gradient and the Jacobian"
        );
        (self.gradients)(x, gf, jacobian);
    }

    /// The row and the column of each entry of the Jacobian, in the order of storage.
    pub fn jacobian_positions(&self) -> impl Iterator<Item = (usize, usize)> {
        let n = self.n();
        (0..self.m()).flat_map(move |j| {
            let pattern = self.sparsity.as_ref();
            let entries = pattern.map_or(0..n, |p| p.row_start[j]..p.row_start[j + 1]);
            entries.map(move |k| (j, pattern.map_or(k, |p| p.column[k])))
        })
    }

    /// The largest violation of a row, over `feasibility_scale`; infinite if a row is NaN.
    pub fn violation(&self, c: &[f64]) -> f64 {
        let excess = |(j, &c): (usize, &f64)| match self.equality[j] {
            _ if c.is_nan() => f64::INFINITY,
            true => c.abs() / self.units.row(j),
            false => c / self.units.row(j),
        };
        c.iter().enumerate().map(excess).fold(0.0, f64::max) / self.feasibility_scale
    }

    /// Whether an evaluation is feasible to 1e-5 and within `1e-4 max(|best|, 0.01)` of the best.
    pub fn is_hit(&self, f: f64, c: &[f64]) -> bool {
        self.reaches(self.best, f, self.violation(c))
    }

    /// Like [`Self::is_hit`], for any optimum and from the [`Self::violation`].
    pub fn reaches(&self, optimum: f64, f: f64, violation: f64) -> bool {
        let smallest = SMALLEST_OBJECTIVE * self.units.objective;
        (f - optimum).abs() <= HIT_OBJECTIVE * optimum.abs().max(smallest)
            && violation <= Self::FEASIBILITY
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} (n = {}, m = {})", self.name, self.n(), self.m())
    }
}
