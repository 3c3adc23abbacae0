//! Svanberg's two problems with three dense quadratic forms.

use std::f64::consts::PI;
use std::sync::Arc;

use crate::Problem;

/// A convex objective outside two ellipsoids. The optimum is known for n = 200 and 1000.
pub fn ccsa1(n: usize) -> Problem {
    let best = match n {
        200 => 51.045787,
        1000 => 260.8520,
        _ => f64::NAN,
    };
    quadratic_forms(format!("ccsa1({n})"), vec![0.5; n], 1.0).with_best(best)
}

/// A concave objective inside two ellipsoids. The optimum is known for n = 200 and 1000.
pub fn ccsa2(n: usize) -> Problem {
    let best = match n {
        200 => -148.95421,
        1000 => -739.1479,
        _ => f64::NAN,
    };
    quadratic_forms(format!("ccsa2({n})"), vec![0.25; n], -1.0).with_best(best)
}

/// The matrices S, P and Q. Each entry is a function of `i + j` times one of `|i - j|`.
struct Matrices {
    by_sum: Vec<[f64; 3]>,
    by_distance: Vec<f64>,
}

impl Matrices {
    fn new(n: usize) -> Self {
        let numerators = |sum: usize| {
            let t = sum as f64 / (2 * n - 2) as f64;
            [2.0 + (4.0 * PI * t).sin(), 1.0 + 2.0 * t, 3.0 - 2.0 * t]
        };
        Self {
            by_sum: (0..2 * n - 1).map(numerators).collect(),
            by_distance: (1..=n).map(|d| 1.0 / (d as f64 * (n as f64).ln())).collect(),
        }
    }

    /// Entry `i` of `S x`, `P x` and `Q x`.
    fn products(&self, i: usize, x: &[f64]) -> [f64; 3] {
        let (mut s, mut p, mut q) = (0.0, 0.0, 0.0);
        for (j, (x, numerator)) in x.iter().zip(&self.by_sum[i..]).enumerate() {
            let weighted = x * self.by_distance[i.abs_diff(j)];
            s += numerator[0] * weighted;
            p += numerator[1] * weighted;
            q += numerator[2] * weighted;
        }
        [s, p, q]
    }
}

fn quadratic_forms(name: String, start: Vec<f64>, sign: f64) -> Problem {
    let n = start.len();
    assert!(n >= 2, "{name} needs at least two variables");
    let matrices = Arc::new(Matrices::new(n));
    let shared = Arc::clone(&matrices);
    let values = move |x: &[f64], c: &mut [f64]| {
        let mut forms = [0.0; 3];
        for i in 0..n {
            let products = matrices.products(i, x);
            forms = std::array::from_fn(|k| forms[k] + x[i] * products[k]);
        }
        c[0] = sign * (0.5 * n as f64 - forms[1]);
        c[1] = sign * (0.5 * n as f64 - forms[2]);
        sign * forms[0]
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        for i in 0..n {
            let [s, p, q] = shared.products(i, x).map(|product| 2.0 * sign * product);
            (gf[i], jacobian[i], jacobian[n + i]) = (s, -p, -q);
        }
    };
    Problem::new(name, start, 2, values, gradients).with_box(-1.0, 1.0)
}
