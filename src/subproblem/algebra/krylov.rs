//! Takes the shift and the rounding out of a solution, by generalised conjugate residuals
//! (Eisenstat, Elman and Schultz 1983) with the factor as preconditioner.

use super::{System, add_multiple};
use crate::kernel::{Workers, assign, fit};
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
    /// Gives the share that is left.
    pub(crate) fn solve(
        &mut self,
        workers: &Workers,
        system: &mut System,
        term: Option<&LowRank>,
        accuracy: f64,
        vector: &mut [f64],
    ) -> f64 {
        let residual = &mut self.residual;
        assign(residual, vector);
        let whole = system.inner(vector, vector);
        system.solve(workers, term, vector);
        let product = &mut self.directions[0][1];
        fit(product, vector.len());
        system.multiply(term, vector, product);
        add_multiple(residual, -1.0, product);
        let mut error = system.inner(residual, residual);
        for count in 0..MOST_DIRECTIONS {
            if error <= accuracy * accuracy * whole {
                break;
            }
            let (earlier, later) = self.directions.split_at_mut(count);
            let [direction, product] = &mut later[0];
            assign(direction, residual);
            fit(product, vector.len());
            system.solve(workers, term, direction);
            system.multiply(term, direction, product);
            for [other, other_product] in earlier {
                let overlap = system.inner(product, other_product);
                add_multiple(direction, -overlap, other);
                add_multiple(product, -overlap, other_product);
            }
            let norm = system.inner(product, product).sqrt();
            let length = system.inner(product, residual) / norm;
            // What is left lies where the matrix is singular, and the shift has the right answer.
            if !length.is_finite() || length * length < 0.1 * error {
                break;
            }
            for entry in direction.iter_mut().chain(product.iter_mut()) {
                *entry /= norm;
            }
            add_multiple(vector, length, direction);
            add_multiple(residual, -length, product);
            error = system.inner(residual, residual);
        }
        (error / whole.max(f64::MIN_POSITIVE)).sqrt()
    }
}
