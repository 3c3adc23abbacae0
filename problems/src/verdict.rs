//! An independent check of the verdict "converged".

use crate::Problem;

/// The largest relative KKT residual of a solution.
const KKT_TOLERANCE: f64 = 1e-3;
/// Terms below this fraction of their size at the start have vanished.
const VANISHED: f64 = 1e-5;
/// A variable within this fraction of its size from a bound is on it.
const ON_BOUND: f64 = 1e-6;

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

/// The gradient of the Lagrangian and the sizes of its terms, in the variables' own units.
struct Lagrangian {
    gradient: Vec<f64>,
    /// For each variable, the sum of its terms' magnitudes.
    by_variable: Vec<f64>,
    /// For each row, its largest term.
    by_row: Vec<f64>,
}

impl Lagrangian {
    fn at(problem: &Problem, x: &[f64], multipliers: &[f64]) -> Self {
        let mut gradient = vec![0.0; problem.n()];
        let mut jacobian = vec![0.0; problem.jacobian_len()];
        problem.gradients(x, &mut gradient, &mut jacobian);
        gradient.iter_mut().enumerate().for_each(|(i, g)| *g *= problem.units.variable(i));
        let mut by_variable: Vec<f64> = gradient.iter().map(|g| g.abs()).collect();
        let mut by_row = vec![0.0_f64; problem.m()];
        for (entry, (j, i)) in jacobian.iter().zip(problem.jacobian_positions()) {
            let term = multipliers[j] * entry * problem.units.variable(i);
            gradient[i] += term;
            by_variable[i] += term.abs();
            by_row[j] = by_row[j].max(term.abs());
        }
        Self { gradient, by_variable, by_row }
    }

    fn size(&self) -> f64 {
        self.by_variable.iter().copied().fold(0.0, f64::max)
    }
}

impl Problem {
    /// Checks that `x` solves the problem with these multipliers, for `L = f + sum(multiplier c)`.
    ///
    /// It must be feasible to 1e-5. The largest entry of the projected gradient of `L` must be at
    /// most 1e-3 of the terms that make the gradient up, unless those have vanished against their
    /// size at the start. An inequality whose multiplier matters must be active and push inwards.
    pub fn check_solution(&self, x: &[f64], multipliers: &[f64]) -> Result<(), Flaw> {
        assert_eq!(multipliers.len(), self.m(), "one multiplier for each row");
        let mut c = vec![0.0; self.m()];
        let f = self.values(x, &mut c);
        let lagrangian = Lagrangian::at(self, x, multipliers);
        if ![x, &[f], &c, &lagrangian.gradient].concat().iter().all(|v| v.is_finite()) {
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
        let size = lagrangian.size();
        if size <= VANISHED * Lagrangian::at(self, &self.start, multipliers).size() {
            return Ok(());
        }
        self.check_multipliers(x, &c, multipliers, &lagrangian)?;
        let projected = |i: usize| self.project(i, x[i], lagrangian.gradient[i]).abs();
        let relative_residual = (0..self.n()).map(projected).fold(0.0, f64::max) / size;
        if relative_residual > KKT_TOLERANCE {
            return Err(Flaw::NotStationary { relative_residual });
        }
        Ok(())
    }

    fn check_multipliers(
        &self,
        x: &[f64],
        c: &[f64],
        multipliers: &[f64],
        lagrangian: &Lagrangian,
    ) -> Result<(), Flaw> {
        // What the terms add up to over a move of the size of x: the measure for multiplier times slack.
        let work: f64 = (0..self.n())
            .map(|i| lagrangian.by_variable[i] * x[i].abs() / self.units.variable(i))
            .sum();
        let negligible = KKT_TOLERANCE * lagrangian.size();
        for row in (0..self.m()).filter(|&j| !self.equality[j] && lagrangian.by_row[j] > negligible)
        {
            if multipliers[row] < 0.0 {
                return Err(Flaw::NegativeMultiplier { row });
            }
            let is_slack =
                -c[row] > Self::FEASIBILITY * self.feasibility_scale * self.units.row(row);
            if is_slack && -c[row] * multipliers[row] > KKT_TOLERANCE * work {
                return Err(Flaw::NotComplementary { row });
            }
        }
        Ok(())
    }

    /// An entry of the gradient, or 0 if descent along it would leave the bounds.
    fn project(&self, i: usize, x: f64, gradient: f64) -> f64 {
        let size = x.abs().max(self.start[i].abs()).max(0.01 * self.units.variable(i));
        let room = if gradient > 0.0 { x - self.lower[i] } else { self.upper[i] - x };
        if room <= ON_BOUND * size { 0.0 } else { gradient }
    }
}
