//! The objective's low-rank term `U S U'`, where `S` holds its signs, by Woodbury's identity:
//! `(K + U S U')^-1 = K^-1 - K^-1 U (S + U' K^-1 U)^-1 U' K^-1`.

use super::small::Ldl;
use super::{Breakdown, add_multiple, dot};
use crate::{kernel::fit, problem::LowRank};

#[derive(Debug, Default)]
pub(super) struct Woodbury {
    /// The columns of `K^-1 U`.
    responses: Vec<Vec<f64>>,
    /// The factor of `S + U' K^-1 U`. The added vectors come first, so it needs no pivoting.
    capacitance: Ldl,
    weights: Vec<f64>,
}

impl Woodbury {
    /// `solve` multiplies a vector of `unknowns` numbers by `K^-1`.
    pub(super) fn factor(
        &mut self,
        term: &LowRank,
        unknowns: usize,
        mut solve: impl FnMut(&mut [f64]),
    ) -> Result<(), Breakdown> {
        self.responses.resize_with(term.len(), Vec::new);
        let mut capacitance = self.capacitance.matrix(term.len());
        for (b, ((sign, vector), response)) in term.vectors().zip(&mut self.responses).enumerate() {
            fit(response, unknowns);
            response[..vector.len()].copy_from_slice(vector);
            response[vector.len()..].fill(0.0);
            solve(response);
            for a in b..term.len() {
                capacitance[(a, b)] = dot(term.vector(a), &response[..vector.len()]);
            }
            capacitance[(b, b)] += sign;
        }
        self.capacitance.factor(Default::default())
    }

    /// Turns a solution without the term into one with it.
    pub(super) fn correct(&mut self, term: &LowRank, solution: &mut [f64]) {
        self.weights.clear();
        let products = term.vectors().map(|(_, u)| dot(u, &solution[..u.len()]));
        self.weights.extend(products);
        self.capacitance.solve(&mut self.weights);
        for (weight, response) in self.weights.iter().zip(&self.responses) {
            add_multiple(solution, -weight, response);
        }
    }
}
