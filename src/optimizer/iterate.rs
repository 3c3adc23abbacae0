//! What follows a successful analysis: the verdict on a step, and the end of an outer iteration.

use super::ask::context;
use super::best::Place;
use super::method::{Context, Intent, Verdict};
use super::stopping::tolerance_met;
use super::{Iteration, Notice, Phase, Purpose, Reason, Run};
use crate::problem::StepSize;
use crate::settings::Scheme;

impl Run {
    /// The trial point has its values.
    pub(super) fn take_values(&mut self) {
        if self.best.yields_to(
            self.trial.objective,
            self.trial.violation,
            self.settings.feasibility_tolerance,
        ) {
            self.crown(Place::Trial);
        }
        if self.purpose == Purpose::Step {
            let verdict =
                self.method.get().judge(context!(self), &self.step, &self.trial, self.attempt.size);
            self.was_accepted = Some(verdict == Verdict::Accept);
            self.attempt.rejections += u32::from(verdict != Verdict::Accept);
            match verdict {
                Verdict::Accept => {}
                Verdict::RejectAndLearn => self.purpose = Purpose::Probe,
                Verdict::Reject => {
                    self.phase = Phase::Propose;
                    return;
                }
            }
        }
        let (is_differenced, is_checked) =
            (self.settings.finite_differences, self.checks_gradients());
        let origin =
            matches!(self.purpose, Purpose::Step | Purpose::Probe).then_some(&self.current);
        self.intake.omit(match self.given.needed_rows && !is_differenced && !is_checked {
            true => self.needed.omitted(
                &self.rows,
                &self.trial,
                origin,
                &self.step.multipliers,
                self.given.row_margin,
            ),
            false => Vec::new(),
        });
        if is_differenced && !is_checked {
            self.begin_differences();
        } else {
            self.phase = Phase::Gradients;
        }
    }

    /// The trial point has its gradients.
    pub(super) fn take_gradients(&mut self) {
        let has_moved = matches!(self.purpose, Purpose::Step | Purpose::Probe);
        let s: &[f64] = if has_moved { &self.step.s } else { &[] };
        let kkt = if self.purpose == Purpose::Probe { &mut self.probe_kkt } else { &mut self.kkt };
        if !kkt.measure(&mut self.team, &self.bounds, &self.trial, &self.step.multipliers, s) {
            let cause = self.trial.bad_derivative(self.index_base);
            self.phase = Phase::Gradients;
            return self
                .fail(cause.unwrap_or_else(|| "a gradient on another rank is not finite".into()));
        }
        let StepSize { largest, largest_variable, .. } = self.attempt.size;
        self.nearby_terms = match self.purpose {
            Purpose::Probe if largest <= 0.02 * largest_variable => {
                self.nearby_terms.max(kkt.terms)
            }
            Purpose::Probe => self.nearby_terms,
            _ => 0.0,
        };
        if has_moved {
            self.consistency.observe(&self.current, &self.trial, &self.step, &self.attempt, kkt);
        }
        if self.purpose == Purpose::Probe {
            self.rescue_best(Place::Trial);
            self.method.get().learn(context!(self), &self.step, Some(&mut self.trial));
            self.phase = Phase::Propose;
            return;
        }
        std::mem::swap(&mut self.current, &mut self.trial);
        self.best.swap_places();
        self.multipliers.clone_from(&self.step.multipliers);
        (self.has_previous, self.has_curvatures) = (has_moved, false);
        if self.purpose == Purpose::Start {
            (self.kkt.start_terms, self.progress.start_objective) =
                (self.kkt.terms, self.current.objective);
        }

        let mut figures = self.figures();
        let stop = self.stop(&figures);
        figures.is_last = stop.is_some();
        self.latest = Some(figures);
        if self.purpose != Purpose::Restart {
            self.notices.post(|| Notice::Iteration(figures));
        }
        match stop {
            Some(reason) => self.end(reason, String::new()),
            None => self.phase = Phase::Build,
        }
    }

    fn stop(&mut self, figures: &Iteration) -> Option<Reason> {
        let largest_variable = self.attempt.size.largest_variable;
        let mut stop = None;
        // New bounds may exclude the iterate, or free it.
        if self.purpose == Purpose::Step && !self.bounds_have_changed {
            if self.progress.has_diverged(figures, largest_variable) {
                return Some(Reason::Divergence);
            }
            // A step that failures have shortened says nothing about convergence.
            if !self.method.get().ends_itself() && self.attempt.failures == 0 {
                let has_stalled = self.progress.has_stalled(
                    &self.settings,
                    figures,
                    &self.multipliers,
                    largest_variable,
                );
                stop = tolerance_met(&self.settings, figures)
                    .filter(|&reason| has_stalled || !self.awaits_proof(reason))
                    .or(has_stalled.then_some(Reason::NoProgress));
            }
        }
        stop.or(self.progress.limit(&self.given, figures.number))
    }

    /// The MMA family has no original to follow, so it goes on past a small step until the point is
    /// proven or nothing more is gained, unless the user has chosen the step tolerances.
    fn awaits_proof(&self, reason: Reason) -> bool {
        let settings = &self.settings;
        matches!(reason, Reason::StepNorm | Reason::LargestStep)
            && settings.scheme != Scheme::Quadratic
            && !(settings.inexact_gradients
                || settings.is_chosen("xtol")
                || settings.is_chosen("xtol_inf"))
            && !self.kkt.is_proof(&self.current, &self.multipliers, settings.feasibility_tolerance)
    }

    /// Ends the solve at the iterate if the method wants to, and if its multipliers bear it out.
    /// False if the step is to be taken after all.
    pub(super) fn concludes(&mut self, intent: Intent) -> bool {
        let tolerance = self.settings.feasibility_tolerance;
        let is_feasible = self.current.violation <= tolerance;
        if is_feasible && self.method.get().ends_itself() && self.refines_iterate() {
            return true;
        }
        self.kkt.measure(&mut self.team, &self.bounds, &self.current, &self.step.multipliers, &[]);
        let mut is_proven = self.settings.inexact_gradients
            || self.kkt.is_proof(&self.current, &self.step.multipliers, tolerance);
        if !is_proven && intent == Intent::GiveUp && self.kkt.is_rounding(self.nearby_terms) {
            // The multipliers are then rounding as well.
            self.step.multipliers.fill(0.0);
            is_proven = true;
        }
        let gradients_agree = self.consistency.suspect(&self.step.multipliers, 2).is_none();
        let reason = match intent {
            _ if is_proven && is_feasible => Reason::NothingToGain,
            Intent::GiveUp
                if gradients_agree && self.method.get().recover(context!(self), &mut self.step) =>
            {
                return true;
            }
            Intent::GiveUp => Reason::NoProgress,
            _ => return false,
        };
        self.multipliers.clone_from(&self.step.multipliers);
        if let Some(latest) = &mut self.latest {
            latest.kkt_residual = if self.settings.test_kkt { self.kkt.norm } else { -1.0 };
            (latest.relative_kkt_residual, latest.is_last) = (self.kkt.relative(), true);
        }
        self.end(reason, String::new());
        true
    }

    fn figures(&mut self) -> Iteration {
        let (point, settings, size) = (&self.current, &self.settings, self.attempt.size);
        let tolerance = settings.feasibility_tolerance;
        let at_point = Iteration {
            objective: point.objective,
            violation: point.violation,
            is_feasible: point.violation <= tolerance,
            kkt_residual: if settings.test_kkt { self.kkt.norm } else { -1.0 },
            relative_kkt_residual: self.kkt.relative(),
            active_lower: self.kkt.active[0],
            active_upper: self.kkt.active[1],
            active_constraints: point.values.iter().filter(|&&value| value > -tolerance).count()
                as u64,
            ..self.latest.unwrap_or_default()
        };
        if self.purpose != Purpose::Step {
            return at_point;
        }
        let decrease = self.trial.objective - point.objective;
        let predicted = self.step.changes.first().map_or(decrease, |change| -change.total());
        let is_small = size.norm < 10.0 * settings.step_tolerance
            || size.largest < 10.0 * settings.largest_step_tolerance;
        Iteration {
            number: at_point.number + 1,
            rejections: self.attempt.rejections,
            total_rejections: at_point.total_rejections.saturating_add(self.attempt.rejections),
            has_had_small_step: at_point.has_had_small_step || is_small,
            move_limit: self.method.get().move_limit(),
            quality: if predicted.abs() > 1e-8 { decrease / predicted } else { 0.0 },
            step_norm: size.norm,
            largest_step: size.largest,
            relative_decrease: decrease / (1.0 + self.trial.objective.abs()),
            subproblem_message: self.attempt.effort.status as i32,
            indicators: self.trail.observe(
                &mut self.team,
                &self.bounds,
                [&self.trial, point],
                &self.step,
                self.kkt.slopes[0],
            ),
            ..at_point
        }
    }
}
