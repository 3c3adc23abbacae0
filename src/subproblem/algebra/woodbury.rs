//! The objective's low-rank term `U S U'`, where `S` holds its signs, by Woodbury's identity:
//! `(K + U S U')^-1 = K^-1 (I - U (S + U' K^-1 U)^-1 U' K^-1)`.

use super::ldl::Ldl;
use super::{Breakdown, Factor, add_multiple, dot};
use crate::kernel::{Workers, assign, fit};
use crate::problem::LowRank;

#[derive(Debug, Default)]
pub(super) struct Woodbury {
    /// The factor of `S + U' K^-1 U`. The added vectors come first, so it needs no pivoting.
    capacitance: Ldl,
    response: Vec<f64>,
    weights: Vec<f64>,
}

impl Woodbury {
    /// `factor` and `scale` make up `K^-1`.
    pub(super) fn factor(
        &mut self,
        workers: &Workers,
        term: &LowRank,
        factor: &mut dyn Factor,
        scale: &[f64],
    ) -> Result<(), Breakdown> {
        let mut capacitance = self.capacitance.matrix(term.len());
        if !factor.project(workers, scale, term, capacitance.as_mut()) {
            fit(&mut self.response, scale.len());
            for (b, (_, vector)) in term.vectors().enumerate() {
                self.response[..vector.len()].copy_from_slice(vector);
                self.response[vector.len()..].fill(0.0);
                factor.solve(workers, scale, &mut self.response);
                for a in b..term.len() {
                    capacitance[(a, b)] = dot(term.vector(a), &self.response[..vector.len()]);
                }
            }
        }
        for (a, (sign, _)) in term.vectors().enumerate() {
            capacitance[(a, a)] += sign;
        }
        self.capacitance.factor(Default::default())
    }

    /// Multiplies `right` by the inverse of the whole.
    pub(super) fn solve(
        &mut self,
        workers: &Workers,
        term: &LowRank,
        factor: &mut dyn Factor,
        scale: &[f64],
        right: &mut [f64],
    ) {
        if factor.solve_with_term(workers, &self.capacitance, right) {
            return;
        }
        assign(&mut self.response, right);
        factor.solve(workers, scale, &mut self.response);
        self.weights.clear();
        let products = term.vectors().map(|(_, u)| dot(u, &self.response[..u.len()]));
        self.weights.extend(products);
        self.capacitance.solve(&mut self.weights);
        for (weight, (_, u)) in self.weights.iter().zip(term.vectors()) {
            add_multiple(right, -weight, u);
        }
        factor.solve(workers, scale, right);
    }
}
