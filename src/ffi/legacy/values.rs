//! The objective and the constraints: the calls of `SAOi_funcs` and `SAOi_special`.

use super::mapped::Mapped;
use super::routines::NAME_LENGTH;
use super::user::User;
use crate::{Iteration, Result};
use std::ffi::c_int;

/// `f` and `c` of one problem, and scratch memory for the unused `h`.
pub(super) struct Values {
    pub(super) objective: Mapped<f64>,
    pub(super) constraints: Mapped<f64>,
    pub(super) scratch: Mapped<f64>,
}

impl Values {
    pub(super) fn new(m: usize) -> Result<Self> {
        Ok(Self {
            objective: Mapped::new("f", "its size", 1)?,
            constraints: Mapped::new("c", "ni + ne", m)?,
            scratch: Mapped::new("h", "ni + ne", m)?,
        })
    }

    pub(super) fn set(&mut self, objective: f64, constraints: &[f64]) {
        self.objective[0] = objective;
        self.constraints.copy_from_slice(constraints);
    }

    /// Calls `SAOi_funcs`.
    pub(super) fn compute(&mut self, user: &mut User) {
        let (Some(funcs), f, c) =
            (user.program.funcs, self.objective.pointer(), self.constraints.pointer())
        else {
            return;
        };
        // SAFETY: every array has the room that the routine is promised.
        user.call(|a| unsafe {
            funcs(
                &raw mut a.n,
                &raw mut a.m,
                &raw mut a.ni,
                &raw mut a.ne,
                a.x,
                f,
                c,
                a.iuser,
                a.luser,
                a.cuser,
                a.ruser,
                a.eqn,
                a.lin,
                a.ictrl,
                a.lctrl,
                a.rctrl,
                a.cctrl,
                NAME_LENGTH,
                NAME_LENGTH,
            );
        });
    }

    /// Calls `SAOi_special`.
    pub(super) fn show(
        &mut self,
        user: &mut User,
        figures: &Iteration,
        is_finished: bool,
        seconds: f64,
    ) {
        let Some(special) = user.program.special else {
            return;
        };
        let [f, c, h] = [&self.objective, &self.constraints, &self.scratch].map(Mapped::pointer);
        let [lower, upper] = [&user.lower, &user.upper].map(Mapped::pointer);
        let counts = [
            figures.number.into(),
            is_finished.into(),
            figures.active_lower,
            figures.active_upper,
            figures.active_constraints,
        ];
        let [outer, finished, at_lower, at_upper, active] = &mut counts.map(|count| count as c_int);
        let [kkt, violation, norm, largest, time] = &mut [
            figures.kkt_residual,
            figures.violation,
            figures.step_norm,
            figures.largest_step,
            seconds,
        ];
        // SAFETY: every array has the room that the routine is promised.
        user.call(|a| unsafe {
            special(
                &raw mut a.n,
                &raw mut a.m,
                &raw mut a.ne,
                a.x,
                f,
                c,
                h,
                a.iuser,
                a.luser,
                a.cuser,
                a.ruser,
                a.eqn,
                a.lin,
                a.ictrl,
                a.lctrl,
                a.rctrl,
                a.cctrl,
                lower,
                upper,
                outer,
                finished,
                kkt,
                violation,
                at_lower,
                at_upper,
                active,
                norm,
                largest,
                time,
                NAME_LENGTH,
                NAME_LENGTH,
            );
        });
    }
}
