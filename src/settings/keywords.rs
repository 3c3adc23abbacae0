//! The options whose values are keywords, and what each preset stands for.

use super::value::keywords;

keywords! {
    /// A method with the settings that suit it.
    Preset { Legacy = "legacy", Auto = "auto" }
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

/// From this number on, `approx` leaves the choice of curvature to the library.
pub(crate) const AUTOMATIC_RULE: i32 = 101;

impl Preset {
    /// The options that this preset changes, unless they are set by name.
    pub(super) fn options(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Legacy => &[],
            Self::Auto => &[
                ("approx_f", "101"),
                ("approx_c", "101"),
                ("force_converge", "3"),
            ],
        }
    }
}
