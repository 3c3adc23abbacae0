//! The points of a solve. The best is copied only when its storage is about to be overwritten.

use crate::approximation::UserCurvatures;
use crate::config::Config;
use crate::kernel::{assign, within_memory};
use crate::problem::Point;
use serde::{Deserialize, Serialize};

/// Where the best point's variables are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum Place {
    #[default]
    Nowhere,
    Trial,
    Iterate,
    Kept,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Best {
    pub place: Place,
    pub objective: f64,
    pub violation: f64,
    pub infeasibility: f64,
    pub x: Vec<f64>,
    pub constraints: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// If there are local constraints, the values of all and the weights of those. Else empty.
    pub told: Vec<f64>,
    pub weights: Vec<f64>,
    /// Only for the result of an earlier solve, whose gradients are gone. Else empty.
    pub bound_multipliers: Vec<f64>,
}

impl Best {
    pub(in crate::optimizer) fn exists(&self) -> bool {
        self.place != Place::Nowhere
    }

    pub(super) fn feasible_objective(&self, config: &Config) -> f64 {
        let is_feasible = self.exists() && self.infeasibility <= config.tolerances.feasibility;
        if is_feasible { self.objective } else { f64::INFINITY }
    }

    /// Whether a point with these figures is at least as good.
    pub(in crate::optimizer) fn yields_to(
        &self,
        objective: f64,
        infeasibility: f64,
        tolerance: f64,
    ) -> bool {
        let rank = |objective: f64, violation: f64| {
            (if violation <= tolerance { 0.0 } else { violation }, objective)
        };
        !self.exists() || rank(objective, infeasibility) <= rank(self.objective, self.infeasibility)
    }

    fn set(&mut self, place: Place, point: &Point, [multipliers, weights]: [&[f64]; 2]) {
        (self.place, self.objective, self.violation) = (place, point.objective, point.violation);
        self.infeasibility = point.infeasibility;
        self.constraints.clone_from(&point.constraints);
        multipliers.clone_into(&mut self.multipliers);
        assign(&mut self.told, &point.told);
        assign(&mut self.weights, weights);
        self.bound_multipliers.clear();
    }
}

#[derive(Debug, Default)]
pub(in crate::optimizer) struct Points {
    pub iterate: Point,
    /// Those of the step that led to the iterate.
    pub multipliers: Vec<f64>,
    /// The weights of the local constraints at the iterate, and at the trial point.
    pub weights: Vec<f64>,
    pub trial_weights: Vec<f64>,
    pub curvatures: UserCurvatures,
    /// Whether those were told at the iterate.
    pub has_curvatures: bool,
    /// The point under analysis. When it becomes the iterate the two swap, so until the next step
    /// it holds the iterate before.
    pub trial: Point,
    pub best: Best,
}

impl Points {
    pub(in crate::optimizer) fn x_of<'a>(&'a self, best: &'a Best) -> Option<&'a [f64]> {
        match best.place {
            Place::Nowhere => None,
            Place::Trial => Some(&self.trial.x),
            Place::Iterate => Some(&self.iterate.x),
            Place::Kept => Some(&best.x),
        }
    }

    /// The best point, with variables of its own.
    pub(super) fn copy_of_best(&self) -> Best {
        let x = self.x_of(&self.best).unwrap_or_default().to_vec();
        Best { place: Place::Kept, x, ..self.best.clone() }
    }

    /// Takes the best point away, unless it is the iterate or there is no room to keep it.
    pub(super) fn take_earlier_best(&mut self) -> Option<Best> {
        within_memory(|| self.vacate_trial()).ok()?;
        (self.best.place == Place::Kept).then(|| std::mem::take(&mut self.best))
    }

    /// Makes the trial point the best if it is no worse. `multipliers` are those of the step to it.
    pub(super) fn rank_trial(&mut self, multipliers: &[f64], tolerance: f64) {
        if self.best.yields_to(self.trial.objective, self.trial.infeasibility, tolerance) {
            self.best.set(Place::Trial, &self.trial, [multipliers, &self.trial_weights]);
        }
    }

    pub(super) fn make_iterate_best(&mut self) {
        self.best.set(Place::Iterate, &self.iterate, [&self.multipliers, &self.weights]);
    }

    /// Lets the trial point's storage be overwritten.
    pub(super) fn vacate_trial(&mut self) {
        if self.best.place == Place::Trial {
            assign(&mut self.best.x, &self.trial.x);
            self.best.place = Place::Kept;
        }
    }

    /// Puts the iterate's variables in the trial point when memory has run out. A better point
    /// is kept, in the storage of the trial's gradient if it has none of its own.
    pub(super) fn retreat_to_iterate(&mut self) {
        let (len, Point { x, gradient, .. }) = (self.iterate.x.len(), &mut self.trial);
        if self.best.place == Place::Trial {
            std::mem::swap(&mut self.best.x, x);
            self.best.place = Place::Kept;
        }
        if x.capacity() < len {
            std::mem::swap(x, gradient);
        }
        x.clone_from(&self.iterate.x);
    }

    /// Makes the trial point the iterate.
    pub(super) fn advance(&mut self, multipliers: &[f64]) {
        std::mem::swap(&mut self.iterate, &mut self.trial);
        std::mem::swap(&mut self.weights, &mut self.trial_weights);
        self.best.place = match self.best.place {
            Place::Trial => Place::Iterate,
            Place::Iterate => Place::Trial,
            other => other,
        };
        multipliers.clone_into(&mut self.multipliers);
        self.has_curvatures = false;
    }
}

#[test]
fn a_lack_of_memory_loses_no_better_point() {
    let point =
        |x: f64| Point { x: vec![x; 3], gradient: vec![0.0; 3], objective: x, ..Point::default() };
    let mut points = Points { iterate: point(2.0), trial: point(1.0), ..Points::default() };
    points.rank_trial(&[], 0.0);
    let storage = points.trial.gradient.as_ptr();
    points.retreat_to_iterate();
    assert_eq!(points.x_of(&points.best), Some(&[1.0; 3][..]));
    assert_eq!((&points.trial.x[..], points.trial.x.as_ptr()), (&[2.0; 3][..], storage));
}
