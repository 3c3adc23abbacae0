//! Gradients by differences: a sweep moves one variable after another.
//!
//! A forward quotient is off by half its step times the curvature. That hides a slope where the
//! terms of the KKT conditions are small, or where a variable is far smaller than was guessed. A
//! second sweep takes that error out.
//!
//! Where a variable is moved to depends on no other variable's result, so later ones can be analysed
//! ahead of their turn. Their readings wait for it, and so a batch changes no bit of the run.

use super::groups;
use super::places::{self, MOST_RETRIES};
use super::quotients::{Quotients, Reading};
use super::steps::Differences;
use crate::kernel::{assign, fit};
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The times that a variable's step may be fitted anew in one sweep.
const MOST_STRETCHES: u64 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::optimizer) enum SweepKind {
    Forward,
    /// Forward, and compared with the coded gradients.
    Check,
    /// Opposite the forward one, or else halfway to it.
    Second,
}

/// The point of a difference: the variables that are moved, rising, and their places.
pub(in crate::optimizer) type Moves = Vec<(usize, f64)>;

/// The objective and the constraints at a point, or the cause of their failure.
pub(in crate::optimizer) type Told<'a> = Result<(f64, &'a [f64]), String>;

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::optimizer) struct Sweep {
    pub kind: SweepKind,
    /// The point, with the first of `posed` in place.
    pub x: Vec<f64>,
    /// Whose turn it is. The variables before it are done.
    pub variable: usize,
    /// The points that have been handed out. The first is that of `variable`.
    pub posed: Vec<Moves>,
    /// The variables that are not done, but of which something is known.
    pub columns: BTreeMap<usize, Column>,
    pub quotients: Quotients,
}

/// How far one variable has come.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Column {
    /// Its failed analyses, and the cause of the last.
    pub retries: u32,
    pub cause: String,
    pub reading: Option<Reading>,
    /// The later variables that share its first point, and whether it is itself such a one.
    followers: Vec<usize>,
    follows: bool,
    /// What is undone if its turn never comes: its analyses, and the factor on its size before them.
    analyses: u64,
    first_stretch: Option<f64>,
}

/// Where a sweep stands once it has used all its readings.
pub(super) enum SweepStatus {
    Waiting,
    Done,
    /// No place for a variable could be analysed, for this cause.
    Failed(String),
}

impl Sweep {
    /// A sweep round `x` that has yet to move a variable.
    pub(in crate::optimizer) fn new(kind: SweepKind, x: Vec<f64>) -> Self {
        let (posed, columns, quotients) = Default::default();
        Self { kind, x, variable: 0, posed, columns, quotients }
    }

    pub(super) fn begin(
        lasting: &mut Differences,
        shared: &mut Shared,
        point: &mut Point,
        kind: SweepKind,
    ) -> Self {
        let mut sweep = Self::new(kind, point.x.clone());
        lasting.were_too_long = false;
        if kind != SweepKind::Second {
            sweep.clear(lasting, shared, point);
        }
        // The check is there to find entries that the pattern lacks, too.
        if kind != SweepKind::Check && shared.problem.intake.sparsity().is_some() {
            sweep.share_points(lasting, shared, point);
        }
        sweep
    }

    fn clear(&mut self, lasting: &mut Differences, shared: &mut Shared, point: &mut Point) {
        let (derivatives, problem) = (shared.config().derivatives, &mut shared.problem);
        let n = point.x.len();
        if self.kind == SweepKind::Forward {
            point.gradient.clear();
            point.gradient.resize(n, 0.0);
            if derivatives.finds_pattern && problem.intake.sparsity().is_none() {
                self.quotients.found = Some(vec![Vec::new(); problem.rows.len()]);
            } else {
                let jacobian = &mut point.jacobian;
                jacobian.pattern = problem.intake.pattern(n, &problem.rows);
                fit(&mut jacobian.values, jacobian.pattern.len());
                jacobian.values.fill(0.0);
            }
        }
        point.difference_steps.clear();
        point.difference_steps.resize(if derivatives.are_differences { n } else { 0 }, 0.0);
        if lasting.start.is_empty() {
            assign(&mut lasting.start, &point.x);
        }
        lasting.is_coarse = false;
    }

    fn share_points(&mut self, lasting: &Differences, shared: &Shared, point: &Point) {
        let bounds = shared.problem.open_bounds();
        let may_share = |i: usize| lasting.is_ignored(i) && bounds.lower[i] < bounds.upper[i];
        for mut followers in groups::of(&point.jacobian.pattern, may_share) {
            let leader = followers.remove(0);
            let follower = |&i| (i, Column { follows: true, ..Column::default() });
            self.columns.extend(followers.iter().map(follower));
            self.columns.insert(leader, Column { followers, ..Column::default() });
        }
    }

    /// The next point that variable `i` needs, if any.
    fn moves(&self, lasting: &Differences, shared: &Shared, point: &Point, i: usize) -> Moves {
        let (retries, followers) = match self.columns.get(&i) {
            None => (0, &[][..]),
            Some(column) if column.reading.is_some() || column.retries > MOST_RETRIES => {
                return Moves::new();
            }
            Some(column) if column.follows && i != self.variable => return Moves::new(),
            Some(column) => (column.retries, &column.followers[..]),
        };
        let place = |&i: &usize| {
            let share = if followers.is_empty() { 1.0 } else { groups::irregular_share(i) };
            let moved = match self.kind {
                SweepKind::Second => {
                    places::second(shared.problem.open_bounds(), point, i, retries)
                }
                _ => {
                    let step = share * lasting.step(shared, i, point.x[i]);
                    places::first(shared.problem.open_bounds(), i, point.x[i], step, retries)
                }
            };
            (moved != point.x[i]).then_some((i, moved))
        };
        let Some(own) = place(&i) else {
            return Moves::new();
        };
        [own].into_iter().chain(followers.iter().filter_map(place)).collect()
    }

    /// Has `most` points posed, or all that are needed. The sweep is [`Waiting`](SweepStatus::Waiting).
    pub(super) fn pose(
        &mut self,
        lasting: &Differences,
        shared: &Shared,
        point: &Point,
        most: usize,
    ) {
        // Those after the first are placed anew, since the bounds may have changed.
        let mut posed = std::mem::take(&mut self.posed);
        posed.truncate(1);
        let first = posed.first().cloned().unwrap_or_default();
        let is_unposed = |i: &usize| first.binary_search_by_key(i, |moved| moved.0).is_err();
        let later = (self.variable..point.x.len()).filter(is_unposed);
        let later = later.map(|i| self.moves(lasting, shared, point, i));
        posed.extend(later.filter(|moves| !moves.is_empty()).take(most - posed.len()));
        self.set_posed(posed);
    }

    /// No other point is in place.
    pub(in crate::optimizer) fn set_posed(&mut self, posed: Vec<Moves>) {
        posed.iter().take(1).flatten().for_each(|&(i, moved)| self.x[i] = moved);
        self.posed = posed;
    }

    /// Takes the answers to the first of the posed points, and drops the rest.
    pub(super) fn take<'a>(
        &mut self,
        lasting: &mut Differences,
        shared: &Shared,
        point: &Point,
        answers: impl Iterator<Item = Told<'a>>,
    ) {
        let (posed, mut values) = (std::mem::take(&mut self.posed), Vec::new());
        posed.iter().take(1).flatten().for_each(|&(i, _)| self.x[i] = point.x[i]);
        lasting.fit(point.x.len());
        for (moves, told) in posed.iter().zip(answers) {
            let leader = self.columns.entry(moves[0].0).or_default();
            leader.analyses += 1;
            let followers = std::mem::take(&mut leader.followers);
            let readings = match (told, &moves[..]) {
                (Err(cause), [_]) => {
                    (leader.retries, leader.cause) = (leader.retries + 1, cause);
                    Vec::new()
                }
                (Ok((objective, constraints)), &[(_, moved)]) => {
                    shared.problem.rows.evaluate(constraints, &mut values);
                    let rows = values.iter().copied().enumerate().collect();
                    vec![Reading { moved, objective, rows }]
                }
                (Ok((objective, constraints)), _) if objective == point.value(0) => {
                    shared.problem.rows.evaluate(constraints, &mut values);
                    groups::split(&point.jacobian.pattern, moves, objective, &values)
                }
                // Any of them may have caused the failure or the objective's change: each goes alone.
                _ => Vec::new(),
            };
            for follower in followers {
                self.columns.entry(follower).or_default().follows = false;
            }
            for (&(i, _), reading) in moves.iter().zip(readings) {
                let column = self.columns.entry(i).or_default();
                column.first_stretch.get_or_insert(lasting.stretch[i]);
                let mut change = reading.change(point, &lasting.sizes);
                if !lasting.are_adapted(shared) {
                    change = change.max(lasting.past_change(
                        i,
                        reading.moved - point.x[i],
                        point.value(0),
                    ));
                }
                // A quotient of 0 that rounding explains is no evidence.
                let is_taken_again = self.kind == SweepKind::Forward
                    && column.analyses <= MOST_STRETCHES
                    && lasting.stretches(shared, i, point.x[i], change);
                column.reading = (!is_taken_again).then_some(reading);
            }
        }
    }

    /// Turns readings into quotients, up to the first variable that needs a point.
    pub(super) fn settle(
        &mut self,
        lasting: &mut Differences,
        shared: &mut Shared,
        point: &mut Point,
    ) -> SweepStatus {
        lasting.fit(point.x.len());
        while self.variable < point.x.len() {
            let i = self.variable;
            if !self.moves(lasting, shared, point, i).is_empty() {
                return SweepStatus::Waiting;
            }
            let column = self.columns.remove(&i).unwrap_or_default();
            let is_given_up = column.retries > MOST_RETRIES;
            // A second sweep can leave a variable out.
            if is_given_up && self.kind != SweepKind::Second {
                return SweepStatus::Failed(column.cause);
            }
            lasting.is_coarse |= is_given_up;
            if self.kind != SweepKind::Second {
                lasting.note_step(shared, i, point.x[i]);
            }
            if let Some(reading) = column.reading {
                self.quotients.take(lasting, shared, point, self.kind, i, &reading);
            }
            self.variable += 1;
        }
        SweepStatus::Done
    }

    /// Forgets what was learnt ahead of its turn, and gives the analyses that it took.
    pub(super) fn abandon(self, lasting: &mut Differences) -> u64 {
        for (&i, column) in &self.columns {
            lasting.stretch[i] = column.first_stretch.unwrap_or(lasting.stretch[i]);
        }
        self.columns.values().map(|column| column.analyses).sum()
    }

    /// Completes the gradients at `point`. Gives the sentence on a failed check.
    pub(super) fn finish(self, point: &mut Point) -> Option<String> {
        if self.kind == SweepKind::Second {
            point.difference_steps.clear();
        }
        self.quotients.finish(point)
    }

    /// Whether it is made for these sizes, which a checkpoint's need not be.
    pub(in crate::optimizer) fn fits(&self, variables: usize, rows: usize) -> bool {
        let is_open = |i: &usize| (self.variable..variables).contains(i);
        let moves_fit = |moves: &Moves| {
            !moves.is_empty()
                && (moves.len() == 1 || self.quotients.found.is_none())
                && moves.is_sorted_by(|a, b| a.0 < b.0)
                && moves.iter().all(|(i, moved)| is_open(i) && moved.is_finite())
        };
        let column_fits = |(i, column): (&usize, &Column)| {
            let mut read = column.reading.iter().flat_map(|reading| &reading.rows);
            is_open(i)
                && column.retries <= MOST_RETRIES + 1
                && column.followers.iter().all(|follower| follower > i && is_open(follower))
                && read.all(|&(row, _)| row < rows)
        };
        self.variable <= variables
            && self.posed.iter().all(moves_fit)
            && self.columns.iter().all(column_fits)
    }
}
