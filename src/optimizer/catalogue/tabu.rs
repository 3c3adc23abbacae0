//! A tabu search (Glover 1989) of a table, for the cheapest design within its limits.
//!
//! Each move gives one variable the offer with the least `cost + sum(weight violation)`, and freezes
//! it for a while. A limit's weight grows while it is violated, so the search runs along the limits.

use super::offers::Offers;
use super::table::Table;
use super::violations::Violations;
use crate::config::tuning::catalogue::*;
use crate::optimizer::starts::Random;

/// A design, with its cost and its violations at their prices. The latter counts first.
#[derive(Debug, Clone)]
pub(super) struct Found {
    pub design: Vec<usize>,
    pub cost: f64,
    pub excess: f64,
}

struct Move {
    /// The change of the weighted cost.
    rise: f64,
    variable: usize,
    offer: usize,
}

struct Walk<'a> {
    table: &'a Table,
    offers: &'a Offers,
    tried: &'a [u64],
    /// A usual size of the costs.
    scale: f64,
    /// Each variable's offer, and what they come to.
    design: Vec<usize>,
    cost: f64,
    key: u64,
    violations: Violations<'a>,
    violated: usize,
    weights: Vec<f64>,
    /// For each variable, the step from which it is free again.
    frozen: Vec<u32>,
    best: Found,
}

/// The best design below the table's bound whose key has not been `tried`.
pub(super) fn search(
    table: &Table,
    offers: &Offers,
    tried: &[u64],
    random: &mut Random,
) -> Option<Found> {
    let largest = table.costs.iter().fold(0.0, |most, cost| cost.abs().max(most));
    let mut walk = Walk {
        table,
        offers,
        tried,
        scale: if largest > 1e-100 { largest } else { 1.0 },
        design: Vec::new(),
        cost: 0.0,
        key: 0,
        violations: Violations::new(table, offers),
        violated: 0,
        weights: Vec::new(),
        frozen: Vec::new(),
        best: Found { design: offers.nearest.clone(), cost: f64::INFINITY, excess: f64::INFINITY },
    };
    for _ in 0..*RESTARTS {
        walk.restart();
        (0..*MOVES).for_each(|clock| walk.step(clock, random));
    }
    Some(walk.best).filter(|best| best.cost.is_finite())
}

impl Walk<'_> {
    /// Goes back to the best design, at the first weights.
    fn restart(&mut self) {
        let design = self.best.design.clone();
        self.cost = design.iter().map(|&offer| self.table.costs[offer]).sum();
        self.key = design.iter().fold(0, |key, &offer| key ^ self.offers.keys[offer]);
        self.violations.go_to(&design);
        self.weights = self.table.limits.iter().map(|limit| limit.price).collect();
        (self.frozen, self.design) = (vec![0; design.len()], design);
        self.note_design();
    }

    fn is_record(&self, cost: f64, excess: f64, key: u64) -> bool {
        let Found { cost: least, excess: best, .. } = self.best;
        cost < self.table.bound
            && (excess < best || (excess == best && cost < least - 1e-12 * self.scale))
            && !self.tried.contains(&key)
    }

    /// Keeps the present design if it is the best.
    fn note_design(&mut self) {
        let limits = self.violations.overs.iter().zip(&self.table.limits);
        let violated = limits.filter(|(over, _)| **over > 0.0);
        let excess;
        (self.violated, excess) = violated
            .fold((0, 0.0), |(count, sum), (over, limit)| (count + 1, sum + limit.price * over));
        if self.is_record(self.cost, excess, self.key) {
            self.best = Found { design: self.design.clone(), cost: self.cost, excess };
        }
    }

    /// Whether a move leads to a new best design within the limits.
    fn sets_record(&self, i: usize, offer: usize) -> bool {
        let (costs, keys, present) = (&self.table.costs, &self.offers.keys, self.design[i]);
        let count = |count: usize, (_, before, after): (usize, f64, f64)| {
            count + usize::from(after > 0.0) - usize::from(before > 0.0)
        };
        self.is_record(
            self.cost + costs[offer] - costs[present],
            0.0,
            self.key ^ keys[offer] ^ keys[present],
        ) && self.violations.changes(i, [present, offer]).fold(self.violated, count) == 0
    }

    /// The best move of each variable that is free. One to a new best design is free too, and is noted.
    fn best_moves(&mut self, clock: u32) -> Vec<Move> {
        let (costs, mut moves) = (&self.table.costs, Vec::with_capacity(self.design.len()));
        let mending = -0.9999 * self.violations.weigh(&self.weights, self.scale);
        for i in 0..self.design.len() {
            let (present, mut best) =
                (self.design[i], Move { rise: f64::INFINITY, variable: i, offer: 0 });
            for (offer, &of_limits) in self.offers.of(i).zip(self.violations.rises(i)) {
                let (of_cost, mut is_free) =
                    (costs[offer] - costs[present], self.frozen[i] <= clock);
                if of_limits <= mending && self.sets_record(i, offer) {
                    self.best = Found {
                        design: self.design.clone(),
                        cost: self.cost + of_cost,
                        excess: 0.0,
                    };
                    (self.best.design[i], is_free) = (offer, true);
                }
                let rise = of_cost + self.scale * f64::from(of_limits);
                if is_free && offer != present && rise < best.rise {
                    best = Move { rise, variable: i, offer };
                }
            }
            moves.extend(Some(best).filter(|best| best.rise.is_finite()));
        }
        moves
    }

    fn still_gains(&self, &Move { variable: i, offer, .. }: &Move) -> bool {
        let of_limits = self.violations.changes(i, [self.design[i], offer]);
        let of_limits = of_limits
            .map(|(j, before, after)| self.weights[j] * (after.max(0.0) - before.max(0.0)));
        self.table.costs[offer] + of_limits.sum::<f64>() < self.table.costs[self.design[i]]
    }

    /// Makes the best move. Among many variables the next best follow while they still gain, so that
    /// a walk's length need not grow with their number.
    fn step(&mut self, clock: u32, random: &mut Random) {
        let (mut moves, variables) = (self.best_moves(clock), self.design.len());
        let by_rise =
            |a: &Move, b: &Move| a.rise.total_cmp(&b.rise).then(a.variable.cmp(&b.variable));
        let count = 1 + variables / *CROWD;
        if count < moves.len() {
            moves.select_nth_unstable_by(count, by_rise);
        }
        moves.truncate(count);
        moves.sort_by(by_rise);
        for (k, chosen) in moves.iter().enumerate() {
            if k == 0 || self.still_gains(chosen) {
                let (i, new) = (chosen.variable, chosen.offer);
                let old = std::mem::replace(&mut self.design[i], new);
                self.cost += self.table.costs[new] - self.table.costs[old];
                self.key ^= self.offers.keys[new] ^ self.offers.keys[old];
                self.violations.make(i, [old, new]);
                let longest = (variables / 2).clamp(1, *FREEZE) + 1;
                self.frozen[i] = clock + 2 + (random.draw() * longest as f64) as u32;
            }
        }
        self.note_design();
        // Among many limits some are always violated by a little, unless all weights rise together.
        match clock + *QUENCH >= *MOVES {
            true => self.weights.iter_mut().for_each(|weight| *weight *= 2.0),
            false => self.adapt_weights(random),
        }
    }

    /// The weights ease only where the design is feasible, or too costly to be of use.
    fn adapt_weights(&mut self, random: &mut Random) {
        let useless = if self.best.excess == 0.0 { self.best.cost } else { self.table.bound };
        let easing = if self.violated == 0 || self.cost >= useless { EASING.recip() } else { 1.0 };
        let limits = self.violations.overs.iter().zip(&self.table.limits);
        for (weight, (&over, limit)) in self.weights.iter_mut().zip(limits) {
            let factor = if over > 0.0 { 1.0 + 2.0 * *GROWTH * random.draw() } else { easing };
            *weight = (*weight * factor).max(0.5 * limit.price).min(1e4 * limit.price);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::table::{Limit, Terms};
    use super::*;
    use crate::problem::{Bounds, Choice, Problem};
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    /// Five variables with the offers 0 to 3.
    const OFFERS: usize = 20;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), cases: 40, ..Default::default() })]

        #[test]
        fn it_finds_the_design_that_enumeration_does(
            costs in vec(-1.0..1.0, OFFERS),
            rows in vec((vec(-1.0..1.0, OFFERS), 0.0..1.0), 0..4),
        ) {
            let bounds = Bounds { lower: vec![0.0; 5], upper: vec![3.0; 5], ..Bounds::default() };
            let mut problem = Problem { bounds, ..Problem::default() };
            problem.choices.0 = (0..5).map(|i| (i, Choice::new(None, [0.0, 3.0], "").unwrap())).collect();
            let offers = Offers::around(&problem, &[1.5; 5], &[1.0; 5]);
            let limit = |(numbers, room)| Limit { terms: Terms { variables: (0..5).collect(), numbers }, room, price: 1.0 };
            let limits = rows.into_iter().map(limit).collect();
            let table = Table { costs, bound: f64::INFINITY, shift: 0.0, limits, elimination: Default::default() };
            let designs = (0..1024).map(|code: usize| Vec::from_iter((0..5).map(|i| 4 * i + (code >> (2 * i) & 3))));
            let is_met = |design: &Vec<usize>| table.limits.iter().all(|limit| limit.terms.at(&offers, design) <= limit.room);
            let cost = |design: Vec<usize>| design.iter().map(|&offer| table.costs[offer]).sum::<f64>();
            let least = designs.filter(is_met).map(cost).fold(f64::INFINITY, f64::min);
            let found = search(&table, &offers, &[], &mut Random::default()).unwrap();
            prop_assert!(is_met(&found.design) && (cost(found.design) - least).abs() < 1e-9);
        }
    }
}
