//! What each value of `approx_f` and `approx_c` means. `docs/curvatures.md` has the formulas in full.

/// Each curvature rule's number, with one line of help. `g` is the function's slope in the variable `x`.
pub static CURVATURE_RULES: [(i32, &str); 14] = [
    (
        1,
        "spherical: one curvature for each function, fitted to its previous value; for general use",
    ),
    (2, "spherical, fitted to the previous gradient; for values that are rough"),
    (
        3,
        "secant: the change of each slope over the change of its variable; for separable functions",
    ),
    (4, "reciprocal: 2 abs(g) / x, the curvature of a model in 1 / x; for sizing"),
    (5, "exponential: that of a model in x^p, with p fitted to the previous slope; for sizing"),
    (6, "MMA's: 2 abs(g) over the distance to a moving asymptote"),
    (7, "CONLIN's: as 4 where the slope is negative, and else linear"),
    (8, "two-point: powers fitted to the previous value and gradient; for variables of any sign"),
    (14, "signed reciprocal: -2 g / x, which a negative floor lets be concave"),
    (20, "as 1, but a constraint is curved only in the variables that it depends on"),
    (21, "as 1, with each variable scaled by its distance to a moving asymptote"),
    (50, "2 abs(g / x): as 4, for variables of any sign and with no floor"),
    (100, "your own curvatures, from diaHessUser or saoi_tell_curvatures"),
    (101, "the library chooses a model for each function, as it does for any higher number"),
];
