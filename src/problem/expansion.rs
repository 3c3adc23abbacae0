//! Models that are not quadratic, as a solver sees them: through their expansions.

use super::powers::ConvexPowers;
use super::{Curvature, LowRank, Matrix, Model, MoveBox};
use crate::kernel::Team;

/// A convex diagonal quadratic expansion of the models at one step.
#[derive(Debug, Default)]
pub(crate) struct Expansion {
    /// The change of the objective's model up to that step, and the rows' values there.
    pub objective: f64,
    pub values: Vec<f64>,
    pub gradient: Vec<f64>,
    pub curvature: Vec<f64>,
    pub jacobian: Matrix,
    /// The rows' curvatures, each times its variable's share. Empty if they have none.
    pub row_curvature: Vec<f64>,
    pub row_share: Vec<f64>,
    /// What remains of the move box, as far as the expansion can be trusted.
    pub room: MoveBox,
}

impl Expansion {
    pub(crate) fn model(&self) -> Model<'_> {
        let rows = match self.row_curvature.is_empty() {
            true => Curvature::default(),
            false => {
                Curvature { weight: &self.row_share, ..Curvature::stored(&self.row_curvature, 0.0) }
            }
        };
        Model {
            gradient: &self.gradient,
            jacobian: &self.jacobian,
            objective: Curvature::stored(&self.curvature, 0.0),
            rows,
        }
    }
}

/// Smooth models of all functions, which need not be convex.
pub(crate) trait Expandable {
    /// Expands them at `s`, without the low-rank term. `multipliers` weigh the rows' curvatures.
    fn expand(&self, team: &mut Team, s: &[f64], multipliers: &[f64], out: &mut Expansion);

    fn move_box(&self) -> &MoveBox;

    fn low_rank(&self) -> Option<&LowRank>;

    /// The models themselves, if they are of a kind that needs no expansion.
    fn convex_powers(&self) -> Option<&dyn ConvexPowers>;
}
