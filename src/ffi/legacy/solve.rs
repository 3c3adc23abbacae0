//! One problem: the loop that answers the optimizer's requests with the user's routines.

use super::checkpoint::State;
use super::control::Control;
use super::curvatures::Curvatures;
use super::gradients::Gradients;
use super::host::Host;
use super::setup::Edits;
use super::values::Values;
use super::widths;
use crate::{Iteration, Notice, Optimizer, Request, Result};

pub(super) struct Solve<'a> {
    host: &'a mut Host,
    optimizer: Optimizer,
    /// These two are as large as the Jacobian, so they wait until the optimizer has checked its size.
    gradients: Option<Gradients>,
    curvatures: Option<Curvatures>,
    values: Values,
    control: Control,
}

impl<'a> Solve<'a> {
    pub(super) fn new(host: &'a mut Host, mut optimizer: Optimizer) -> Result<Self> {
        // A missing `nnz` should not cost an analysis.
        Gradients::are_compressed(&host.user, &optimizer)?;
        optimizer.listen(true);
        host.saver.is_due = true;
        let values = Values::new(optimizer.constraints())?;
        let control = Control::new(&host.user.blocks);
        Ok(Self { host, optimizer, gradients: None, curvatures: None, values, control })
    }

    /// Goes on from a checkpoint, once `SAOi_init` has run.
    pub(super) fn resumed(
        host: &'a mut Host,
        mut optimizer: Optimizer,
        state: State,
        edits: &Edits,
    ) -> Result<Self> {
        let (gradients, curvatures) = state.restore(host, &mut optimizer)?;
        let mut solve = Self { gradients, curvatures, ..Self::new(host, optimizer)? };
        solve.take_edits(edits)?;
        Ok(solve)
    }

    /// Takes what `SAOi_init` now sets otherwise as a change of the problem, or of its options.
    fn take_edits(&mut self, edits: &Edits) -> Result<()> {
        let (user, entries) = (&mut self.host.user, edits.entries());
        if entries.is_some() {
            edits.apply(user);
            let (lower, upper) = user.bounds();
            self.optimizer.set_bounds(Some(lower), Some(upper))?;
            user.describe_constraints(&mut self.optimizer)?;
            self.optimizer.problem_changed();
        }
        self.host.open_files()?;
        let Host { user, report, .. } = &mut *self.host;
        if let Some(entries) = entries {
            report.alert("warning", &format!(
                "SAOi_init has changed {entries} since the run was saved; it goes on with the changed problem"
            ));
        }
        for (spec, value) in &edits.options {
            user.blocks.show_value(spec.name, value);
            report.warn(&format!(
                "SAOi_init has changed {} to {value} since the run was saved",
                spec.name
            ));
        }
        self.adopt();
        Ok(())
    }

    /// Runs to the end, writes the results, and leaves the solution in `x`.
    pub(super) fn finish(mut self) -> Result<Optimizer> {
        while let Some(request) = self.next_request()? {
            match request {
                Request::Values => self.answer_values()?,
                Request::Gradients => self.answer_gradients()?,
                _ => self.answer_curvatures()?,
            }
            self.listen()?;
        }

        let Host { user, report, .. } = &mut *self.host;
        report.finish(&self.optimizer, &user.subject());
        if let Some(solution) = self.optimizer.solution() {
            user.set_x(solution.x);
            self.values.set(solution.objective, solution.constraints);
            let last = self.optimizer.iteration().copied().unwrap_or_default();
            self.inform(&Iteration { violation: solution.violation, ..last }, true)?;
        }
        // What the set-up rules made of this problem's settings is not for the next.
        let (effective, given) = (self.optimizer.effective_settings(), self.optimizer.settings());
        self.host.user.blocks.show_differences(effective, given);
        Ok(self.optimizer)
    }

    /// `None` once the solve is done or interrupted.
    fn next_request(&mut self) -> Result<Option<Request>> {
        let request = self.optimizer.ask()?;
        self.host.open_files()?;
        self.control.publish(&self.optimizer, &mut self.host.user.blocks);
        self.listen()?;
        let is_interrupted = self.host.signals.received().is_some();
        // Only before an analysis do the user's routines hold nothing that a new process would lack.
        if request == Request::Done
            || request == Request::Values && (is_interrupted || self.host.saver.wants())
        {
            let (gradients, curvatures) = (self.gradients.as_ref(), self.curvatures.as_ref());
            State::save(self.host, &mut self.optimizer, gradients, curvatures);
        }
        if request == Request::Done || is_interrupted {
            self.optimizer.interrupt();
            self.listen()?;
            return Ok(None);
        }
        self.host.report.asked(&self.optimizer);
        Ok(Some(request))
    }

    /// Takes over what a routine has changed in the control blocks.
    fn adopt(&mut self) {
        let Host { user, report, .. } = &mut *self.host;
        self.control.adopt(&user.blocks, &mut self.optimizer, &user.program, report);
    }

    fn answered(&mut self, request: Request) {
        self.host.report.answered(request);
        self.adopt();
    }

    fn answer_values(&mut self) -> Result<()> {
        self.host.user.set_x(self.optimizer.x());
        let is_first = self.optimizer.counts().values == 0;
        if is_first {
            widths::mark_real(self.values.objective.with_slack(2));
        }
        self.values.compute(&mut self.host.user);
        self.answered(Request::Values);
        if is_first {
            self.check_first_analysis()?;
        }
        self.optimizer.tell_values(self.values.objective[0], &self.values.constraints)
    }

    fn check_first_analysis(&mut self) -> Result<()> {
        let Host { user, report, .. } = &mut *self.host;
        if !user.x.starts_with(self.optimizer.x()) {
            report.warn(
                "SAOi_funcs changed x, which has no effect. If its arguments begin (n, x, ni, ne), \
                 link with saoi-legacy-manual",
            );
        } else {
            widths::check_real(self.values.objective.with_slack(2))?;
        }
        let (declared, marked) =
            (user.declared_equalities(), user.equalities().filter(|&marked| marked).count());
        if declared != marked {
            report.warn(&format!(
                "ne = {declared}, but eqn is true for {marked} of the constraints; eqn holds"
            ));
        }
        // Some programs mark their equalities only here. The start is then asked for anew.
        user.describe_constraints(&mut self.optimizer)?;
        self.optimizer.ask().map(drop)
    }

    fn answer_gradients(&mut self) -> Result<()> {
        let mut gradients = self.take_gradients()?;
        self.host.user.set_x(self.optimizer.x());
        gradients.compute(&mut self.host.user);
        self.answered(Request::Gradients);
        self.gradients.insert(gradients).tell(&mut self.optimizer)
    }

    fn take_gradients(&mut self) -> Result<Gradients> {
        self.gradients.take().map_or_else(|| Gradients::new(&self.host.user, &self.optimizer), Ok)
    }

    fn answer_curvatures(&mut self) -> Result<()> {
        let mut gradients = self.take_gradients()?;
        if self.optimizer.effective_settings().finite_differences {
            gradients.copy_differences(&self.optimizer);
        } else if !gradients.are_computed() {
            self.repeat_analysis(&mut gradients)?;
        }
        self.show_iterate();
        let user = &mut self.host.user;
        let mut curvatures =
            self.curvatures.take().map_or_else(|| Curvatures::new(&gradients, user), Ok)?;
        curvatures.compute(user, &self.values, &gradients, &self.optimizer);
        self.answered(Request::Curvatures);
        self.gradients = Some(gradients);
        self.curvatures.insert(curvatures).tell(&mut self.optimizer)
    }

    /// A run that is resumed after its last iteration lacks the iterate's analysis. The routines have
    /// counted that one already, so their arrays and settings are put back.
    fn repeat_analysis(&mut self, gradients: &mut Gradients) -> Result<()> {
        self.show_iterate();
        let user = &mut self.host.user;
        let (arrays, blocks) = (user.arrays.snapshots(), user.blocks.clone());
        self.values.compute(user);
        gradients.compute(user);
        user.blocks = blocks;
        user.arrays.restore(&arrays)
    }

    fn show_iterate(&mut self) {
        if let Some(iterate) = self.optimizer.iterate() {
            self.host.user.set_x(iterate.x);
            self.values.set(iterate.objective, iterate.constraints);
        }
    }

    /// Passes the notices on to the report and to `SAOi_special`.
    fn listen(&mut self) -> Result<()> {
        while let Some(notice) = self.optimizer.next_notice() {
            let Host { user, report, .. } = &mut *self.host;
            report.hear_of(&notice, &self.optimizer, || user.subject());
            self.host.saver.is_due |= matches!(notice, Notice::Iteration(_));
            let (figures, is_finished) = match notice {
                _ if self.host.user.program.special.is_none() => continue,
                Notice::Iteration(figures) if figures.number == 0 || !figures.is_last => {
                    (figures, false)
                }
                // Another start follows; the last solve is shown with the result.
                Notice::Solve(_) if self.optimizer.ending().is_none() => {
                    (self.optimizer.iteration().copied().unwrap_or_default(), true)
                }
                _ => continue,
            };
            self.show_iterate();
            self.inform(&figures, is_finished)?;
        }
        Ok(())
    }

    fn inform(&mut self, figures: &Iteration, is_finished: bool) -> Result<()> {
        let Host { user, report, .. } = &mut *self.host;
        self.values.show(user, figures, is_finished, report.iteration_seconds());
        if self.optimizer.ending().is_none() {
            let (lower, upper) = user.bounds();
            self.optimizer.set_bounds(Some(lower), Some(upper))?;
        }
        self.adopt();
        Ok(())
    }
}
