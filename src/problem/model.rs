//! The diagonal quadratic model `f + g.s + sum(c s^2) / 2`: what an approximation hands to a solver.

use super::Matrix;
use crate::kernel::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The curvature as a function of one number `q`: `constant + signed q + magnitude |q|`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Form {
    pub constant: f64,
    pub signed: f64,
    pub magnitude: f64,
}

impl Form {
    pub(crate) const CONSTANT: Self = Self { constant: 1.0, signed: 0.0, magnitude: 0.0 };
    pub(crate) const SIGNED: Self = Self { constant: 0.0, signed: 1.0, magnitude: 0.0 };
    pub(crate) const MAGNITUDE: Self = Self { constant: 0.0, signed: 0.0, magnitude: 1.0 };
    /// `max(0, -q)`.
    pub(crate) const DESCENT: Self = Self { constant: 0.0, signed: -0.5, magnitude: 0.5 };
}

/// The curvatures of the objective, or of all rows: `c_ji = max(floor_j, scale_j weight_i form(q_ji))`.
///
/// Most rules are a formula in the gradient, and so need no array of the Jacobian's size.
/// The default is no curvature.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Curvature<'a> {
    pub form: Form,
    /// `q`, laid out as the gradients are. Empty: `q` is the gradient.
    pub stored: &'a [f64],
    /// For each variable. Empty: 1.
    pub weight: &'a [f64],
    /// For each function. Empty: 1.
    pub scale: &'a [f64],
    /// For each function. Empty: none but `least`.
    pub floor: &'a [f64],
    /// A floor for all functions.
    pub least: f64,
}

/// One function's gradient and curvature in one tile.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub span: Span<'a>,
    gradient: &'a [f64],
    source: &'a [f64],
    weight: &'a [f64],
    form: Form,
    floor: f64,
}

impl<'a> Curvature<'a> {
    /// These very numbers, but at least `least`.
    pub(crate) fn stored(stored: &'a [f64], least: f64) -> Self {
        Self { form: Form::SIGNED, stored, least, ..Self::default() }
    }

    /// Whether it is 0 throughout, by its form alone.
    pub(crate) fn is_none(&self) -> bool {
        self.form == Form::default() && self.floor.is_empty() && self.least == 0.0
    }

    /// The terms of the objective, whose curvature this is.
    #[inline(always)]
    pub(crate) fn of_objective(&self, gradient: &'a [f64], tile: &Range<usize>) -> Terms<'a> {
        self.terms(0, gradient, Span::dense(tile), tile)
    }

    /// The terms of one of the rows, whose curvature this is.
    #[inline(always)]
    pub(crate) fn of_row(
        &self,
        jacobian: &'a Matrix,
        row: usize,
        tile: &Range<usize>,
    ) -> Terms<'a> {
        self.terms(row, &jacobian.values, jacobian.pattern.span(row, tile), tile)
    }

    #[inline(always)]
    fn terms(
        &self,
        function: usize,
        gradients: &'a [f64],
        span: Span<'a>,
        tile: &Range<usize>,
    ) -> Terms<'a> {
        let scale = self.scale.get(function).map_or(1.0, |scale| *scale);
        let Form { constant, signed, magnitude } = self.form;
        Terms {
            span,
            gradient: span.of(gradients),
            source: span.of(if self.stored.is_empty() { gradients } else { self.stored }),
            weight: part(self.weight, tile),
            form: Form {
                constant: scale * constant,
                signed: scale * signed,
                magnitude: scale * magnitude,
            },
            floor: self.floor.get(function).map_or(self.least, |floor| floor.larger(self.least)),
        }
    }
}

impl Terms<'_> {
    /// The gradient and the curvature.
    #[inline(always)]
    pub(crate) fn at<C: Cursor<Number: Real>>(&self, at: C) -> (C::Number, C::Number) {
        let (q, form) = (at.entry(self.source), self.form);
        let shape = q.abs().fma(form.magnitude, q.fma(form.signed, form.constant));
        (at.entry(self.gradient), (shape * at.get_or(self.weight, 1.0)).at_least(self.floor))
    }

    /// Starts to fetch the next tile.
    #[inline(always)]
    pub(crate) fn prefetch(&self, at: impl Cursor) {
        at.prefetch(self.gradient);
        at.prefetch(self.source);
    }

    /// The variable, gradient and curvature of each entry, one by one.
    pub(crate) fn entries(self) -> impl Iterator<Item = (usize, f64, f64)> {
        (0..self.span.len).map(move |k| {
            let variable = self.span.variable(k);
            let (gradient, curvature) = self.at(Single(variable, k));
            (variable, gradient, curvature)
        })
    }
}

/// The models of the objective and of the rows, without their values at `s = 0`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Model<'a> {
    pub gradient: &'a [f64],
    pub jacobian: &'a Matrix,
    pub objective: Curvature<'a>,
    pub rows: Curvature<'a>,
}

/// The change of one function's model over a step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Change {
    /// `g.s`.
    pub linear: f64,
    /// The rest: `sum(c s^2) / 2` for a quadratic.
    pub curved: f64,
}

impl Change {
    pub(crate) fn total(self) -> f64 {
        self.linear + self.curved
    }
}

impl<'a> Model<'a> {
    /// The terms of function 0, the objective, or of function `1 + row`.
    #[inline(always)]
    pub(crate) fn terms(&self, function: usize, tile: &Range<usize>) -> Terms<'a> {
        match function {
            0 => self.objective.of_objective(self.gradient, tile),
            _ => self.rows.of_row(self.jacobian, function - 1, tile),
        }
    }

    /// The change of the objective's model over the step `s`, and then of each row's.
    pub(crate) fn changes(&self, team: &mut Team, s: &[f64], changes: &mut Vec<Change>) {
        let plan = Pass::over(&self.jacobian.pattern).for_each(2, 0);
        let totals = pass!(team, plan, |simd, Tile { range, functions, .. }| {
            let s = part(s, &range);
            for (function, sums) in functions {
                let terms = self.terms(function, &range);
                let (mut linear, mut curved) = (Sum::new(simd), Sum::new(simd));
                each_entry!(simd, terms.span, |at| {
                    let ((g, c), s) = (terms.at(at), at.get(s));
                    terms.prefetch(at);
                    linear.take(g * s);
                    curved.take(c * s * s);
                });
                join_all([linear, curved], sums);
            }
        });
        changes.clear();
        changes
            .extend(totals.chunks(2).map(|sums| Change { linear: sums[0], curved: 0.5 * sums[1] }));
    }
}

/// The term `sum((u.s)^2) / 2 - sum((v.s)^2) / 2` of an objective.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LowRank {
    /// The vectors `u`.
    pub added: Vec<Vec<f64>>,
    /// The vectors `v`. With the diagonal and the `u`, the objective stays strictly convex.
    pub removed: Vec<Vec<f64>>,
}

impl LowRank {
    pub(crate) fn len(&self) -> usize {
        self.added.len() + self.removed.len()
    }

    /// Vector number `index`, the added ones first.
    #[inline(always)]
    pub(crate) fn vector(&self, index: usize) -> &[f64] {
        self.added.get(index).unwrap_or_else(|| &self.removed[index - self.added.len()])
    }

    /// Adds the term's gradient at `s` to `gradient`, and gives its value. `products` is work space.
    pub(crate) fn multiply(
        &self,
        team: &mut Team,
        s: &[f64],
        products: &mut Vec<f64>,
        gradient: &mut [f64],
    ) -> f64 {
        if self.len() == 0 {
            return 0.0;
        }
        let plan = || Pass::variables(s.len()).reading(self.len());
        let totals = pass!(team, plan().sums(self.len()), |simd, Tile { range, totals, .. }| {
            for (index, total) in totals.iter_mut().enumerate() {
                let (vector, s, mut sum) =
                    (part(self.vector(index), &range), part(s, &range), Sum::new(simd));
                each_variable!(simd, range, |at| sum.take(at.get(vector) * at.get(s)));
                sum.join(total);
            }
        });
        products.clear();
        products.extend(self.vectors().zip(totals).map(|((sign, _), product)| sign * product));
        pass!(team, plan().writing([gradient]), |simd, Tile { range, out: [gradient], .. }| {
            for (index, &product) in products.iter().enumerate() {
                let vector = part(self.vector(index), &range);
                each_variable!(simd, range, |at| at
                    .set(gradient, at.get(vector).fma(product, at.get(gradient))));
            }
        });
        self.vectors().zip(products).map(|((sign, _), product)| 0.5 * sign * product.powi(2)).sum()
    }

    /// Each vector with the sign of its term, the added ones first.
    pub(crate) fn vectors(&self) -> impl Iterator<Item = (f64, &[f64])> + Clone {
        let added = self.added.iter().map(|u| (1.0, u.as_slice()));
        added.chain(self.removed.iter().map(|v| (-1.0, v.as_slice())))
    }
}

/// One variable `y` in `[least, most]` of which a share is taken from every row, at the cost
/// `linear y + quadratic y^2 / 2`, where `quadratic > 0`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Relaxation<'a> {
    pub linear: f64,
    pub quadratic: f64,
    pub least: f64,
    pub most: f64,
    /// Empty if each is 1.
    pub shares: &'a [f64],
}

impl Relaxation<'_> {
    /// One that is not negative, and is taken from every row in full.
    pub(crate) fn of_all(linear: f64, quadratic: f64, most: f64) -> Self {
        Self { linear, quadratic, least: 0.0, most, shares: &[] }
    }

    pub(crate) fn share(&self, row: usize) -> f64 {
        self.shares.get(row).copied().unwrap_or(1.0)
    }

    /// The least `y` that meets the rows which have a share of their own, given each row's value.
    pub(crate) fn needed(&self, value: impl Fn(usize) -> f64) -> f64 {
        let sharing = self.shares.iter().enumerate().filter(|(_, share)| **share > 0.0);
        sharing.map(|(row, share)| value(row) / share).fold(self.least, f64::max)
    }
}

/// A convex subproblem in elastic form. With `r_j` the value of row `j`'s model, it minimises
///
/// `objective's model + sum(max(least_multiplier_j r_j, most_multiplier_j r_j))`
///
/// over the box, so that its dual variables are just the bounded multipliers. An inequality has
/// `least_multiplier >= 0`. A row whose multiplier may be negative has no curvature, and no row
/// has a negative one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Subproblem<'a> {
    pub model: Model<'a>,
    /// The rows' values at `s = 0`.
    pub values: &'a [f64],
    /// For each row, a residual too small to matter. Empty: 0.
    pub resolution: &'a [f64],
    /// The finite box on the step. `lower == upper` fixes a variable.
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    /// Finite bounds on the multipliers.
    pub least_multiplier: &'a [f64],
    pub most_multiplier: &'a [f64],
    /// The floor, above 0, on the Lagrangian's curvature `c_0i + sum(lambda_j c_ji)`.
    pub least_curvature: f64,
    pub relaxation: Option<Relaxation<'a>>,
    pub low_rank: Option<&'a LowRank>,
}

/// The solution of a subproblem.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Step {
    /// The step. A variable on a side of the box has that side's very value.
    pub s: Vec<f64>,
    /// On entry to a solver, its warm start.
    pub multipliers: Vec<f64>,
    /// The change of the objective's model (its low-rank term too), and then of each row's.
    pub changes: Vec<Change>,
}

impl Step {
    /// Cuts it to this share along its own line.
    pub(crate) fn shorten(&mut self, share: f64) {
        self.s.iter_mut().for_each(|s| *s *= share);
        for change in &mut self.changes {
            change.linear *= share;
            change.curved *= share * share;
        }
    }
}
