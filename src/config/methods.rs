//! The configuration of each method.

use super::rule::Rule;
use crate::settings::{FunctionKind, Hessian, HessianStart, Scheme, Settings};

/// From this `subsolver` on, the subproblem is a QP.
pub(super) const FIRST_QP: i32 = 20;
/// The `structure` that is told dense and stored without its zeros.
pub(crate) const DROP_ZEROS: i32 = 2;

/// How far a variable may move in one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MoveLimits {
    /// As a share of its range, and outright.
    pub share: f64,
    pub largest: f64,
}

/// How a QP's curvature is made of those of the Lagrangian's terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Folding {
    PositiveTerms,
    FlooredSum,
    AbsoluteSum,
}

/// Where the rows' curvatures stand in the subproblem of SAOi's method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SubproblemForm {
    /// In the rows.
    Dual,
    /// In the objective, with the multipliers in a trust region.
    Folded,
    /// In the objective.
    Qp(Folding),
}

/// The tests SAO-A to SAO-D of Groenwold and Etman (2010).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StepTest {
    None,
    Conservatism,
    TrustRegion,
    FilteredConservatism,
}

/// The factors on the distance to an asymptote when a variable turns, and when it keeps on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AsymptoteFactors {
    pub shrink: f64,
    pub growth: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct LbfgsConfig {
    pub pairs: usize,
    pub start: HessianStart,
}

/// The cost `linear y + quadratic y^2 / 2` of relaxing all rows by `y`, which is at most `most`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RelaxationConfig {
    pub linear: f64,
    pub quadratic: f64,
    pub most: f64,
}

/// SAOi's own method. Each pair is the objective's and then the rows'.
#[derive(Debug, Clone)]
pub(crate) struct QuadraticConfig {
    pub rules: [Rule; 2],
    /// The least curvature, and the least from which conservatism raises it.
    pub floors: [f64; 2],
    pub raised_floors: [f64; 2],
    pub shift_tolerance: f64,
    pub asymptotes: AsymptoteFactors,
    pub form: SubproblemForm,
    pub lbfgs: Option<LbfgsConfig>,
    pub relaxation: Option<RelaxationConfig>,
    pub largest_multiplier: f64,
    pub multiplier_radius: f64,
    pub moves: MoveLimits,
    pub test: StepTest,
    /// The least and the largest move limit after a rejection.
    pub move_limit_range: [f64; 2],
    /// The violation and the objective that the filter starts with.
    pub filter_ceiling: [f64; 2],
    /// Whether conservatism lets a feasible descent pass, and a lower violation before a feasible point.
    pub allows_descent: bool,
    pub allows_restoration: bool,
    /// The power of the rejections' count by which curvatures are raised.
    pub aggression: i32,
    /// Whether a sparse Jacobian was told dense.
    pub drops_zeros: bool,
}

impl QuadraticConfig {
    pub(super) fn new(settings: &Settings) -> Self {
        let form = match settings.folding {
            _ if settings.subsolver < FIRST_QP && settings.folded == 1 => SubproblemForm::Folded,
            _ if settings.subsolver < FIRST_QP => SubproblemForm::Dual,
            0 => SubproblemForm::Qp(Folding::PositiveTerms),
            2 => SubproblemForm::Qp(Folding::AbsoluteSum),
            _ => SubproblemForm::Qp(Folding::FlooredSum),
        };
        Self {
            rules: [settings.objective_rule, settings.constraint_rule].map(Rule::of),
            floors: [settings.objective_floor, settings.constraint_floor],
            raised_floors: [settings.raised_objective_floor, settings.raised_constraint_floor],
            shift_tolerance: settings.shift_tolerance,
            asymptotes: AsymptoteFactors::new(settings),
            form,
            lbfgs: (settings.hessian == Hessian::Lbfgs).then_some(LbfgsConfig {
                pairs: settings.hessian_pairs as usize,
                start: settings.hessian_start,
            }),
            relaxation: (settings.linear_penalty > 0.0).then_some(RelaxationConfig {
                linear: settings.linear_penalty,
                quadratic: settings.quadratic_penalty.max(1e-9 * settings.linear_penalty),
                most: settings.largest_relaxation,
            }),
            largest_multiplier: settings.largest_multiplier,
            multiplier_radius: match form {
                SubproblemForm::Qp(_) => f64::INFINITY,
                _ => settings.multiplier_radius,
            },
            moves: MoveLimits { share: settings.move_limit, largest: settings.largest_move },
            test: match settings.acceptance {
                1 => StepTest::Conservatism,
                2 => StepTest::TrustRegion,
                3 => StepTest::FilteredConservatism,
                _ => StepTest::None,
            },
            move_limit_range: [settings.least_move_limit, settings.largest_move_limit],
            filter_ceiling: [settings.largest_violation, -settings.big],
            allows_descent: settings.allow_descent,
            allows_restoration: settings.allow_restoration,
            aggression: settings.aggression,
            drops_zeros: settings.structure == DROP_ZEROS,
        }
    }
}

impl AsymptoteFactors {
    fn new(settings: &Settings) -> Self {
        Self { shrink: settings.asymptote_shrink, growth: settings.asymptote_growth }
    }
}

/// SAOi's method without constraints.
#[derive(Debug, Clone)]
pub(crate) struct BoxSearchConfig {
    pub moves: MoveLimits,
    pub most_probes: usize,
}

impl BoxSearchConfig {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            moves: MoveLimits { share: settings.move_limit, largest: settings.largest_move },
            most_probes: settings.max_passes as usize,
        }
    }
}

/// Svanberg's (2007) `a0`, and his `a`, `c` and `d` for a constraint that has none of its own.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ArtificialConfig {
    pub a0: f64,
    pub a: f64,
    pub c: f64,
    pub d: f64,
    pub is_c_named: bool,
}

/// The MMA family.
#[derive(Debug, Clone)]
pub(crate) struct MovingConfig {
    pub scheme: Scheme,
    /// The objective's, and that of a constraint without a hint.
    pub kinds: [FunctionKind; 2],
    /// Whether a step is repeated until its models are conservative.
    pub is_conservative: bool,
    /// Distances to an asymptote, as shares of the range.
    pub first_asymptote: f64,
    pub nearest_asymptote: f64,
    pub farthest_asymptote: f64,
    pub is_nearest_named: bool,
    pub asymptotes: AsymptoteFactors,
    pub artificial: ArtificialConfig,
    pub moves: MoveLimits,
}

impl MovingConfig {
    pub(super) fn new(settings: &Settings) -> Self {
        let chosen = |name, value, absent| if settings.is_chosen(name) { value } else { absent };
        Self {
            scheme: settings.scheme,
            kinds: [settings.objective_kind, settings.constraint_kind],
            is_conservative: settings.inner_iterations,
            first_asymptote: settings.first_asymptote,
            nearest_asymptote: settings.nearest_asymptote,
            farthest_asymptote: settings.farthest_asymptote,
            is_nearest_named: settings.is_named("mma_min"),
            asymptotes: AsymptoteFactors::new(settings),
            artificial: ArtificialConfig {
                a0: settings.shared_slack_cost,
                a: settings.shared_slack,
                c: settings.slack_cost,
                d: settings.slack_square_cost,
                is_c_named: settings.is_named("mma_c"),
            },
            moves: MoveLimits {
                share: chosen("dml_infinity", settings.move_limit, 1.0),
                largest: chosen("rangemax", settings.largest_move, f64::INFINITY),
            },
        }
    }
}

/// `preset=auto`. Its constants are in [`tuning`](super::tuning).
#[derive(Debug, Clone)]
pub(crate) struct AutoConfig {
    /// Infinite unless they are set by name.
    pub moves: MoveLimits,
    pub tests_steps: bool,
}

impl AutoConfig {
    pub(super) fn new(settings: &Settings) -> Self {
        let named = |name, value| if settings.is_named(name) { value } else { f64::INFINITY };
        Self {
            moves: MoveLimits {
                share: named("dml_infinity", settings.move_limit),
                largest: named("rangemax", settings.largest_move),
            },
            tests_steps: settings.acceptance != 0,
        }
    }
}
