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
            hints: &$shared.problem.hints,
            point: &$solve.points.iterate,
            multipliers: &$solve.points.multipliers,
            measures: &$solve.convergence.kkt,
            noise: &$solve.convergence.noise,
            user_curvatures: &$solve.points.curvatures,
            attempt: $solve.attempt,
            gradients_disagree: !$shared.options.config.derivatives.are_differences
                && $solve.convergence.consistency.suspect(&$solve.points.multipliers, 1).is_some(),
        }
    };
}

/// Lends what a proof is made from.
macro_rules! case {
    ($solve:ident, $shared:ident, $multipliers:expr, $previous:expr) => {
        $crate::optimizer::convergence::Case {
            iterate: &$solve.points.iterate,
            multipliers: $multipliers,
            previous: $previous,
            experience: $solve.method.experience().filter(|_| $solve.method.looks_ahead()),
            differences: Some(&$solve.analysis.differences)
                .filter(|_| $shared.config().derivatives.are_differences),
        }
    };
}

pub(super) use {case, context};
