//! Densities at any size, with a cheap stand-in for the finite element solve.

use crate::Problem;

const VOLUME_FRACTION: f64 = 0.4;
/// The stiffness of a void.
const SOFTEST: f64 = 1e-3;

/// Least `mean(load / stiffness)` on a periodic grid of `side` by `side` densities in [0, 1].
///
/// The stiffness is the cube of the filtered density, filtered once more, so that neighbours share
/// their load. The first of the `m` rows limits the volume, and the others that of overlapping bands.
/// No optimum is known.
pub fn densities(side: usize, m: usize) -> Problem {
    let n = side * side;
    let load = move |cell: usize| {
        let [u, v] = [cell / side, cell % side].map(|k| k as f64 / side as f64);
        (0.05 + ((19.0 * u).sin() * (13.0 * v + 6.0 * u).cos()).powi(2)).powi(3) / n as f64
    };
    let band = move |row: usize, cell: usize| {
        let phase = std::f64::consts::TAU * (row * (cell / side)) as f64 / side as f64;
        (1.0 + f64::from(row > 0) * (phase + row as f64).cos()) / (VOLUME_FRACTION * n as f64)
    };
    let analyse = move |x: &[f64]| {
        let density = filter(side, x);
        let cubes: Vec<f64> = density.iter().map(|density| SOFTEST + density.powi(3)).collect();
        (filter(side, &cubes), density)
    };
    let values = move |x: &[f64], c: &mut [f64]| {
        for (row, c) in c.iter_mut().enumerate() {
            let lines = x.chunks(side).enumerate();
            let volume = lines.map(|(k, line)| band(row, k * side) * line.iter().sum::<f64>());
            *c = volume.sum::<f64>() - 1.0;
        }
        analyse(x).0.iter().enumerate().map(|(cell, stiffness)| load(cell) / stiffness).sum()
    };
    let gradients = move |x: &[f64], gf: &mut [f64], jacobian: &mut [f64]| {
        let (mut field, density) = analyse(x);
        field.iter_mut().enumerate().for_each(|(cell, entry)| *entry = -load(cell) / entry.powi(2));
        field = filter(side, &field);
        field.iter_mut().zip(density).for_each(|(entry, density)| *entry *= 3.0 * density.powi(2));
        gf.copy_from_slice(&filter(side, &field));
        for (k, line) in jacobian.chunks_mut(side).enumerate() {
            line.fill(band(k / side, k % side * side));
        }
    };
    let name = format!("densities({side},{m})");
    Problem::new(name, vec![VOLUME_FRACTION; n], m, values, gradients).with_box(0.0, 1.0)
}

/// The mean of a cell and its four neighbours, which is its own transpose.
fn filter(side: usize, field: &[f64]) -> Vec<f64> {
    let mean = |cell: usize| {
        let (i, j) = (cell / side, cell % side);
        let near = [(0, 0), (1, 0), (side - 1, 0), (0, 1), (0, side - 1)];
        0.2 * near.iter().map(|(a, b)| field[(i + a) % side * side + (j + b) % side]).sum::<f64>()
    };
    (0..field.len()).map(mean).collect()
}
