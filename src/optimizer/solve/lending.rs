//! Lends parts of a solve, each by itself, so that the rest stays free to change.

/// Lends the method what it works with.
macro_rules! context {
    ($solve:ident, $shared:ident) => {
        &mut $crate::optimizer::solve::method::Context {
            team: &mut $shared.team,
            solver: &mut $solve.solver,
            config: &$shared.options.config,
            bounds: &$shared.problem.bounds,
            rows: &$shared.problem.rows,
            local: &$shared.problem.local,
            hints: &$shared.problem.hints,
            point: &$solve.points.iterate,
            multipliers: &$solve.points.multipliers,
            weights: &$solve.points.weights,
            least_objective: $solve.points.best.feasible_objective(&$shared.options.config),
            measures: &$solve.convergence.kkt,
            row_sizes: &$solve.convergence.row_sizes,
            noise: &$solve.convergence.noise,
            user_curvatures: &$solve.points.curvatures,
            attempt: $solve.attempt,
            gradients_disagree: $solve.convergence.has_wrong_gradients(
                &$shared.options.config,
                &$solve.points.multipliers,
                1,
            ),
            is_drifting: $solve.convergence.drift.lasts(),
        }
    };
}

/// Lends what a challenge goes by.
macro_rules! case {
    ($solve:ident) => {
        case!($solve, None)
    };
    ($solve:ident, $previous:expr) => {
        $crate::optimizer::challenge::Case {
            iterate: &$solve.points.iterate,
            path: &$solve.convergence.path,
            history: ($solve.method.experience())
                .filter(|_| $solve.method.looks_ahead())
                .map(|experience| &experience.history),
            previous: $previous,
            valid_past: $solve.convergence.drift.valid_past(),
            reaches: &$solve.convergence.kkt.reaches,
            noise: &$solve.convergence.noise,
            descent: ($solve.convergence.progress.start_objective
                - $solve.points.iterate.objective)
                .abs(),
            has_densities: $solve.method.has_densities(),
            inert_rows: &$solve.convergence.row_sizes.may_be_inert,
        }
    };
}

pub(super) use {case, context};
