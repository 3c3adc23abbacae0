//! Beams, a column and a chain.

use super::truss::within;
use crate::banded::Banded;
use crate::dual::{sum, sum_of_squares};
use crate::{Dual, Problem, stepped};

pub(super) fn all() -> Vec<Problem> {
    vec![
        stepped(10),
        stepped_without_tip(),
        stiffest_beam(),
        propped_beam(),
        column(),
        chain(),
        two_springs(),
    ]
}

/// The middle of segment `i` of `count`, on a unit span.
fn middle(i: usize, count: usize) -> f64 {
    (i as f64 + 0.5) / count as f64
}

/// Vanderplaats' beam in 100 segments without its last row; the optimum is Cronje's (2015).
fn stepped_without_tip() -> Problem {
    let whole = stepped(200);
    let (for_values, for_gradients) = (whole.clone(), whole.clone());
    let values = move |x: &[f64], c: &mut [f64]| {
        let mut all = vec![0.0; for_values.m()];
        let f = for_values.values(x, &mut all);
        c.copy_from_slice(&all[..c.len()]);
        f
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        let mut all = vec![0.0; for_gradients.jacobian_len()];
        for_gradients.gradients(x, gf, &mut all);
        jacobian.copy_from_slice(&all[..jacobian.len()]);
    };
    Problem::new("stepped_without_tip", whole.start.clone(), whole.m() - 1, values, gradients)
        .with_bounds(&whole.lower, &whole.upper)
        .with_best(54176.212)
}

/// Least compliance of a simply supported beam under a uniform load, with stiffness `x^2` and a
/// given volume. Hölder's inequality gives the optimum.
fn stiffest_beam() -> Problem {
    const N: usize = 40;
    let moment_squared = |i: usize| (4.0 * middle(i, N) * (1.0 - middle(i, N))).powi(2);
    let mean_root = (0..N).map(|i| moment_squared(i).cbrt()).sum::<f64>() / N as f64;
    Problem::from_formula("stiffest_beam", &[1.0; N], move |x| {
        let compliance: Dual = (0..N).map(|i| moment_squared(i) / x[i].squared()).sum();
        (compliance / N as f64, vec![sum(x) / N as f64 - 1.0])
    })
    .with_box(0.01, 5.0)
    .with_equalities([0])
    .with_best(mean_root.powi(3))
}

/// Least mean depth of a propped cantilever under a uniform load, with limits on stress. The prop's
/// force depends on the depths. The optimum is that on which SLSQP and Ipopt agree.
fn propped_beam() -> Problem {
    const N: usize = 12;
    Problem::from_formula("propped_beam", &[1.0; N], |x| {
        // With s measured from the prop, the moment is prop s - s^2 / 2, and the prop stays put.
        let integral = |power: i32| -> Dual {
            let primitive = |i: usize| (i as f64 / N as f64).powi(power + 1) / f64::from(power + 1);
            (0..N).map(|i| (primitive(i + 1) - primitive(i)) / x[i].powi(3)).sum()
        };
        let prop = 0.5 * integral(3) / integral(2);
        let stress = |i: usize, end: usize| {
            let s = (i + end) as f64 / N as f64;
            (prop * s - 0.5 * s * s) / x[i].squared()
        };
        let stresses: Vec<Dual> =
            (0..N).flat_map(|i| [stress(i, 0), stress(i, 1)]).skip(1).collect();
        (sum(x) / N as f64, within(&stresses, 0.2))
    })
    .with_box(0.3, 2.0)
    .with_best(0.5279102)
}

/// The lightest pinned column with stiffness `x^2` that bears what a uniform one of unit area does.
/// The optimum is that on which SLSQP and Ipopt agree; it tends to Clausen's `sqrt(3) / 2`.
fn column() -> Problem {
    const N: usize = 20;
    let uniform = buckling_load(&[1.0.into(); N]).value;
    Problem::from_formula("column", &[1.5; N], move |x| {
        (sum(x) / N as f64, vec![1.0 - buckling_load(x) / uniform])
    })
    .with_box(0.05, 3.0)
    .with_best(0.8702351)
}

/// The least eigenvalue of `-w'' = load w / area^2`, by central differences on the cells' middles.
fn buckling_load(areas: &[Dual]) -> Dual {
    let n = areas.len();
    let mut matrix = Banded::zero(n, 1);
    (0..n).for_each(|i| matrix.add(i, i, if i == 0 || i == n - 1 { 3.0 } else { 2.0 }));
    (1..n).for_each(|i| matrix.add(i, i - 1, -1.0));
    let factors = matrix.factor();
    let mut mode = vec![1.0; n];
    for _ in 0..200 {
        mode = factors.solve(mode.iter().zip(areas).map(|(w, a)| w / a.value.powi(2)).collect());
        let size: f64 = mode.iter().sum();
        mode.iter_mut().for_each(|w| *w /= size);
    }
    // Rayleigh's quotient is stationary in the mode, so the mode needs no derivative.
    let slopes: f64 = mode.windows(2).map(|w| (w[1] - w[0]).powi(2)).sum();
    let bending: Dual = mode.iter().zip(areas).map(|(&w, &area)| (w / area).squared()).sum();
    (slopes + 2.0 * (mode[0].powi(2) + mode[n - 1].powi(2))) / bending
}

/// A chain of ten unit links hung across a span of 8; the variables are its joints.
fn chain() -> Problem {
    const LINKS: usize = 10;
    const SPAN: f64 = 8.0;
    // A link's slope is the weight between it and the middle over the horizontal tension.
    let directions = |tension: f64| {
        (0..LINKS).map(move |k| ((k as f64 - 0.5 * (LINKS - 1) as f64) / tension).atan().sin_cos())
    };
    let mut tension = 1.0;
    for _ in 0..200 {
        tension *= SPAN / directions(tension).map(|(_, across)| across).sum::<f64>();
    }
    let best =
        directions(tension).enumerate().map(|(k, (up, _))| (LINKS - 1 - k) as f64 * up).sum();
    let start: Vec<f64> = (1..LINKS).flat_map(|k| [SPAN * k as f64 / LINKS as f64, -1.0]).collect();
    Problem::from_formula("chain", &start, |x| {
        let joints = [&[Dual::default(); 2], x, &[SPAN.into(), Dual::default()]].concat();
        let link = |ends: &[Dual]| sum_of_squares(&[ends[2] - ends[0], ends[3] - ends[1]]) - 1.0;
        (x.chunks(2).map(|joint| joint[1]).sum(), joints.windows(4).step_by(2).map(link).collect())
    })
    .with_equalities(0..LINKS)
    .with_best(best)
}

/// The equilibrium of Vanderplaats' two springs under large displacements.
fn two_springs() -> Problem {
    Problem::from_named("two_springs", [-4.0, 4.0], |[x, y]| {
        let stretch = |height: Dual| (sum_of_squares(&[x, height]).sqrt() - 10.0).squared();
        (4.0 * stretch(10.0 - y) + 0.5 * stretch(10.0 + y) - 5.0 * (x + y), [])
    })
    .with_best(-41.8082)
}
