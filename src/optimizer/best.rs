//! The best point seen. It is copied only when its storage is about to be overwritten.

use super::Run;
use crate::kernel::assign;
use serde::{Deserialize, Serialize};

/// A point with its values.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution<'a> {
    /// The variables; in a distributed run, this rank's.
    pub x: &'a [f64],
    /// The objective.
    pub objective: f64,
    /// The constraints, as they were told.
    pub constraints: &'a [f64],
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The multipliers of `L = f + sum(multiplier c)`: positive at an upper limit, negative at a lower one.
    pub multipliers: Vec<f64>,
}

/// Where the best point's variables are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Place {
    #[default]
    Nowhere,
    Trial,
    Current,
    Kept,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Best {
    pub place: Place,
    pub objective: f64,
    pub violation: f64,
    pub x: Vec<f64>,
    pub constraints: Vec<f64>,
    pub multipliers: Vec<f64>,
}

impl Best {
    pub(super) fn forget(&mut self) {
        self.place = Place::Nowhere;
    }

    /// Whether a point with these figures is at least as good.
    pub(super) fn yields_to(&self, objective: f64, violation: f64, tolerance: f64) -> bool {
        let rank = |objective: f64, violation: f64| {
            (if violation <= tolerance { 0.0 } else { violation }, objective)
        };
        self.place == Place::Nowhere
            || rank(objective, violation) <= rank(self.objective, self.violation)
    }

    /// Follows the swap of the trial point and the iterate.
    pub(super) fn swap_places(&mut self) {
        self.place = match self.place {
            Place::Trial => Place::Current,
            Place::Current => Place::Trial,
            other => other,
        };
    }
}

impl Run {
    /// Makes the trial point or the iterate the best.
    pub(super) fn crown(&mut self, place: Place) {
        let (point, multipliers) = match place {
            Place::Trial => (&self.trial, &self.step.multipliers),
            _ => (&self.current, &self.multipliers),
        };
        (self.best.place, self.best.objective, self.best.violation) =
            (place, point.objective, point.violation);
        self.best.constraints.clone_from(&point.constraints);
        self.best.multipliers.clone_from(multipliers);
    }

    /// Copies the best point out of `place`, if it is there.
    pub(super) fn rescue_best(&mut self, place: Place) {
        if self.best.place == place {
            assign(
                &mut self.best.x,
                if place == Place::Trial { &self.trial.x } else { &self.current.x },
            );
            self.best.place = Place::Kept;
        }
    }

    /// The best point of this solve, or the result of a multi-start run if that is better.
    fn overall_best(&self) -> &Best {
        let tolerance = self.settings.feasibility_tolerance;
        let champion = self.starts.champion();
        champion
            .filter(|champion| {
                self.best.yields_to(champion.objective, champion.violation, tolerance)
            })
            .unwrap_or(&self.best)
    }

    pub(super) fn best_x(&self) -> Option<&[f64]> {
        let best = self.overall_best();
        match best.place {
            Place::Nowhere => None,
            Place::Trial => Some(&self.trial.x),
            Place::Current => Some(&self.current.x),
            Place::Kept => Some(&best.x),
        }
    }

    pub(super) fn solution(&self) -> Option<Solution<'_>> {
        let Best { objective, violation, ref constraints, ref multipliers, .. } =
            *self.overall_best();
        Some(Solution {
            x: self.best_x()?,
            objective,
            constraints,
            violation,
            multipliers: self.rows.user_multipliers(multipliers),
        })
    }

    pub(super) fn iterate_as_solution(&self) -> Solution<'_> {
        let point = &self.current;
        Solution {
            x: &point.x,
            objective: point.objective,
            constraints: &point.constraints,
            violation: point.violation,
            multipliers: self.rows.user_multipliers(&self.multipliers),
        }
    }
}
