//! Notices functions that change while they are solved.
//!
//! A step is an *outlier* if the Lagrangian changes by more than its slopes at the two ends allow.
//! That casts doubt only. Another analysis of the iterate decides: wrong gradients and the roughness
//! of a mesh give the same values again, random noise scatters them, and a drift moves them one way.

use super::consistency::Move;
use super::kkt::Kkt;
use crate::acceptance::{lagrangian, lagrangian_rise};
use crate::config::tuning::drift::*;
use crate::optimizer::analysis::lagrangian_noise;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Drift {
    /// Whether the caller has announced a change since the iterate was analysed.
    pub is_announced: bool,
    /// The steps in a row that have come with an announcement.
    announced: u32,
    /// The steps without a sign of change after which values can be compared again.
    steps_left: u32,
    /// One bit for each of the last steps, newest lowest: whether it was an outlier.
    outliers: u8,
    /// The repeats that have shown no drift, and the steps before outliers may ask for another.
    false_alarms: u32,
    pause: u32,
    /// The points with gradients since the last change, if there has been one.
    points: Option<usize>,
    /// The functions' values at each repeat of the present test.
    readings: Vec<Vec<f64>>,
    /// How far each function's values scatter at one point. Empty unless they have been seen to.
    scatter: Vec<f64>,
    has_warned: bool,
}

/// What the repeats of an analysis have shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::optimizer) enum Repeats {
    /// The same values, or random noise.
    Steady,
    Undecided,
    /// The functions have changed once,
    Changed,
    /// or go on changing.
    Drifting,
}

impl Drift {
    /// Whether values of different analyses cannot be compared.
    pub(in crate::optimizer) fn lasts(&self) -> bool {
        self.steps_left > 0
    }

    /// Whether the functions may have changed since the iterate was analysed.
    pub(in crate::optimizer) fn outdates_iterate(&self) -> bool {
        self.is_announced || self.lasts()
    }

    /// Whether outliers ask for another analysis of the iterate.
    pub(in crate::optimizer) fn is_suspected(&self) -> bool {
        let recent = self.outliers & ((1 << OUTLIERS[1]) - 1);
        recent.count_ones() >= OUTLIERS[0] && !self.lasts() && self.pause == 0
    }

    pub(in crate::optimizer) fn has_seen_scatter(&self) -> bool {
        !self.scatter.is_empty()
    }

    /// How many of the newest past points belong to the present functions.
    pub(in crate::optimizer) fn valid_past(&self) -> usize {
        self.points.map_or(usize::MAX, |points| points.saturating_sub(1))
    }

    /// The latest point with gradients is the first of new functions.
    pub(in crate::optimizer) fn begin_anew(&mut self) {
        self.points = Some(1);
    }

    pub(in crate::optimizer) fn count_point(&mut self) {
        self.points = self.points.map(|points| points + 1);
    }

    /// Looks at the step to `point`, which `kkt` has measured.
    pub(super) fn observe(&mut self, point: &Point, arrival: Move<'_>, kkt: &Kkt, noise: &[f64]) {
        let Move { origin, step, .. } = arrival;
        let multipliers = &step.multipliers;
        if step.changes.is_empty() {
            return;
        }
        let rise = lagrangian_rise(multipliers, origin, point);
        let first = lagrangian(multipliers, step.changes.iter().map(|change| change.linear));
        let last = lagrangian(multipliers, kkt.slopes.iter().copied());
        let outside = (rise - first.max(last)).max(first.min(last) - rise);
        let size = point.value(0).abs() + kkt.sizes[0];
        let is_outlier = outside
            > *OUTSIDE * rise.abs().max(first.abs()).max(last.abs())
                + *UNCHANGED * size
                + 4.0 * lagrangian_noise(noise, multipliers);
        self.outliers = self.outliers << 1 | u8::from(is_outlier);
        self.pause = self.pause.saturating_sub(1);
        self.announced = if self.is_announced { self.announced + 1 } else { 0 };
        if (is_outlier && self.outdates_iterate()) || self.announced >= *IN_A_ROW {
            self.steps_left = *QUIET_STEPS;
        } else if !self.is_announced {
            self.steps_left = self.steps_left.saturating_sub(1);
        }
    }

    /// The most by which two values of a function at one point differ if it has not changed.
    pub(in crate::optimizer) fn margin(&self, function: usize, size: f64, noise: &[f64]) -> f64 {
        let rough = |levels: &[f64]| levels.get(function).copied().unwrap_or(0.0);
        *UNCHANGED * size + 4.0 * rough(noise).max(rough(&self.scatter))
    }

    /// Takes the values of one more `repeat` of the `iterate`, which `kkt` has measured.
    pub(in crate::optimizer) fn read(
        &mut self,
        [iterate, repeat]: [&Point; 2],
        kkt: &Kkt,
        noise: &[f64],
    ) -> Repeats {
        let functions = 0..kkt.sizes.len();
        let values = |point: &Point| Vec::from_iter(functions.clone().map(|k| point.value(k)));
        if self.readings.is_empty() {
            self.readings.push(values(iterate));
        }
        self.readings.push(values(repeat));
        let margins = Vec::from_iter(functions.clone().map(|k| {
            self.margin(k, iterate.value(k).abs() + kkt.sizes[k], noise).max(f64::MIN_POSITIVE)
        }));
        let moves = |k: usize| self.readings.windows(2).map(move |pair| pair[1][k] - pair[0][k]);
        let range = |k: usize| moves(k).fold(0.0, |most, change| change.abs().max(most));
        let mut moved = Vec::from_iter(functions.clone().filter(|&k| range(k) > margins[k]));
        moved.sort_by(|&a, &b| (range(a) / margins[a]).total_cmp(&(range(b) / margins[b])));
        let trends = moved.iter().map(|&k| trend(&Vec::from_iter(moves(k)), margins[k]));
        let found = vote(&Vec::from_iter(trends));
        if found == Repeats::Steady && !moved.is_empty() {
            self.scatter = functions.map(range).collect();
        } else if functions.clone().all(|k| range(k) == 0.0) {
            // Random noise never gives the same values twice.
            self.scatter.clear();
        }
        match found {
            Repeats::Undecided => return found,
            Repeats::Steady => self.false_alarms += u32::from(!self.lasts()),
            Repeats::Changed | Repeats::Drifting => self.false_alarms = 0,
        }
        self.steps_left = if found == Repeats::Drifting { *QUIET_STEPS } else { 0 };
        self.pause = PAUSE.saturating_mul(1 << (2 * self.false_alarms.min(8)));
        self.readings.clear();
        found
    }

    /// The iterate has been analysed again since the announcement, and was as before if `is_same`.
    pub(in crate::optimizer) fn settle_announcement(&mut self, is_same: bool) {
        (self.is_announced, self.outliers, self.readings) = Default::default();
        if is_same {
            self.steps_left = 0;
        }
    }

    /// True at the first call alone.
    pub(in crate::optimizer) fn is_news(&mut self) -> bool {
        !std::mem::replace(&mut self.has_warned, true)
    }

    /// Drops all that it has seen, for a point with no past.
    pub(in crate::optimizer) fn forget(&mut self) {
        *self = Self { has_warned: self.has_warned, ..Self::default() };
    }
}

/// What the `trends` of the functions that have moved show together. The last has moved most: it
/// says when to decide, and breaks a tie. Alone it could mislead, since a limit that is reset now
/// and then goes up and down like noise.
fn vote(trends: &[Repeats]) -> Repeats {
    let leader = trends.last().copied().unwrap_or(Repeats::Steady);
    if leader == Repeats::Undecided {
        return leader;
    }
    let votes = |found: &Repeats| trends.iter().filter(|&trend| trend == found).count();
    let choices = [Repeats::Steady, Repeats::Changed, Repeats::Drifting, leader];
    choices.into_iter().max_by_key(votes).unwrap_or(leader)
}

/// What the `moves` of a function from each repeat to the next show. Within `margin` they are none.
fn trend(moves: &[f64], margin: f64) -> Repeats {
    let turns = moves.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    match *moves {
        [.., before, last] if last.abs() <= margin.min(*AT_REST * before.abs()) => Repeats::Changed,
        _ if turns >= 2 => Repeats::Steady,
        [first, second] if (EVEN[0]..EVEN[1]).contains(&(second / first)) => Repeats::Drifting,
        [.., a, b, c] if a * b > 0.0 && b * c > 0.0 => Repeats::Drifting,
        _ => Repeats::Undecided,
    }
}

#[test]
fn repeats_tell_a_drift_from_a_jump_and_from_noise() {
    let found = |moves: &[f64]| trend(moves, 1e-6);
    assert_eq!(found(&[1.0]), Repeats::Undecided);
    assert_eq!(found(&[1.0, 0.0]), Repeats::Changed);
    assert_eq!(found(&[1.0, 1.01]), Repeats::Drifting);
    assert_eq!(found(&[1.0, 0.5]), Repeats::Undecided);
    assert_eq!(found(&[1.0, 0.5, 0.25]), Repeats::Drifting);
    assert_eq!(found(&[1.0, -0.4]), Repeats::Undecided);
    assert_eq!(found(&[1.0, -0.4, 0.9]), Repeats::Steady);
}

#[test]
fn most_functions_outvote_the_one_that_moves_most() {
    use Repeats::*;
    assert_eq!(vote(&[]), Steady);
    assert_eq!(vote(&[Drifting, Drifting, Steady]), Drifting);
    assert_eq!(vote(&[Drifting, Undecided, Undecided, Steady]), Steady);
    assert_eq!(vote(&[Drifting, Drifting, Undecided]), Undecided);
}
