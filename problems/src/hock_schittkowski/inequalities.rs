//! The academic problems with inequalities only.

use std::f64::consts::SQRT_2;

use super::INF;
use crate::dual::{dot, product, sum_of_squares};
use crate::{Dual, Problem};

pub(super) fn all() -> Vec<Problem> {
    vec![
        hs10(),
        hs11(),
        hs12(),
        hs15(),
        hs18(),
        hs19(),
        hs23(),
        hs29(),
        hs31(),
        hs34(),
        hs35(),
        hs37(),
        hs65(),
        hs76(),
        hs100(),
        hs108(),
        hs113(),
    ]
}

fn hs10() -> Problem {
    Problem::from_named("hs10", [-10.0, 10.0], |[a, b]| {
        (a - b, [3.0 * a * a - 2.0 * a * b + b * b - 1.0])
    })
    .with_best(-1.0)
}

fn hs11() -> Problem {
    Problem::from_named("hs11", [4.9, 0.1], |[a, b]| {
        ((a - 5.0).squared() + b * b - 25.0, [a * a - b])
    })
    .with_best(-8.498464223)
}

fn hs12() -> Problem {
    Problem::from_named("hs12", [0.0; 2], |[a, b]| {
        (0.5 * a * a + b * b - a * b - 7.0 * (a + b), [4.0 * a * a + b * b - 25.0])
    })
    .with_best(-30.0)
}

fn hs15() -> Problem {
    Problem::from_named("hs15", [-2.0, 1.0], |[a, b]| {
        (sum_of_squares(&[10.0 * (b - a * a), 1.0 - a]), [1.0 - a * b, -a - b * b])
    })
    .with_bounds(&[-INF; 2], &[0.5, INF])
    .with_best(306.5)
    .with_other_optima(&[360.37977])
}

fn hs18() -> Problem {
    Problem::from_named("hs18", [2.0; 2], |[a, b]| {
        (0.01 * a * a + b * b, [25.0 - a * b, 25.0 - a * a - b * b])
    })
    .with_bounds(&[2.0, 0.0], &[50.0; 2])
    .with_best(5.0)
}

fn hs19() -> Problem {
    Problem::from_named("hs19", [20.1, 5.84], |[a, b]| {
        let rows = [
            100.0 - sum_of_squares(&[a - 5.0, b - 5.0]),
            sum_of_squares(&[a - 6.0, b - 5.0]) - 82.81,
        ];
        ((a - 10.0).powi(3) + (b - 20.0).powi(3), rows)
    })
    .with_bounds(&[13.0, 0.0], &[100.0; 2])
    .with_best(-6961.81388)
}

fn hs23() -> Problem {
    Problem::from_named("hs23", [3.0, 1.0], |[a, b]| {
        let f = a * a + b * b;
        (f, [1.0 - a - b, 1.0 - f, 9.0 - 9.0 * a * a - b * b, b - a * a, a - b * b])
    })
    .with_box(-50.0, 50.0)
    .with_best(2.0)
    .with_other_optima(&[9.472136])
}

fn hs29() -> Problem {
    Problem::from_named("hs29", [1.0; 3], |[a, b, c]| {
        (-a * b * c, [a * a + 2.0 * b * b + 4.0 * c * c - 48.0])
    })
    .with_best(-16.0 * SQRT_2)
}

fn hs31() -> Problem {
    Problem::from_named("hs31", [1.0; 3], |[a, b, c]| {
        (9.0 * a * a + b * b + 9.0 * c * c, [1.0 - a * b])
    })
    .with_bounds(&[-10.0, 1.0, -10.0], &[10.0, 10.0, 1.0])
    .with_best(6.0)
}

fn hs34() -> Problem {
    Problem::from_named("hs34", [0.0, 1.05, 2.9], |[a, b, c]| (-a, [a.exp() - b, b.exp() - c]))
        .with_bounds(&[0.0; 3], &[100.0, 100.0, 10.0])
        .with_best(-10_f64.ln().ln())
}

fn hs35() -> Problem {
    Problem::from_named("hs35", [0.5; 3], |[a, b, c]| {
        let f = 9.0 - 8.0 * a - 6.0 * b - 4.0 * c + 2.0 * a * (a + b + c) + 2.0 * b * b + c * c;
        (f, [a + b + 2.0 * c - 3.0])
    })
    .with_box(0.0, INF)
    .with_best(1.0 / 9.0)
}

fn hs37() -> Problem {
    Problem::from_named("hs37", [10.0; 3], |x| {
        let girth = dot(&[1.0, 2.0, 2.0], &x);
        (-product(&x), [girth - 72.0, -girth])
    })
    .with_box(0.0, 42.0)
    .with_best(-3456.0)
}

fn hs65() -> Problem {
    Problem::from_named("hs65", [-4.5, 4.5, 0.0], |x @ [a, b, c]| {
        (sum_of_squares(&[a - b, (a + b - 10.0) / 3.0, c - 5.0]), [sum_of_squares(&x) - 48.0])
    })
    .with_bounds(&[-4.5, -4.5, -5.0], &[4.5, 4.5, 5.0])
    .with_best(0.9535288567)
}

fn hs76() -> Problem {
    Problem::from_named("hs76", [0.5; 4], |[a, b, c, d]| {
        let f = a * a + 0.5 * b * b + c * c + 0.5 * d * d - a * c + c * d - a - 3.0 * b + c - d;
        (f, [a + 2.0 * b + c + d - 5.0, 3.0 * a + b + 2.0 * c - d - 4.0, 1.5 - b - 4.0 * c])
    })
    .with_box(0.0, INF)
    .with_best(-103.0 / 22.0)
}

fn hs100() -> Problem {
    Problem::from_named(
        "hs100",
        [1.0, 2.0, 0.0, 4.0, 0.0, 1.0, 1.0],
        |[x1, x2, x3, x4, x5, x6, x7]| {
            let f = (x1 - 10.0).squared()
                + 5.0 * (x2 - 12.0).squared()
                + x3.powi(4)
                + 3.0 * (x4 - 11.0).squared()
                + 10.0 * x5.powi(6)
                + 7.0 * x6 * x6
                + x7.powi(4)
                - 4.0 * x6 * x7
                - 10.0 * x6
                - 8.0 * x7;
            let rows = [
                2.0 * x1 * x1 + 3.0 * x2.powi(4) + x3 + 4.0 * x4 * x4 + 5.0 * x5 - 127.0,
                7.0 * x1 + 3.0 * x2 + 10.0 * x3 * x3 + x4 - x5 - 282.0,
                23.0 * x1 + x2 * x2 + 6.0 * x6 * x6 - 8.0 * x7 - 196.0,
                4.0 * x1 * x1 + x2 * x2 - 3.0 * x1 * x2 + 2.0 * x3 * x3 + 5.0 * x6 - 11.0 * x7,
            ];
            (f, rows)
        },
    )
    .with_best(680.6300573)
}

/// The largest hexagon of unit diameter.
fn hs108() -> Problem {
    Problem::from_named("hs108", [1.0; 9], |[x1, x2, x3, x4, x5, x6, x7, x8, x9]| {
        let apart = |across: Dual, up: Dual| across * across + up * up - 1.0;
        let areas = [x1 * x4 - x2 * x3, x3 * x9, -x5 * x9, x5 * x8 - x6 * x7];
        let rows = [
            apart(x3, x4),
            x9 * x9 - 1.0,
            apart(x5, x6),
            apart(x1, x2 - x9),
            apart(x1 - x5, x2 - x6),
            apart(x1 - x7, x2 - x8),
            apart(x3 - x5, x4 - x6),
            apart(x3 - x7, x4 - x8),
            apart(x7, x8 - x9),
            -areas[0],
            -areas[1],
            -areas[2],
            -areas[3],
        ];
        (dot(&[-0.5; 4], &areas), rows)
    })
    .with_bounds(&[-INF, -INF, -INF, -INF, -INF, -INF, -INF, -INF, 0.0], &[INF; 9])
    .with_best(-0.5 * 3_f64.sqrt())
    .with_other_optima(&[-0.6749814, -0.5])
}

fn hs113() -> Problem {
    Problem::from_named("hs113", [2.0, 3.0, 5.0, 5.0, 1.0, 2.0, 7.0, 3.0, 6.0, 10.0], |x| {
        let [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] = x;
        let offsets =
            [x3 - 10.0, x4 - 5.0, x5 - 3.0, x6 - 1.0, x7, x8 - 11.0, x9 - 10.0, x10 - 7.0];
        let f = x1 * x1 + x2 * x2 + x1 * x2 - 14.0 * x1 - 16.0 * x2
            + 45.0
            + dot(&[1.0, 4.0, 1.0, 2.0, 5.0, 7.0, 2.0, 1.0], &offsets.map(Dual::squared));
        let rows = [
            4.0 * x1 + 5.0 * x2 - 3.0 * x7 + 9.0 * x8 - 105.0,
            10.0 * x1 - 8.0 * x2 - 17.0 * x7 + 2.0 * x8,
            -8.0 * x1 + 2.0 * x2 + 5.0 * x9 - 2.0 * x10 - 12.0,
            3.0 * (x1 - 2.0).squared() + 4.0 * (x2 - 3.0).squared() + 2.0 * x3 * x3
                - 7.0 * x4
                - 120.0,
            5.0 * x1 * x1 + 8.0 * x2 + (x3 - 6.0).squared() - 2.0 * x4 - 40.0,
            0.5 * (x1 - 8.0).squared() + 2.0 * (x2 - 4.0).squared() + 3.0 * x5 * x5 - x6 - 30.0,
            x1 * x1 + 2.0 * (x2 - 2.0).squared() - 2.0 * x1 * x2 + 14.0 * x5 - 6.0 * x6,
            -3.0 * x1 + 6.0 * x2 + 12.0 * (x9 - 8.0).squared() - 7.0 * x10,
        ];
        (f, rows)
    })
    .with_best(24.3062091)
}
