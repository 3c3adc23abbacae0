//! The separable models as tables: what each offer adds to the objective and to each row.

use super::equalities::Elimination;
use super::offers::Offers;
use crate::approximation::adaptive::Separable;
use crate::config::tuning::catalogue::{LEAST_PRICE, REACH};
use crate::kernel::check_room;
use crate::optimizer::shared::Shared;
use crate::problem::Point;

/// A function's terms: for each variable that it holds, one number for each of that variable's offers.
#[derive(Debug, Clone, Default)]
pub(super) struct Terms {
    pub variables: Vec<usize>,
    pub numbers: Vec<f64>,
}

impl Terms {
    /// Each variable with its numbers.
    pub(super) fn iter<'a>(
        &'a self,
        offers: &'a Offers,
    ) -> impl Iterator<Item = (usize, &'a [f64])> {
        self.variables
            .iter()
            .scan(&self.numbers[..], |rest, &i| Some((i, rest.split_off(..offers.of(i).len())?)))
    }

    /// Adds `factor` times these to an array with a number for every offer.
    pub(super) fn add_to(&self, offers: &Offers, factor: f64, all: &mut [f64]) {
        for (i, numbers) in self.iter(offers) {
            all[offers.of(i)].iter_mut().zip(numbers).for_each(|(sum, term)| *sum += factor * term);
        }
    }

    /// Their sum for a design.
    pub(super) fn at(&self, offers: &Offers, design: &[usize]) -> f64 {
        self.iter(offers).map(|(i, numbers)| numbers[design[i] - offers.of(i).start]).sum()
    }
}

/// `sum(terms) <= room`. A violation costs at least about `price` a unit.
#[derive(Debug, Clone)]
pub(super) struct Limit {
    pub terms: Terms,
    pub room: f64,
    pub price: f64,
}

/// The models at a point, with what a table is made of.
pub(super) struct Tabulation<'a> {
    pub shared: &'a Shared,
    pub point: &'a Point,
    pub models: &'a Separable,
    pub sizes: &'a [f64],
    pub offers: &'a Offers,
}

pub(super) struct Table {
    /// For each offer.
    pub costs: Vec<f64>,
    /// What the costs of a design must stay below, to beat the target.
    pub bound: f64,
    /// What every design adds to its costs.
    pub shift: f64,
    pub limits: Vec<Limit>,
    pub elimination: Elimination,
}

impl Tabulation<'_> {
    /// Each term gains `margin` times its own size and its variable's relative move, as its error would.
    pub(super) fn terms(&self, function: usize, margin: f64) -> Terms {
        let (x, lower, mut terms) =
            (&self.point.x, &self.shared.problem.open_bounds().lower, Terms::default());
        for (i, change) in self.models.changes(self.point, function) {
            let values = &self.offers.values[self.offers.of(i)];
            terms.variables.push(i);
            terms.numbers.extend(values.iter().map(|&value| {
                let (term, is_positive) = (change.to(value), lower[i] > 0.0);
                let size = if is_positive { self.sizes[i].max(value) } else { self.sizes[i] };
                term + margin * (term * (value - x[i])).abs() / size
            }));
        }
        check_room(8.0 * terms.numbers.len() as f64);
        terms
    }

    /// A row's multiplier, and a share of the one at which it would pull as hard as the objective.
    fn price(&self, row: usize, multiplier: f64, pulls: &[f64]) -> f64 {
        let (mut along, mut square) = (0.0, 0.0);
        for (i, slope) in self.point.jacobian.row(row) {
            let pull = (slope * self.sizes[i]).abs();
            (along, square) = (along + pull * pulls[i], square + pull * pull);
        }
        let value = self.point.values[row].abs();
        multiplier.abs()
            + *LEAST_PRICE * if square > 1e-200 { along / square } else { 1.0 / value.max(1e-100) }
    }

    /// Whether moves to the farthest offers could violate a row.
    fn is_in_reach(&self, row: usize, longest: &[f64]) -> bool {
        let squares = self.point.jacobian.row(row).map(|(i, slope)| (slope * longest[i]).powi(2));
        self.point.values[row] + *REACH * squares.sum::<f64>().sqrt() > 0.0
    }

    /// The table for designs below `target`. `tolerances` are the rows' own.
    pub(super) fn table(
        &self,
        target: f64,
        margin: f64,
        multipliers: &[f64],
        tolerances: &[f64],
    ) -> Table {
        let (point, offers, rows) = (self.point, self.offers, &self.shared.problem.rows);
        let elimination = Elimination::new(self);
        let longest = Vec::from_iter((0..point.x.len()).map(|i| {
            offers.values[offers.of(i)]
                .iter()
                .fold(0.0, |most, value| (value - point.x[i]).abs().max(most))
        }));
        // A row is worth meeting even in variables that the objective does not hold.
        let mut pulls =
            Vec::from_iter(point.gradient.iter().zip(self.sizes).map(|(g, size)| (g * size).abs()));
        let mean =
            Some(pulls.iter().sum::<f64>() / pulls.len() as f64).filter(|&mean| mean > 1e-100);
        pulls.iter_mut().for_each(|pull| *pull += 1e-2 * mean.unwrap_or(1.0));

        let (objective, shift) = elimination.reduce(self, 0, self.terms(0, 0.0));
        let mut costs = vec![0.0; offers.values.len()];
        objective.add_to(offers, 1.0, &mut costs);
        let bound = self.models.modelled_change(0, target - point.objective) - shift;
        let mut limits = elimination.bounds(self, pulls.iter().sum());
        for (j, row) in
            rows.iter().enumerate().filter(|(j, row)| row.sign != 0.0 && !elimination.holds(*j))
        {
            if !(row.is_equality || elimination.moves(self, 1 + j) || self.is_in_reach(j, &longest))
            {
                continue;
            }
            let terms = self.terms(1 + j, if row.is_equality { 0.0 } else { margin });
            let ((terms, shift), price) =
                (elimination.reduce(self, 1 + j, terms), self.price(j, multipliers[j], &pulls));
            let room =
                |value: f64| self.models.modelled_change(1 + j, value - point.values[j]) - shift;
            if row.is_equality {
                let numbers = terms.numbers.iter().map(|term| -term).collect();
                let terms = Terms { numbers, variables: terms.variables.clone() };
                limits.push(Limit { terms, room: -room(-0.5 * tolerances[j]), price });
            }
            limits.push(Limit { terms, room: room(0.5 * tolerances[j]), price });
        }
        Table {
            costs,
            bound: if target.is_finite() { bound } else { target },
            shift,
            limits,
            elimination,
        }
    }
}
