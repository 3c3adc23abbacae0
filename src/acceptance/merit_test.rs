//! The acceptance test of `preset=auto`: the merit judges a step, and the trust region follows.

use super::judgement::Judgement;
use super::merit::Merit;
use super::pace::Pace;
use super::trust_region::TrustRegion;
use crate::config::tuning::acceptance::*;
use crate::problem::{Change, Point, Rows};
use serde::{Deserialize, Serialize};

/// A step from `origin` that has been analysed.
pub(crate) struct Trial<'a> {
    pub rows: &'a Rows,
    pub origin: &'a Point,
    pub point: &'a Point,
    pub is_from_feasible: bool,
    /// For each function, its model's change and its `sum |g x|`.
    pub changes: &'a [Change],
    pub sizes: &'a [f64],
    pub multipliers: &'a [f64],
    /// That of the least box round the step.
    pub radius: f64,
    /// The change of the merit that means nothing.
    pub rounding: f64,
    /// The steps rejected before it, and whether it is to be accepted in any case.
    pub rejections: u32,
    pub is_untested: bool,
    /// Whether the values agree with the gradients.
    pub trusts_values: bool,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct MeritTest {
    pub merit: Merit,
    /// For a problem of densities.
    pub pace: Option<Pace>,
    region: TrustRegion,
    /// Whether a step has been accepted.
    has_moved: bool,
    /// The poor steps that have been [pardoned](Self::pardons); all there can be, once an iterate is feasible.
    pardons: u32,
    /// The predicted change of the Lagrangian, and its slope at the outset, over a step that is
    /// judged by the gradients at its end.
    deferred: Option<[f64; 2]>,
}

/// `f + sum(lambda c)` of one number for each function.
fn lagrangian(multipliers: &[f64], mut numbers: impl Iterator<Item = f64>) -> f64 {
    let objective = numbers.next().unwrap_or(0.0);
    objective
        + multipliers
            .iter()
            .zip(numbers)
            .map(|(multiplier, number)| multiplier * number)
            .sum::<f64>()
}

impl Trial<'_> {
    /// The Lagrangian of one part of each model's change.
    fn modelled(&self, part: fn(&Change) -> f64) -> f64 {
        lagrangian(self.multipliers, self.changes.iter().map(part))
    }

    /// The Lagrangian's true change over its linear one, if that is a descent.
    fn share_of_slope(&self) -> Option<f64> {
        let slope = self.modelled(|change| change.linear);
        (slope < 0.0).then(|| MeritTest::rise(self.multipliers, self.origin, self.point) / slope)
    }
}

impl MeritTest {
    /// The change of the Lagrangian between two points.
    pub(crate) fn rise(multipliers: &[f64], from: &Point, to: &Point) -> f64 {
        lagrangian(multipliers, (0..=multipliers.len()).map(|k| to.value(k) - from.value(k)))
    }

    pub(crate) fn radius(&self) -> f64 {
        self.region.radius()
    }

    pub(crate) fn has_moved(&self) -> bool {
        self.has_moved
    }

    /// Gives a problem of densities its pace, and takes it from any other.
    pub(crate) fn set_densities(&mut self, has_densities: bool) {
        self.pace = has_densities.then(|| self.pace.unwrap_or_default());
    }

    pub(crate) fn reset_radius(&mut self) {
        self.region = TrustRegion::default();
    }

    /// Goes on with a solve that has made steps of this radius.
    pub(crate) fn take_over(&mut self, radius: f64) {
        self.region.confine(radius);
        self.has_moved = true;
    }

    pub(crate) fn confine(&mut self, radius: f64) {
        self.region.confine(radius);
    }

    /// Begins again at `iterate`, with no penalties and a small radius.
    pub(crate) fn restart(&mut self, iterate: &Point) {
        (self.region, self.merit) = (TrustRegion::cautious(), Merit::default());
        self.pace.iter_mut().for_each(|pace| pace.stride = 1.0);
        self.merit.remember(iterate);
    }

    /// Takes a new iterate, where each function has these `slopes` along the step of this `radius`.
    pub(crate) fn arrive(
        &mut self,
        iterate: &Point,
        multipliers: &[f64],
        slopes: &[f64],
        radius: f64,
    ) {
        // Without trust in the values, the trapezoid rule says what the step achieved.
        if let Some([predicted, slope]) = self.deferred.take() {
            let achieved = 0.5 * (slope + lagrangian(multipliers, slopes.iter().copied()));
            match &mut self.pace {
                Some(pace) => pace.follow(achieved / slope),
                None => self.region.follow_estimate(achieved / predicted, radius),
            }
        }
        if let Some(pace) = &mut self.pace {
            pace.steps = pace.steps.saturating_add(1);
            self.region.relax();
        }
        self.merit.remember(iterate);
    }

    /// Accepts a step whose values cannot judge it, short of a disaster; the radius follows when it
    /// [arrives](Self::arrive). A rise that outlasts a few retreats is a change of the function.
    fn defer(&mut self, trial: &Trial<'_>) -> Judgement {
        let Trial { rows, origin, point, rejections, .. } = *trial;
        let size = self.merit.size(origin.objective, trial.sizes)
            + self.merit.promised(rows, origin, trial.changes).abs();
        let rise = self.merit.at(rows, point) - self.merit.worst(rows);
        if rise > DISASTROUS * size && rejections < GENTLE_REJECTIONS && !trial.is_untested {
            self.region.confine(DISASTER_RETREAT * trial.radius);
            self.pace.iter_mut().for_each(Pace::retreat);
            return Judgement::Reject;
        }
        let (predicted, slope) = (trial.modelled(|c| c.total()), trial.modelled(|c| c.linear));
        self.deferred = (predicted < 0.0).then_some([predicted, slope]);
        Judgement::Accept
    }

    pub(crate) fn is_lower(&self, rows: &Rows, point: &Point, than: &Point, rounding: f64) -> bool {
        self.merit.at(rows, point) < self.merit.at(rows, than) - rounding
    }

    /// Newton's steps towards many equalities often pass through worse points, and a radius that
    /// shrank for each would leave the run to creep. So a few are taken on trust.
    fn pardons(&self, &Trial { rows, origin, point, .. }: &Trial<'_>) -> bool {
        let loss =
            self.merit.penalty(rows, &point.values) + (point.objective - origin.objective).max(0.0);
        self.pardons < PARDONS
            && self.pace.is_none()
            && rows.has_equality()
            && loss <= PARDONED_RISE * self.merit.worst_penalty(rows)
    }

    pub(crate) fn judge(&mut self, trial: &Trial<'_>) -> Judgement {
        if !trial.trusts_values {
            return self.defer(trial);
        }
        let Trial { rows, origin, point, radius, rounding, rejections, .. } = *trial;
        if trial.is_from_feasible {
            self.pardons = PARDONS;
        }
        let promised = self.merit.promised(rows, origin, trial.changes).max(0.0);
        let achieved = self.merit.at(rows, origin) - self.merit.at(rows, point);
        let ratio = (achieved + rounding) / (promised + rounding);
        let has_overshot =
            !self.has_moved && origin.violation.max(point.violation) == 0.0 && ratio < FIRST_RATIO;
        let is_astray = ratio < 0.0 && point.objective > origin.objective && radius > LONG;
        let is_admitted = self.merit.admits(rows, point, promised, rounding);
        // Densities stay within a short move limit, where there is no plateau to fly onto.
        let is_rash = self.pace.is_none() && (has_overshot || is_astray);
        if ratio < POOR && self.pardons(trial) {
            (self.pardons, self.has_moved) = (self.pardons + 1, true);
            return Judgement::Accept;
        }
        if trial.is_untested || (is_admitted && !is_rash) {
            match &mut self.pace {
                Some(pace) => pace.follow(trial.share_of_slope().unwrap_or(0.5 * ratio.min(1.0))),
                None => self.region.follow(ratio, radius),
            }
            self.has_moved = true;
            return Judgement::Accept;
        }
        self.pace.iter_mut().for_each(Pace::retreat);
        let size = self.merit.size(origin.objective, trial.sizes);
        if rejections < GENTLE_REJECTIONS && -achieved > WILD * (promised + size) {
            self.region.confine(WILD_RETREAT * radius);
            return Judgement::Reject;
        }
        self.region.retreat(radius, rejections);
        Judgement::RejectAndLearn
    }
}
