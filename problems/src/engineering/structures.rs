//! The design of load-bearing parts.

use std::f64::consts::{PI, SQRT_2};

use crate::Problem;
use crate::dual::{dot, sum_of_squares};

/// The cheapest welded cantilever: the weld's size and length, then the bar's depth and width.
pub fn welded_beam() -> Problem {
    Problem::from_named("welded_beam", [1.0, 5.0, 5.0, 1.0], |[h, l, t, b]| {
        let (load, span, young, shear_modulus) = (6000.0, 14.0, 30e6, 12e6_f64);
        let half_depth = 0.5 * (h + t);
        let radius = sum_of_squares(&[0.5 * l, half_depth]).sqrt();
        let polar_moment = 2.0 * SQRT_2 * h * l * (l.squared() / 12.0 + half_depth.squared());
        let direct = load / (SQRT_2 * h * l);
        let torsional = load * (span + 0.5 * l) * radius / polar_moment;
        let shear =
            (direct.squared() + direct * torsional * l / radius + torsional.squared()).sqrt();
        let buckling = 4.013 * young * t * b.powi(3) / (6.0 * span * span)
            * (1.0 - t / (2.0 * span) * (young / (4.0 * shear_modulus)).sqrt());
        let rows = [
            shear / 13600.0 - 1.0,
            6.0 * load * span / (b * t.squared()) / 30000.0 - 1.0,
            h - b,
            4.0 * load * span * span * span / (young * t.powi(3) * b) / 0.25 - 1.0,
            1.0 - buckling / load,
        ];
        (1.10471 * h.squared() * l + 0.04811 * t * b * (span + l), rows)
    })
    .with_bounds(&[0.125, 0.1, 0.1, 0.1], &[2.0, 10.0, 10.0, 2.0])
    .with_best(1.724852)
}

/// Sandgren's cylinder with hemispherical heads.
pub(super) fn pressure_vessel() -> Problem {
    Problem::from_named("pressure_vessel", [2.0, 1.0, 50.0, 100.0], |[shell, head, r, length]| {
        let cost = 0.6224 * shell * r * length
            + 1.7781 * head * r.squared()
            + shell.squared() * (3.1661 * length + 19.84 * r);
        let volume = PI * r.squared() * (length + 4.0 / 3.0 * r);
        (cost, [0.0193 * r - shell, 0.00954 * r - head, 1.0 - volume / 1_296_000.0])
    })
    .with_bounds(&[0.0625, 0.0625, 10.0, 10.0], &[6.1875, 6.1875, 200.0, 200.0])
    .with_best(5885.3328)
}

/// Rao's cheapest tubular column, against yield and buckling.
pub(super) fn tubular_column() -> Problem {
    Problem::from_named("tubular_column", [7.0, 0.4], |[d, t]| {
        let stress = 2500.0 / (PI * d * t);
        let critical = PI * PI * 0.85e6 * sum_of_squares(&[d, t]) / (8.0 * 250.0 * 250.0);
        (9.82 * d * t + 2.0 * d, [stress / 500.0 - 1.0, stress / critical - 1.0])
    })
    .with_bounds(&[2.0, 0.2], &[14.0, 0.8])
    .with_best(26.5313)
}

/// Gold and Krishnamurty's I-beam of least deflection, with limits on area and stress.
pub(super) fn i_beam() -> Problem {
    Problem::from_named("i_beam", [50.0, 30.0, 2.0, 2.0], |[h, b, web, flange]| {
        let clear = h - 2.0 * flange;
        let strong =
            web * clear.powi(3) + 2.0 * b * flange * (4.0 * flange.squared() + 3.0 * h * clear);
        let weak = clear * web.powi(3) + 2.0 * flange * b.powi(3);
        let stress = 180_000.0 * h / strong + 15_000.0 * b / weak;
        (60_000.0 / strong, [(2.0 * b * flange + web * clear) / 300.0 - 1.0, stress / 16.0 - 1.0])
    })
    .with_bounds(&[10.0, 10.0, 0.9, 0.9], &[80.0, 50.0, 5.0, 5.0])
    .with_best(0.0130741)
}

/// Kvalie's corrugated bulkhead. Its bounds keep the slanted plate longer than the depth.
pub(super) fn bulkhead() -> Problem {
    Problem::from_named("bulkhead", [45.0, 30.0, 70.0, 2.0], |[width, depth, length, t]| {
        let pitch = width + (length.squared() - depth.squared()).sqrt();
        let rows = [
            8.94 * pitch - t * depth * (0.4 * width + length / 6.0),
            2.2 * (8.94 * pitch).powf(4.0 / 3.0)
                - t * depth.squared() * (0.2 * width + length / 12.0),
            0.0156 * width + 0.15 - t,
            0.0156 * length + 0.15 - t,
        ];
        (5.885 * t * (width + length) / pitch, rows)
    })
    .with_bounds(&[1.0, 1.0, 50.0, 1.05], &[100.0, 45.0, 100.0, 5.0])
    .with_best(6.842958)
}

/// Fox's frame of two tubes: their diameter and its height. He gives the optimum as 12.8.
pub(super) fn tubular_frame() -> Problem {
    let (load, half_span, wall, young, limit) = (33.0, 30.0_f64, 0.1, 3e4, 100.0);
    Problem::from_named("tubular_frame", [3.0, 30.0], move |[d, height]| {
        let length = (half_span * half_span + height.squared()).sqrt();
        let stress = load * length / (PI * wall * height * d);
        let critical = PI * PI * young * (d.squared() + wall * wall) / (8.0 * length.squared());
        (0.6 * PI * d * wall * length, [stress / limit - 1.0, stress / critical - 1.0])
    })
    .with_bounds(&[0.5, 5.0], &[5.0, 50.0])
    .with_best(12.812601)
}

/// Gu's response surfaces for a car's side impact, in the seven thicknesses of Jain and Deb.
/// The optimum is that on which SLSQP and Ipopt agree.
pub(super) fn side_impact() -> Problem {
    Problem::from_named("side_impact", [1.0, 0.9, 1.0, 1.0, 1.75, 0.8, 0.8], |x| {
        let [x1, x2, x3, x4, x5, x6, x7] = x;
        let ratios = [
            1.16 - 0.3717 * x2 * x4 - 0.0092928 * x3,
            (0.261 - 0.0159 * x1 * x2 - 0.06486 * x1 - 0.019 * x2 * x7
                + 0.0144 * x3 * x5
                + 0.0154464 * x6)
                / 0.32,
            (0.74 - 0.61 * x2 - 0.031296 * x3 - 0.031872 * x7 + 0.227 * x2 * x2) / 0.32,
            (28.98 + 3.818 * x3 - 4.2 * x1 * x2 + 1.27296 * x6 - 2.68065 * x7) / 32.0,
            (33.86 + 2.95 * x3 - 5.057 * x1 * x2 - 3.795 * x2 - 3.4431 * x7 + 1.45728) / 32.0,
            (46.36 - 9.9 * x2 - 4.4505 * x1) / 32.0,
            (4.72 - 0.5 * x4 - 0.19 * x2 * x3) / 4.0,
            (10.58 - 0.674 * x1 * x2 - 0.67275 * x2) / 9.9,
            (16.45 - 0.489 * x3 * x7 - 0.843 * x5 * x6) / 15.7,
        ];
        (
            1.98 + dot(&[4.9, 6.67, 6.98, 4.01, 1.78, 1e-5, 2.73], &x),
            ratios.map(|ratio| ratio - 1.0),
        )
    })
    .with_bounds(&[0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4], &[1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2])
    .with_best(23.585658)
}
