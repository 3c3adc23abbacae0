//! Without constraints: each outer iteration minimises the true objective inside the move box.

use super::{Context, Intent, Method, Verdict};
use crate::problem::{Change, MoveBox, Point, Step, StepSize};
use crate::subproblem::Effort;
use crate::subproblem::bounded::{BoxMinimizer, Lbfgsb, Progress};
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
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
        self.move_limit = cx.settings.move_limit;
        cx.bounds.move_box(
            cx.team,
            &point.x,
            self.move_limit,
            cx.settings.largest_move,
            &mut move_box,
        );
        self.minimizer.start(&vec![0.0; point.x.len()], &move_box.lower, &move_box.upper);
        self.is_searching =
            self.minimizer.tell(point.objective, &point.gradient) == Progress::Evaluate;
        self.probes = 0;
    }

    fn propose(&mut self, cx: &mut Context<'_>, step: &mut Step) -> (Intent, Effort) {
        // A search that crawls is better ended: the next iteration goes on from there, or stops.
        let most_probes = (100 + 20 * cx.point.x.len()).min(cx.settings.max_passes as usize);
        let (s, intent) = match self.is_searching && self.probes < most_probes {
            true => (self.minimizer.point(), Intent::Probe),
            false => (self.minimizer.best(), Intent::Step),
        };
        s.clone_into(&mut step.s);
        // The slope along a probe shows whether the gradient agrees with the values.
        let linear = cx.point.gradient.iter().zip(s).map(|(g, s)| g * s).sum();
        step.changes.clear();
        step.changes.extend((intent == Intent::Probe).then_some(Change { linear, curved: 0.0 }));
        (intent, Effort::default())
    }

    fn judge(&mut self, _: &mut Context<'_>, _: &Step, _: &Point, _: StepSize) -> Verdict {
        Verdict::Accept
    }

    fn learn(&mut self, cx: &mut Context<'_>, _: &Step, probe: Option<&mut Point>) {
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
