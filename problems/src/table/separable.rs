//! Least-weight problems whose rows are sums of negative powers. They scale to millions of variables.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::Problem;

/// Fleury's problem: 1000 variables whose bounds span twelve decades.
pub fn fleury() -> Problem {
    const N: usize = 1000;
    const HEAVY: usize = 950;
    let values = |x: &[f64], c: &mut [f64]| {
        let reciprocals = |x: &[f64]| x.iter().map(|x| x.recip()).sum::<f64>();
        let (heavy, light) = (reciprocals(&x[..HEAVY]), 1e-6 * reciprocals(&x[HEAVY..]));
        c[0] = heavy + light - 1000.0;
        c[1] = heavy - light - 900.0;
        x.iter().sum()
    };
    let gradients = |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        gf.fill(1.0);
        for (i, x) in x.iter().enumerate() {
            let weights = if i < HEAVY { [1.0, 1.0] } else { [1e-6, -1e-6] };
            [jacobian[i], jacobian[N + i]] = weights.map(|w| -w / (x * x));
        }
    };
    Problem::new("fleury", vec![1e-5; N], 2, values, gradients)
        .with_box(1e-6, 1e6)
        .with_best(950.00005)
}

/// Svanberg's cantilever in `n` segments.
pub fn beam(n: usize) -> Problem {
    let size = n as f64;
    let length_cubed = (5.0 / size).powi(3);
    // Computed on the fly, so that the problem adds nothing to a benchmark's peak memory.
    let weight = move |i: usize| {
        let k = (n - i) as f64;
        (3.0 * k * (k - 1.0) + 1.0) * length_cubed
    };
    let values = move |x: &[f64], c: &mut [f64]| {
        let deflection: f64 = x.iter().enumerate().map(|(i, x)| weight(i) / (x * x * x)).sum();
        c[0] = size * (deflection - 1.0);
        x.iter().sum()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        gf.fill(1.0);
        for (i, (entry, x)) in jacobian.iter_mut().zip(x).enumerate() {
            *entry = -3.0 * size * weight(i) / ((x * x) * (x * x));
        }
    };
    let best = (0..n).map(|i| weight(i).sqrt().sqrt()).sum::<f64>().powf(4.0 / 3.0);
    let mut problem = Problem::new(format!("beam({n})"), vec![5.0; n], 1, values, gradients);
    problem.feasibility_scale = size;
    problem.with_box(1e-3, 10.0).with_best(best)
}

/// Least weight under `m` dense load cases, built round a known optimum. Every fourth row is slack.
pub fn loads(n: usize, m: usize) -> Problem {
    assert!(n > 0 && m > 0, "loads needs a variable and a row");
    let is_slack = |j: usize| j % 4 == 3;
    let flexibility = |j: usize, i: usize| {
        let phase = 2.0 * PI * (j + 1) as f64 * (i as f64 + 0.5) / n as f64 + j as f64;
        0.1 + (1.0 + phase.cos()).powi(2)
    };
    let rows: Arc<[Vec<f64>]> =
        (0..m).map(|j| (0..n).map(|i| flexibility(j, i)).collect()).collect();

    // Stationarity, 1 = sum_j y_j A_ji / z_i^2, gives the optimum z from the chosen multipliers y.
    let mut optimum = vec![0.0; n];
    for j in (0..m).filter(|&j| !is_slack(j)) {
        let multiplier = (1 + j % 3) as f64 / m as f64;
        optimum.iter_mut().zip(&rows[j]).for_each(|(z, a)| *z += multiplier * a);
    }
    optimum.iter_mut().for_each(|z: &mut f64| *z = z.sqrt());
    let response = |row: &[f64], x: &[f64]| row.iter().zip(x).map(|(a, x)| a / x).sum::<f64>();
    let limits: Vec<f64> = (0..m)
        .map(|j| response(&rows[j], &optimum) * if is_slack(j) { 1.2 } else { 1.0 })
        .collect();

    let shared = Arc::clone(&rows);
    let values = move |x: &[f64], c: &mut [f64]| {
        for (j, c) in c.iter_mut().enumerate() {
            *c = response(&rows[j], x) - limits[j];
        }
        x.iter().sum()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        gf.fill(1.0);
        for (entries, row) in jacobian.chunks_exact_mut(n).zip(shared.iter()) {
            for ((entry, a), x) in entries.iter_mut().zip(row).zip(x) {
                *entry = -a / (x * x);
            }
        }
    };
    let mut problem = Problem::new(format!("loads({n},{m})"), vec![4.0; n], m, values, gradients);
    problem.feasibility_scale = n as f64;
    problem.with_box(0.01, 10.0).with_best(optimum.iter().sum())
}
