//! The analyses that the models are fitted to.

use crate::approximation::adaptive::{History, Sample, Scale, Separable};
use crate::config::tuning::catalogue::APART;
use crate::kernel::check_room;
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use crate::settings::FunctionKind;

/// The points that a model is compared with, beside its own.
const PAST: usize = 3;

/// Oldest first.
#[derive(Debug, Default)]
pub(in crate::optimizer) struct Archive(pub Vec<Point>);

/// Points that are closer in every catalogue variable say nothing of a move to the next value.
fn are_apart(shared: &Shared, a: &Point, b: &Point) -> bool {
    let (bounds, scale) = (shared.problem.open_bounds(), Scale::default());
    let is_apart = |&i: &usize| {
        let size = scale.of(bounds, &a.x, i).min(a.x[i].abs().max(1.0));
        (a.x[i] - b.x[i]).abs() > *APART * size
    };
    shared.problem.choices.keys().any(is_apart)
}

fn copy_of(point: &Point) -> Point {
    check_room(8.0 * (point.jacobian.values.len() + 2 * point.x.len()) as f64);
    point.clone()
}

impl Archive {
    /// Adds the newest point, and keeps the design with the key `best`.
    pub(super) fn add(&mut self, shared: &Shared, point: &Point, best: Option<u64>) {
        let key = |point: &Point| Some(shared.problem.choices.key_of(&point.x));
        let is_best = |old: &Point| key(old) == best && key(point) != best;
        self.0.retain(|old| is_best(old) || are_apart(shared, old, point));
        if self.0.len() > PAST + 1 {
            self.0.remove(usize::from(is_best(&self.0[0])));
        }
        self.0.push(copy_of(point));
    }

    /// The design with this key, or else the newest point.
    pub(super) fn find(&self, shared: &Shared, key: Option<u64>) -> Option<&Point> {
        let has_key = |point: &&Point| Some(shared.problem.choices.key_of(&point.x)) == key;
        self.0.iter().rev().find(has_key).or(self.0.last())
    }

    /// The models at `point`, and the variables' sizes there.
    pub(super) fn fit(&self, shared: &mut Shared, point: &Point) -> (Separable, Scale) {
        let others = self.0.iter().rev().filter(|other| are_apart(shared, other, point));
        let mut history = History::default();
        for other in Vec::from_iter(others.take(PAST)).into_iter().rev() {
            history.restore(copy_of(other), true, Vec::new());
        }
        history.align(point);
        let Shared { problem, options, team, .. } = shared;
        let (bounds, rows) = (problem.open_bounds(), &problem.rows);
        let (mut models, mut scale) = (Separable::default(), Scale::default());
        let kind = |row: usize| problem.hints.kind(options.config.moving.kinds, rows, 1 + row);
        models.linear_rows = (0..rows.len()).map(|row| kind(row) == FunctionKind::Linear).collect();
        scale.update(team, bounds, &point.x);
        let trusts_values = !options.config.derivatives.are_inexact;
        models.fit(
            team,
            Sample { bounds, rows, point, history: &history, scale: &scale, trusts_values },
        );
        (models, scale)
    }
}
