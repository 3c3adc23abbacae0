//! An independent check of the verdict "converged", which looks for a better point.

use crate::Problem;
use crate::search::{REACH, Search};

/// A point is better if it is lower by this share of the objective,
const BETTER: f64 = 1e-4;
/// which counts as at least this, in the problem's own units.
const SMALLEST_OBJECTIVE: f64 = 0.01;
/// The share of the objective and its slope that the multipliers may leave unbalanced.
const IMBALANCE: f64 = 1e-2;

/// Why a point is no solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    NotFinite,
    OutOfBounds {
        variable: usize,
    },
    Infeasible {
        violation: f64,
    },
    /// A point nearby is as feasible, and lower by this share of the objective.
    BetterPoint {
        gain: f64,
    },
    NegativeMultiplier {
        row: usize,
    },
    /// An inequality is slack, yet its multiplier carries weight.
    NotComplementary {
        row: usize,
    },
    NotStationary {
        relative_residual: f64,
    },
}

impl Problem {
    /// Checks that `x` solves the problem with these multipliers, for `L = f + sum(multiplier c)`.
    ///
    /// It must be feasible to 1e-5, and a search within 3% of it must find no point that is as feasible
    /// and lower by 1e-4 of the objective. The multipliers must balance the objective's gradient.
    /// The problem's start plays no part.
    pub fn check_solution(&self, x: &[f64], multipliers: &[f64]) -> Result<(), Flaw> {
        assert_eq!(multipliers.len(), self.m(), "one multiplier for each row");
        let mut c = vec![0.0; self.m()];
        let f = self.values(x, &mut c);
        let gradient = self.lagrangian_gradient(x, multipliers);
        if ![x, &[f], &c, &gradient].concat().iter().all(|v| v.is_finite()) {
            return Err(Flaw::NotFinite);
        }
        if let Some(variable) =
            (0..self.n()).find(|&i| x[i] < self.lower[i] || x[i] > self.upper[i])
        {
            return Err(Flaw::OutOfBounds { variable });
        }
        let violation = self.violation(&c);
        if violation > Self::FEASIBILITY {
            return Err(Flaw::Infeasible { violation });
        }
        let search = Search::round(self, x, &c);
        let size = f.abs().max(SMALLEST_OBJECTIVE * self.units.objective);
        let room =
            |i: usize| if gradient[i] > 0.0 { x[i] - self.lower[i] } else { self.upper[i] - x[i] };
        let slope = |reach: f64| -> f64 {
            (0..self.n()).map(|i| gradient[i].abs() * room(i).min(reach * search.sizes[i])).sum()
        };
        let inequalities = || (0..self.m()).filter(|&j| !self.equality[j]);
        let owed = |j: usize| (-multipliers[j] * c[j]).max(0.0);
        let has_negative = inequalities().any(|j| multipliers[j] < 0.0);
        // By duality, descent gains no more than this, and a large problem is spared the search.
        let most_gain = slope(REACH) + inequalities().map(owed).sum::<f64>();
        if has_negative || most_gain > 0.1 * BETTER * size {
            let gain = (f - search.descend(x, f, multipliers)) / size;
            if gain > BETTER {
                return Err(Flaw::BetterPoint { gain });
            }
        }

        let own = self.lagrangian_gradient(x, &vec![0.0; self.m()]);
        let terms = size.max(own.iter().zip(&search.sizes).map(|(g, size)| g.abs() * size).sum());
        if let Some(row) = inequalities().find(|&j| multipliers[j] < 0.0) {
            return Err(Flaw::NegativeMultiplier { row });
        }
        if let Some(row) = inequalities().find(|&j| owed(j) > 0.1 * IMBALANCE * terms) {
            return Err(Flaw::NotComplementary { row });
        }
        // Without multipliers the search has the last word: a steep valley leaves a slope at any point.
        match slope(1.0) / terms {
            relative_residual
                if relative_residual > IMBALANCE && multipliers.iter().any(|&m| m != 0.0) =>
            {
                Err(Flaw::NotStationary { relative_residual })
            }
            _ => Ok(()),
        }
    }
}
