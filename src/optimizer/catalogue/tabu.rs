//! A tabu search (Glover 1989) of a table, for the cheapest design within its limits.
//!
//! Each move gives one variable the offer with the least `cost + sum(weight violation)`, and freezes
//! it for a while. A limit's weight grows while it is violated, so the search runs along the limits.

use super::offers::Offers;
use super::table::Table;
use crate::config::tuning::catalogue::*;
use crate::optimizer::starts::Random;

/// A design, with its cost and its violations at their prices. The latter counts first.
#[derive(Debug, Clone)]
pub(super) struct Found {
    pub design: Vec<usize>,
    cost: f64,
    pub excess: f64,
}

/// One variable's terms in one limit.
#[derive(Clone, Copy)]
struct Entry<'a> {
    /// The variable in a row, and the limit in a column.
    place: usize,
    /// The most that a move of the variable changes the limit by.
    reach: f64,
    terms: &'a [f64],
}

struct Walk<'a> {
    table: &'a Table,
    offers: &'a Offers,
    tried: &'a [u64],
    /// Each limit's entries by falling reach: for one that is met, only the first few matter.
    rows: Vec<Vec<Entry<'a>>>,
    columns: Vec<Vec<Entry<'a>>>,
    design: Vec<usize>,
    /// Each variable's place among its own offers.
    places: Vec<usize>,
    cost: f64,
    key: u64,
    /// `sum(terms) - room` for each limit.
    overs: Vec<f64>,
    weights: Vec<f64>,
    /// For each offer, the weighted violation after the move to it. `standing` is to be added to all.
    penalties: Vec<f64>,
    standing: f64,
    /// For each variable, the move from which it is free again.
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
    let mut walk = Walk::new(table, offers, tried);
    for _ in 0..*RESTARTS {
        walk.restart();
        (0..*MOVES).for_each(|clock| walk.step(clock, random));
    }
    Some(walk.best).filter(|best| best.cost.is_finite())
}

impl<'a> Walk<'a> {
    fn new(table: &'a Table, offers: &'a Offers, tried: &'a [u64]) -> Self {
        let (mut rows, mut columns) = (Vec::new(), vec![Vec::new(); offers.variables()]);
        for (j, limit) in table.limits.iter().enumerate() {
            let entry = |(place, terms): (usize, &'a [f64])| {
                let ends = terms.iter().fold([f64::MAX, f64::MIN], |[least, most], &term| {
                    [least.min(term), most.max(term)]
                });
                Entry { place, reach: ends[1] - ends[0], terms }
            };
            let mut row = Vec::from_iter(limit.terms.iter(offers).map(entry));
            row.iter().for_each(|entry| columns[entry.place].push(Entry { place: j, ..*entry }));
            row.sort_by(|a, b| b.reach.total_cmp(&a.reach));
            rows.push(row);
        }
        let (design, places, overs, weights, frozen) = Default::default();
        let best =
            Found { design: offers.nearest.clone(), cost: f64::INFINITY, excess: f64::INFINITY };
        let penalties = vec![0.0; offers.values.len()];
        Self {
            table,
            offers,
            tried,
            rows,
            columns,
            design,
            places,
            cost: 0.0,
            key: 0,
            overs,
            weights,
            penalties,
            standing: 0.0,
            frozen,
            best,
        }
    }

    /// Goes back to the best design, at the first weights.
    fn restart(&mut self) {
        let (table, offers, design) = (self.table, self.offers, self.best.design.clone());
        self.places =
            design.iter().enumerate().map(|(i, offer)| offer - offers.of(i).start).collect();
        self.cost = design.iter().map(|&offer| table.costs[offer]).sum();
        self.key = design.iter().fold(0, |key, &offer| key ^ offers.keys[offer]);
        self.overs =
            table.limits.iter().map(|limit| limit.terms.at(offers, &design) - limit.room).collect();
        self.weights = table.limits.iter().map(|limit| limit.price).collect();
        (self.frozen, self.design) = (vec![0; design.len()], design);
        self.note_design();
    }

    fn is_record(&self, cost: f64, excess: f64, key: u64) -> bool {
        let Found { cost: least, excess: best, .. } = self.best;
        cost < self.table.bound
            && (excess < best || (excess == best && cost < least - 1e-12 * least.abs()))
            && !self.tried.contains(&key)
    }

    /// Keeps the present design if it is the best, and says whether it meets the limits.
    fn note_design(&mut self) -> bool {
        let priced = self
            .overs
            .iter()
            .zip(&self.table.limits)
            .map(|(over, limit)| limit.price * over.max(0.0));
        let excess = priced.sum();
        if self.is_record(self.cost, excess, self.key) {
            self.best = Found { design: self.design.clone(), cost: self.cost, excess };
        }
        excess == 0.0
    }

    fn set_penalties(&mut self) {
        self.penalties.fill(0.0);
        self.standing = 0.0;
        for ((row, &over), &weight) in self.rows.iter().zip(&self.overs).zip(&self.weights) {
            let before = over.max(0.0);
            self.standing += weight * before;
            for entry in row.iter().take_while(|entry| entry.reach + over > 0.0) {
                let rest = over - entry.terms[self.places[entry.place]];
                for (penalty, term) in
                    self.penalties[self.offers.of(entry.place)].iter_mut().zip(entry.terms)
                {
                    let after = rest + term;
                    *penalty += weight * (if after > 0.0 { after } else { 0.0 } - before);
                }
            }
        }
    }

    /// For each variable that may move, the change of the weighted cost by its best offer, the variable and that offer.
    /// A move to a new best design is allowed even if it is frozen.
    fn best_moves(&mut self, clock: u32) -> Vec<(f64, usize, usize)> {
        let (costs, keys, mut moves) = (&self.table.costs, &self.offers.keys, Vec::new());
        let rounding = 1e-12 * self.standing;
        for i in 0..self.design.len() {
            let (present, mut best) = (self.design[i], (f64::INFINITY, i, 0));
            for offer in self.offers.of(i).filter(|&offer| offer != present) {
                let (rise, mut is_free) = (costs[offer] - costs[present], self.frozen[i] <= clock);
                if self.standing + self.penalties[offer] <= rounding
                    && self.is_record(self.cost + rise, 0.0, self.key ^ keys[offer] ^ keys[present])
                {
                    self.best =
                        Found { design: self.design.clone(), cost: self.cost + rise, excess: 0.0 };
                    (self.best.design[i], is_free) = (offer, true);
                }
                if is_free && rise + self.penalties[offer] < best.0 {
                    best = (rise + self.penalties[offer], i, offer);
                }
            }
            moves.extend(Some(best).filter(|best| best.0.is_finite()));
        }
        moves
    }

    /// The change of the weighted cost by one move.
    fn worth(&self, i: usize, offer: usize) -> f64 {
        let (from, to) = (self.places[i], offer - self.offers.of(i).start);
        let of_limits = self.columns[i].iter().map(|&Entry { place, terms, .. }| {
            let over = self.overs[place];
            self.weights[place] * ((over + terms[to] - terms[from]).max(0.0) - over.max(0.0))
        });
        self.table.costs[offer] - self.table.costs[self.design[i]] + of_limits.sum::<f64>()
    }

    fn make(&mut self, i: usize, offer: usize) {
        let (old, to) =
            (std::mem::replace(&mut self.design[i], offer), offer - self.offers.of(i).start);
        let from = std::mem::replace(&mut self.places[i], to);
        self.cost += self.table.costs[offer] - self.table.costs[old];
        self.key ^= self.offers.keys[offer] ^ self.offers.keys[old];
        for entry in &self.columns[i] {
            self.overs[entry.place] += entry.terms[to] - entry.terms[from];
        }
    }

    /// Makes the best move. Among many variables the next best follow while they still gain, so that
    /// a walk's length need not grow with their number.
    fn step(&mut self, clock: u32, random: &mut Random) {
        self.set_penalties();
        let (mut moves, variables) = (self.best_moves(clock), self.design.len());
        let by_worth = |a: &(f64, usize, usize), b: &(f64, usize, usize)| {
            a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
        };
        let count = moves.len().min(1 + variables / *CROWD);
        if count < moves.len() {
            moves.select_nth_unstable_by(count, by_worth);
        }
        moves.truncate(count);
        moves.sort_by(by_worth);
        for (k, (_, i, offer)) in moves.into_iter().enumerate() {
            if k == 0 || self.worth(i, offer) < 0.0 {
                self.make(i, offer);
                let longest = (variables / 2).clamp(1, *FREEZE) + 1;
                self.frozen[i] = clock + 2 + (random.draw() * longest as f64) as u32;
            }
        }
        let is_met = self.note_design();
        let is_heavy =
            self.cost >= if self.best.excess == 0.0 { self.best.cost } else { self.table.bound };
        for ((weight, &over), limit) in
            self.weights.iter_mut().zip(&self.overs).zip(&self.table.limits)
        {
            if over > 0.0 {
                *weight = (*weight * (1.0 + 2.0 * *GROWTH * random.draw())).min(1e4 * limit.price);
            } else if is_met || is_heavy {
                *weight = (*weight / *EASING).max(0.5 * limit.price);
            }
        }
    }
}
