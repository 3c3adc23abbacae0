//! Vanderplaats' stepped cantilever: two local rows a segment, and one dense row for the tip.

use crate::{Problem, Sparsity};

const SPAN: f64 = 500.0;
/// The largest height over width.
const SLENDERNESS: f64 = 20.0;

#[derive(Clone, Copy)]
struct Cantilever {
    segments: usize,
}

/// The beam with `n / 2` segments and a dense Jacobian.
pub fn stepped(n: usize) -> Problem {
    let beam = Cantilever::new(n);
    let Sparsity { row_start, column } = beam.pattern();
    beam.problem(format!("stepped({n})"), move |x, gf, jacobian| {
        let mut entries = vec![0.0; column.len()];
        beam.gradients(x, gf, &mut entries);
        jacobian.fill(0.0);
        for (row, ends) in jacobian.chunks_exact_mut(n).zip(row_start.windows(2)) {
            (ends[0]..ends[1]).for_each(|k| row[column[k]] = entries[k]);
        }
    })
}

/// The same beam with its Jacobian in compressed rows, `3 n` entries in all.
pub fn stepped_sparse(n: usize) -> Problem {
    let beam = Cantilever::new(n);
    let mut problem = beam.problem(format!("stepped_sparse({n})"), move |x, gf, jacobian| {
        beam.gradients(x, gf, jacobian);
    });
    problem.sparsity = Some(beam.pattern());
    problem
}

impl Cantilever {
    fn new(n: usize) -> Self {
        assert!(n > 0 && n.is_multiple_of(2), "stepped needs an even n, not {n}");
        Self { segments: n / 2 }
    }

    fn length(self) -> f64 {
        SPAN / self.segments as f64
    }

    /// The stress over its limit is `stress / (b h^2)`, and the segment's share of the tip
    /// deflection over its limit is `deflection / (b h^3)`.
    fn coefficients(self, segment: usize) -> (f64, f64) {
        let length = self.length();
        let arm = SPAN - segment as f64 * length;
        let cubes = length * (3.0 * arm * (arm - length) + length * length);
        (3e5 * arm / 14000.0, 2e5 * cubes / (2e7 * 2.5))
    }

    fn problem(
        self,
        name: String,
        gradients: impl Fn(&[f64], &mut [f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Problem {
        let start = [5.0, 60.0].repeat(self.segments);
        let values = move |x: &[f64], c: &mut [f64]| self.values(x, c);
        Problem::new(name, start, 2 * self.segments + 1, values, gradients)
            .with_bounds(&[1.0, 5.0].repeat(self.segments), &[80.0; 2].repeat(self.segments))
            .with_best(self.least_volume())
    }

    fn pattern(self) -> Sparsity {
        let n = 2 * self.segments;
        let local = (0..n).step_by(2).flat_map(|b| [b, b + 1, b, b + 1]);
        Sparsity {
            row_start: (0..=n).map(|j| 2 * j).chain([3 * n]).collect(),
            column: local.chain(0..n).collect(),
        }
    }

    fn values(self, x: &[f64], c: &mut [f64]) -> f64 {
        let (mut area, mut tip) = (0.0, 0.0);
        for s in 0..self.segments {
            let (b, h) = (x[2 * s], x[2 * s + 1]);
            let (stress, deflection) = self.coefficients(s);
            c[2 * s] = stress / (b * h * h) - 1.0;
            c[2 * s + 1] = h - SLENDERNESS * b;
            tip += deflection / (b * h * h * h);
            area += b * h;
        }
        c[2 * self.segments] = tip - 1.0;
        self.length() * area
    }

    fn gradients(self, x: &[f64], gf: &mut [f64], entries: &mut [f64]) {
        let (local, tip) = entries.split_at_mut(4 * self.segments);
        for (s, local) in local.chunks_exact_mut(4).enumerate() {
            let (b, h) = (x[2 * s], x[2 * s + 1]);
            let (stress, deflection) = self.coefficients(s);
            let (stress, deflection) = (stress / (b * h * h), deflection / (b * h * h * h));
            (gf[2 * s], gf[2 * s + 1]) = (self.length() * h, self.length() * b);
            local.copy_from_slice(&[-stress / b, -2.0 * stress / h, -SLENDERNESS, 1.0]);
            (tip[2 * s], tip[2 * s + 1]) = (-deflection / b, -3.0 * deflection / h);
        }
    }

    /// The optimum, by bisection on the tip row's multiplier, given which the segments separate.
    fn least_volume(self) -> f64 {
        let (mut low, mut high) = (1.0_f64, 1e12_f64);
        let mut volume = f64::NAN;
        for _ in 0..40 {
            let multiplier = (low * high).sqrt();
            let (mut area, mut tip) = (0.0, 0.0);
            for s in 0..self.segments {
                let (stress, deflection) = self.coefficients(s);
                let h = best_height(stress, multiplier * deflection);
                let b = (h / SLENDERNESS).max(1.0);
                area += b * h;
                tip += deflection / (b * h * h * h);
            }
            volume = self.length() * area;
            *(if tip > 1.0 { &mut low } else { &mut high }) = multiplier;
        }
        volume
    }
}

/// Minimises `b h + price / (b h^3)` subject to `b h^2 >= stress`. A section of a given area is
/// best as tall as allowed, so `b = max(h / 20, 1)`, with a kink at `h = 20`.
fn best_height(stress: f64, price: f64) -> f64 {
    let slender = (2.0 * SLENDERNESS * SLENDERNESS * price).cbrt().sqrt();
    let stiff = slender.max(SLENDERNESS).min((3.0 * price).sqrt().sqrt());
    let strong = (SLENDERNESS * stress).cbrt().min(stress.sqrt());
    stiff.max(strong).max(5.0)
}
