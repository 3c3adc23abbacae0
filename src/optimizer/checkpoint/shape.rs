//! Checks that the parts of a loaded run fit each other.
//!
//! The checksum catches accidents. This catches a file that a faulty writer made, whose sizes
//! the passes over the variables would otherwise take on trust.

use crate::optimizer::best::Place;
use crate::optimizer::{Phase, Purpose, Reason, Run};
use crate::problem::{Bounds, IndexBase, Matrix, Point};

impl Run {
    /// Names the first part that does not fit.
    pub(super) fn misfit(&self, is_distributed: bool) -> Option<&'static str> {
        let Bounds { lower, upper } = &self.bounds;
        let (n, rows) = (lower.len(), self.rows.len());
        let bounds = Bounds::new("x", n, Some(lower), Some(upper), IndexBase::Zero);
        if bounds.is_err() || (n == 0 && !is_distributed) {
            return Some("a bound");
        }
        if !self.rows.is_sound() || self.multipliers.len() != rows {
            return Some("a constraint");
        }
        let parts = [
            ("the sparsity", self.intake.fits(n, &self.rows)),
            ("the trial point", self.trial_fits()),
            ("the iterate", self.iterate_fits()),
            ("the step", self.step_fits()),
            ("the best point", self.best_fits()),
            ("the ending", self.phase != Phase::Done || self.ending.is_some()),
        ];
        let misfit = parts.into_iter().find(|(_, fits)| !fits);
        misfit.map(|(part, _)| part)
    }

    fn is_analysing(&self) -> bool {
        self.phase == Phase::Values || self.awaits_gradients()
    }

    fn awaits_gradients(&self) -> bool {
        matches!(self.phase, Phase::Gradients | Phase::Difference | Phase::Perturb)
    }

    /// Whether the trial point is, or is about to be, a step from the iterate.
    fn is_stepping(&self) -> bool {
        self.phase == Phase::StepBack
            || self.is_analysing() && matches!(self.purpose, Purpose::Step | Purpose::Probe)
    }

    /// Whether the run works on the iterate, or would if its limit were raised.
    fn uses_iterate(&self) -> bool {
        let reason = self.ending.as_ref().map(|ending| ending.reason);
        match self.phase {
            Phase::Build | Phase::Propose | Phase::Curvatures => true,
            Phase::Done => {
                use Reason::{Evaluations, Iterations, StartOnly};
                self.latest.is_some()
                    && matches!(reason, Some(Iterations | Evaluations | StartOnly))
            }
            _ => self.is_stepping(),
        }
    }

    fn is_position(&self, x: &[f64]) -> bool {
        x.len() == self.bounds.lower.len() && x.iter().all(|x| x.is_finite())
    }

    fn has_values(&self, point: &Point) -> bool {
        self.is_position(&point.x)
            && point.constraints.len() == self.rows.constraints()
            && point.values.len() == self.rows.len()
    }

    fn has_gradients(&self, point: &Point) -> bool {
        let Matrix { pattern, values } = &point.jacobian;
        self.has_values(point)
            && point.gradient.len() == point.x.len()
            && pattern.is_sound()
            && (pattern.variables(), pattern.rows()) == (point.x.len(), self.rows.len())
            && values.len() == pattern.len()
    }

    fn trial_fits(&self) -> bool {
        match self.phase {
            _ if !self.trial.jacobian.pattern.is_sound() => false,
            _ if self.awaits_gradients() => self.has_values(&self.trial),
            Phase::SetUp | Phase::Restart | Phase::Values => self.is_position(&self.trial.x),
            Phase::Build | Phase::Curvatures if self.has_previous => {
                self.has_gradients(&self.trial)
            }
            _ => self.trial.x.is_empty() || self.is_position(&self.trial.x),
        }
    }

    fn iterate_fits(&self) -> bool {
        if !self.uses_iterate() {
            return self.current.jacobian.pattern.is_sound()
                && (self.is_position(&self.current.x)
                    || self.latest.is_none() && self.current.x.is_empty());
        }
        self.latest.is_some()
            && self.has_gradients(&self.current)
            && self.kkt.sizes.len() == 1 + self.rows.len()
            && self.kkt.resolution.len() == self.rows.len()
    }

    fn step_fits(&self) -> bool {
        let (step, rows) = (&self.step, self.rows.len());
        let has_multipliers = step.multipliers.len() == rows;
        if !self.is_stepping() {
            return has_multipliers || !(self.is_analysing() || self.uses_iterate());
        }
        has_multipliers
            && step.s.len() == self.bounds.lower.len()
            && [0, 1 + rows].contains(&step.changes.len())
    }

    fn best_fits(&self) -> bool {
        let champion = self.starts.champion();
        [&self.best].into_iter().chain(champion).all(|best| {
            let x = match best.place {
                Place::Nowhere => return true,
                Place::Trial => &self.trial.x,
                Place::Current => &self.current.x,
                Place::Kept => &best.x,
            };
            self.is_position(x) && best.constraints.len() == self.rows.constraints()
        })
    }
}
