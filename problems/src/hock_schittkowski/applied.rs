//! The problems that come from applications.

use super::INF;
use crate::dual::{dot, product, sum};
use crate::{Dual, Problem};

pub(super) fn all() -> Vec<Problem> {
    vec![
        hs62(),
        hs64(),
        hs72(),
        hs73(),
        hs74(),
        hs83(),
        hs93(),
        hs104(),
        hs106(),
        hs112(),
        hs114(),
        hs118(),
    ]
}

/// The staging of a rocket.
fn hs62() -> Problem {
    Problem::from_named("hs62", [0.7, 0.2, 0.1], |x @ [a, b, c]| {
        let stage = |own: Dual, kept: f64, above: Dual| {
            ((own + above + 0.03) / (kept * own + above + 0.03)).ln()
        };
        let speed = 255.0 * stage(a, 0.09, b + c)
            + 280.0 * stage(b, 0.07, c)
            + 290.0 * stage(c, 0.13, 0.0.into());
        (-32.174 * speed, [sum(&x) - 1.0])
    })
    .with_box(0.0, 1.0)
    .with_equalities([0])
    .with_best(-26272.51448)
}

/// A batch plant.
fn hs64() -> Problem {
    Problem::from_named("hs64", [1.0; 3], |x| {
        let inverse = x.map(|x| 1.0 / x);
        let cost = dot(&[5.0, 20.0, 10.0], &x) + dot(&[50000.0, 72000.0, 144000.0], &inverse);
        (cost, [dot(&[4.0, 32.0, 120.0], &inverse) - 1.0])
    })
    .with_box(1e-5, INF)
    .with_best(6299.842428)
}

/// The sizes of stratified samples. The rows are divided by their right sides, since a violation
/// of 1e-5 in the published ones would move the objective by more than a hit allows.
fn hs72() -> Problem {
    Problem::from_named("hs72", [1.0; 4], |x| {
        let inverse = x.map(|x| 1.0 / x);
        let variances =
            [dot(&[4.0, 2.25, 1.0, 0.25], &inverse), dot(&[0.16, 0.36, 0.64, 0.64], &inverse)];
        (1.0 + sum(&x), [variances[0] / 0.0401 - 1.0, variances[1] / 0.010085 - 1.0])
    })
    .with_bounds(&[0.001; 4], &[4e5, 3e5, 2e5, 1e5])
    .with_best(727.67937)
}

/// Cattle feed.
fn hs73() -> Problem {
    Problem::from_named("hs73", [1.0; 4], |x| {
        let deviation = dot(&[0.28, 0.19, 20.5, 0.62], &x.map(Dual::squared)).sqrt();
        let rows = [
            sum(&x) - 1.0,
            5.0 - dot(&[2.3, 5.6, 11.1, 1.3], &x),
            21.0 + 1.645 * deviation - dot(&[12.0, 11.9, 41.8, 52.1], &x),
        ];
        (dot(&[24.55, 26.75, 39.0, 40.5], &x), rows)
    })
    .with_box(0.0, INF)
    .with_equalities([0])
    .with_best(29.894378)
}

/// The dispatch of two generators.
fn hs74() -> Problem {
    Problem::from_named("hs74", [0.0; 4], |[a, b, c, d]| {
        let flow =
            |first: Dual, second: Dual| 1000.0 * ((first - 0.25).sin() + (second - 0.25).sin());
        let rows = [
            flow(-c, -d) + 894.8 - a,
            flow(c, c - d) + 894.8 - b,
            flow(d, d - c) + 1294.8,
            c - d - 0.55,
            d - c - 0.55,
        ];
        (3.0 * a + 1e-6 * a.powi(3) + 2.0 * b + 2e-6 / 3.0 * b.powi(3), rows)
    })
    .with_bounds(&[0.0, 0.0, -0.55, -0.55], &[1200.0, 1200.0, 0.55, 0.55])
    .with_equalities(0..3)
    .with_best(5126.4981)
}

/// Colville's third problem, also known as Himmelblau's.
fn hs83() -> Problem {
    Problem::from_named("hs83", [78.0, 33.0, 27.0, 27.0, 27.0], |[x1, x2, x3, x4, x5]| {
        let u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5;
        let v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3 * x3;
        let w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4;
        let f = 5.3578547 * x3 * x3 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141;
        (f, [-u, u - 92.0, 90.0 - v, v - 110.0, 20.0 - w, w - 25.0])
    })
    .with_bounds(&[78.0, 33.0, 27.0, 27.0, 27.0], &[102.0, 45.0, 45.0, 45.0, 45.0])
    .with_best(-30665.53867)
}

/// A transformer.
fn hs93() -> Problem {
    Problem::from_named(
        "hs93",
        [5.54, 4.4, 12.02, 11.82, 0.702, 0.852],
        |x @ [x1, x2, x3, x4, x5, x6]| {
            let (core, winding) = (x1 * x4 * (x1 + x2 + x3), x2 * x3 * (x1 + 1.57 * x2 + x4));
            let losses = [core * x5 * x5, winding * x6 * x6];
            let cost = 0.0204 * core + 0.0187 * winding + dot(&[0.0607, 0.0437], &losses);
            (cost, [2.07 - 0.001 * product(&x), dot(&[0.00062, 0.00058], &losses) - 1.0])
        },
    )
    .with_box(0.0, INF)
    .with_best(135.075961)
}

/// Two reactors in series.
fn hs104() -> Problem {
    let start = [6.0, 3.0, 0.4, 0.2, 6.0, 6.0, 1.0, 0.5];
    Problem::from_named("hs104", start, |[x1, x2, x3, x4, x5, x6, x7, x8]| {
        let f = 0.4 * ((x1 / x7).powf(0.67) + (x2 / x8).powf(0.67)) + 10.0 - x1 - x2;
        let reactor = |a: Dual, b: Dual, c: Dual| {
            (4.0 * a + 2.0 * a.powf(-0.71)) / b + 0.0588 * a.powf(-1.3) * c - 1.0
        };
        let rows = [
            0.0588 * x5 * x7 + 0.1 * x1 - 1.0,
            0.0588 * x6 * x8 + 0.1 * (x1 + x2) - 1.0,
            reactor(x3, x5, x7),
            reactor(x4, x6, x8),
            1.0 - f,
            f - 4.2,
        ];
        (f, rows)
    })
    .with_box(0.1, 10.0)
    .with_best(3.9511634396)
}

/// Three heat exchangers. The optimum is the later, lower one that the literature agrees on.
fn hs106() -> Problem {
    let start = [5000.0, 5000.0, 5000.0, 200.0, 350.0, 150.0, 225.0, 425.0];
    Problem::from_named("hs106", start, |[x1, x2, x3, x4, x5, x6, x7, x8]| {
        let rows = [
            0.0025 * (x4 + x6) - 1.0,
            0.0025 * (x5 + x7 - x4) - 1.0,
            0.01 * (x8 - x5) - 1.0,
            833.33252 * x4 + x1 * (100.0 - x6) - 83333.333,
            1250.0 * (x5 - x4) + x2 * (x4 - x7),
            1_250_000.0 + x3 * (x5 - x8) - 2500.0 * x5,
        ];
        (x1 + x2 + x3, rows)
    })
    .with_bounds(
        &[100.0, 1e3, 1e3, 10.0, 10.0, 10.0, 10.0, 10.0],
        &[1e4, 1e4, 1e4, 1e3, 1e3, 1e3, 1e3, 1e3],
    )
    .with_best(7049.2480)
}

/// A chemical equilibrium.
fn hs112() -> Problem {
    const ENERGIES: [f64; 10] =
        [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179];
    Problem::from_named("hs112", [0.1; 10], |x| {
        let [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] = x;
        let total = sum(&x);
        let rows = [
            x1 + 2.0 * (x2 + x3) + x6 + x10 - 2.0,
            x4 + 2.0 * x5 + x6 + x7 - 1.0,
            x3 + x7 + x8 + 2.0 * x9 + x10 - 1.0,
        ];
        (dot(&ENERGIES, &x) + sum(&x.map(|x| x * (x / total).ln())), rows)
    })
    .with_box(1e-6, INF)
    .with_equalities(0..3)
    .with_best(-47.761091)
}

/// An alkylation process.
fn hs114() -> Problem {
    let start = [1745.0, 12000.0, 110.0, 3048.0, 1974.0, 89.2, 92.8, 8.0, 3.6, 145.0];
    Problem::from_named("hs114", start, |[x1, x2, x3, x4, x5, x6, x7, x8, x9, x10]| {
        let band =
            |model: Dual, value: Dual, ratio: f64| [ratio * value - model, model - value / ratio];
        let [g1, g2] = band(35.82 - 0.222 * x10, x9, 0.9);
        let [g3, g4] = band(3.0 * x7 - 133.0, x10, 0.99);
        let [g5, g6] = band(x1 * (1.12 + 0.13167 * x8 - 0.00667 * x8 * x8), x4, 0.99);
        let [g7, g8] = band(57.425 + 1.098 * x8 - 0.038 * x8 * x8 + 0.325 * x6, x7, 0.99);
        let rows = [
            1.22 * x4 - x1 - x5,
            98000.0 * x3 / (x4 * x9 + 1000.0 * x3) - x6,
            (x2 + x5) / x1 - x8,
            g1,
            g2,
            g3,
            g4,
            g5,
            g6,
            g7,
            g8,
        ];
        (5.04 * x1 + 0.035 * x2 + 10.0 * x3 + 3.36 * x5 - 0.063 * x4 * x7, rows)
    })
    .with_bounds(
        &[1e-5, 1e-5, 1e-5, 1e-5, 1e-5, 85.0, 90.0, 3.0, 1.2, 145.0],
        &[2000.0, 16000.0, 120.0, 5000.0, 2000.0, 93.0, 95.0, 12.0, 4.0, 162.0],
    )
    .with_equalities(0..3)
    .with_best(-1768.80696)
}

/// Three generators over five periods, with limits on their ramps.
fn hs118() -> Problem {
    let periods = |first: [f64; 3], later: [f64; 3]| [first, later, later, later, later].concat();
    Problem::from_formula("hs118", &periods([20.0, 55.0, 15.0], [20.0, 60.0, 20.0]), |x| {
        let cost = |i: usize| x[i] * ([2.3, 1.7, 2.2][i % 3] + [1e-4, 1e-4, 1.5e-4][i % 3] * x[i]);
        let ramps =
            (3..15).flat_map(|i| [x[i - 3] - x[i] - 7.0, x[i] - x[i - 3] - [6.0, 7.0, 6.0][i % 3]]);
        let demands =
            x.chunks(3).zip([60.0, 50.0, 70.0, 85.0, 100.0]).map(|(x, demand)| demand - sum(x));
        ((0..15).map(cost).sum(), ramps.chain(demands).collect())
    })
    .with_bounds(
        &periods([8.0, 43.0, 3.0], [0.0; 3]),
        &periods([21.0, 57.0, 16.0], [90.0, 120.0, 60.0]),
    )
    .with_best(664.82045)
}
