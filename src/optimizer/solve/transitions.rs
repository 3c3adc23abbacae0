//! The states of a solve, and every transition between them.

use super::ending::Proposed;
use super::repeats::Postponed;
use super::state::{AfterNoise, Event, Purpose, Resumption, Solve, State};
use crate::acceptance::Judgement;
use crate::optimizer::analysis::{Answer, Stage};
use crate::optimizer::outcome::Reason;
use crate::optimizer::shared::Shared;

impl Solve {
    /// An outer iteration is `Build`, then `Propose` and `Values` until a step is accepted, then
    /// `Gradients`. A state that waits for an analysis is left with its `answer`.
    fn transition(&mut self, shared: &mut Shared, answer: Answer) -> State {
        use Purpose::{Probe, Refinement, Repeat};
        use State::*;
        match (self.state, answer) {
            (Fresh, _) => self.analyse_afresh(shared, self.purpose_of_fresh_point()),
            (Build { has_previous }, _) if self.postponed.is_some() => {
                self.repeat_after_change(shared, has_previous)
            }
            (Build { has_previous }, _) => match self.limit_after_landing(shared) {
                Some(limit) => self.end(shared, limit, Resumption::Build { has_previous }),
                None if self.lacks_curvatures(shared) => self.ask_for_curvatures(has_previous),
                None => self.build(shared, has_previous),
            },
            (Curvatures { has_previous }, _) => Build { has_previous },
            (Propose, _) if !self.method.is_built() => Build { has_previous: false },
            (Propose, _) => match self.propose(shared) {
                Proposed::Take(purpose) => self.take_step(shared, purpose),
                Proposed::Again => Propose,
                Proposed::MeasureNoise => self.measure_noise(shared, AfterNoise::Propose),
                Proposed::Repeat => self.repeat(shared, Postponed::PROPOSE),
                Proposed::Rebuild => Build { has_previous: false },
                Proposed::Contest(challenge, reason) => {
                    self.contest(shared, *challenge, reason, false)
                }
                Proposed::Refine => self.refine_iterate(shared),
                Proposed::End(reason, resumption) => self.end(shared, reason, resumption),
            },
            (Challenge, _) => self.take_step(shared, Purpose::Challenge),
            (Values(Purpose::Challenge), Answer::Told) => self.judge_probe(shared),
            (Values(Purpose::Prediction), Answer::Told) => self.judge_prediction(shared),
            (Values(Repeat), Answer::Told) => self.judge_repeat(shared),
            (Values(Purpose::Recheck), answer) => {
                self.judge_recheck(shared, matches!(answer, Answer::Told))
            }
            (Values(Purpose::Landing), answer) => {
                self.judge_landing(shared, matches!(answer, Answer::Told))
            }
            (Values(Purpose::Result(reason)), _) => {
                self.end(shared, reason, Resumption::Build { has_previous: false })
            }
            (Values(purpose), Answer::Told) => match self.judge(shared, purpose) {
                Judgement::Accept => self.ask_for_gradients(shared, purpose),
                Judgement::RejectAndLearn => self.ask_for_gradients(shared, Probe),
                Judgement::Reject => Propose,
            },
            (Gradients(Refinement), Answer::Told) => self.take_refinement(shared),
            (Gradients(Repeat), Answer::Told) => self.compare_repeat(shared),
            (Gradients(purpose @ (Probe | Purpose::Challenge)), Answer::Told) => {
                match self.measure(shared, purpose) {
                    Err(cause) => self.after_failure(shared, purpose, &cause),
                    Ok(()) if purpose == Probe => self.learn(shared),
                    Ok(()) => self.learn_from_probe(shared, true),
                }
            }
            (Gradients(purpose), Answer::Told) => self.take_point(shared, purpose),
            (Values(purpose) | Gradients(purpose), Answer::Failed(cause)) => {
                self.after_failure(shared, purpose, &cause)
            }
            (Values(_) | Gradients(_), Answer::WrongGradients(sentence)) => {
                self.fail(shared, Reason::GradientCheck, sentence)
            }
            (Noise(AfterNoise::Gradients(purpose)), _) => self.ask_for_gradients(shared, purpose),
            (Noise(then), _) if self.convergence.drift.is_announced => {
                self.repeat(shared, Postponed::AfterNoise(then))
            }
            (Noise(AfterNoise::End(_)), _) if self.evaluations_left(shared) == 0 => {
                self.end(shared, Reason::Evaluations, Resumption::Build { has_previous: false })
            }
            (StepBack(_), _) if self.evaluations_left(shared) == 0 => {
                self.end(shared, Reason::Evaluations, Resumption::Propose)
            }
            (Noise(AfterNoise::Propose), _) => self.propose_after_noise(shared),
            (Noise(AfterNoise::End(reason)), _) => self.finish_after_noise(shared, reason),
            (StepBack(purpose), _) => self.step_back(shared, purpose),
            (Ended(_), _) => unreachable!("a solve that has ended makes no transition"),
        }
    }

    /// Goes on with the analysis's answer or, given none, does the next piece of work.
    pub(in crate::optimizer) fn advance(
        &mut self,
        shared: &mut Shared,
        answer: Option<Answer>,
    ) -> Event {
        let Some(answer) = answer.or_else(|| self.work_on_analysis(shared)) else {
            return Event::None;
        };
        let before = self.state;
        if let State::Values(_) = before {
            self.convergence.progress.count_evaluation();
        }
        self.state = self.transition(shared, answer);
        self.assert_invariants(shared);
        match (before, self.state, self.ending.take()) {
            (_, _, Some(ending)) => Event::Ended(ending),
            (State::Build { .. }, State::Propose, _) => Event::IterationBegan,
            _ => Event::None,
        }
    }

    /// A measurement of noise is dropped where `max_evaluations` leaves no analysis for it.
    fn work_on_analysis(&mut self, shared: &mut Shared) -> Option<Answer> {
        if matches!(self.state, State::Noise(_)) && self.evaluations_left(shared) == 0 {
            self.analysis.cancel();
        }
        self.analysis.work(shared, &mut self.points.trial)
    }

    fn assert_invariants(&self, shared: &Shared) {
        let (problem, points) = (&shared.problem, &self.points);
        let waits = matches!(
            self.state,
            State::Values(_) | State::Gradients(_) | State::Noise(_) | State::Curvatures { .. }
        );
        debug_assert_eq!(waits, !matches!(self.analysis.stage, Stage::Idle), "{:?}", self.state);
        debug_assert_eq!(matches!(self.state, State::Ended(_)), self.ending.is_some());
        debug_assert_eq!(points.multipliers.len(), problem.rows.len());
        debug_assert_eq!(self.step.multipliers.len(), problem.rows.len());
        match self.state {
            State::Values(_) => debug_assert!(problem.bounds.contains(&points.trial.x)),
            State::Build { .. } | State::Propose | State::Challenge | State::StepBack(_) => {
                debug_assert!(self.latest.is_some());
                debug_assert!(points.best.exists() || self.convergence.drift.is_announced);
                debug_assert_eq!(points.iterate.gradient.len(), problem.variables());
            }
            _ => {}
        }
    }
}
