//! Plane stress in half an MBB beam, by bilinear square elements.

use crate::banded::Banded;

const POISSON: f64 = 0.3;
/// An element's corners, as steps to the right and down from its top left one.
const CORNERS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

/// Elements and nodes are numbered down each column, from the left.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    fn freedoms(self, element: usize) -> [usize; 8] {
        let (column, row) = (element / self.rows, element % self.rows);
        std::array::from_fn(|k| {
            let (right, down) = CORNERS[k / 2];
            2 * ((column + right) * (self.rows + 1) + row + down) + k % 2
        })
    }

    /// Each element's `u' K u` under a unit load down at the top left corner. The left edge cannot
    /// move sideways, nor the bottom right corner up or down.
    pub fn energies(self, stiffness: &[f64]) -> Vec<f64> {
        let size = 2 * (self.columns + 1) * (self.rows + 1);
        let is_held = |k: usize| k == size - 1 || (k < 2 * (self.rows + 1) && k.is_multiple_of(2));
        let unit = unit_stiffness();
        let pairs = || (0..8).flat_map(|a| (0..8).map(move |b| (a, b)));

        let mut matrix = Banded::zero(size, 2 * self.rows + 5);
        for (element, stiffness) in stiffness.iter().enumerate() {
            let freedoms = self.freedoms(element);
            for (a, b) in pairs().filter(|&(a, b)| !is_held(freedoms[a]) && !is_held(freedoms[b])) {
                matrix.add(freedoms[a], freedoms[b], stiffness * unit[a][b]);
            }
        }
        (0..size).filter(|&k| is_held(k)).for_each(|k| matrix.add(k, k, 1.0));
        let mut load = vec![0.0; size];
        load[1] = 1.0;
        let displacement = matrix.factor().solve(load);

        let energy = |(element, stiffness): (usize, &f64)| {
            // Without the rigid translation, which is large and would cost digits.
            let u = self.freedoms(element).map(|k| displacement[k]);
            let u: [f64; 8] = std::array::from_fn(|k| u[k] - u[k % 2]);
            stiffness * pairs().map(|(a, b)| u[a] * unit[a][b] * u[b]).sum::<f64>()
        };
        stiffness.iter().enumerate().map(energy).collect()
    }
}

/// The stiffness matrix of a square with a unit modulus, integrated exactly.
fn unit_stiffness() -> [[f64; 8]; 8] {
    let signs = CORNERS.map(|(right, down)| [right, down].map(|step| 2.0 * step as f64 - 1.0));
    // The integral of (dN_a / dx_i) (dN_b / dx_j).
    let integral = |a: usize, i: usize, b: usize, j: usize| {
        let across = if i == j { 1.0 + signs[a][1 - i] * signs[b][1 - i] / 3.0 } else { 1.0 };
        0.25 * signs[a][i] * signs[b][j] * across
    };
    let (lame, shear) = (POISSON / (1.0 - POISSON * POISSON), 0.5 / (1.0 + POISSON));
    std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            let (a, i, b, j) = (row / 2, row % 2, column / 2, column % 2);
            let trace = if i == j { integral(a, 0, b, 0) + integral(a, 1, b, 1) } else { 0.0 };
            lame * integral(a, i, b, j) + shear * (integral(a, j, b, i) + trace)
        })
    })
}
