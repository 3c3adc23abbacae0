//! The problem as the user has stated it.

use super::{Bounds, Hints, IndexBase, Intake, Names, Naming, Rows};

#[derive(Debug, Default)]
pub(crate) struct Problem {
    pub bounds: Bounds,
    /// Whether the solve has yet to see if they exclude its iterate.
    pub bounds_have_changed: bool,
    pub rows: Rows,
    pub hints: Hints,
    pub intake: Intake,
    pub index_base: IndexBase,
    pub names: Names,
    /// Whether verdicts that the original would not have given are only advice.
    pub is_legacy_program: bool,
    /// Whether the analyses come by `update`, whose caller may move the bounds with the point.
    pub is_updated: bool,
    /// Whether they come without the objective, which is then integrated from its gradients.
    pub lacks_objective: bool,
}

impl Problem {
    /// The number of variables; in a distributed run, this rank's.
    pub(crate) fn variables(&self) -> usize {
        self.bounds.lower.len()
    }

    /// How messages name the variables and the constraints.
    pub(crate) fn naming(&self) -> Naming<'_> {
        Naming { base: self.index_base, names: Some(&self.names) }
    }

    /// The length of the Jacobian that the user tells.
    pub(crate) fn told_len(&self) -> usize {
        self.intake.told_len(self.variables(), &self.rows)
    }
}
