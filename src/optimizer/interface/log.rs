//! Tells a listener of every analysis.

use super::handle::Optimizer;
use crate::optimizer::analysis::Request;
use crate::optimizer::notice::{AnalysedPoint, Notice, Role};

impl Optimizer {
    /// The outer iteration and the role of the values that are waited for, if someone listens.
    pub(super) fn place_in_log(&self) -> Option<(u32, Role)> {
        let solve = &self.run.solve;
        if !self.run.shared.notices.listening || self.request() != Some(Request::Values) {
            return None;
        }
        Some((solve.latest().map_or(0, |latest| latest.number + 1), solve.role_of_values()))
    }

    /// Reports values that have been counted and judged. `None` is a failed analysis.
    pub(super) fn log(&mut self, place: Option<(u32, Role)>, told: Option<(f64, &[f64])>) {
        let Some((iteration, role)) = place else {
            return;
        };
        let is_accepted = told.is_some()
            && (role == Role::Start || (role == Role::Step && self.was_accepted() == Some(true)));
        let shared = &mut self.run.shared;
        let (objective, violation) =
            told.map_or((f64::NAN, f64::NAN), |(objective, constraints)| {
                (objective, shared.problem.rows.evaluate(constraints, &mut Vec::new()))
            });
        let number = shared.counts.values;
        shared.notices.post(|| {
            Notice::Analysis(AnalysedPoint {
                number,
                iteration,
                role,
                objective,
                violation,
                is_accepted,
            })
        });
    }
}
