//! Without constraints: each outer iteration minimises the true objective inside the move box.

use super::contract::{Context, Method, Plan};
use crate::acceptance::Judgement;
use crate::problem::{Change, MoveBox, Point, Step, StepSize};
use crate::subproblem::Effort;
use crate::subproblem::bounded::{BoxMinimizer, Lbfgsb, Progress};
use serde::{Deserialize, Serialize};

/// SAOi's tolerances: on the projected gradient against `1 + |f|`, and on an iteration's decrease
/// against `max(|f|, 1)`.
const STATIONARY: f64 = 1e-10;
const LEAST_DECREASE: f64 = 10.0 * f64::EPSILON;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct BoxSearch {
    /// It works on the step, not on `x`.
    minimizer: Lbfgsb,
    is_searching: bool,
    /// The objective at the minimiser's own iterate.
    value: f64,
    probes: usize,
    move_limit: f64,
}

impl Method for BoxSearch {
    fn build(&mut self, cx: &mut Context<'_>, _: Option<&mut Point>) {
        let (point, mut move_box) = (cx.point, MoveBox::default());
        self.move_limit = cx.config.box_search.moves.share;
        cx.bounds.move_box(
            cx.team,
            &point.x,
            self.move_limit,
            cx.config.box_search.moves.largest,
            &mut move_box,
        );
        self.minimizer.start(&vec![0.0; point.x.len()], &move_box.lower, &move_box.upper);
        (self.value, self.probes) = (f64::INFINITY, 0);
        self.tell(point.objective, &point.gradient);
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Plan, Effort) {
        // A search that crawls is better ended: the next iteration goes on from there, or stops.
        let most_probes = (100 + 20 * cx.point.x.len()).min(cx.config.box_search.most_probes);
        let (s, plan) = match self.is_searching && self.probes < most_probes {
            true => (self.minimizer.point(), Plan::Probe),
            false => (self.minimizer.best(), Plan::Step),
        };
        s.clone_into(&mut step.s);
        // The slope along a probe shows whether the gradient agrees with the values.
        let linear = cx.point.gradient.iter().zip(s).map(|(g, s)| g * s).sum();
        step.changes.clear();
        step.changes
            .extend((matches!(plan, Plan::Probe)).then_some(Change { linear, curved: 0.0 }));
        (plan, Effort::default())
    }

    fn judge(&mut self, _: &mut Context<'_>, _: &Step, _: &Point, _: StepSize) -> Judgement {
        Judgement::Accept
    }

    fn learn(&mut self, cx: &mut Context<'_>, probe: Option<&mut Point>) {
        self.probes += 1;
        match probe {
            Some(probe) => self.tell(probe.objective, &probe.gradient),
            None => self.tell(f64::NAN, &cx.point.gradient),
        }
    }

    fn move_limit(&self) -> f64 {
        self.move_limit
    }
}

impl BoxSearch {
    /// The search ends by SAOi's tests, which are made at each point that the minimiser accepts.
    fn tell(&mut self, value: f64, gradient: &[f64]) {
        let iterates = self.minimizer.iterates();
        self.is_searching = self.minimizer.tell(value, gradient) == Progress::Evaluate;
        if self.minimizer.iterates() > iterates {
            let decrease = std::mem::replace(&mut self.value, value) - value;
            self.is_searching &= self.minimizer.residual() > STATIONARY * (1.0 + value.abs())
                && decrease > LEAST_DECREASE * value.abs().max(1.0);
        }
    }
}
