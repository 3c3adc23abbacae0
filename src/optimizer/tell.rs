//! The gate through which every analysis enters: it checks the call, and deals with NaN and failure.

use super::ask::context;
use super::method::Context;
use super::{Phase, Purpose, Reason, Request, Run};
use crate::approximation::USER_RULE;
use crate::kernel::assign;
use crate::problem::Point;
use crate::{Error, Result};

/// The failed analyses along one step after which it is given up. It has then shrunk to 1e-9.
const MOST_FAILURES: u32 = 12;
const TOLD_FAILURE: &str = "the analysis broke down";
const FAILED_ELSEWHERE: &str = "the analysis failed on another rank";

pub(super) fn check_len(name: &str, array: &[f64], len: usize) -> Result<()> {
    match array.len() {
        told if told == len => Ok(()),
        told => Err(Error::Input(format!("the {name} should have {len} entries, not {told}"))),
    }
}

impl Run {
    pub(super) fn expect(&self, answered: Request) -> Result<()> {
        let name = |request| format!("{request:?}").to_lowercase();
        Err(Error::Order(match self.request() {
            Some(request) if request == answered && request != Request::Done => return Ok(()),
            Some(Request::Done) => "the run is done, so there is nothing to tell".into(),
            Some(request) => {
                format!("the optimizer asked for {}, not for {}", name(request), name(answered))
            }
            None => "nothing has been asked for: call ask before each tell".into(),
        }))
    }

    /// Checks a tell on all ranks, and gives the cause if the analysis failed on any.
    fn vote(&mut self, checked: Result<Option<String>>) -> Result<Option<String>> {
        let has_failed = matches!(checked, Ok(Some(_)));
        // The complement sets a tell apart from an ask.
        let token = !self.standing();
        let (cause, any_has_failed) = self.exchange(checked, has_failed, token)?;
        Ok(cause.or(any_has_failed.then(|| FAILED_ELSEWHERE.into())))
    }

    fn admit(&mut self, checked: Result<Option<String>>) -> Result<Option<String>> {
        self.vote(checked).inspect(|_| self.count_answer())
    }

    fn count_answer(&mut self) {
        match self.request() {
            Some(Request::Values) => self.counts.values += 1,
            Some(Request::Gradients) => self.counts.gradients += 1,
            _ => {}
        }
        if self.phase == Phase::Values {
            self.progress.evaluations = self.progress.evaluations.saturating_add(1);
        }
        self.is_lent = false;
    }

    pub(super) fn tell_values(&mut self, objective: f64, constraints: &[f64]) -> Result<()> {
        let checked = self
            .expect(Request::Values)
            .and_then(|()| check_len("constraints", constraints, self.rows.constraints()));
        let cause =
            self.vote(checked.map(|()| Point::bad_value(self.index_base, objective, constraints)))?;
        if cause.is_none() && self.phase == Phase::Values {
            self.share_values(objective, constraints)?;
        }
        self.count_answer();
        if let Some(cause) = cause {
            self.fail(cause);
        } else if self.reanalysing {
            self.reanalysing = false;
        } else if self.phase == Phase::Difference {
            self.take_difference(objective, constraints);
        } else {
            let told = &self.trial.constraints;
            self.trial.violation = self.rows.evaluate(told, &mut self.trial.values);
            self.hints.absorb(&self.settings, &self.rows, &mut self.trial);
            self.take_values();
        }
        self.check_ranks()
    }

    /// Gives the trial point the same values on all ranks.
    fn share_values(&mut self, objective: f64, constraints: &[f64]) -> Result<()> {
        let (mut told, base) = (std::mem::take(&mut self.trial.constraints), self.index_base);
        told.clear();
        told.extend(constraints.iter().chain([&objective]));
        self.share(&mut told, |k| base.function((k + 1) % (constraints.len() + 1)))?;
        self.trial.objective = told.pop().unwrap_or(objective);
        self.trial.constraints = told;
        Ok(())
    }

    pub(super) fn tell_gradients(&mut self, told: Option<[&[f64]; 2]>) -> Result<()> {
        let n = self.bounds.lower.len();
        let checked = self.expect(Request::Gradients).and_then(|()| match told {
            Some([gradient, jacobian]) => check_len("gradient", gradient, n).and(check_len(
                "Jacobian",
                jacobian,
                self.intake.told_len(n, &self.rows),
            )),
            None if self.is_lent => Ok(()),
            None => {
                Err(Error::Order("the gradient buffers have not been lent for this request".into()))
            }
        });
        if let Some(cause) = self.admit(checked.map(|()| None))? {
            self.fail(cause);
            return self.check_ranks();
        }
        if let Some([gradient, _]) = told {
            assign(&mut self.trial.gradient, gradient);
        }
        self.trial.difference_steps.clear();
        let jacobian = told.map(|[_, jacobian]| jacobian);
        self.intake.receive(
            &mut self.team,
            &self.given,
            n,
            &self.rows,
            jacobian,
            &mut self.trial.jacobian,
        );
        if self.checks_gradients() && self.trial.bad_derivative(self.index_base).is_none() {
            self.begin_differences();
        } else {
            self.take_gradients();
        }
        self.check_ranks()
    }

    pub(super) fn lacks_curvatures(&self) -> bool {
        !self.has_curvatures
            && [self.settings.objective_rule, self.settings.constraint_rule].contains(&USER_RULE)
    }

    pub(super) fn tell_curvatures(&mut self, objective: &[f64], constraints: &[f64]) -> Result<()> {
        let n = self.bounds.lower.len();
        let [of_objective, of_rows] = [self.settings.objective_rule, self.settings.constraint_rule]
            .map(|rule| rule == USER_RULE);
        let mut checked = self.expect(Request::Curvatures);
        if of_objective {
            checked = checked.and(check_len("objective's curvature", objective, n));
        }
        if of_rows {
            checked = checked.and(check_len(
                "constraints' curvatures",
                constraints,
                self.intake.told_len(n, &self.rows),
            ));
        }
        if let Some(cause) = self.admit(checked.map(|()| None))? {
            self.fail(cause);
            return self.check_ranks();
        }
        let told = &mut self.user_curvatures;
        assign(&mut told.objective, if of_objective { objective } else { &[] });
        if of_rows {
            told.rows.pattern = self.current.jacobian.pattern.clone();
            self.intake.gather(
                &mut self.team,
                &self.given,
                &self.rows,
                constraints,
                &mut told.rows,
            );
        }
        let unusable = told
            .objective
            .iter_mut()
            .chain(&mut told.rows.values)
            .filter(|curvature| !Point::is_usable(**curvature));
        let count = unusable.map(|curvature| *curvature = 0.0).count();
        if count > 0 {
            self.notices
                .warn(format!("{count} of the user's curvatures are not finite, and count as 0"));
        }
        (self.has_curvatures, self.phase) = (true, Phase::Build);
        Ok(())
    }

    pub(super) fn tell_failure(&mut self) -> Result<()> {
        let checked = self.expect(self.request().unwrap_or(Request::Values));
        let cause = self.admit(checked.map(|()| Some(TOLD_FAILURE.into())))?;
        self.fail(cause.unwrap_or_default());
        self.check_ranks()
    }

    /// Finds a way round an analysis that failed for this cause.
    pub(super) fn fail(&mut self, cause: String) {
        self.counts.failures += 1;
        self.reanalysing = false;
        if self.phase == Phase::Difference && self.differences.retries() {
            self.phase = Phase::Perturb;
            return;
        }
        if self.phase == Phase::Curvatures {
            return self.go_on_without_curvatures(&cause);
        }
        if matches!(self.purpose, Purpose::Start | Purpose::Restart) {
            return self.end(Reason::FailedStart, format!("There {cause}."));
        }
        self.was_accepted = Some(false);
        self.attempt.failures += 1;
        if self.attempt.failures >= MOST_FAILURES {
            return self.end(Reason::FailedSteps, format!("At the last of them {cause}."));
        }
        self.notices.warn(format!("{cause} at a trial point; stepping back"));
        self.phase = Phase::StepBack;
        if self.purpose == Purpose::Probe {
            self.method.get().learn(context!(self), &self.step, None);
            self.phase = Phase::Propose;
        }
    }

    fn go_on_without_curvatures(&mut self, cause: &str) {
        self.notices.warn(format!("{cause} for the user's curvatures, which count as 0"));
        self.user_curvatures.objective = vec![0.0; self.current.x.len()];
        self.user_curvatures.rows.values = vec![0.0; self.current.jacobian.values.len()];
        (self.has_curvatures, self.phase) = (true, Phase::Build);
    }
}
