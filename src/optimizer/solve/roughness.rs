//! The steps that deal with rough values: measuring their noise, and refining the differences.

use super::repeats::Postponed;
use super::state::{AfterNoise, Purpose, Solve, State};
use crate::acceptance::lagrangian;
use crate::config::tuning::noise::IN_THE_WAY;
use crate::kernel::check_room;
use crate::optimizer::analysis::Arrival;
use crate::optimizer::shared::Shared;

/// So many rejections in a row cast doubt on forward quotients of rough values.
const DOUBTFUL_REJECTIONS: u32 = 3;
/// So many cast doubt on any values.
const MANY_REJECTIONS: u32 = 10;
/// With fewer analyses left, measuring the noise at the start would take too many of them.
const WORTH_MEASURING: u32 = 8;

impl Solve {
    /// Whether the steps of the differences at the start must wait for the noise.
    pub(super) fn needs_noise_for_differences(&self, shared: &Shared, purpose: Purpose) -> bool {
        let derivatives = shared.config().derivatives;
        purpose.is_start()
            && derivatives.are_differences
            && derivatives.step.is_none()
            && !self.analysis.noise.was_measured(shared)
            && self.evaluations_left(shared) >= WORTH_MEASURING
    }

    /// Whether the values look rougher than they are known to be. A measurement costs analyses, so
    /// it waits until that gets in the way. SAOi's own methods keep their steps.
    pub(super) fn suspects_noise(&self, shared: &Shared) -> bool {
        let (noise, consistency, config) =
            (&self.analysis.noise, &self.convergence.consistency, shared.config());
        let promise = lagrangian(
            &self.step.multipliers,
            self.step.changes.iter().map(|change| change.total()),
        );
        let share = IN_THE_WAY[0] * IN_THE_WAY[1].powi(noise.vain_measurements() as i32);
        let is_in_the_way = (self.attempt.rejections > 0 || consistency.is_glaring())
            && promise.abs() <= share * self.points.iterate.objective.abs();
        let is_suspect = match config.derivatives.are_differences {
            true => {
                config.derivatives.step.is_none() && noise.is_outgrown(self.points.iterate.value(0))
            }
            false => consistency.has_news() && is_in_the_way,
        };
        !(config.method.properties().follows_original || self.convergence.drift.lasts())
            && (is_suspect
                || (self.attempt.rejections >= MANY_REJECTIONS && !noise.was_measured(shared)))
            && noise.may_measure(shared)
    }

    pub(super) fn doubts_quotients(&self, shared: &Shared) -> bool {
        self.attempt.rejections >= DOUBTFUL_REJECTIONS
            && self.analysis.differences.are_adapted(shared)
            && self.points.iterate.has_forward_quotients()
            && self.needs_refinement(shared)
    }

    /// A drift would pass for noise, so it is ruled out first.
    pub(super) fn measure_noise(&mut self, shared: &mut Shared, then: AfterNoise) -> State {
        let is_ruled_out = self.attempt.has_repeated || self.convergence.drift.has_seen_scatter();
        if self.watches_for_drift(shared) && !is_ruled_out {
            return self.repeat(shared, Postponed::Noise(then));
        }
        let (point, start) = match then {
            AfterNoise::Gradients(_) => (&self.points.trial, &[][..]),
            _ => (&self.points.iterate, self.convergence.path.start()),
        };
        self.analysis.ask_for_noise(shared, point, start);
        State::Noise(then)
    }

    /// A measurement at the iterate is done. What the noise may explain is no evidence of wrong gradients.
    pub(super) fn take_noise(&mut self, shared: &mut Shared) {
        self.measure_if_rebuilt(shared);
        self.update_noise(shared);
        self.convergence.consistency.excuse(&self.convergence.noise);
    }

    pub(super) fn propose_after_noise(&mut self, shared: &mut Shared) -> State {
        self.take_noise(shared);
        State::Propose
    }

    pub(super) fn update_noise(&mut self, shared: &Shared) {
        let (convergence, iterate) = (&mut self.convergence, &self.points.iterate);
        self.analysis.noise.amplitudes(
            shared,
            iterate,
            &convergence.kkt.sizes,
            &mut convergence.noise,
        );
    }

    pub(super) fn refine_iterate(&mut self, shared: &mut Shared) -> State {
        self.attempt.refinements += 1;
        self.points.vacate_trial();
        check_room(8.0 * self.points.iterate.jacobian.values.len() as f64);
        self.points.trial.clone_from(&self.points.iterate);
        let arrival = Arrival {
            origin: None,
            multipliers: &self.step.multipliers,
            sizes: &self.convergence.kkt.sizes,
        };
        self.analysis.ask_for_refinement(shared, &mut self.points.trial, arrival);
        State::Gradients(Purpose::Refinement)
    }

    pub(super) fn take_refinement(&mut self, shared: &mut Shared) -> State {
        let points = &mut self.points;
        if self.convergence.measure_iterate(shared, &points.trial, &self.step.multipliers) {
            std::mem::swap(&mut points.iterate, &mut points.trial);
        } else {
            points.iterate.difference_steps.clear();
            self.analysis.differences.is_coarse = true;
        }
        if self.analysis.differences.are_adapted(shared) {
            self.method.get().take_better_gradients();
        }
        State::Propose
    }
}
