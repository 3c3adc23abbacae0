//! The academic problems with equalities.

use std::f64::consts::SQRT_2;

use super::INF;
use crate::dual::{dot, product, sum, sum_of_squares};
use crate::{Dual, Problem};

pub(super) fn all() -> Vec<Problem> {
    let only_equalities = [
        hs6(),
        hs7(),
        hs26(),
        hs27(),
        hs39(),
        hs40(),
        hs42(),
        hs46(),
        hs53(),
        hs60(),
        hs61(),
        hs63(),
        hs77(),
        hs78(),
        hs79(),
        hs80(),
    ];
    let marked = only_equalities.map(|problem| {
        let rows = 0..problem.m();
        problem.with_equalities(rows)
    });
    marked.into_iter().chain([hs14(), hs32()]).collect()
}

fn hs6() -> Problem {
    Problem::from_named("hs6", [-1.2, 1.0], |[a, b]| ((1.0 - a).squared(), [10.0 * (b - a * a)]))
        .with_best(0.0)
}

fn hs7() -> Problem {
    Problem::from_named("hs7", [2.0; 2], |[a, b]| {
        ((1.0 + a * a).ln() - b, [(1.0 + a * a).squared() + b * b - 4.0])
    })
    .with_best(-3_f64.sqrt())
}

fn hs14() -> Problem {
    Problem::from_named("hs14", [2.0; 2], |[a, b]| {
        (sum_of_squares(&[a - 2.0, b - 1.0]), [a - 2.0 * b + 1.0, 0.25 * a * a + b * b - 1.0])
    })
    .with_equalities([0])
    .with_best(9.0 - 2.875 * 7_f64.sqrt())
}

fn hs26() -> Problem {
    Problem::from_named("hs26", [-2.6, 2.0, 2.0], |[a, b, c]| {
        ((a - b).squared() + (b - c).powi(4), [(1.0 + b * b) * a + c.powi(4) - 3.0])
    })
    .with_best(0.0)
}

fn hs27() -> Problem {
    Problem::from_named("hs27", [2.0; 3], |[a, b, c]| {
        (sum_of_squares(&[0.1 * (a - 1.0), b - a * a]), [a + c * c + 1.0])
    })
    .with_best(0.04)
}

fn hs32() -> Problem {
    Problem::from_named("hs32", [0.1, 0.7, 0.2], |x @ [a, b, c]| {
        let f = sum_of_squares(&[a + 3.0 * b + c, 2.0 * (a - b)]);
        (f, [1.0 - sum(&x), 3.0 + a.powi(3) - 6.0 * b - 4.0 * c])
    })
    .with_box(0.0, INF)
    .with_equalities([0])
    .with_best(1.0)
}

fn hs39() -> Problem {
    Problem::from_named("hs39", [2.0; 4], |[a, b, c, d]| {
        (-a, [b - a.powi(3) - c * c, a * a - b - d * d])
    })
    .with_best(-1.0)
}

fn hs40() -> Problem {
    Problem::from_named("hs40", [0.8; 4], |x @ [a, b, c, d]| {
        (-product(&x), [a.powi(3) + b * b - 1.0, a * a * d - c, d * d - b])
    })
    .with_best(-0.25)
}

fn hs42() -> Problem {
    Problem::from_named("hs42", [1.0; 4], |[a, b, c, d]| {
        (sum_of_squares(&[a - 1.0, b - 2.0, c - 3.0, d - 4.0]), [a - 2.0, c * c + d * d - 2.0])
    })
    .with_best(28.0 - 10.0 * SQRT_2)
}

/// The objective of no. 46 and the left sides of its rows, which no. 77 shares.
fn miele([a, b, c, d, e]: [Dual; 5]) -> (Dual, [Dual; 2]) {
    let f = sum_of_squares(&[a - b, c - 1.0]) + (d - 1.0).powi(4) + (e - 1.0).powi(6);
    (f, [a * a * d + (d - e).sin(), b + c.powi(4) * d * d])
}

fn hs46() -> Problem {
    Problem::from_named("hs46", [0.5 * SQRT_2, 1.75, 0.5, 2.0, 2.0], |x| {
        let (f, [first, second]) = miele(x);
        (f, [first - 1.0, second - 2.0])
    })
    .with_best(0.0)
    .with_other_optima(&[0.02108893, 3.950247, 105.71407])
}

fn hs53() -> Problem {
    Problem::from_named("hs53", [2.0; 5], |[a, b, c, d, e]| {
        (
            sum_of_squares(&[a - b, b + c - 2.0, d - 1.0, e - 1.0]),
            [a + 3.0 * b, c + d - 2.0 * e, b - e],
        )
    })
    .with_box(-10.0, 10.0)
    .with_best(176.0 / 43.0)
}

fn hs60() -> Problem {
    Problem::from_named("hs60", [2.0; 3], |[a, b, c]| {
        let f = sum_of_squares(&[a - 1.0, a - b]) + (b - c).powi(4);
        (f, [a * (1.0 + b * b) + c.powi(4) - 4.0 - 3.0 * SQRT_2])
    })
    .with_box(-10.0, 10.0)
    .with_best(0.03256820025)
    .with_other_optima(&[2.1896606])
}

fn hs61() -> Problem {
    Problem::from_named("hs61", [0.0; 3], |x @ [a, b, c]| {
        let f = 4.0 * a * a + 2.0 * b * b + 2.0 * c * c + dot(&[-33.0, 16.0, -24.0], &x);
        (f, [3.0 * a - 2.0 * b * b - 7.0, 4.0 * a - c * c - 11.0])
    })
    .with_best(-143.6461422)
    .with_other_optima(&[-81.919096])
}

fn hs63() -> Problem {
    Problem::from_named("hs63", [2.0; 3], |x @ [a, b, c]| {
        let f = 1000.0 - a * (a + b + c) - 2.0 * b * b - c * c;
        (f, [dot(&[8.0, 14.0, 7.0], &x) - 56.0, sum_of_squares(&x) - 25.0])
    })
    .with_box(0.0, INF)
    .with_best(961.7151721)
}

fn hs77() -> Problem {
    Problem::from_named("hs77", [2.0; 5], |x| {
        let (f, [first, second]) = miele(x);
        (f + (x[0] - 1.0).squared(), [first - 2.0 * SQRT_2, second - 8.0 - SQRT_2])
    })
    .with_best(0.24150513)
    .with_other_optima(&[4.6025615, 5.5333573, 9.90876])
}

/// The rows of nos. 78 and 80.
fn powell_rows(x @ [a, b, c, d, e]: [Dual; 5]) -> [Dual; 3] {
    [sum_of_squares(&x) - 10.0, b * c - 5.0 * d * e, a.powi(3) + b.powi(3) + 1.0]
}

fn hs78() -> Problem {
    Problem::from_named("hs78", [-2.0, 1.5, 2.0, -1.0, -1.0], |x| (product(&x), powell_rows(x)))
        .with_best(-2.91970041)
        .with_other_optima(&[-0.8235948])
}

fn hs79() -> Problem {
    Problem::from_named("hs79", [2.0; 5], |[a, b, c, d, e]| {
        let f = sum_of_squares(&[a - 1.0, a - b, b - c]) + (c - d).powi(4) + (d - e).powi(4);
        let rows = [
            a + b * b + c.powi(3) - 2.0 - 3.0 * SQRT_2,
            b - c * c + d + 2.0 - 2.0 * SQRT_2,
            a * e - 2.0,
        ];
        (f, rows)
    })
    .with_best(0.0787768209)
    .with_other_optima(&[13.966825, 27.521961, 86.527539])
}

fn hs80() -> Problem {
    Problem::from_named("hs80", [-2.0, 2.0, 2.0, -1.0, -1.0], |x| {
        (product(&x).exp(), powell_rows(x))
    })
    .with_bounds(&[-2.3, -2.3, -3.2, -3.2, -3.2], &[2.3, 2.3, 3.2, 3.2, 3.2])
    .with_best(0.0539498478)
    .with_other_optima(&[0.4388512])
}
