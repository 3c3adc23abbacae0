//! A problem of densities whose analysis costs next to nothing.

use crate::Problem;

/// A ring of loaded springs, each as stiff as the sum of two neighbouring variables, with a limit on the
/// mean of those. It is convex, and not separable.
pub fn springs(n: usize, phase: f64) -> Problem {
    let load = move |i: usize| 1.1 + (0.7 * i as f64 + phase).sin();
    let stiffness = move |x: &[f64], i: usize| 0.01 + x[i] + x[(i + 1) % n];
    let values = move |x: &[f64], c: &mut [f64]| {
        c[0] = x.iter().sum::<f64>() / (0.4 * n as f64) - 1.0;
        (0..n).map(|i| load(i) / stiffness(x, i)).sum()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        let slope = |i: usize| -load(i) / stiffness(x, i).powi(2);
        (0..n).for_each(|i| gf[i] = slope(i) + slope((i + n - 1) % n));
        jacobian.fill(1.0 / (0.4 * n as f64));
    };
    Problem::new("springs", vec![0.4; n], 1, values, gradients).with_box(0.0, 1.0)
}
