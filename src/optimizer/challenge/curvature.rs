//! The least curvature that the secants allow.
//!
//! The Hessian `H` of a convex quadratic has `H_ii >= y_i^2 / (s.y)` for every secant, and
//! `H >= Y (S'Y)^-1 Y'` for all together. A model with no more than that promises all that could be there.

use super::case::Case;
use super::secant::Secant;
use super::size::{Evidence, Size};
use crate::config::tuning::challenge::*;
use crate::kernel::{Pass, Team, Tile, fit};
use crate::optimizer::shared::Shared;
use crate::problem::LowRank;
use nalgebra::DMatrix;

/// Whether a secant beyond [`Size::near`] counts in full.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FarSecants {
    /// It counts less the longer it is, since even an exponential flattens no faster than that.
    Discounted,
    Trusted,
}

impl Secant {
    /// What is added to its `s.y`. Over a move that is too short to matter the slope may have jumped,
    /// at a kink or by noise; and where the function is not convex, a long move may have no energy at all.
    fn doubt(&self, size: Size) -> f64 {
        *SHORTEST * size.negligible + *OF_SLOPES * self.squared_work / size.near()
    }

    fn believed_energy(&self, size: Size) -> f64 {
        self.energy + self.doubt(size)
    }
}

/// The least `H_ii` of each variable.
pub(super) fn diagonal(
    shared: &mut Shared,
    case: Case<'_>,
    (multipliers, secants, size): Evidence<'_>,
    far: FarSecants,
) -> Vec<f64> {
    let weight = |secant: &Secant| {
        let discount = if far == FarSecants::Trusted { 1.0 } else { size.near() / secant.energy };
        discount.min(1.0) / secant.believed_energy(size)
    };
    let (weights, bounds) = (Vec::from_iter(secants.iter().map(weight)), &shared.problem.bounds);
    let mut diagonal = Vec::new();
    fit(&mut diagonal, case.iterate.x.len());
    let plan = Pass::over_whole_rows(&case.iterate.jacobian.pattern).writing([&mut diagonal]);
    shared.team.run(plan, |Tile { range, out: [diagonal], .. }| {
        case.iterate.sum_gradients(multipliers, &range, f64::abs, diagonal);
        for (least, i) in diagonal.iter_mut().zip(range) {
            let measured =
                secants.iter().zip(&weights).map(|(secant, weight)| weight * secant.y[i].powi(2));
            // The terms of a slope cannot stay as they are while they change the objective by many times its size.
            let measured = measured.fold(*OF_SLOPES * least.powi(2) / size.near(), f64::max);
            let width = bounds.upper[i] - bounds.lower[i];
            let width = width.min(*WIDEST * case.extent(bounds, i).max(1.0));
            *least =
                if width > 0.0 { measured.max(size.negligible / (width * width)) } else { 1.0 };
        }
    });
    diagonal
}

/// `Y M^-1 Y'` of the near secants. `M` is the symmetric part of `S'Y`, with each eigenvalue replaced
/// by its size plus the norm of the other part, which shows how far the function is from a quadratic.
pub(super) fn low_rank(
    team: &mut Team,
    secants: &[Secant],
    size: Size,
    far: FarSecants,
) -> Option<LowRank> {
    let longest = size.near() * if far == FarSecants::Trusted { *TRUSTED } else { 1.0 };
    let is_near = |secant: &&Secant| secant.energy > 0.0 && secant.energy <= longest;
    let near = Vec::from_iter(secants.iter().filter(is_near));
    let (count, n) = (near.len(), near.first()?.s.len());
    let products =
        team.run(Pass::variables(n).reading(count * count).sums(count * count), |tile| {
            for (place, total) in tile.totals.iter_mut().enumerate() {
                let (s, y) = (&near[place / count].s, &near[place % count].y);
                *total += tile.range.clone().map(|i| s[i] * y[i]).sum::<f64>();
            }
        });
    let scales =
        Vec::from_iter(near.iter().map(|secant| secant.believed_energy(size).sqrt().recip()));
    let products =
        DMatrix::from_fn(count, count, |j, k| products[j * count + k] * scales[j] * scales[k]);
    let error = (0.5 * (&products - products.transpose())).norm() + 1e-10;
    let mut symmetric = 0.5 * (&products + products.transpose());
    (0..count).for_each(|k| symmetric[(k, k)] += near[k].doubt(size) * scales[k].powi(2));
    let eigen = symmetric.try_symmetric_eigen(f64::EPSILON, 1000)?;

    let vector = |k: usize| {
        let (mut vector, root) = (Vec::new(), (eigen.eigenvalues[k].abs() + error).sqrt());
        fit(&mut vector, n);
        team.run(Pass::variables(n).reading(count).writing([&mut vector]), |tile| {
            let Tile { range, out: [vector], .. } = tile;
            vector.fill(0.0);
            for (j, secant) in near.iter().enumerate() {
                let factor = eigen.eigenvectors[(j, k)] * scales[j] / root;
                vector.iter_mut().zip(&secant.y[range.clone()]).for_each(|(u, y)| *u += factor * y);
            }
        });
        vector
    };
    Some(LowRank { added: (0..count).map(vector).collect(), removed: Vec::new() })
}
