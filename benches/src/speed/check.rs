//! A measured figure beside its target.

use super::case::Case;
use crate::solvers::Solver;
use crate::table::{self, figure};

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
}
use Target::{AtLeast, AtMost};

pub struct Check {
    case: Case,
    method: String,
    quantity: String,
    target: Target,
    /// `None` if a run that it needs did not hit.
    measured: Option<f64>,
    /// The peer was cut off, so the true figure is better than this one.
    pub is_bound: bool,
}

impl Check {
    pub fn new(
        case: Case,
        ours: &Solver,
        quantity: &str,
        target: Target,
        measured: Option<f64>,
    ) -> Self {
        Self {
            case,
            method: ours.name().into(),
            quantity: quantity.into(),
            target,
            measured,
            is_bound: false,
        }
    }
}

pub fn print(checks: &[Check]) {
    if checks.is_empty() {
        return;
    }
    table::heading("Targets", &["Problem", "Method", "Figure", "Target", "Measured", "Holds"]);
    for check in checks {
        let (target, bound, holds) = match check.target {
            AtLeast(least) => {
                (format!("at least {least}"), "over ", check.measured.map(|value| value >= least))
            }
            AtMost(most) => {
                (format!("at most {most}"), "under ", check.measured.map(|value| value <= most))
            }
        };
        let verdict = match holds {
            Some(true) => "yes",
            Some(false) if check.is_bound => "unknown: allow more seconds",
            Some(false) => "NO",
            None => "not measured",
        };
        let measured = format!(
            "{}{}",
            if check.is_bound && holds.is_some() { bound } else { "" },
            figure(check.measured)
        );
        table::row(&[
            &check.case.to_string(),
            &check.method,
            &check.quantity,
            &target,
            &measured,
            verdict,
        ]);
    }
}
