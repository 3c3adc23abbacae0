//! One call an iteration: the caller brings a whole analysis, and takes away the next point.

use super::handle::{Optimizer, check_len};
use crate::config::Rule;
use crate::kernel::*;
use crate::optimizer::analysis::Request;
use crate::optimizer::run::Run;
use crate::optimizer::solve::Changed;
use crate::problem::{NO_BOUND, Point};
use crate::{Error, Result};
use std::borrow::Cow;

/// Set an update, with and without the objective, apart from the other collective calls.
const TOKENS: [u32; 2] = [0x5555_5555, 0x3333_3333];

/// All that the caller knows of a point.
#[derive(Clone, Copy)]
pub(crate) struct Evaluation<'a> {
    pub objective: Option<f64>,
    pub gradient: &'a [f64],
    pub constraints: &'a [f64],
    pub jacobian: &'a [f64],
}

/// Follows the asks and tells within an update.
pub(crate) trait Follower {
    fn after_ask(&mut self, _: &mut Optimizer, _: Request) {}
    fn before_tell(&mut self, _: &Optimizer) {}
    fn after_tell(&mut self, _: &mut Optimizer) {}
}

impl Follower for () {}

/// The comparison has no early exit, so that it runs in vectors.
fn differ(workers: &Workers, a: &[f64], b: &[f64]) -> bool {
    workers.any(a.len(), |job| {
        a[job.clone()].iter().zip(&b[job]).fold(false, |any, (a, b)| any | (a != b))
    })
}

impl Optimizer {
    /// One call an iteration, as codes call MMA. It takes the analysis at `x`, and overwrites `x`
    /// with the next point ([`Request::Values`]) or with the result ([`Request::Done`]).
    ///
    /// Without the `objective`, its changes are integrated from its gradients and trusted no more
    /// than with `inexact_gradients=true`. The caller may have changed `x`, and may set bounds
    /// round it before each call.
    ///
    /// ```
    /// use saoi::{Optimizer, Request};
    ///
    /// // The least x + y with x y >= 1.
    /// let mut x = [3.0, 2.0];
    /// let mut optimizer = Optimizer::new(&x, &[0.1; 2], &[10.0; 2], 1)?;
    /// loop {
    ///     let (f, c, jacobian) = (x[0] + x[1], [1.0 - x[0] * x[1]], [-x[1], -x[0]]);
    ///     if optimizer.update(&mut x, Some(f), &[1.0, 1.0], &c, &jacobian)? == Request::Done {
    ///         break;
    ///     }
    /// }
    /// assert!((x[0] + x[1] - 2.0).abs() < 1e-5);
    /// # Ok::<(), saoi::Error>(())
    /// ```
    pub fn update(
        &mut self,
        x: &mut [f64],
        objective: Option<f64>,
        gradient: &[f64],
        constraints: &[f64],
        jacobian: &[f64],
    ) -> Result<Request> {
        self.update_followed(x, Evaluation { objective, gradient, constraints, jacobian }, &mut ())
    }

    pub(crate) fn update_followed(
        &mut self,
        x: &mut [f64],
        told: Evaluation<'_>,
        follower: &mut impl Follower,
    ) -> Result<Request> {
        let token = self.standing() ^ TOKENS[usize::from(told.objective.is_some())];
        let workers = self.run.shared.team.running_workers(2 * x.len());
        // Most callers bring back the very point that they were handed, which needs no further look.
        let is_handed = x.len() == self.variables() && !differ(&workers, x, self.x());
        let checked = self.check_update(x, told).and_then(|()| match is_handed {
            true => Ok(()),
            false => self.check_numbers(&workers, x),
        });
        let checked = checked.and_then(|()| self.check_options_of_update(told));
        self.run.shared.exchange(checked, false, token)?;
        let meant = if is_handed { Cow::Borrowed(&*x) } else { self.without_rounding(&workers, x) };
        let is_changed = !is_handed && differ(&workers, &meant, self.x());
        let is_changed = self.run.shared.team.any(is_changed);
        if self.turn_to(&meant, is_changed, told, follower)? {
            self.take_evaluation(told, follower)?;
        }
        let request = self.ask()?;
        follower.after_ask(self, request);
        self.run.shared.team.running_workers(2 * x.len()).copy(x, self.x());
        Ok(request)
    }

    fn check_update(&self, x: &[f64], told: Evaluation<'_>) -> Result<()> {
        if !self.local_constraints().is_empty() {
            return Err(Error::Order(
                "update takes the gradients with the values, but the weights of local constraints follow from those values: use ask and tell".into(),
            ));
        }
        if self.choices().next().is_some() {
            return Err(Error::Order("update cannot go with choices: use ask and tell".into()));
        }
        check_len("point x", x, self.variables())?;
        check_len("gradient", told.gradient, self.variables())?;
        check_len("constraints", told.constraints, self.constraints())?;
        if self.settings().needed_rows || self.needed_rows().count() < self.constraints() {
            return Err(Error::Option(
                "update takes every gradient with the values, so needed_rows=true needs ask and tell".into(),
            ));
        }
        check_len("Jacobian", told.jacobian, self.jacobian_len())
    }

    fn check_numbers(&self, workers: &Workers, x: &[f64]) -> Result<()> {
        let is_bad = |x: &f64| x.is_nan() | (x.abs() > NO_BOUND);
        if !workers.any(x.len(), |job| x[job].iter().fold(false, |any, x| any | is_bad(x))) {
            return Ok(());
        }
        match x.iter().position(is_bad) {
            // A run that has diverged hands out such a point itself.
            Some(i) if x[i] != self.x()[i] => Err(Error::Input(format!(
                "{} = {:e}, but it must be a number within 1e20",
                self.run.shared.problem.naming().name("x", i),
                x[i]
            ))),
            _ => Ok(()),
        }
    }

    fn check_options_of_update(&self, told: Evaluation<'_>) -> Result<()> {
        let settings = self.settings();
        if [settings.objective_rule, settings.constraint_rule].map(Rule::of).contains(&Rule::User) {
            return Err(Error::Option(
                "approx = 100 needs curvatures, which only ask and tell can give".into(),
            ));
        }
        let need_objective = [
            (settings.finite_differences, "finite_diff"),
            (settings.check_gradients, "check_grad"),
            (settings.multi_start, "multimodal"),
        ];
        match need_objective.into_iter().find(|(is_set, _)| *is_set && told.objective.is_none()) {
            Some((_, name)) => Err(Error::Option(format!(
                "{name}=true needs the objective's value, which this update does not give"
            ))),
            None => Ok(()),
        }
    }

    /// Has the run ask for the values at `x`. False if it has no use for them: it is done, has
    /// moved `x` onto the bounds, or has yet to hand out its next point.
    fn turn_to(
        &mut self,
        x: &[f64],
        is_changed: bool,
        told: Evaluation<'_>,
        follower: &mut impl Follower,
    ) -> Result<bool> {
        let lacks_objective = told.objective.is_none();
        if is_changed && self.ending().is_none() && self.run.solve.analysis().is_differencing() {
            return Err(Error::Input(
                "x has been changed, but a finite difference needs the very point that was handed out".into(),
            ));
        }
        self.run.shared.problem.is_updated = true;
        if std::mem::replace(&mut self.run.shared.problem.lacks_objective, lacks_objective)
            != lacks_objective
        {
            self.note_change();
            self.run.problem_changed(Changed::Everything);
        }
        if !is_changed && self.run.is_outdated_by(told.objective, told.constraints) {
            self.run.problem_changed(Changed::Unannounced);
        }
        self.reanalyse();
        if is_changed && self.request().is_some() {
            let Run { shared, starts, solve } = &mut *self.run;
            let is_outside = !shared.problem.bounds.contains(x);
            if shared.team.any(is_outside)
                || starts.ending().is_some()
                || !solve.amend_step(shared, x)
            {
                self.run.problem_changed(Changed::Everything);
            }
        }
        let is_fresh = self.request().is_none() && self.run.solve.is_restarting();
        if is_fresh && is_changed {
            self.run.problem_changed(Changed::Everything);
        }
        if let Some(start) = self.run.solve.next_start().filter(|_| is_fresh) {
            assign(start, x);
        }
        if is_fresh || self.request() == Some(Request::Values) {
            self.tighten_bounds_at(x);
        }
        if !is_fresh {
            return Ok(self.request() == Some(Request::Values));
        }
        let request = self.ask()?;
        follower.after_ask(self, request);
        let differs = x != self.x();
        Ok(!self.run.shared.team.any(differs))
    }

    /// A code that keeps `x` in single precision may have rounded it past a bound, or off the result.
    fn without_rounding<'a>(&self, workers: &Workers, x: &'a [f64]) -> Cow<'a, [f64]> {
        let ((lower, upper), handed, is_done) = (self.bounds(), self.x(), self.ending().is_some());
        let unrounded = |i: usize| {
            let meant = if is_done { handed[i] } else { x[i].clamp(lower[i], upper[i]) };
            let is_rounded = (x[i] - meant).abs() <= f64::from(f32::EPSILON) * meant.abs();
            (x[i] != meant && x[i] != handed[i] && is_rounded).then_some(meant)
        };
        if !workers.any(x.len(), |mut job| job.any(|i| unrounded(i).is_some())) {
            return Cow::Borrowed(x);
        }
        let mut meant = vec![0.0; x.len()];
        workers.fill(&mut meant, |i, meant| *meant = unrounded(i).unwrap_or(x[i]));
        Cow::Owned(meant)
    }

    fn tighten_bounds_at(&mut self, x: &[f64]) {
        let Run { shared, solve, .. } = &mut *self.run;
        let bounds = &mut shared.problem.bounds;
        if bounds.window.is_some() && shared.team.any(bounds.tighten_at(x)) {
            let is_excluded = solve.iterate().is_some_and(|iterate| !bounds.contains(&iterate.x));
            shared.problem.bounds_have_changed |= shared.team.any(is_excluded);
            shared.options.are_stale = true;
        }
    }

    fn take_evaluation(
        &mut self,
        told: Evaluation<'_>,
        follower: &mut impl Follower,
    ) -> Result<()> {
        let objective = told.objective.unwrap_or_else(|| self.integrate_objective(told.gradient));
        follower.before_tell(self);
        self.take_values(objective, told.constraints)?;
        follower.after_tell(self);
        if self.request() == Some(Request::Gradients) {
            follower.after_ask(self, Request::Gradients);
            follower.before_tell(self);
            self.tell_gradients(told.gradient, told.jacobian)?;
            follower.after_tell(self);
        }
        let Run { shared, solve, .. } = &mut *self.run;
        solve.review_best(shared);
        Ok(())
    }

    /// By the trapezoidal rule along the step from the iterate, `f + (g + gradient).s / 2`. It is 0
    /// at the start.
    fn integrate_objective(&mut self, gradient: &[f64]) -> f64 {
        let Run { shared, solve, .. } = &mut *self.run;
        let (Some(iterate), x) = (solve.iterate(), solve.x()) else {
            return 0.0;
        };
        let plan = Pass::variables(x.len()).reading(4).sums(1);
        let change = pass!(shared.team, plan, |simd, Tile { range, totals, .. }| {
            let [x, origin, new, old] =
                [x, &iterate.x, gradient, &iterate.gradient].map(|all| part(all, &range));
            let mut sum = Sum::new(simd);
            each_variable!(simd, range, |at| sum
                .take((at.get(x) - at.get(origin)) * ((at.get(new) + at.get(old)) * 0.5)));
            sum.join(&mut totals[0]);
        })[0];
        // A gradient that is not usable fails the analysis under its own name.
        iterate.value(0) + if Point::is_usable(change) { change } else { 0.0 }
    }
}
