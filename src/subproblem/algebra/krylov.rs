//! Takes the shift and the rounding out of a solution, by generalised conjugate residuals
//! (Eisenstat, Elman and Schultz 1983) with the factor as preconditioner.

use super::{System, add_multiple};
use crate::kernel::{assign, fit};
use crate::problem::LowRank;

const MOST_DIRECTIONS: usize = 6;

#[derive(Debug, Default)]
pub(crate) struct Krylov {
    residual: Vec<f64>,
    /// Each direction with its product, which are orthonormal. Most solves need none.
    directions: [[Vec<f64>; 2]; MOST_DIRECTIONS],
}

impl Krylov {
    /// As [`System::solve`], but tries to bring the residual down to the share `accuracy`.
    pub(crate) fn solve(
        &mut self,
        system: &mut System,
        term: Option<&LowRank>,
        accuracy: f64,
        vector: &mut [f64],
    ) {
        let inner = |system: &System, a: &[f64], b: &[f64]| -> f64 {
            let terms = a.iter().zip(b).zip(&system.weight);
            terms.map(|((a, b), weight)| a * weight * b).sum()
        };
        let residual = &mut self.residual;
        assign(residual, vector);
        let goal = accuracy * accuracy * inner(system, vector, vector);
        system.solve(term, vector);
        let product = &mut self.directions[0][1];
        fit(product, vector.len());
        system.multiply(term, vector, product);
        add_multiple(residual, -1.0, product);
        for count in 0..MOST_DIRECTIONS {
            let error = inner(system, residual, residual);
            if error <= goal {
                return;
            }
            let (earlier, later) = self.directions.split_at_mut(count);
            let [direction, product] = &mut later[0];
            assign(direction, residual);
            fit(product, vector.len());
            system.solve(term, direction);
            system.multiply(term, direction, product);
            for [other, other_product] in earlier {
                let overlap = inner(system, product, other_product);
                add_multiple(direction, -overlap, other);
                add_multiple(product, -overlap, other_product);
            }
            let norm = inner(system, product, product).sqrt();
            let length = inner(system, product, residual) / norm;
            // What is left lies where the matrix is singular, and the shift has the right answer.
            if !length.is_finite() || length * length < 0.1 * error {
                return;
            }
            for entry in direction.iter_mut().chain(product.iter_mut()) {
                *entry /= norm;
            }
            add_multiple(vector, length, direction);
            add_multiple(residual, -length, product);
        }
    }
}
