//! Cronje's (2015, section 3.2) limited-memory BFGS Hessian of the Lagrangian.
//!
//! Where Cronje skips a pair without positive curvature, this damps it; and the matrix is never
//! formed, but stays a diagonal and two vectors for each pair.

use super::LimitedMemory;
use crate::kernel::*;
use crate::problem::{LowRank, Point};
use crate::settings::HessianStart;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// `|y| / |s|` also counts what the constraints take up, so it is held to so many times `s.y / s.s`.
const MOST_SIDEWAYS: f64 = 2.0;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct LagrangianHessian {
    /// The steps `s` and the changes `y` of the Lagrangian's gradient, oldest first.
    pairs: VecDeque<[Vec<f64>; 2]>,
    /// Cronje's `s.y / s.s` of the newest step, if that is positive.
    sigma: Option<f64>,
    /// A running geometric mean of `|y| / |s|`. One step along a flat valley makes `sigma` far too
    /// small for all other directions, and the next step then overshoots in those.
    smoothed: Option<f64>,
    #[serde(skip)]
    memory: LimitedMemory,
}

impl LagrangianHessian {
    /// Keeps the pair of the step from `previous` to `point`, whose multipliers these are, and at `most` so many in all.
    pub(crate) fn observe(
        &mut self,
        team: &mut Team,
        most: usize,
        [previous, point]: [&Point; 2],
        multipliers: &[f64],
    ) {
        let excess = (self.pairs.len() + 1).saturating_sub(most.max(1));
        let [mut s, mut y] = self.pairs.drain(..excess).next().unwrap_or_default();
        fit(&mut s, point.x.len());
        fit(&mut y, point.x.len());
        let plan = Pass::over_whole_rows(&point.jacobian.pattern).writing([&mut s, &mut y]).sums(3);
        let totals = pass!(team, plan, |simd, tile| {
            let Tile { range, out: [s, y], totals, .. } = tile;
            y.fill(0.0);
            for (function, &weight) in [1.0].iter().chain(multipliers).enumerate() {
                if weight == 0.0
                    || !(previous.has_gradient(function) && point.has_gradient(function))
                {
                    continue;
                }
                for (end, weight) in [(point, weight), (previous, -weight)] {
                    let (span, gradient) = end.gradient_of(function, &range);
                    each_entry!(simd, span, |at| at
                        .set(y, at.entry(gradient).fma(weight, at.get(y))));
                }
            }
            let [from, to] = [previous, point].map(|end| part(&end.x, &range));
            let [mut ss, mut sy, mut yy] = [Sum::new(simd); 3];
            each_variable!(simd, range, |at| {
                let (step, change) = (at.get(to) - at.get(from), at.get(y));
                at.set(s, step);
                ss.take(step * step);
                sy.take(step * change);
                yy.take(change * change);
            });
            [ss, sy, yy].into_iter().zip(totals).for_each(|(sum, total)| sum.join(total));
        });
        let (along, whole) = (totals[1] / totals[0], (totals[2] / totals[0]).sqrt());
        self.sigma = (along.is_normal() && along > 0.0).then_some(along);
        if let Some(sigma) = self.sigma {
            let newest = whole.min(MOST_SIDEWAYS * sigma);
            self.smoothed = Some((newest * self.smoothed.unwrap_or(sigma)).sqrt());
        }
        if most > 0 {
            self.pairs.push_back([s, y]);
        }
    }

    /// Sets the starting matrix, unless it is the `diagonal` as given, and gives the updates to it.
    pub(crate) fn build(
        &mut self,
        team: &mut Team,
        start: HessianStart,
        least: f64,
        diagonal: &mut [f64],
    ) -> Option<&LowRank> {
        match start {
            HessianStart::Scaled => diagonal.fill(self.sigma.unwrap_or(1.0).max(least)),
            HessianStart::Smoothed => diagonal.fill(self.smoothed.unwrap_or(1.0).max(least)),
            HessianStart::Identity => diagonal.fill(1.0),
            HessianStart::Diagonal => {}
        }
        self.memory.clear();
        for [s, y] in &self.pairs {
            self.memory.update(team, diagonal, s, y);
        }
        self.memory.term()
    }
}
