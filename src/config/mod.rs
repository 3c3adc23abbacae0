//! The options, resolved once into the types that the methods read. No legacy number and no
//! option's name gets past here.

mod effective;
mod methods;
mod properties;
mod rule;
pub(crate) mod tuning;

pub(crate) use effective::{Traits, effective};
pub(crate) use methods::*;
pub(crate) use properties::{Artificial, MethodKind};
pub(crate) use rule::Rule;

use crate::kernel::Instructions;
use crate::settings::{DensityChoice, Preset, Scheme, Settings, SolverConfig, Vectors};

/// What holds in one outer iteration.
#[derive(Debug, Clone)]
pub(crate) struct Config {
    pub preset: Preset,
    pub method: MethodKind,
    pub quadratic: QuadraticConfig,
    pub box_search: BoxSearchConfig,
    pub moving: MovingConfig,
    pub auto: AutoConfig,
    pub densities: DensityChoice,
    pub solver: SolverConfig,
    pub tolerances: Tolerances,
    pub derivatives: Derivatives,
    pub starts: StartsConfig,
    /// The most rejected steps in one outer iteration.
    pub most_rejections: u32,
}

/// A negative tolerance is off.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tolerances {
    /// The largest violation of a feasible point.
    pub feasibility: f64,
    /// Whether the user has set that, which then holds for small rows too.
    pub feasibility_is_chosen: bool,
    /// The share of the objective's size that may be left to gain.
    pub gain: f64,
    pub gain_is_named: bool,
    pub step_norm: Tolerance,
    pub largest_step: Tolerance,
    pub objective_change: Tolerance,
    /// `None` if the KKT residual is not to be used.
    pub kkt: Option<KktTolerances>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tolerance {
    pub value: f64,
    /// Whether it was set by name, and whether by name or in a legacy control block.
    pub is_named: bool,
    pub is_chosen: bool,
}

impl Tolerance {
    /// Its value, if that is set by name and not off.
    pub(crate) fn named(self) -> Option<f64> {
        (self.is_named && self.value > 0.0).then_some(self.value)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct KktTolerances {
    /// The residual that ends a solve, and the one below which a small step does.
    pub residual: Tolerance,
    pub gate: f64,
}

/// Where the gradients come from, and how far they can be trusted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Derivatives {
    pub are_differences: bool,
    /// Whether coded ones are compared with differences at the start.
    pub are_checked: bool,
    /// Whether they disagree with the values on purpose.
    pub are_inexact: bool,
    /// The step of a difference; `None` leaves it to the size of each variable.
    pub step: Option<f64>,
    /// Whether differences drop the zeros of a Jacobian that has no pattern.
    pub finds_pattern: bool,
    /// The relative noise of the values, if the user has given it.
    pub noise: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct StartsConfig {
    pub is_first_random: bool,
    pub is_multi_start: bool,
    pub most: u32,
    pub target_probability: f64,
    pub match_tolerance: f64,
}

/// The limits of one solve, and the time for all. A change of them holds at once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub iterations: u32,
    pub evaluations: u32,
    pub seconds: Option<f64>,
}

impl Limits {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self {
            iterations: settings.max_iterations as u32,
            evaluations: settings.max_evaluations as u32,
            seconds: Some(settings.time_limit).filter(|&seconds| seconds < 1e20),
        }
    }
}

impl From<Vectors> for Instructions {
    fn from(option: Vectors) -> Self {
        match option {
            Vectors::Auto => Self::Widest,
            Vectors::Avx2 => Self::Avx2,
            Vectors::Scalar => Self::Scalar,
        }
    }
}

impl Config {
    /// `settings` are the [`effective`] ones.
    pub(crate) fn new(settings: &Settings, has_rows: bool) -> Self {
        let tolerance = |name: &str, value: f64| Tolerance {
            value,
            is_named: settings.is_named(name),
            is_chosen: settings.is_chosen(name),
        };
        let method = if settings.scheme != Scheme::Quadratic {
            MethodKind::MovingAsymptotes
        } else if settings.is_automatic() {
            MethodKind::Auto
        } else if !has_rows && settings.unconstrained_method == 1 {
            MethodKind::BoxSearch
        } else {
            MethodKind::Quadratic
        };
        Self {
            preset: settings.preset,
            method,
            quadratic: QuadraticConfig::new(settings),
            box_search: BoxSearchConfig::new(settings),
            moving: MovingConfig::new(settings),
            auto: AutoConfig::new(settings),
            densities: settings.densities,
            solver: settings.into(),
            tolerances: Tolerances {
                feasibility: settings.feasibility_tolerance,
                feasibility_is_chosen: settings.is_chosen("feaslim"),
                gain: settings.tolerance,
                gain_is_named: settings.is_named("tolerance"),
                step_norm: tolerance("xtol", settings.step_tolerance),
                largest_step: tolerance("xtol_inf", settings.largest_step_tolerance),
                objective_change: tolerance("ftol", settings.objective_tolerance),
                kkt: settings.test_kkt.then_some(KktTolerances {
                    residual: tolerance("kkt_tol", 10.0 * settings.kkt_tolerance),
                    gate: 10.0 * settings.kkt_gate,
                }),
            },
            derivatives: Derivatives {
                are_differences: settings.finite_differences,
                are_checked: settings.check_gradients,
                are_inexact: settings.inexact_gradients,
                step: (!settings.is_automatic() || settings.is_named("deltx"))
                    .then_some(settings.difference_step),
                finds_pattern: settings.structure > 1,
                noise: Some(settings.noise).filter(|&noise| noise >= 0.0),
            },
            starts: StartsConfig {
                is_first_random: settings.random_start,
                is_multi_start: settings.multi_start,
                most: settings.max_starts as u32,
                target_probability: settings.target_probability,
                match_tolerance: settings.match_tolerance,
            },
            most_rejections: settings.max_rejections as u32,
        }
    }

    /// The same options, for a problem with local constraints.
    pub(crate) fn with_local_groups(mut self) -> Self {
        if self.method == MethodKind::Auto {
            self.method = MethodKind::Local;
        }
        if !self.tolerances.gain_is_named {
            self.tolerances.gain = *tuning::local::TOLERANCE;
        }
        self
    }

    /// The same options, for a problem with a catalogue.
    pub(crate) fn with_choices(mut self) -> Self {
        if !self.tolerances.gain_is_named {
            self.tolerances.gain = *tuning::catalogue::TOLERANCE;
        }
        self
    }

    /// The same options, if auto has taken over from a method of the original that stopped short.
    pub(crate) fn handed_over(mut self, settings: &Settings) -> Self {
        if self.method.properties().follows_original {
            (self.method, self.auto.tests_steps) = (MethodKind::Auto, true);
            self.derivatives.step.take_if(|_| !settings.is_named("deltx"));
        }
        self
    }

    /// The lower bound on the `z` of a min-max. Svanberg's problem has one; auto's has none.
    pub(crate) fn least_maximum(&self) -> f64 {
        match self.method.properties().artificial {
            Artificial::Maximum => f64::NEG_INFINITY,
            _ => 0.0,
        }
    }

    /// Whether a run that ended under `old` has more to do under these: another method, or a
    /// tighter tolerance.
    pub(crate) fn asks_more_than(&self, old: &Self) -> bool {
        let method = |config: &Self| {
            let (quadratic, moving) = (&config.quadratic, &config.moving);
            (config.preset, config.method, quadratic.rules, quadratic.form, moving.scheme)
        };
        let levels = |Self { tolerances: all, .. }: &Self| {
            let [residual, gate] =
                all.kkt.map_or([-1.0, f64::MAX], |kkt| [kkt.residual.value, kkt.gate]);
            let (norm, largest) = (all.step_norm.value, all.largest_step.value);
            [all.feasibility, all.gain, norm, largest, all.objective_change.value, residual, gate]
        };
        method(self) != method(old)
            || levels(self).into_iter().zip(levels(old)).any(|(new, old)| new < old && old > 0.0)
    }

    /// Whether the objective and the constraints need the user's curvatures.
    pub(crate) fn user_curvatures(&self) -> [bool; 2] {
        self.quadratic.rules.map(|rule| rule == Rule::User && self.method != MethodKind::Auto)
    }
}
