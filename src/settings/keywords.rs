//! The options whose values are keywords, and what each preset stands for.

use super::value::keywords;

keywords! {
    /// A method with the settings that suit it.
    Preset { Legacy = "legacy", Auto = "auto", Mma = "mma", Gcmma = "gcmma", Mixed = "mixed" }
}

keywords! {
    /// The method that solves a subproblem.
    SolverChoice {
        Auto = "auto",
        Newton = "newton",
        Lbfgsb = "lbfgsb",
        Pacbb = "pacbb",
        Interior = "interior",
        ActiveSet = "active_set",
    }
}

keywords! {
    /// The widest vector instructions that may be used.
    Vectors { Auto = "auto", Avx2 = "avx2", Scalar = "scalar" }
}

keywords! {
    /// The order of the entries of a dense Jacobian.
    JacobianOrder { Rows = "rows", Columns = "columns" }
}

keywords! {
    /// The family of the models: the diagonal quadratics, a member of the MMA family, or a mix of those.
    Scheme {
        Quadratic = "quadratic",
        Mma = "mma",
        Gcmma = "gcmma",
        Linear = "linear",
        Reciprocal = "reciprocal",
        Conlin = "conlin",
        Gmma = "gmma",
        Gbmma1 = "gbmma1",
        Gbmma2 = "gbmma2",
        Gbmma3 = "gbmma3",
        Gbmma4 = "gbmma4",
        Gbmma = "gbmma",
        InitiallyMixed = "initially_mixed",
        FunctionAdaptive = "function_adaptive",
        VariableAdaptive = "variable_adaptive",
        Hybrid = "hybrid",
    }
}

keywords! {
    /// A hint of how a function depends on the variables. The mixed schemes use it, and auto
    /// a constraint's `Linear`.
    FunctionKind {
        /// The scheme decides.
        Unknown = "unknown",
        /// Like a volume.
        Linear = "linear",
        /// Nearly linear in `1 / x`, like a stress or a displacement in sizing.
        Reciprocal = "reciprocal",
        /// No entry of its gradient changes sign.
        Monotone = "monotone",
        /// Some do.
        Nonmonotone = "nonmonotone",
    }
}

keywords! {
    /// Whether the variables are densities, as in topology optimization.
    DensityChoice { Auto = "auto", Yes = "yes", No = "no" }
}

keywords! {
    /// The Hessian of a quadratic subproblem.
    Hessian { Diagonal = "diagonal", Lbfgs = "lbfgs" }
}

keywords! {
    /// The matrix that the limited-memory Hessian updates.
    HessianStart { Smoothed = "smoothed", Scaled = "scaled", Identity = "identity", Diagonal = "diagonal" }
}

/// The `approx` whose curvatures the user tells.
pub(crate) const USER_RULE: i32 = 100;
/// From this number on, `approx` leaves the choice of curvature to the library.
pub(crate) const AUTOMATIC_RULE: i32 = 101;

impl Preset {
    /// The options that this preset changes, unless they are set by name.
    pub(super) fn options(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Legacy => &[],
            Self::Mma => &[("scheme", "mma")],
            Self::Gcmma => &[("scheme", "gcmma"), ("mma_inner", "true")],
            Self::Mixed => &[("scheme", "variable_adaptive")],
            Self::Auto => &[("approx_f", "101"), ("approx_c", "101"), ("force_converge", "3")],
        }
    }
}
