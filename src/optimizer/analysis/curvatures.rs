//! The curvatures that the user tells. One that cannot be had counts as 0.

use crate::approximation::UserCurvatures;
use crate::kernel::assign;
use crate::optimizer::shared::Shared;
use crate::problem::Point;

pub(super) fn take(
    shared: &mut Shared,
    point: &Point,
    [objective, constraints]: [&[f64]; 2],
    out: &mut UserCurvatures,
) {
    let [of_objective, of_rows] = shared.config().user_curvatures();
    let Shared { problem, options, team, notices, .. } = shared;
    assign(&mut out.objective, if of_objective { objective } else { &[] });
    if of_rows {
        out.rows.pattern = point.jacobian.pattern.clone();
        problem.intake.gather(team, &options.given, &problem.rows, constraints, &mut out.rows);
    }
    let all = out.objective.iter_mut().chain(&mut out.rows.values);
    let unusable = all.filter(|curvature| !Point::is_usable(**curvature));
    let count = unusable.map(|curvature| *curvature = 0.0).count();
    if count > 0 {
        notices.warn(format!("{count} of the user's curvatures are not finite, and count as 0"));
    }
}

pub(super) fn go_without(
    shared: &mut Shared,
    point: &Point,
    cause: &str,
    out: &mut UserCurvatures,
) {
    shared.counts.failures += 1;
    shared.notices.warn(format!("{cause} for the user's curvatures, which count as 0"));
    out.objective = vec![0.0; point.x.len()];
    out.rows.pattern = point.jacobian.pattern.clone();
    out.rows.values = vec![0.0; point.jacobian.values.len()];
}
