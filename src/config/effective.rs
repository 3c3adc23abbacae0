//! SAOi's set-up rules, which turn the options as given into those that hold.

use super::methods::FIRST_QP;
use super::rule::Rule;
use crate::settings::{Hessian, Scheme, Settings};

/// What the rules need to know of the problem.
pub(crate) struct Traits<F> {
    pub has_rows: bool,
    pub has_equality: bool,
    /// Whether some lower bound is at most the given number.
    pub reaches_down_to: F,
}

pub(crate) fn effective(
    given: &Settings,
    problem: Traits<impl FnOnce(f64) -> bool>,
    warnings: &mut Vec<String>,
) -> Settings {
    let mut settings = given.clone();
    if settings.scheme == Scheme::Quadratic {
        select_hessian(&mut settings, warnings);
    } else {
        set_rules(&mut settings, |_| Rule::Spherical.approx());
    }
    if problem.has_equality {
        (settings.folded, settings.constraint_floor) = (1, -1e3);
    }
    let rules = [settings.objective_rule, settings.constraint_rule].map(Rule::of);
    if rules.into_iter().any(Rule::needs_positive_variables)
        && (problem.reaches_down_to)(settings.shift_tolerance)
    {
        set_rules(&mut settings, |_| Rule::TwoPoint.approx());
        warnings.push(
            "approx 4, 5 and 7 need lower bounds above 0, so approx_f and approx_c are 8".into(),
        );
    }
    if !(0..=3).contains(&settings.acceptance) {
        warnings.push(format!(
            "force_converge = {} is not one of 0 to 3, so it is 0",
            settings.acceptance
        ));
        settings.acceptance = if settings.subsolver >= FIRST_QP { 2 } else { 0 };
    }
    if settings.subsolver >= FIRST_QP && settings.acceptance != 0 {
        settings.acceptance = 2;
    }
    if settings.multi_start {
        settings.print_level = 0;
    }
    settings.subsolver = if problem.has_rows { settings.subsolver.max(1) } else { 0 };
    settings
}

fn set_rules(settings: &mut Settings, approx: impl Fn(i32) -> i32) {
    for rule in [&mut settings.objective_rule, &mut settings.constraint_rule] {
        *rule = approx(*rule);
    }
}

/// The flags that ask for a full Hessian get the limited-memory one, which needs a QP.
fn select_hessian(settings: &mut Settings, warnings: &mut Vec<String>) {
    if let Some(flag) = settings.full_hessian_flag()
        && !(settings.is_named("hessian") || settings.is_automatic())
    {
        settings.hessian = Hessian::Lbfgs;
        warnings.push(format!(
            "{flag} asks for a full Hessian, so the limited-memory Hessian is used, with n_lbfgs = {}",
            settings.hessian_pairs
        ));
    }
    if settings.hessian == Hessian::Lbfgs {
        (settings.subsolver, settings.folded) = (settings.subsolver.max(FIRST_QP), 1);
        set_rules(settings, |approx| match Rule::of(approx) {
            Rule::Adaptive => Rule::Spherical.approx(),
            _ => approx,
        });
        if settings.is_named("hessian") {
            settings.unconstrained_method = 2;
        }
    }
}
