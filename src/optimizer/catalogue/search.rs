//! Decides on each design, and when to stop.

use super::archive::Archive;
use super::offers::Offers;
use super::table::Tabulation;
use super::tabu;
use crate::config::tuning::catalogue::*;
use crate::optimizer::shared::Shared;
use crate::optimizer::solve::Solve;
use crate::optimizer::starts::Random;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

/// The margins of the rows' terms. Those below 0 make the models bold, and the last of them ends the search.
const BOLD_MARGINS: i32 = 3;
const LARGEST_LEVEL: i32 = 12;
/// So many designs that the models did not promise to be feasible may fail to lower the violation.
const MOST_HOPELESS: u32 = 3;

/// Where the continuous solve has ended.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Continuous {
    pub x: Vec<f64>,
    pub objective: f64,
    /// Whether it has succeeded.
    pub is_optimum: bool,
    pub multipliers: Vec<f64>,
}

/// A design that has been analysed. An `infeasibility` within `feaslim` counts as 0.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Design {
    key: u64,
    objective: f64,
    infeasibility: f64,
}

/// It is part of a checkpoint's record, so fields may only be added.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::optimizer) struct SearchState {
    pub continuous: Continuous,
    /// The design under way, and whether the models promised it to be feasible. Empty if there is none.
    pub pick: Vec<f64>,
    is_promised: bool,
    /// Its objective by the models, until it is analysed; and by how much such a prediction has lately missed.
    predicted: Option<f64>,
    error: f64,
    /// The analyses of the solve before that.
    picked_at: u32,
    best: Option<Design>,
    tried: Vec<u64>,
    /// Chooses the margin. It rises after a broken promise, and falls where nothing is promised.
    level: i32,
    /// Whether the next table is made at the best design, in place of the latest.
    is_back: bool,
    hopeless: u32,
    /// The analyses so far, and those since the last gain.
    spent: u32,
    idle: u32,
    random: Random,
}

#[derive(Debug, Default)]
pub(in crate::optimizer) struct Search {
    pub state: SearchState,
    pub archive: Archive,
}

impl SearchState {
    pub(super) fn designs(&self) -> usize {
        self.tried.len()
    }

    /// Whether the boldest models at the best design have promised nothing better.
    pub(super) fn is_exhausted(&self) -> bool {
        self.level < -BOLD_MARGINS
    }

    /// The objective that a design must beat.
    fn target(&self) -> f64 {
        self.best
            .filter(|best| best.infeasibility == 0.0)
            .map_or(f64::INFINITY, |best| best.objective)
    }

    /// What the models must promise. Bold ones are given the benefit of the objective's error.
    fn bar(&self) -> f64 {
        let target = self.target();
        if target == f64::INFINITY {
            return target;
        }
        let error = (self.error - DOUBT[1] * target.abs()).max(0.0);
        target - *LEAST_GAIN * target.abs() + DOUBT[0] * f64::from(-self.level.min(0)) * error
    }

    fn margin(&self) -> f64 {
        match self.level {
            ..=0 => *BOLDNESS * f64::from(self.level),
            level => *FIRST_MARGIN * 2f64.powi(level - 1),
        }
    }

    fn is_over(&self) -> bool {
        let factor = if self.target().is_finite() { 1 } else { 2 };
        self.is_exhausted()
            || self.hopeless >= MOST_HOPELESS
            || self.spent >= factor * *BUDGET
            || self.idle >= factor * *PATIENCE
    }
}

impl Search {
    /// Whether the continuous solve is over.
    pub(in crate::optimizer) fn has_begun(&self) -> bool {
        !self.state.continuous.x.is_empty()
    }

    /// Keeps an iterate for the models.
    pub(in crate::optimizer) fn observe(&mut self, shared: &Shared, iterate: &Point) {
        if let Some(predicted) = self.state.predicted.take() {
            self.state.error = (iterate.objective - predicted).abs().max(0.5 * self.state.error);
        }
        self.archive.add(shared, iterate, self.state.best.map(|best| best.key));
    }

    /// Takes over from the continuous solve, which has ended at its `iterate`.
    pub(in crate::optimizer) fn begin(&mut self, shared: &Shared, solve: &Solve, is_optimum: bool) {
        let points = solve.points();
        let (iterate, multipliers) = (&points.iterate, points.multipliers.clone());
        self.observe(shared, iterate);
        self.state.continuous = Continuous {
            x: iterate.x.clone(),
            objective: iterate.objective,
            is_optimum,
            multipliers,
        };
        if shared.problem.choices.allow(&iterate.x) {
            self.state.tried.push(shared.problem.choices.key_of(&iterate.x));
            (self.state.pick, self.state.picked_at) =
                (iterate.x.clone(), solve.progress().evaluations);
            self.close(shared, solve);
        }
    }

    /// Whether the step that a solve for the continuous variables is about to analyse could gain nothing:
    /// by its slopes, it would neither beat the target nor halve a violation.
    pub(in crate::optimizer) fn is_futile(&self, shared: &Shared, solve: &Solve) -> bool {
        let (points, spent) = (solve.points(), solve.progress().evaluations - self.state.picked_at);
        let (from, to) = (&points.iterate, &points.trial.x);
        let change = |(i, slope): (usize, f64)| slope * (to[i] - from.x[i]);
        let objective =
            from.objective + from.gradient.iter().copied().enumerate().map(change).sum::<f64>();
        let violations = shared.problem.rows.iter().enumerate().map(|(j, row)| {
            row.violation(from.values[j] + from.jacobian.row(j).map(change).sum::<f64>())
        });
        let is_stuck = from.infeasibility > 1e3 * shared.feasibility()
            && violations.fold(0.0, f64::max) > 0.5 * from.violation;
        objective >= self.state.target() || is_stuck || spent >= POLISH[1]
    }

    /// The solve for the latest pick is over. Its best point is the design's, unless the analysis has failed.
    pub(in crate::optimizer) fn close(&mut self, shared: &Shared, solve: &Solve) {
        let (state, result) = (&mut self.state, &solve.points().best);
        if std::mem::take(&mut state.pick).is_empty() {
            return;
        }
        state.predicted = None;
        let spent = (solve.progress().evaluations - state.picked_at).min(POLISH[0]);
        (state.spent, state.idle) = (state.spent + spent, state.idle + spent);
        let Some(x) = solve.points().x_of(result) else {
            return;
        };
        let is_feasible = result.infeasibility <= shared.feasibility();
        let (key, objective) = (shared.problem.choices.key_of(x), result.objective);
        let new = Design {
            key,
            objective,
            infeasibility: if is_feasible { 0.0 } else { result.infeasibility },
        };
        if is_feasible && objective + *GAIN * objective.abs() < state.target() {
            state.idle = 0;
        }
        let rank = |design: Design| (design.infeasibility, design.objective);
        match state.best.is_none_or(|best| rank(new) < rank(best)) {
            true => state.best = Some(new),
            false => state.hopeless += u32::from(!state.is_promised),
        }
        state.level = match (is_feasible, state.is_promised) {
            (true, _) => state.level - i32::from(state.level > 0),
            (false, true) => (state.level + 1).clamp(0, LARGEST_LEVEL),
            (false, false) => state.level,
        };
        state.is_back = false;
    }

    /// The next design to analyse; `None` at the end.
    pub(in crate::optimizer) fn pick(
        &mut self,
        shared: &mut Shared,
        solve: &Solve,
    ) -> Option<Vec<f64>> {
        while !self.state.is_over() {
            let (found, state) = (self.propose(shared, solve), &mut self.state);
            match found {
                Some((x, is_promised)) if is_promised || !state.target().is_finite() => {
                    state.tried.push(shared.problem.choices.key_of(&x));
                    (state.pick, state.is_promised) = (x.clone(), is_promised);
                    state.picked_at = solve.progress().evaluations;
                    return Some(x);
                }
                _ if state.target().is_finite() => {
                    (state.level, state.is_back) = ((state.level - 1).min(0), true);
                }
                _ => break,
            }
        }
        None
    }

    /// The best new design by the models, and whether they find it feasible.
    fn propose(&mut self, shared: &mut Shared, solve: &Solve) -> Option<(Vec<f64>, bool)> {
        let state = &mut self.state;
        let point =
            self.archive.find(shared, state.best.filter(|_| state.is_back).map(|best| best.key))?;
        let (models, scale) = self.archive.fit(shared, point);
        let offers = Offers::around(&shared.problem, &point.x, &scale.w);
        let at = Tabulation { shared, point, models: &models, sizes: &scale.w, offers: &offers };
        let tolerances = solve.row_tolerances(shared);
        let table =
            at.table(state.bar(), state.margin(), &state.continuous.multipliers, &tolerances);
        let found = tabu::search(&table, &offers, &state.tried, &mut state.random)?;
        state.predicted = Some(point.objective + models.true_change(0, found.cost + table.shift));
        Some((table.elimination.place(&at, &found.design), found.excess == 0.0))
    }
}
