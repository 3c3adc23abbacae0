//! One problem: the loop that answers the optimizer's requests with the user's routines.

use super::control::Control;
use super::curvatures::Curvatures;
use super::gradients::Gradients;
use super::sequence::Sequence;
use super::values::Values;
use super::widths;
use crate::{Iteration, Notice, Optimizer, Request, Result};

pub(super) struct Solve<'a> {
    pub(super) sequence: &'a mut Sequence,
    pub(super) optimizer: Optimizer,
    /// These two are as large as the Jacobian, so they wait until the optimizer has checked its size.
    pub(super) gradients: Option<Gradients>,
    pub(super) curvatures: Option<Curvatures>,
    values: Values,
    control: Control,
}

impl<'a> Solve<'a> {
    pub(super) fn new(sequence: &'a mut Sequence, mut optimizer: Optimizer) -> Result<Self> {
        // A missing `nnz` should not cost an analysis.
        Gradients::are_compressed(&sequence.user, &optimizer)?;
        optimizer.listen(true);
        sequence.saver.is_due = true;
        let values = Values::new(optimizer.constraints())?;
        let control = Control::new(&sequence.user.blocks);
        Ok(Self { sequence, optimizer, gradients: None, curvatures: None, values, control })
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

        let Sequence { user, report, .. } = &mut *self.sequence;
        report.finish(&self.optimizer, &user.subject());
        if let Some(solution) = self.optimizer.solution() {
            user.set_x(solution.x);
            self.values.set(solution.objective, solution.constraints);
            let last = self.optimizer.iteration().copied().unwrap_or_default();
            self.inform(&Iteration { violation: solution.violation, ..last }, true)?;
        }
        // What the set-up rules made of this problem's settings is not for the next.
        let (effective, given) = (self.optimizer.effective_settings(), self.optimizer.settings());
        self.sequence.user.blocks.show_differences(effective, given);
        Ok(self.optimizer)
    }

    /// `None` once the solve is done or interrupted.
    fn next_request(&mut self) -> Result<Option<Request>> {
        let request = self.optimizer.ask()?;
        self.control.publish(&self.optimizer, &mut self.sequence.user.blocks);
        self.listen()?;
        let is_interrupted = self.sequence.signals.received().is_some();
        // Only before an analysis do the user's routines hold nothing that a new process would lack.
        if request == Request::Done
            || request == Request::Values && (is_interrupted || self.sequence.saver.wants())
        {
            self.save();
        }
        if request == Request::Done || is_interrupted {
            self.optimizer.interrupt();
            self.listen()?;
            return Ok(None);
        }
        self.sequence.report.asked(&self.optimizer);
        Ok(Some(request))
    }

    /// Takes over what a routine has changed in the control blocks.
    fn adopt(&mut self) {
        let Sequence { user, report, .. } = &mut *self.sequence;
        self.control.adopt(&user.blocks, &mut self.optimizer, &user.program, report);
    }

    fn answered(&mut self, request: Request) {
        self.sequence.report.answered(request);
        self.adopt();
    }

    fn answer_values(&mut self) -> Result<()> {
        self.sequence.user.set_x(self.optimizer.x());
        let is_first = self.optimizer.counts().values == 0;
        if is_first {
            widths::mark_real(self.values.objective.with_slack(2));
        }
        self.values.compute(&mut self.sequence.user);
        self.answered(Request::Values);
        if is_first {
            self.check_first_analysis()?;
        }
        self.optimizer.tell_values(self.values.objective[0], &self.values.constraints)
    }

    fn check_first_analysis(&mut self) -> Result<()> {
        let Sequence { user, report, .. } = &mut *self.sequence;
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
        self.sequence.user.set_x(self.optimizer.x());
        gradients.compute(&mut self.sequence.user);
        self.answered(Request::Gradients);
        self.gradients.insert(gradients).tell(&mut self.optimizer)
    }

    fn take_gradients(&mut self) -> Result<Gradients> {
        self.gradients
            .take()
            .map_or_else(|| Gradients::new(&self.sequence.user, &self.optimizer), Ok)
    }

    fn answer_curvatures(&mut self) -> Result<()> {
        let mut gradients = self.take_gradients()?;
        if self.optimizer.effective_settings().finite_differences {
            gradients.copy_differences(&self.optimizer);
        } else if !gradients.are_computed() {
            self.repeat_analysis(&mut gradients)?;
        }
        self.show_iterate();
        let user = &mut self.sequence.user;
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
        let user = &mut self.sequence.user;
        let (arrays, blocks) = (user.arrays.snapshots(), user.blocks.clone());
        self.values.compute(user);
        gradients.compute(user);
        user.blocks = blocks;
        user.arrays.restore(&arrays)
    }

    fn show_iterate(&mut self) {
        if let Some(iterate) = self.optimizer.iterate() {
            self.sequence.user.set_x(iterate.x);
            self.values.set(iterate.objective, iterate.constraints);
        }
    }

    /// Passes the notices on to the report and to `SAOi_special`.
    fn listen(&mut self) -> Result<()> {
        while let Some(notice) = self.optimizer.next_notice() {
            let Sequence { user, report, .. } = &mut *self.sequence;
            report.hear_of(&notice, &self.optimizer, || user.subject());
            self.sequence.saver.is_due |= matches!(notice, Notice::Iteration(_));
            let (figures, is_finished) = match notice {
                _ if self.sequence.user.program.special.is_none() => continue,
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
        let Sequence { user, report, .. } = &mut *self.sequence;
        self.values.show(user, figures, is_finished, report.iteration_seconds());
        if self.optimizer.ending().is_none() {
            let (lower, upper) = user.bounds();
            self.optimizer.set_bounds(Some(lower), Some(upper))?;
        }
        self.adopt();
        Ok(())
    }
}
