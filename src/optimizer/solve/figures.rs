//! The figures that are reported of an outer iteration.

use super::state::Solve;
use crate::optimizer::notice::Iteration;
use crate::optimizer::shared::Shared;

impl Solve {
    /// Those of the new iterate. After a step the trial point is the iterate before.
    pub(super) fn figures(&mut self, shared: &mut Shared, has_stepped: bool) -> Iteration {
        let (point, previous, kkt) =
            (&self.points.iterate, &self.points.trial, &self.convergence.kkt);
        let (tolerances, attempt) = (shared.config().tolerances, self.attempt);
        let is_active = |value: &&f64| **value > -tolerances.feasibility;
        let local = &shared.problem.local;
        let ordinary = (0..point.values.len()).filter(|row| !local.rows().contains(row));
        let of_groups = local
            .groups()
            .map(|group| group.survey(&mut shared.team, &point.told, tolerances.feasibility).1);
        let active_constraints = ordinary.map(|row| &point.values[row]).filter(is_active).count()
            as u64
            + of_groups.sum::<u64>();
        let at_point = Iteration {
            objective: point.objective,
            violation: point.violation,
            is_feasible: point.violation <= tolerances.feasibility,
            kkt_residual: tolerances.kkt.map_or(-1.0, |_| kkt.norm),
            relative_kkt_residual: kkt.relative(),
            active_lower: kkt.active[0],
            active_upper: kkt.active[1],
            active_constraints,
            ..self.latest.unwrap_or_default()
        };
        if !has_stepped {
            return at_point;
        }
        let decrease = previous.objective - point.objective;
        let predicted = self.step.changes.first().map_or(decrease, |change| -change.total());
        let is_small = attempt.size.norm < 10.0 * tolerances.step_norm.value
            || attempt.size.largest < 10.0 * tolerances.largest_step.value;
        Iteration {
            number: at_point.number + 1,
            rejections: attempt.rejections,
            total_rejections: at_point.total_rejections.saturating_add(attempt.rejections),
            has_had_small_step: at_point.has_had_small_step || is_small,
            move_limit: attempt.move_limit,
            quality: if predicted.abs() > 1e-8 { decrease / predicted } else { 0.0 },
            step_norm: attempt.size.norm,
            largest_step: attempt.size.largest,
            relative_decrease: decrease / (1.0 + previous.objective.abs()),
            subproblem_message: attempt.subproblem_message,
            indicators: self.trail.observe(
                &mut shared.team,
                &shared.problem.bounds,
                [previous, point],
                &self.step,
                kkt.slopes[0],
            ),
            ..at_point
        }
    }

    /// The solve ends at the iterate, which has been measured with newer multipliers.
    pub(super) fn revise_last_figures(&mut self, shared: &Shared) {
        if let Some(latest) = &mut self.latest {
            let kkt = &self.convergence.kkt;
            latest.kkt_residual = shared.config().tolerances.kkt.map_or(-1.0, |_| kkt.norm);
            (latest.relative_kkt_residual, latest.is_last) = (kkt.relative(), true);
        }
    }
}
