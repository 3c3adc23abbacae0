//! Folds the rows' curvatures into the objective's: `c_0i + sum(lambda_j c_ji)`.

use crate::config::Folding;
use crate::kernel::*;
use crate::problem::Model;

/// Sets `folded`, at least `least`. With `spread`, each row's curvature is one number, which then
/// counts for all variables and not only for those in its pattern.
pub(crate) fn fold(
    team: &mut Team,
    model: &Model<'_>,
    multipliers: &[f64],
    how: Folding,
    spread: bool,
    least: f64,
    folded: &mut Vec<f64>,
) {
    let least_term = if how == Folding::PositiveTerms { 0.0 } else { f64::NEG_INFINITY };
    let active =
        multipliers.iter().copied().enumerate().filter(|&(_, multiplier)| multiplier != 0.0);
    let sphere = |(row, multiplier): (usize, f64)| {
        (multiplier * model.rows.scale[row].max(model.rows.floor[row])).max(least_term)
    };
    let common: f64 = active.filter(|_| spread).map(sphere).sum();
    fit(folded, model.gradient.len());
    pass!(
        team,
        Pass::over(&model.jacobian.pattern).writing([folded]),
        |simd, Tile { range, out: [folded], functions, .. }| {
            let objective = model.terms(0, &range);
            each_variable!(simd, range, |at| at.set(folded, objective.at(at).1 + common));
            for row in functions.rows().filter(|&row| !spread && multipliers[row] != 0.0) {
                let (terms, multiplier) = (model.terms(1 + row, &range), multipliers[row]);
                each_entry!(simd, terms.span, |at| {
                    at.set(
                        folded,
                        at.get(folded) + (terms.at(at).1 * multiplier).at_least(least_term),
                    );
                });
            }
            each_variable!(simd, range, |at| {
                let sum = at.get(folded);
                at.set(
                    folded,
                    if how == Folding::AbsoluteSum { sum.abs() } else { sum }.at_least(least),
                );
            });
        }
    );
}
