//! Stands in for the method until its first models are built.
//!
//! A run that has been rebuilt from a checkpoint's record may have a step under analysis, whose
//! models are gone. This sees that step through, so that its analysis is not lost.

use super::contract::{Context, Method, Plan};
use crate::acceptance::Judgement;
use crate::approximation::adaptive::Experience;
use crate::problem::{Point, Step, StepSize};
use crate::subproblem::Effort;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Unbuilt {
    #[serde(skip)]
    pub experience: Option<Box<Experience>>,
}

impl Method for Unbuilt {
    fn build(&mut self, _: &mut Context<'_>, _: Option<&mut Point>) {
        unreachable!("a method is selected before it builds");
    }

    fn propose(&mut self, _: &mut Context<'_>, _: &mut Step) -> (Plan, Effort) {
        unreachable!("a method is built before it proposes");
    }

    /// A method that cannot learn from a rejected point might propose it again.
    fn judge(&mut self, cx: &mut Context<'_>, _: &Step, trial: &Point, _: StepSize) -> Judgement {
        let is_better = match cx.is_feasible(cx.point) {
            true => cx.is_feasible(trial) && trial.objective <= cx.point.objective,
            false => trial.infeasibility < cx.point.infeasibility,
        };
        let may_reject =
            cx.config.method.properties().keeps_past_points && !cx.config.derivatives.are_inexact;
        if is_better || !may_reject { Judgement::Accept } else { Judgement::RejectAndLearn }
    }

    fn learn(&mut self, cx: &mut Context<'_>, probe: Option<&mut Point>) {
        if let Some(probe) = probe {
            self.experience.get_or_insert_default().history.reject(cx.team, probe);
        }
    }

    fn move_limit(&self) -> f64 {
        0.0
    }

    fn experience(&self) -> Option<&Experience> {
        self.experience.as_deref()
    }

    fn inherit(&mut self, experience: Experience) {
        self.experience = Some(Box::new(experience));
    }
}
