//! The adaptive models as a curvature rule, for `approx` 101 and up.

use super::{Experience, Sample, Separable};
use crate::approximation::evidence::Evidence;
use crate::kernel::*;
use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct ChosenCurvatures {
    pub experience: Experience,
    separable: Separable,
}

impl ChosenCurvatures {
    pub(crate) fn fit(
        &mut self,
        team: &mut Team,
        Evidence { trusts_values, bounds, point, previous, .. }: Evidence<'_>,
    ) {
        if let Some(previous) = previous {
            self.experience.history.leave(team, &mut previous.clone());
        }
        self.experience.update(team, bounds, point);
        self.separable.fit(
            team,
            Sample {
                bounds,
                rows: &[],
                point,
                history: &self.experience.history,
                scale: &self.experience.scale,
                trusts_values,
            },
        );
    }

    /// Sets the curvatures at the iterate of the objective alone, or of all rows.
    pub(crate) fn store(
        &self,
        team: &mut Team,
        Evidence { point, .. }: Evidence<'_>,
        functions: Range<usize>,
        stored: &mut Vec<f64>,
    ) {
        let (pattern, is_objective) = (&point.jacobian.pattern, functions.start == 0);
        fit(stored, if is_objective { point.x.len() } else { pattern.len() });
        let (own, rows): (&mut [f64], &mut [f64]) =
            if is_objective { (stored, &mut []) } else { (&mut [], stored) };
        pass!(
            team,
            Pass::over(pattern).of_functions(functions).writing([own]).writing_rows([rows]),
            |simd, Tile { range, out: [own], rows: [mut rows], functions, .. }| {
                for function in functions.numbers() {
                    let (terms, x) =
                        (self.separable.terms(point, function, &range), part(&point.x, &range));
                    let out = if is_objective { &mut *own } else { rows.row(function - 1) };
                    each_entry!(simd, terms.span, |at| at
                        .set_entry(out, terms.curvature(at, at.get(x))));
                }
            }
        );
    }
}
