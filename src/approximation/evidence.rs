//! What the curvature rules have to go by.

use crate::config::QuadraticConfig;
use crate::problem::{Bounds, Matrix, MoveBox, Point};

/// The curvatures that the user told for the present point.
#[derive(Debug, Clone, Default)]
pub(crate) struct UserCurvatures {
    pub objective: Vec<f64>,
    pub rows: Matrix,
}

#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub config: &'a QuadraticConfig,
    /// Whether values may be compared with gradients.
    pub trusts_values: bool,
    pub bounds: &'a Bounds,
    pub point: &'a Point,
    /// The iterate before, and the move box round it, which is empty if it is not known.
    pub previous: Option<&'a Point>,
    pub last_box: &'a MoveBox,
    pub user: &'a UserCurvatures,
}
