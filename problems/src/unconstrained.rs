//! Problems without rows: free, or within bounds.

use std::f64::consts::PI;

use crate::dual::{product, sum, sum_of_squares};
use crate::{Dual, Problem, camelback};

pub(crate) fn all() -> Vec<Problem> {
    vec![
        hs5(),
        hs38(),
        hs110(),
        beale(),
        powell_singular(),
        chained_rosenbrock(),
        trid(),
        branin(),
        camelback(),
    ]
}

/// McCormick's function.
fn hs5() -> Problem {
    Problem::from_named("hs5", [0.0; 2], |[a, b]| {
        ((a + b).sin() + (a - b).squared() - 1.5 * a + 2.5 * b + 1.0, [])
    })
    .with_bounds(&[-1.5, -3.0], &[4.0, 3.0])
    .with_best(-0.5 * 3_f64.sqrt() - PI / 3.0)
    .with_other_optima(&[1.2283697])
}

/// Wood's function.
fn hs38() -> Problem {
    Problem::from_named("hs38", [-3.0, -1.0, -3.0, -1.0], |[a, b, c, d]| {
        let valleys = 100.0 * (b - a * a).squared() + 90.0 * (d - c * c).squared();
        let coupling = 10.1 * sum_of_squares(&[b - 1.0, d - 1.0]) + 19.8 * (b - 1.0) * (d - 1.0);
        (valleys + sum_of_squares(&[1.0 - a, 1.0 - c]) + coupling, [])
    })
    .with_box(-10.0, 10.0)
    .with_best(0.0)
}

/// Paviani's function.
fn hs110() -> Problem {
    Problem::from_named("hs110", [9.0; 10], |x| {
        let barriers = x.map(|x| sum_of_squares(&[(x - 2.0).ln(), (10.0 - x).ln()]));
        (sum(&barriers) - product(&x).powf(0.2), [])
    })
    .with_box(2.001, 9.999)
    .with_best(-45.77846971)
}

fn beale() -> Problem {
    Problem::from_named("beale", [1.0; 2], |[a, b]| {
        let residuals =
            [(1.5, 1), (2.25, 2), (2.625, 3)].map(|(y, power)| y - a * (1.0 - b.powi(power)));
        (sum_of_squares(&residuals), [])
    })
    .with_box(-4.5, 4.5)
    .with_best(0.0)
    .with_other_optima(&[0.7620697])
}

/// Its Hessian is singular at the optimum.
fn powell_singular() -> Problem {
    Problem::from_named("powell_singular", [3.0, -1.0, 0.0, 1.0], |[a, b, c, d]| {
        (
            (a + 10.0 * b).squared()
                + 5.0 * (c - d).squared()
                + (b - 2.0 * c).powi(4)
                + 10.0 * (a - d).powi(4),
            [],
        )
    })
    .with_best(0.0)
}

fn chained_rosenbrock() -> Problem {
    Problem::from_formula("chained_rosenbrock", &[-1.2, 1.0].repeat(4), |x| {
        let valley = |x: &[Dual]| sum_of_squares(&[10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]]);
        (x.windows(2).map(valley).sum(), vec![])
    })
    .with_best(0.0)
    .with_other_optima(&[3.9858878])
}

/// Neumaier's tridiagonal quadratic, whose least value is `-n (n + 4) (n - 1) / 6`.
fn trid() -> Problem {
    Problem::from_named("trid", [0.0; 10], |x| {
        let coupling: Dual = x.windows(2).map(product).sum();
        (sum_of_squares(&x.map(|x| x - 1.0)) - coupling, [])
    })
    .with_best(-210.0)
}

fn branin() -> Problem {
    Problem::from_named("branin", [2.5, 7.5], |[a, b]| {
        let valley = b - 5.1 * (a / (2.0 * PI)).squared() + 5.0 * a / PI - 6.0;
        (valley.squared() + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * a.cos() + 10.0, [])
    })
    .with_bounds(&[-5.0, 0.0], &[10.0, 15.0])
    .with_best(1.25 / PI)
}
