//! The points that were analysed before the iterate, rejected ones too.

use super::carry::{carry, factors};
use super::span::directions;
use crate::config::tuning::correction::{DROPS_DEPENDENT, LONGEST_MEMORY, MOST_POINTS};
use crate::kernel::{Span, Team, check_room, fit};
use crate::problem::{Matrix, Point};
use std::{collections::VecDeque, sync::Arc};

/// With so many variables a point costs enough to drop those that add no direction.
const MANY_VARIABLES: f64 = 2000.0;

/// Points of fewer numbers take too little memory to ask how much there is.
const FEW_NUMBERS: f64 = 1e5;

/// How many such points every rank has memory for, and at least 1. Each brings six vectors of the
/// correction, and the subproblem's work space and the caller's analysis may be yet to come.
fn affordable_points(team: &mut Team, point: &Point) -> f64 {
    let (variables, entries) = (point.x.len() as f64, point.jacobian.values.len() as f64);
    let (each, first) = (8.0 * variables + entries + 1.0, 14.0 * variables + 3.0 * entries);
    team.room_for(8.0 * each, 8.0 * first, 0.8).max(1.0)
}

#[derive(Debug, Clone)]
pub(super) struct Past {
    pub point: Point,
    id: u64,
    /// The other end of the step that left or reached it.
    partner: u64,
    /// The rows whose gradient is not known here. Empty if all are.
    unknown: Vec<bool>,
}

impl Past {
    pub(super) fn knows(&self, function: usize) -> bool {
        function == 0 || self.unknown.get(function - 1) != Some(&true)
    }

    /// False for a rejected point.
    pub(super) fn was_iterate(&self) -> bool {
        self.id < self.partner
    }

    /// A function's gradient on a span of the iterate's.
    #[inline(always)]
    pub(super) fn gradient(&self, function: usize, span: Span<'_>) -> &[f64] {
        let values = if function == 0 { &self.point.gradient } else { &self.point.jacobian.values };
        &values[span.start..span.start + span.len]
    }
}

/// Newest first.
#[derive(Debug, Clone, Default)]
pub(crate) struct History {
    past: VecDeque<Past>,
    iterate: u64,
    last_id: u64,
    /// The most points, for models that have no use for more.
    pub most: Option<usize>,
    /// The points that there is memory for, once that is known.
    affordable: Option<f64>,
}

impl History {
    pub(super) fn past(&self) -> &VecDeque<Past> {
        &self.past
    }

    pub(crate) fn newest(&self) -> Option<&Point> {
        self.past.front().map(|past| &past.point)
    }

    /// Each point, oldest first, with whether it was an iterate and the rows whose gradient is not known.
    pub(crate) fn entries(&self) -> impl DoubleEndedIterator<Item = (&Point, bool, &[bool])> {
        self.past.iter().rev().map(|past| (&past.point, past.was_iterate(), &past.unknown[..]))
    }

    /// Takes back the next of the [`entries`](Self::entries).
    pub(crate) fn restore(&mut self, point: Point, was_iterate: bool, unknown: Vec<bool>) {
        self.last_id += 1;
        let id = if was_iterate {
            std::mem::replace(&mut self.iterate, self.last_id)
        } else {
            self.last_id
        };
        self.past.truncate(*LONGEST_MEMORY - 1);
        self.past.push_front(Past { point, id, partner: self.iterate, unknown });
    }

    /// Each step as the places of its ends, newest first. `None` is the iterate.
    pub(super) fn steps(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        self.past.iter().enumerate().filter_map(|(place, past)| {
            match past.partner == self.iterate {
                true => Some((place, None)),
                false => Some((
                    place,
                    Some(self.past.iter().position(|other| other.id == past.partner)?),
                )),
            }
        })
    }

    /// Takes the iterate that has been left, and gives storage back in its place.
    pub(crate) fn leave(&mut self, team: &mut Team, previous: &mut Point) {
        self.last_id += 1;
        let id = std::mem::replace(&mut self.iterate, self.last_id);
        self.keep(team, previous, id);
    }

    /// As `leave`, for a point that was rejected.
    pub(crate) fn reject(&mut self, team: &mut Team, trial: &mut Point) {
        self.last_id += 1;
        self.keep(team, trial, self.last_id);
    }

    /// If the `trial` will push the oldest point out, it takes that one's storage at once.
    pub(crate) fn make_way(&mut self, trial: &mut Point) {
        if self.most.is_some_and(|most| self.past.len() >= most)
            && let Some(oldest) = self.past.pop_back()
        {
            *trial = oldest.point;
        }
    }

    /// How many points to keep, this one among them.
    fn room(&mut self, team: &mut Team, point: &Point) -> usize {
        let entries = team.sum(point.jacobian.values.len() as f64);
        let variables = team.all_variables(point.x.len());
        // Each pair costs a solve with all rows in every subproblem.
        let numbers = entries + 5.0 * variables + 100.0 * point.values.len() as f64;
        // Three points do nearly as well as ten; fewer are kept only where memory is at stake.
        let usual = (2e6 / numbers).clamp(3.0, *MOST_POINTS).min(3e8 / numbers).max(1.0);
        // The work grows with the square of the points, and twice the variables determine `B`.
        let ample = (2e6 / numbers).sqrt().min(2.0 * variables).min(*LONGEST_MEMORY as f64);
        let wanted = if usual < *MOST_POINTS { usual } else { usual.max(ample) };
        let affordable = *self.affordable.get_or_insert_with(|| {
            if numbers < FEW_NUMBERS { f64::INFINITY } else { affordable_points(team, point) }
        });
        if let Some(most) = self.most {
            return most.min(usual.min(affordable) as usize);
        }
        let room = wanted.min(affordable) as usize;
        if room <= 3 || !*DROPS_DEPENDENT || variables < MANY_VARIABLES {
            return room;
        }
        let others = self.past.iter().map(|past| &past.point.x[..]);
        directions(team, &point.x, others).map_or(room, |rank| (rank + 1).clamp(3, room))
    }

    fn keep(&mut self, team: &mut Team, point: &mut Point, id: u64) {
        let room = self.room(team, point);
        let mut spare = Point::default();
        while self.past.len() >= room {
            spare = self.past.pop_back().map_or(spare, |oldest| oldest.point);
        }
        fit(&mut spare.x, point.x.len());
        let point = std::mem::replace(point, spare);
        let unknown = unknown_rows(&point);
        self.past.push_front(Past { point, id, partner: self.iterate, unknown });
    }

    /// Puts every past Jacobian on the iterate's pattern.
    pub(crate) fn align(&mut self, iterate: &Point) {
        self.past.iter_mut().for_each(|past| align(&mut past.point, &mut past.unknown, iterate));
    }

    /// The iterate has been analysed `before` and `after` a change. The points that were rejected
    /// since it was reached may lie on either side of that, and are dropped.
    pub(crate) fn follow_change(&mut self, team: &mut Team, before: &mut Point, after: &Point) {
        self.past.retain(|past| past.was_iterate() || past.partner != self.iterate);
        let mut unknown = unknown_rows(before);
        align(before, &mut unknown, after);
        self.align(after);
        let factors = factors(team, [before, after]);
        for past in &mut self.past {
            carry(team, [before, after], &factors, &mut past.point);
            past.unknown.resize(past.unknown.len().max(unknown.len()), false);
            past.unknown.iter_mut().zip(&unknown).for_each(|(own, other)| *own |= other);
        }
    }
}

/// For each row, whether its gradient is not known. Empty if all are.
fn unknown_rows(point: &Point) -> Vec<bool> {
    let rows = (0..point.values.len()).map(|row| !point.has_gradient(1 + row));
    if rows.clone().any(|is_unknown| is_unknown) { rows.collect() } else { Vec::new() }
}

fn align(point: &mut Point, unknown: &mut Vec<bool>, iterate: &Point) {
    let pattern = &iterate.jacobian.pattern;
    if !Arc::ptr_eq(&point.jacobian.pattern, pattern) && point.jacobian.pattern != *pattern {
        check_room(8.0 * pattern.len() as f64);
        let mut values = Vec::with_capacity(pattern.len());
        unknown.resize(pattern.rows(), false);
        for (row, unknown) in unknown.iter_mut().enumerate() {
            *unknown |= !pattern.has_row(row);
            let mut old = point.jacobian.row(row).peekable();
            values.extend(iterate.jacobian.row(row).map(|(i, _)| {
                while old.next_if(|&(variable, _)| variable < i).is_some() {}
                old.next_if(|&(variable, _)| variable == i).map_or(0.0, |(_, value)| value)
            }));
        }
        point.jacobian = Matrix { pattern: pattern.clone(), values };
    }
    point.jacobian.pattern = pattern.clone();
}
