//! The problem as the user has stated it.

use super::{Bounds, Choices, Hints, IndexBase, Intake, LocalGroups, Names, Naming, Rows};

#[derive(Debug, Default)]
pub(crate) struct Problem {
    pub bounds: Bounds,
    pub choices: Choices,
    /// While `bounds` pin the variables that have choices to one design, the bounds without that.
    pub unpinned: Option<Bounds>,
    /// Whether the solve has yet to see if they exclude its iterate.
    pub bounds_have_changed: bool,
    /// Those of the ordinary constraints, and one for each local group.
    pub rows: Rows,
    pub local: LocalGroups,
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

    /// The bounds that the caller sees, and that differences keep within.
    pub(crate) fn open_bounds(&self) -> &Bounds {
        self.unpinned.as_ref().unwrap_or(&self.bounds)
    }

    /// Fixes the variables that have choices at their values in `x`.
    pub(crate) fn pin(&mut self, x: &[f64]) {
        self.unpinned.get_or_insert_with(|| self.bounds.clone());
        for &i in self.choices.keys() {
            (self.bounds.lower[i], self.bounds.upper[i]) = (x[i], x[i]);
        }
    }

    pub(crate) fn unpin(&mut self) {
        if let Some(Bounds { lower, upper, .. }) = self.unpinned.take() {
            (self.bounds.lower, self.bounds.upper) = (lower, upper);
        }
    }

    pub(crate) fn has_free_variable(&self) -> bool {
        self.bounds.lower.iter().zip(&self.bounds.upper).any(|(lower, upper)| lower < upper)
    }

    /// The number of constraints whose values the user tells.
    pub(crate) fn constraints(&self) -> usize {
        self.rows.constraints() - self.local.rows().len() + self.local.len()
    }

    /// How messages name the variables, and the constraints behind the rows.
    pub(crate) fn naming(&self) -> Naming<'_> {
        let first_group = (!self.local.is_empty()).then(|| self.local.rows().start);
        Naming { first_group, ..self.naming_as_told() }
    }

    /// The same for the constraints as the user counts them, with each local one.
    pub(crate) fn naming_as_told(&self) -> Naming<'_> {
        Naming { base: self.index_base, names: Some(&self.names), first_group: None }
    }

    /// The multiplier of each of those, from the rows' and the local constraints' `weights`.
    pub(crate) fn user_multipliers(&self, multipliers: &[f64], weights: &[f64]) -> Vec<f64> {
        let mut told = self.rows.user_multipliers(multipliers);
        self.local.spread(&mut told, weights);
        told
    }

    /// The length of the Jacobian that the user tells.
    pub(crate) fn told_len(&self) -> usize {
        self.intake.told_len(self.variables(), &self.rows)
    }
}
