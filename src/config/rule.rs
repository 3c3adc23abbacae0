//! The curvature rules that `approx` selects (Groenwold's SAOi manual, section 5.1 and appendix E).

/// How SAOi's quadratic model gets its curvatures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rule {
    /// 1: one curvature for each function, which matches the previous value.
    Spherical,
    /// 2: the same, from the previous gradient.
    SphericalByGradients,
    /// 3: the secant of each entry.
    Secant,
    /// 4: that of the model in `1 / x`, made convex.
    Reciprocal,
    /// 5: that of the model in `x^p`.
    Exponential,
    /// 6: that of MMA's model.
    Asymptotic,
    /// 7: that of CONLIN's model.
    Conlin,
    /// 8: the two-point diagonal quadratic approximation.
    TwoPoint,
    /// 14: that of the model in `1 / x`, with its sign.
    SignedReciprocal,
    /// 20: spherical on the variables that each constraint depends on.
    SparseSpherical,
    /// 21: spherical in the distances to moving asymptotes.
    ScaledSpherical,
    /// 50: reciprocal in `|x|`, with no floor.
    AbsoluteReciprocal,
    /// 100: the user tells them.
    User,
    /// 101 and up: those of the models of `preset=auto`.
    Adaptive,
}

const NUMBERS: [(i32, Rule); 14] = [
    (1, Rule::Spherical),
    (2, Rule::SphericalByGradients),
    (3, Rule::Secant),
    (4, Rule::Reciprocal),
    (5, Rule::Exponential),
    (6, Rule::Asymptotic),
    (7, Rule::Conlin),
    (8, Rule::TwoPoint),
    (14, Rule::SignedReciprocal),
    (20, Rule::SparseSpherical),
    (21, Rule::ScaledSpherical),
    (50, Rule::AbsoluteReciprocal),
    (100, Rule::User),
    (101, Rule::Adaptive),
];

impl Rule {
    /// The rule of a valid `approx`.
    pub(crate) fn of(approx: i32) -> Self {
        NUMBERS.iter().find(|(number, _)| *number == approx).map_or(Self::Adaptive, |row| row.1)
    }

    pub(super) fn approx(self) -> i32 {
        NUMBERS.iter().find(|(_, rule)| *rule == self).map_or(1, |row| row.0)
    }

    /// Whether it has a pole at `x = 0`.
    pub(super) fn needs_positive_variables(self) -> bool {
        matches!(self, Self::Reciprocal | Self::Exponential | Self::Conlin)
    }

    /// Whether it fits one number to each function.
    pub(crate) fn is_spherical(self) -> bool {
        use Rule::*;
        matches!(self, Spherical | SphericalByGradients | SparseSpherical | ScaledSpherical)
    }

    /// Whether the rows' curvatures take an array of the Jacobian's size.
    pub(crate) fn is_stored(self) -> bool {
        use Rule::*;
        matches!(self, Secant | Exponential | TwoPoint | SparseSpherical | User | Adaptive)
    }
}
