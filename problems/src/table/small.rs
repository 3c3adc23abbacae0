//! The small problems of the main comparison.

use std::f64::consts::PI;

use crate::dual::{product, sum, sum_of_squares};
use crate::{Dual, Problem};

/// Svanberg's two-bar truss: an area and a half span, under two stress limits.
pub fn twobar() -> Problem {
    Problem::from_formula("twobar", &[1.5, 0.5], |x| {
        let length = (1.0 + x[1].squared()).sqrt();
        let stress = |sign: f64| 0.124 * length * (8.0 / x[0] + sign / (x[0] * x[1])) - 1.0;
        (x[0] * length, vec![stress(1.0), stress(-1.0)])
    })
    .with_bounds(&[0.2, 0.1], &[4.0, 1.6])
    .with_best(1.5086524)
}

/// Svanberg's cantilever of five hollow segments.
pub fn cant5() -> Problem {
    Problem::from_formula("cant5", &[5.0; 5], |x| {
        let weights = [61.0, 37.0, 19.0, 7.0, 1.0];
        let deflection: Dual = weights.iter().zip(x).map(|(&w, x)| w / x.powi(3)).sum();
        (0.0624 * sum(x), vec![deflection - 1.0])
    })
    .with_box(1.0, 10.0)
    .with_best(1.3399564)
}

pub fn rosenbrock() -> Problem {
    Problem::from_formula("rosenbrock", &[0.0; 2], |x| {
        (100.0 * (x[1] - x[0].squared()).squared() + (1.0 - x[0]).squared(), vec![])
    })
    .with_box(-2.0, 2.0)
    .with_best(0.0)
}

/// The six-hump camelback, which has three pairs of local minima.
pub fn camelback() -> Problem {
    Problem::from_formula("camelback", &[-2.0; 2], |x| {
        let (a, b) = (x[0].squared(), x[1].squared());
        let f = a * (4.0 - 2.1 * a + a * a / 3.0) + x[0] * x[1] + 4.0 * b * (b - 1.0);
        (f, vec![])
    })
    .with_bounds(&[-3.0, -2.0], &[3.0, 2.0])
    .with_best(-1.0316284535)
    .with_other_optima(&[-0.2154638244, 2.1042503103])
}

/// Rosen and Suzuki's problem, Hock and Schittkowski's no. 43.
pub fn hs43() -> Problem {
    Problem::from_formula("hs43", &[0.0; 4], |x| {
        let s: Vec<Dual> = x.iter().map(|x| x.squared()).collect();
        let f = s[0] + s[1] + 2.0 * s[2] + s[3] - 5.0 * (x[0] + x[1]) - 21.0 * x[2] + 7.0 * x[3];
        let rows = vec![
            s[0] + s[1] + s[2] + s[3] + x[0] - x[1] + x[2] - x[3] - 8.0,
            s[0] + 2.0 * s[1] + s[2] + 2.0 * s[3] - x[0] - x[3] - 10.0,
            2.0 * s[0] + s[1] + s[2] + 2.0 * x[0] - x[1] - x[3] - 5.0,
        ];
        (f, rows)
    })
    .with_box(-10.0, 10.0)
    .with_best(-44.0)
}

/// Hock and Schittkowski's no. 71; the second row is an equality.
pub fn hs71() -> Problem {
    Problem::from_formula("hs71", &[1.0, 5.0, 5.0, 1.0], |x| {
        let f = x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
        (f, vec![25.0 - product(x), sum_of_squares(x) - 40.0])
    })
    .with_box(1.0, 5.0)
    .with_equalities([1])
    .with_best(17.0140173)
}

/// The largest polygon of perimeter 60: eleven radii, then ten angles in degrees.
pub fn polytope() -> Problem {
    let by_kind = |radius: f64, angle: f64| [vec![radius; 11], vec![angle; 10]].concat();
    Problem::from_formula("polytope", &by_kind(11.0, 18.0), |x| {
        let (radii, angles) = x.split_at(11);
        let mut area = Dual::default();
        let mut perimeter = radii[0] + radii[10];
        for (r, &degrees) in radii.windows(2).zip(angles) {
            let angle = degrees * (PI / 180.0);
            area += 0.5 * r[0] * r[1] * angle.sin();
            perimeter += (r[0].squared() + r[1].squared() - 2.0 * r[0] * r[1] * angle.cos()).sqrt();
        }
        (-area, vec![perimeter - 60.0])
    })
    .with_bounds(&[1.0; 21], &by_kind(30.0, 45.0))
    .with_best(-279.90381)
}

/// Svanberg's snake (2007), whose feasible set is a thin curved tube.
pub fn snake() -> Problem {
    let angles: [f64; 10] = std::array::from_fn(|i| (3.0 * (i + 1) as f64 - 20.0) * PI / 60.0);
    let turned = angles.map(|a| a + PI / 12.0);
    let start = [turned.map(f64::cos), turned.map(f64::sin), turned.map(|b| (2.0 * b).sin())];
    Problem::from_formula("snake", &start.concat(), move |x| {
        let (p, q, r) = (&x[..10], &x[10..20], &x[20..]);
        let f = (0..10).map(|i| p[i] * angles[i].cos() + q[i] * angles[i].sin() - 0.1 * r[i]);
        let radius_squared = |i: usize| p[i].squared() + q[i].squared();
        let radial = std::array::from_fn(|i| 10.0 * (radius_squared(i) - 1.0));
        let vertical = std::array::from_fn(|i| 10.0 * (r[i] - 2.0 * p[i] * q[i]));
        let mut rows = vec![(0..10).map(radius_squared).sum::<Dual>() - 10.0];
        for offsets in [radial, vertical] {
            let walls: [Dual; 10] = <[Dual; 10]>::map(offsets, |t| t + t.powi(7));
            rows.extend(walls.map(|wall| wall - 2.0));
            rows.extend(walls.map(|wall| -wall - 2.0));
        }
        (f.sum(), rows)
    })
    .with_box(-2.0, 2.0)
    .with_best(-10.02298)
}
