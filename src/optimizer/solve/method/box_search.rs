//! Without constraints: each outer iteration minimises the true objective inside the move box.

use super::contract::{Context, Method, Plan};
use crate::acceptance::Judgement;
use crate::problem::{Change, MoveBox, Point, Step, StepSize};
use crate::subproblem::Effort;
use crate::subproblem::bounded::{BoxMinimizer, Lbfgsb, Progress};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct BoxSearch {
    /// It works on the step, not on `x`.
    minimizer: Lbfgsb,
    is_searching: bool,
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
        self.is_searching =
            self.minimizer.tell(point.objective, &point.gradient) == Progress::Evaluate;
        self.probes = 0;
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
        let progress = match probe {
            Some(probe) => self.minimizer.tell(probe.objective, &probe.gradient),
            None => self.minimizer.tell(f64::NAN, &cx.point.gradient),
        };
        self.is_searching = progress == Progress::Evaluate;
    }

    fn move_limit(&self) -> f64 {
        self.move_limit
    }
}
