//! The `L D L'` factor for compressed rows with little fill, whose columns hold a few entries each.
//!
//! Each [branch](super::tree) and the trunk is a [`Part`], for which the place of every update is
//! worked out beforehand. The trunk takes what the branches leave to it in their order.
//!
//! A low-rank term's vectors `U` are kept as `Y = L^-1 U`. Then `U' K^-1 U = Y' D^-1 Y`, and
//! Woodbury's identity fits between the two halves of one solve.

mod layout;
mod part;
mod reduced;

use super::ldl::Ldl;
use super::{Breakdown, Factor, RowSlopes};
use crate::kernel::{Workers, check_room};
use crate::problem::LowRank;
use faer::MatMut;
use part::Part;

#[derive(Debug)]
pub(super) struct Thin {
    branches: Vec<Part>,
    trunk: Part,
    /// The vector of a solve, for each branch and then the trunk, and each unknown's place in it.
    ordered: Vec<f64>,
    places: Vec<u32>,
    weights: Vec<f64>,
    /// The vectors of a low-rank term that the parts have storage for.
    widest_term: usize,
    work: f64,
}

/// Each branch with its share of the branches' vector.
fn with_shares<'a>(
    branches: &'a mut [Part],
    mut rest: &'a mut [f64],
) -> impl Iterator<Item = (&'a mut Part, &'a mut [f64])> + Send {
    branches.iter_mut().map(move |branch| {
        let share;
        (share, rest) = std::mem::take(&mut rest).split_at_mut(branch.unknowns.len());
        (branch, share)
    })
}

impl Thin {
    /// Solves, with the low-rank term that was last projected if its `capacitance` is given.
    fn substitute(&mut self, workers: &Workers, capacitance: Option<&Ldl>, vector: &mut [f64]) {
        let Self { branches, trunk, ordered, places, weights, .. } = self;
        let first_of_trunk = ordered.len() - trunk.unknowns.len();
        let (of_branches, of_trunk) = ordered.split_at_mut(first_of_trunk);
        let forward = |part: &mut Part, z: &mut [f64]| {
            part.forward(z);
            if capacitance.is_some() {
                part.weigh(z);
            }
        };
        workers.each(with_shares(branches, of_branches), |(branch, z)| {
            branch.gather(vector, z);
            forward(branch, z);
        });
        trunk.gather(vector, of_trunk);
        for (branch, z) in with_shares(branches, of_branches) {
            branch.border_of(z).for_each(|(place, part)| of_trunk[place] += part);
        }
        forward(trunk, of_trunk);

        weights.clear();
        if let Some(capacitance) = capacitance {
            weights.extend(trunk.weights());
            for branch in branches.iter() {
                weights.iter_mut().zip(branch.weights()).for_each(|(sum, part)| *sum += part);
            }
            capacitance.solve(weights);
        }

        trunk.backward(weights, of_trunk);
        workers.each(with_shares(branches, of_branches), |(branch, z)| {
            let border = z[branch.own()..].iter_mut().zip(&branch.border);
            border.for_each(|(z, &place)| *z = of_trunk[place as usize]);
            branch.backward(weights, z);
            branch.rescale(z);
        });
        trunk.rescale(of_trunk);
        let ordered = &ordered[..];
        workers.update(vector, places, move |entry, &place| *entry = ordered[place as usize]);
    }
}

impl Factor for Thin {
    fn factor(
        &mut self,
        workers: &Workers,
        rows: &RowSlopes,
        scale: &[f64],
        _: Option<&LowRank>,
    ) -> Result<(), Breakdown> {
        let Self { branches, trunk, .. } = self;
        let eliminate = |branch: &mut Part| {
            branch.clear(scale);
            branch.eliminate(rows).is_err()
        };
        if workers.reduce(branches.iter_mut(), eliminate, |a, b| a | b) {
            return Err(Breakdown);
        }
        trunk.clear(scale);
        branches.iter().for_each(|branch| trunk.take_updates(branch));
        trunk.eliminate(rows)
    }

    fn work(&self, _: &RowSlopes) -> f64 {
        self.work
    }

    fn solve(&mut self, workers: &Workers, _: &[f64], vector: &mut [f64]) {
        self.substitute(workers, None, vector);
    }

    fn project(
        &mut self,
        workers: &Workers,
        _: &[f64],
        term: &LowRank,
        mut sum: MatMut<'_, f64>,
    ) -> bool {
        if let added @ 1.. =
            term.len().next_multiple_of(reduced::WIDTH).saturating_sub(self.widest_term)
        {
            check_room((8 * added * self.ordered.len()) as f64);
            self.widest_term += added;
        }
        let Self { branches, trunk, .. } = self;
        workers.each(branches.iter_mut(), |branch| {
            branch.gather_term(term);
            branch.reduce_term();
        });
        trunk.gather_term(term);
        branches.iter().for_each(|branch| trunk.take_reduced(branch));
        trunk.reduce_term();
        branches.iter().chain([&*trunk]).for_each(|part| part.add_products(sum.as_mut()));
        true
    }

    fn solve_with_term(
        &mut self,
        workers: &Workers,
        capacitance: &Ldl,
        vector: &mut [f64],
    ) -> bool {
        self.substitute(workers, Some(capacitance), vector);
        true
    }
}
