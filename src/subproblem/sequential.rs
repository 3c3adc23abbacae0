//! Solves a subproblem whose models are neither quadratic nor convex, by a sequence of convex
//! quadratic ones with a line search on their l1 merit. It costs passes, but no analyses.

use super::dual::{Limits, PowerDual};
use super::effort::Leniency;
use super::{Budget, Effort, Solver, Status, choice};
use crate::config::tuning::sequence::*;
use crate::kernel::*;
use crate::problem::*;
use crate::settings::SolverConfig;

const MOST_HALVINGS: usize = 6;

/// The models, and all else that a [`Subproblem`] has.
pub(crate) struct NonlinearSubproblem<'a> {
    pub models: &'a dyn Expandable,
    pub multiplier_limits: &'a [Vec<f64>; 2],
    pub resolution: &'a [f64],
    pub relaxation: Option<Relaxation<'a>>,
    /// One over the size of each variable.
    pub inverse_scale: &'a [f64],
    /// Only the curvature differs from that of the last solve, whose step is then a good start.
    pub is_revision: bool,
    /// Whether a revision will follow if the solve ends with these multipliers.
    pub calls_for_revision: &'a dyn Fn(&[f64]) -> bool,
}

#[derive(Debug, Default)]
pub(crate) struct Sequential {
    expansion: Expansion,
    /// The models' values at `s = 0` and before the latest step, the objective's first.
    at_origin: Vec<f64>,
    before: Vec<f64>,
    inner: Step,
    trial: Vec<f64>,
    penalties: Penalties,
    products: Vec<f64>,
}

impl Sequential {
    /// Sets `step.s` and the multipliers, from those that it holds, and in `values` the change of
    /// the objective's model and the value of each row's.
    pub(crate) fn solve(
        &mut self,
        team: &mut Team,
        solver: &mut Solver,
        config: impl Into<SolverConfig>,
        problem: &NonlinearSubproblem<'_>,
        step: &mut Step,
        values: &mut Vec<f64>,
    ) -> Effort {
        let config = config.into();
        let (n, [least, most]) = (problem.inverse_scale.len(), problem.multiplier_limits);
        fit(&mut step.s, n);
        let mut effort = Effort::default();
        match self.solve_directly(team, solver, config, problem, step, values) {
            Some(direct) if direct.status == Status::Failed => effort.passes = direct.passes,
            Some(direct) => return direct,
            None => {}
        }
        fit(&mut self.trial, n);
        let is_costly = most.len() >= *MANY_ROWS;
        let resumes = problem.is_revision && is_costly;
        if !resumes {
            step.s.fill(0.0);
        }
        self.inner.multipliers.clear();
        self.inner.multipliers.extend(
            (0..most.len()).map(|row| step.multipliers[row].max(least[row]).min(most[row])),
        );
        self.penalties.clear();
        self.expand(team, problem, &step.s, values);
        if !resumes {
            self.at_origin.clone_from(values);
        }
        let mut last_size = f64::INFINITY;
        let mut may_be_rough = !resumes && problem.models.low_rank().is_some();
        for count in 0..*MOST_STEPS {
            let room = &self.expansion.room;
            let subproblem = Subproblem {
                model: self.expansion.model(),
                values: &self.expansion.values,
                resolution: problem.resolution,
                lower: &room.lower,
                upper: &room.upper,
                least_multiplier: least,
                most_multiplier: most,
                least_curvature: 1e-150,
                relaxation: problem.relaxation,
                low_rank: problem.models.low_rank(),
            };
            let mut budget = Budget::new(config);
            budget.leniency = match (is_costly, std::mem::take(&mut may_be_rough)) {
                (false, _) => Leniency::Never,
                (true, false) => Leniency::IfInfeasible,
                (true, true) => Leniency::Always,
            };
            let spent =
                solver.solve_within(team, config.method, &mut budget, &subproblem, &mut self.inner);
            effort = spent.after(effort);
            step.multipliers.clone_from(&self.inner.multipliers);
            let [size, whole] = self.advance(team, problem, &step.s, 1.0);
            self.before.clone_from(values);
            values
                .iter_mut()
                .zip(&self.inner.changes)
                .for_each(|(value, change)| *value += change.total());
            let (earlier, after) = (self.earlier_merits(problem), self.merit(problem, values));
            let [gain, gained] = earlier.map(|merit| (merit - after).max(0.0));
            // Where the models are not convex the steps shrink slowly, long after they gain anything.
            let is_futile = match (is_costly, problem.models.low_rank()) {
                (false, _) => gain <= LEAST_GAIN[0] * gained && size <= 0.1 * whole,
                (true, None) => gain <= LEAST_GAIN[1] * gained,
                (true, Some(_)) => gain <= LEAST_GAIN[2] * gained,
            };
            // A rough step is only a start for an exact one, which also stands in if it leads nowhere.
            let is_draft = budget.is_rough && budget.leniency == Leniency::Always;
            let is_last = !is_draft
                && (((count > 0 || resumes) && is_futile)
                    || size <= (*ACCURACY * whole).max(1e-14));
            if is_last || matches!(spent.status, Status::TimeLimit | Status::PassLimit) {
                std::mem::swap(&mut step.s, &mut self.trial);
                break;
            }
            let is_contracting = size < *CONTRACTION * std::mem::replace(&mut last_size, size);
            if !self.search(team, problem, &step.s, (gain, earlier), is_contracting, values) {
                if is_draft {
                    self.expand(team, problem, &step.s, values);
                    continue;
                }
                values.clone_from(&self.before);
                break;
            }
            std::mem::swap(&mut step.s, &mut self.trial);
            // A failure has cost a whole budget, and the next expansion would be much the same.
            if spent.status == Status::Failed
                || (is_costly && self.is_good_enough(problem, values, gained))
            {
                break;
            }
        }
        Effort { value: values[0], ..effort }
    }

    /// Whether further costly expansions would be wasted on the step that has these `values` and has
    /// `gained` so much. A revision will replace the models; or rows must stay violated, most of
    /// their penalty has gone, and the next analysis will show better than the models how to go on.
    fn is_good_enough(
        &self,
        problem: &NonlinearSubproblem<'_>,
        values: &[f64],
        gained: f64,
    ) -> bool {
        let mut limits = self.inner.multipliers.iter().zip(&problem.multiplier_limits[1]);
        let is_elastic = limits.any(|(multiplier, &most)| most > 0.0 && multiplier.abs() >= most);
        (is_elastic && self.merit(problem, values) - values[0] <= gained)
            || (problem.calls_for_revision)(&self.inner.multipliers)
    }

    /// Large convex power models have a dual of their own, which takes a fraction of the passes.
    fn solve_directly(
        &mut self,
        team: &mut Team,
        solver: &mut Solver,
        config: SolverConfig,
        problem: &NonlinearSubproblem<'_>,
        step: &mut Step,
        values: &mut Vec<f64>,
    ) -> Option<Effort> {
        let (variables, [least, most]) =
            (team.all_variables(step.s.len()), problem.multiplier_limits);
        let models = problem.models.convex_powers().filter(|models| {
            problem.relaxation.is_none()
                && choice::suits_power_dual(
                    config.method,
                    &models.point().jacobian.pattern,
                    variables,
                )
        })?;
        let mut dual = PowerDual {
            models,
            move_box: problem.models.move_box(),
            inverse_scale: problem.inverse_scale,
            resolution: problem.resolution,
            step: &mut step.s,
            values,
            is_distributed: team.is_distributed(),
            is_balanced: false,
        };
        let multipliers = &mut self.inner.multipliers;
        multipliers.clone_from(&step.multipliers);
        // From 0, where nearly every variable is on its box, Newton's method has no scale to go by.
        if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
            let share = models.total_slope(0) / most.len() as f64;
            for (row, multiplier) in multipliers.iter_mut().enumerate() {
                *multiplier = share / models.total_slope(1 + row).max(f64::MIN_POSITIVE);
            }
        }
        let effort = solver.try_newton(
            team,
            config,
            usize::MAX,
            &mut dual,
            Limits { least, most },
            multipliers,
        );
        let status = if dual.is_balanced { effort.status } else { Status::Failed };
        if status != Status::Failed {
            step.multipliers.clone_from(multipliers);
        }
        Some(Effort { status, value: values[0], ..effort })
    }

    fn merit(&self, problem: &NonlinearSubproblem<'_>, values: &[f64]) -> f64 {
        let least = &problem.multiplier_limits[0];
        let relaxed = problem.relaxation.map(|y| (y, y.needed(|row| values[1 + row])));
        let violation = |row: usize| {
            let value = values[1 + row] - relaxed.map_or(0.0, |(y, needed)| y.share(row) * needed);
            if least[row] < 0.0 { value.abs() } else { value.max(0.0) }
        };
        values[0]
            + relaxed.map_or(0.0, |(y, needed)| needed * (y.linear + 0.5 * y.quadratic * needed))
            + self.penalties.weigh(violation)
    }

    /// Follows the inner step's multipliers with the penalties, and gives the merit before that step
    /// and at `s = 0`.
    fn earlier_merits(&mut self, problem: &NonlinearSubproblem<'_>) -> [f64; 2] {
        self.penalties.follow(&self.inner.multipliers, |row, _| problem.multiplier_limits[1][row]);
        [&self.before, &self.at_origin].map(|values| self.merit(problem, values))
    }

    /// Shortens the inner step until the merit falls below the earlier ones, and leaves the expansion
    /// and `values` at its end.
    fn search(
        &mut self,
        team: &mut Team,
        problem: &NonlinearSubproblem<'_>,
        s: &[f64],
        (promised, [before, at_origin]): (f64, [f64; 2]),
        is_contracting: bool,
        values: &mut Vec<f64>,
    ) -> bool {
        // Near the solution a full step can raise the merit (Maratos); it need only beat not moving.
        let reference = if is_contracting { before.max(at_origin) } else { before };
        let rounding = self.penalties.weigh(|row| problem.resolution[row]);
        let mut length = 1.0;
        for _ in 0..MOST_HALVINGS {
            let trial = std::mem::take(&mut self.trial);
            self.expand(team, problem, &trial, values);
            self.trial = trial;
            if self.merit(problem, values) <= reference - 1e-4 * length * promised + rounding {
                return true;
            }
            length *= 0.35;
            self.advance(team, problem, s, length);
        }
        false
    }

    fn expand(
        &mut self,
        team: &mut Team,
        problem: &NonlinearSubproblem<'_>,
        s: &[f64],
        values: &mut Vec<f64>,
    ) {
        problem.models.expand(team, s, &self.inner.multipliers, &mut self.expansion);
        let low_rank = problem.models.low_rank();
        let more = low_rank.map_or(0.0, |term| {
            term.multiply(team, s, &mut self.products, &mut self.expansion.gradient)
        });
        values.clear();
        values.push(self.expansion.objective + more);
        values.extend_from_slice(&self.expansion.values);
    }

    /// Sets `trial` to `length` along the inner step from `s`. Gives the largest scaled
    /// entries of the inner step and of `trial`.
    fn advance(
        &mut self,
        team: &mut Team,
        problem: &NonlinearSubproblem<'_>,
        s: &[f64],
        length: f64,
    ) -> [f64; 2] {
        let move_box = problem.models.move_box();
        let plan = Pass::variables(s.len()).reading(4).writing([&mut self.trial]).maxima(2);
        let totals = pass!(team, plan, |simd, Tile { range, out: [trial], totals, .. }| {
            let (s, inner, inverse) =
                (part(s, &range), part(&self.inner.s, &range), part(problem.inverse_scale, &range));
            let (lower, upper) = (part(&move_box.lower, &range), part(&move_box.upper, &range));
            let [mut size, mut whole] = [Largest::new(simd); 2];
            each_variable!(simd, range, |at| {
                let (s, inner, lower, upper) =
                    (at.get(s), at.get(inner) * length, at.get(lower), at.get(upper));
                let inner = inner.abs().if_below(f64::INFINITY, inner, 0.0);
                let moved =
                    inner.if_above(lower - s, inner.if_below(upper - s, s + inner, upper), lower);
                let moved = moved.at_least(lower).at_most(upper);
                at.set(trial, moved);
                size.take(inner.abs() * at.get(inverse));
                whole.take(moved.abs() * at.get(inverse));
            });
            size.join(&mut totals[0]);
            whole.join(&mut totals[1]);
        });
        [totals[0], totals[1]]
    }
}
