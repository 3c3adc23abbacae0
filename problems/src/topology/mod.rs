//! Topology optimization of half an MBB beam.

mod grid;
mod smoothing;
mod springs;
mod stand_in;

use std::sync::{Arc, Mutex};

use crate::Problem;
use grid::Grid;
use smoothing::Smoothing;
pub use springs::springs;
pub use stand_in::densities;

const VOLUME_FRACTION: f64 = 0.5;

/// How checkerboards are suppressed; the radius is in elements, and 1 or less has no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Filter {
    /// Sigmund's filter. It makes the gradients inexact on purpose, so there is no KKT point.
    Sensitivity { radius: f64 },
    /// The stiffness and the volume are those of the smoothed densities; gradients are exact.
    Density { radius: f64 },
}

/// Least compliance of half an MBB beam of unit squares, with stiffness `x^3`.
///
/// The variables run down each column of elements, from the left, and the one row is
/// `mean density / 0.5 - 1`. No optimum is known.
pub fn mbb(columns: usize, rows: usize, filter: Filter) -> Problem {
    least_compliance(format!("mbb({columns},{rows})"), Grid { columns, rows }, filter, 3)
}

/// The same beam as a sheet of variable thickness. It is convex, so a KKT point is its optimum.
pub(crate) fn sheet() -> Problem {
    let unfiltered = Filter::Density { radius: 1.0 };
    least_compliance("sheet".into(), Grid { columns: 18, rows: 6 }, unfiltered, 1)
        .with_best(161.58454)
}

struct Design {
    grid: Grid,
    filter: Filter,
    smoothing: Smoothing,
    penalty: i32,
    /// The last densities analysed and their energies, since gradients follow values.
    last: Mutex<(Vec<f64>, Vec<f64>)>,
}

fn least_compliance(name: String, grid: Grid, filter: Filter, penalty: i32) -> Problem {
    let (Filter::Sensitivity { radius } | Filter::Density { radius }) = filter;
    let smoothing = Smoothing::new(grid, radius);
    let design = Arc::new(Design { grid, filter, smoothing, penalty, last: Mutex::default() });
    let shared = Arc::clone(&design);
    Problem::new(
        name,
        vec![VOLUME_FRACTION; grid.columns * grid.rows],
        1,
        move |x, c| design.values(x, c),
        move |x, gf, jacobian| shared.gradients(x, gf, jacobian),
    )
    .with_box(1e-3, 1.0)
}

impl Design {
    /// The physical densities, and each element's share of the compliance.
    fn analyse(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let density = match self.filter {
            Filter::Sensitivity { .. } => x.to_vec(),
            Filter::Density { .. } => self.smoothing.apply(x),
        };
        let mut last = self.last.lock().expect("no analysis has panicked");
        if last.0 != density {
            let stiffness: Vec<f64> = density.iter().map(|d| d.powi(self.penalty)).collect();
            *last = (density, self.grid.energies(&stiffness));
        }
        last.clone()
    }

    fn values(&self, x: &[f64], c: &mut [f64]) -> f64 {
        let (density, energies) = self.analyse(x);
        c[0] = density.iter().sum::<f64>() / (VOLUME_FRACTION * x.len() as f64) - 1.0;
        energies.iter().sum()
    }

    fn gradients(&self, x: &[f64], gf: &mut [f64], jacobian: &mut [f64]) {
        let (density, energies) = self.analyse(x);
        let over_density = |energies: &[f64]| -> Vec<f64> {
            let factor = -f64::from(self.penalty);
            energies.iter().zip(&density).map(|(energy, d)| factor * energy / d).collect()
        };
        jacobian.fill(1.0 / (VOLUME_FRACTION * x.len() as f64));
        match self.filter {
            Filter::Sensitivity { .. } => {
                gf.copy_from_slice(&over_density(&self.smoothing.apply(&energies)));
            }
            Filter::Density { .. } => {
                gf.copy_from_slice(&self.smoothing.apply_transposed(&over_density(&energies)));
                jacobian.copy_from_slice(&self.smoothing.apply_transposed(jacobian));
            }
        }
    }
}
