//! What a subproblem of auto is made of, whichever models it has.

use super::elastic::Elastic;
use super::maximum::Maximum;
use super::shapes::ShapeLimits;
use crate::approximation::adaptive::{Experience, Sample};
use crate::config::tuning::models::LEAST_CURVATURE;
use crate::optimizer::solve::method::contract::Context;
use crate::problem::MoveBox;
use serde::{Deserialize, Serialize};

/// What is skipped is made afresh for each step, or stands in a checkpoint's record.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Workspace {
    pub(super) elastic: Elastic,
    /// Only while the problem is taken for one of a shape.
    pub(super) shape: Option<ShapeLimits>,
    #[serde(skip)]
    pub(super) experience: Experience,
    #[serde(skip)]
    pub(super) maximum: Maximum,
    /// The largest and the sum of each function's `|g w|`.
    #[serde(skip)]
    pub(super) slopes: Vec<[f64; 2]>,
    #[serde(skip)]
    pub(super) move_box: MoveBox,
    /// The multipliers that the Lagrangian's curvature is built with.
    #[serde(skip)]
    pub(super) weights: Vec<f64>,
    /// The value that the subproblem aims at for each row.
    #[serde(skip)]
    pub(super) targets: Vec<f64>,
}

impl Workspace {
    /// Whether the values judge the steps, and go into the models.
    pub(super) fn trusts_values(&self, cx: &Context<'_>) -> bool {
        cx.trusts_values() && self.shape.is_none()
    }

    pub(super) fn sample<'a>(&'a self, cx: &Context<'a>) -> Sample<'a> {
        Sample { trusts_values: self.trusts_values(cx), ..sample(cx, &self.experience) }
    }

    /// The objective's largest `|g w|`.
    pub(super) fn steepest(&self) -> f64 {
        self.slopes[0][0].max(self.maximum.steepest())
    }

    /// The least curvature in the scaled variables.
    pub(super) fn floor(&self) -> f64 {
        *LEAST_CURVATURE * self.elastic.objective_scale()
    }
}

pub(super) fn sample<'a>(cx: &Context<'a>, experience: &'a Experience) -> Sample<'a> {
    Sample {
        bounds: cx.bounds,
        rows: cx.rows,
        point: cx.point,
        history: &experience.history,
        scale: &experience.scale,
        trusts_values: cx.trusts_values(),
    }
}
