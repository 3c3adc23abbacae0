//! The design of machine elements and of plant.

use crate::dual::sum_of_squares;
use crate::{Dual, Problem};

/// Arora's lightest coil spring: the wire's diameter, the coil's, and the number of turns.
pub fn spring() -> Problem {
    Problem::from_named("spring", [0.1, 0.6, 8.0], |[wire, coil, turns]| {
        let wahl = coil * (4.0 * coil - wire) / (12566.0 * wire.powi(3) * (coil - wire));
        let rows = [
            1.0 - coil.powi(3) * turns / (71785.0 * wire.powi(4)),
            wahl + 1.0 / (5108.0 * wire.squared()) - 1.0,
            1.0 - 140.45 * wire / (coil.squared() * turns),
            (wire + coil) / 1.5 - 1.0,
        ];
        ((turns + 2.0) * coil * wire.squared(), rows)
    })
    // The wire is kept thinner than any coil, where the stress formula has a pole.
    .with_bounds(&[0.05, 0.25, 2.0], &[0.2, 1.3, 15.0])
    .with_best(0.012665233)
}

/// Golinski's gearbox.
#[expect(clippy::approx_constant, reason = "the published optimum rests on the rounded pi / 4")]
pub(super) fn speed_reducer() -> Problem {
    let start = [3.1, 0.75, 22.0, 7.8, 7.8, 3.4, 5.25];
    Problem::from_named("speed_reducer", start, |[face, module, teeth, l1, l2, d1, d2]| {
        let weight = 0.7854
            * face
            * module.squared()
            * (3.3333 * teeth.squared() + 14.9334 * teeth - 43.0934)
            - 1.508 * face * sum_of_squares(&[d1, d2])
            + 7.4777 * (d1.powi(3) + d2.powi(3))
            + 0.7854 * (l1 * d1.squared() + l2 * d2.squared());
        let pitch = module * teeth;
        let shaft = |l: Dual, d: Dual, torsion: f64| {
            ((745.0 * l / pitch).squared() + torsion).sqrt() / d.powi(3)
        };
        let ratios = [
            27.0 / (face * module * pitch),
            397.5 / (face * pitch.squared()),
            1.93 * l1.powi(3) / (pitch * d1.powi(4)),
            1.93 * l2.powi(3) / (pitch * d2.powi(4)),
            shaft(l1, d1, 16.9e6) / 110.0,
            shaft(l2, d2, 157.5e6) / 85.0,
            pitch / 40.0,
            5.0 * module / face,
            face / (12.0 * module),
            (1.5 * d1 + 1.9) / l1,
            (1.1 * d2 + 1.9) / l2,
        ];
        (weight, ratios.map(|ratio| ratio - 1.0))
    })
    .with_bounds(&[2.6, 0.7, 17.0, 7.3, 7.3, 2.9, 5.0], &[3.6, 0.8, 28.0, 8.3, 8.3, 3.9, 5.5])
    .with_best(2994.471066)
}

/// Beightler and Phillips' gas pipeline with compressor stations.
pub(super) fn gas_compressor() -> Problem {
    Problem::from_named("gas_compressor", [35.0, 3.0, 35.0, 5.0], |[x1, x2, x3, x4]| {
        let cost = 8.61e5 * (x1 / x4).sqrt() * x2 * x3.powf(-2.0 / 3.0)
            + 3.69e4 * x3
            + (7.72e8 * x2.powf(0.219) - 765.43e6) / x1;
        (cost, [(x4 + 1.0) / x2.squared() - 1.0])
    })
    .with_bounds(&[20.0, 1.0, 20.0, 0.1], &[50.0, 10.0, 50.0, 60.0])
    .with_best(2_964_895.417)
}

/// Paul and Tay's industrial refrigeration system.
pub(super) fn refrigeration() -> Problem {
    Problem::from_named("refrigeration", [1.0; 14], |x| {
        let [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14] = x;
        let vessel = |d: Dual, wall: Dual, head: Dual, length: Dual| {
            d * length * (63098.88 * wall + 5441.5 * d)
                + head * (115055.5 * d.powf(1.664) + 6172.27 * d.squared())
        };
        let pumping = x8.powf(1.8812) * x12.powf(0.3424) * x10;
        let cost = vessel(x1, x3, x5, x11)
            + vessel(x2, x4, x6, x12)
            + 140.53 * x1 * x11
            + 281.29 * x3 * (x11 + x1 + x3)
            + x1.squared()
                * (70.26
                    + 14437.0 * pumping * x7 / (x14 * x9)
                    + 20470.2 * x7.powf(2.893) * x11.powf(0.316));
        let ratios = [
            1.524 / x7,
            1.524 / x8,
            0.07789 * x1 - 2.0 * x9 / x7,
            7.05305 * x1.squared() * x10 / (x9 * x8 * x2 * x14),
            0.0833 * x14 / x13,
            47.136 * x2.powf(0.333) * x12 / x10
                + x13.powf(2.1195) * (62.08 * x8.powf(0.2) / (x12 * x10) - 1.333 * x8),
            0.04771 * pumping,
            0.0488 * x9 * x7.powf(1.893) * x11.powf(0.316),
            0.0099 * x1 / x3,
            0.0193 * x2 / x4,
            0.0298 * x1 / x5,
            0.056 * x2 / x6,
            2.0 / x9,
            2.0 / x10,
            x12 / x11,
        ];
        (cost, ratios.map(|ratio| ratio - 1.0))
    })
    .with_box(0.001, 5.0)
    .with_best(0.0322130)
}

/// Duffin, Peterson and Zener's box for ferrying gravel.
pub(super) fn gravel_box() -> Problem {
    Problem::from_named("gravel_box", [4.0; 3], |[l, w, h]| {
        (40.0 / (l * w * h) + 40.0 * w * h + 20.0 * l * h + 10.0 * l * w, [])
    })
    .with_box(0.01, 20.0)
    .with_best(100.0)
}

/// Siddall's flywheel of most energy: its diameter, thickness and speed. With both rows active the
/// energy is the same all along a curve of optima.
pub(super) fn flywheel() -> Problem {
    Problem::from_named("flywheel", [22.3, 0.5, 125.0], |[d, t, speed]| {
        let (weight, stress) = (d.squared() * t, (d * speed).squared() / 1e7);
        (-0.0201 * weight * stress, [weight / 675.0 - 1.0, stress / 0.419 - 1.0])
    })
    .with_bounds(&[0.0; 3], &[36.0, 5.0, 125.0])
    .with_best(-0.0201 * 675.0 * 0.419)
}
