//! Random subproblems, and a plain check of a solution that shares no code with the solvers.

use crate::problem::*;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::sync::Arc;

pub struct Dice(TestRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        let bytes: Vec<u8> = seed.to_le_bytes().repeat(4);
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
    }
    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
    pub fn chance(&mut self, probability: f64) -> bool {
        self.between(0.0, 1.0) < probability
    }
    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }
    pub fn vector(&mut self, len: usize, least: f64, most: f64) -> Vec<f64> {
        (0..len).map(|_| self.between(least, most)).collect()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Instance {
    pub gradient: Vec<f64>,
    pub curvature: Vec<f64>,
    pub jacobian: Matrix,
    pub row_curvature: Vec<f64>,
    pub values: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub least: Vec<f64>,
    pub most: Vec<f64>,
    pub least_curvature: f64,
    pub relaxation: Option<Relaxation<'static>>,
    pub low_rank: Option<LowRank>,
}

impl Instance {
    /// Some are nearly linear programs, and some have equalities, repeated rows, fixed variables,
    /// rows of very different sizes, or no feasible point.
    pub fn new(dice: &mut Dice, n: usize, m: usize, sparse: bool) -> Self {
        let bend = if dice.chance(0.3) { 1e-5 } else { 1.0 };
        let (curved, infeasible) = (dice.chance(0.5), dice.chance(0.2));
        let mut instance = Self {
            gradient: dice.vector(n, -1.0, 1.0),
            curvature: dice.vector(n, bend, 3.0 * bend),
            lower: dice.vector(n, -1.0, 0.0),
            upper: dice.vector(n, 0.0, 1.0),
            least_curvature: 1e-6,
            ..Self::default()
        };
        for i in (0..n).filter(|_| dice.chance(0.05)) {
            (instance.lower[i], instance.upper[i]) = (0.0, 0.0);
        }
        let inside: Vec<f64> =
            (0..n).map(|i| dice.between(instance.lower[i], instance.upper[i])).collect();
        let (mut starts, mut columns) = (vec![0], Vec::new());
        let mut row: Vec<(usize, f64, f64)> = Vec::new();
        for j in 0..m {
            let (equality, size) = (dice.chance(0.15), 10f64.powf(dice.between(-2.0, 2.0)));
            if j == 0 || equality || !dice.chance(0.1) {
                let density = if sparse && !dice.chance(0.05) { 3.0 / n as f64 } else { 1.0 };
                let most_bend = if curved && !equality { size } else { 0.0 };
                let present: Vec<usize> = (0..n).filter(|_| dice.chance(density)).collect();
                row = present
                    .iter()
                    .map(|&i| (i, dice.between(-size, size), dice.between(0.0, most_bend)))
                    .collect();
            }
            let change: f64 =
                row.iter().map(|&(i, g, c)| inside[i] * (g + 0.5 * c * inside[i])).sum();
            let slack = if equality || dice.chance(0.2) { 0.0 } else { dice.between(0.0, size) };
            instance.values.push(if infeasible {
                dice.between(-size, 3.0 * size)
            } else {
                -change - slack
            });
            instance.least.push(if equality { -1e4 } else { 0.0 });
            instance.most.push(1e4);
            columns.extend(row.iter().map(|entry| entry.0 as u32));
            instance.jacobian.values.extend(row.iter().map(|entry| entry.1));
            instance.row_curvature.extend(row.iter().map(|entry| entry.2));
            starts.push(columns.len());
        }
        instance.jacobian.pattern = Arc::new(match sparse {
            true => Pattern::sparse(n, starts, columns, Vec::new()),
            false => Pattern::dense(n, m, Vec::new()),
        });
        if dice.chance(0.15) {
            instance.relaxation = Some(Relaxation::of_all(dice.between(0.1, 10.0), 1.0, 2.0));
        }
        instance
    }

    /// Adds a low-rank term that leaves at least a tenth of the diagonal.
    pub fn with_low_rank(mut self, dice: &mut Dice, pairs: usize) -> Self {
        let n = self.gradient.len();
        let added = (0..pairs).map(|_| dice.vector(n, -1.0, 1.0)).collect();
        let removed = (0..pairs).map(|_| {
            let v = dice.vector(n, -1.0, 1.0);
            let size: f64 = v.iter().zip(&self.curvature).map(|(v, c)| v * v / c).sum();
            v.iter().map(|v| v * (0.9 / pairs as f64 / size).sqrt()).collect()
        });
        self.low_rank = Some(LowRank { added, removed: removed.collect() });
        self
    }

    pub fn subproblem(&self) -> Subproblem<'_> {
        Subproblem {
            model: Model {
                gradient: &self.gradient,
                jacobian: &self.jacobian,
                objective: Curvature::stored(&self.curvature, 0.0),
                rows: Curvature::stored(&self.row_curvature, 0.0),
            },
            values: &self.values,
            resolution: &[],
            lower: &self.lower,
            upper: &self.upper,
            least_multiplier: &self.least,
            most_multiplier: &self.most,
            least_curvature: self.least_curvature,
            relaxation: self.relaxation,
            low_rank: self.low_rank.as_ref(),
        }
    }

    /// The largest relative error in the KKT conditions, and in the changes that `step` reports.
    pub fn kkt_error(&self, step: &Step) -> f64 {
        let (s, multipliers) = (&step.s, &step.multipliers);
        let mut slope: Vec<f64> =
            (0..s.len()).map(|i| self.gradient[i] + self.curvature[i] * s[i]).collect();
        let mut size = vec![1.0; s.len()];
        let mut objective: f64 =
            (0..s.len()).map(|i| 0.5 * s[i] * (self.gradient[i] + slope[i])).sum();
        for (sign, vector) in self.low_rank.iter().flat_map(LowRank::vectors) {
            let product: f64 = vector.iter().zip(s).map(|(v, s)| v * s).sum();
            slope.iter_mut().zip(vector).for_each(|(slope, v)| *slope += sign * product * v);
            objective += 0.5 * sign * product * product;
        }
        let mut errors = vec![(objective - step.changes[0].total()).abs() / s.len() as f64];
        let total: f64 = multipliers.iter().sum();
        let y =
            self.relaxation.map_or(0.0, |y| ((total - y.linear) / y.quadratic).clamp(0.0, y.most));
        // `y` is known only to the rounding of that sum.
        let magnitude: f64 = multipliers.iter().map(|multiplier| multiplier.abs()).sum();
        let y_size = self.relaxation.map_or(0.0, |_| y + 1e-4 * magnitude);
        for (j, &multiplier) in multipliers.iter().enumerate() {
            let (mut change, mut row_size) = (0.0, self.values[j].abs() + y_size + 1e-30);
            let curvatures = self.jacobian.pattern.row(j).of(&self.row_curvature);
            for ((i, g), c) in self.jacobian.row(j).zip(curvatures) {
                change += s[i] * (g + 0.5 * c * s[i]);
                row_size += g.abs() + c;
                slope[i] += multiplier * (g + c * s[i]);
                size[i] += multiplier.abs() * (g.abs() + c);
            }
            errors.push((change - step.changes[1 + j].total()).abs() / row_size);
            errors.push(unblocked(
                (self.values[j] + change - y) / row_size,
                multiplier,
                self.least[j],
                self.most[j],
            ));
        }
        errors.extend(
            (0..s.len())
                .map(|i| unblocked(-slope[i] / size[i], s[i], self.lower[i], self.upper[i])),
        );
        errors.into_iter().fold(
            0.0,
            |most, error| {
                if error.is_nan() { f64::INFINITY } else { most.max(error) }
            },
        )
    }
}

/// The size of a pull on `value` that its bounds do not hold; infinite outside them.
fn unblocked(pull: f64, value: f64, least: f64, most: f64) -> f64 {
    match value {
        _ if !(least..=most).contains(&value) => f64::INFINITY,
        _ if (pull > 0.0 && value == most) || (pull < 0.0 && value == least) => 0.0,
        _ => pull.abs(),
    }
}
