//! The limit on an iteration's speed: one thread reads a point's data once.

use std::hint::black_box;
use std::time::Instant;

use saoi_problems::Problem;

const REPEATS: usize = 7;

/// The seconds of the fastest of several passes over `x`, the bounds, the gradient and the Jacobian.
pub fn seconds(problem: &Problem) -> f64 {
    let (mut gf, mut jacobian) = (vec![0.0; problem.n()], vec![0.0; problem.jacobian_len()]);
    problem.gradients(&problem.start, &mut gf, &mut jacobian);
    let arrays = [&problem.start, &problem.lower, &problem.upper, &gf, &jacobian];
    let pass = |_| {
        let started = Instant::now();
        for array in arrays {
            black_box(read(black_box(array)));
        }
        started.elapsed().as_secs_f64()
    };
    (0..REPEATS).map(pass).fold(f64::INFINITY, f64::min)
}

/// Exclusive or can be reordered, unlike a sum, so this compiles to vector loads and little else.
fn read(array: &[f64]) -> u64 {
    array.iter().fold(0, |bits, value| bits ^ value.to_bits())
}
