//! The call of `diaHessUser`, and the earlier iterates that it is shown.

use super::gradients::Gradients;
use super::mapped::Mapped;
use super::routines::NAME_LENGTH;
use super::snapshot::Snapshot;
use super::user::User;
use super::values::Values;
use crate::{Optimizer, Result};
use std::ffi::c_int;

/// The arrays that keep their values between calls, in the order of [`Curvatures::kept`].
const KEPT: [(&str, bool); 6] = [
    ("x_h", false),
    ("x_h2", false),
    ("gf_h", false),
    ("gc_h", true),
    ("acurvn", false),
    ("bcurvn", true),
];

pub(super) struct Curvatures {
    /// Each is as long as `x`, or as `gc` if its flag in [`KEPT`] is true.
    kept: [Mapped<f64>; 6],
    /// For `acurv`, `bcurv`, `ccurv`, `gh`, `gh_h` and `ccurvn`, which are unused.
    scratch: Mapped<f64>,
    has_history: bool,
}

impl Curvatures {
    pub(super) fn new(gradients: &Gradients, user: &User) -> Result<Self> {
        let (n, entries) = (gradients.objective.len(), gradients.jacobian.len());
        let [x_h, x_h2, gf_h, gc_h, acurvn, bcurvn] =
            KEPT.map(|(name, is_matrix)| match is_matrix {
                true => Mapped::new(name, "the size of gc", entries),
                false => Mapped::new(name, "n", n),
            });
        // The dense size costs nothing untouched, but a large sparse problem's may not be granted.
        let scratch = Mapped::new("bcurv", "n (ni + ne)", n * user.constraints().max(1))
            .or_else(|_| Mapped::new("bcurv", "the size of gc", entries.max(n)))?;
        Ok(Self {
            kept: [x_h?, x_h2?, gf_h?, gc_h?, acurvn?, bcurvn?],
            scratch,
            has_history: false,
        })
    }

    /// Calls the routine at the iterate, whose `x`, values and gradients are in place.
    pub(super) fn compute(
        &mut self,
        user: &mut User,
        values: &Values,
        gradients: &Gradients,
        optimizer: &Optimizer,
    ) {
        let Some(routine) = user.program.curvatures else {
            return;
        };
        let mut outer = optimizer.iteration().map_or(0, |iteration| iteration.number as c_int);
        if outer == 0 || !self.has_history {
            // The start stands in for both iterates before it.
            self.remember(optimizer.x(), gradients);
            self.remember(optimizer.x(), gradients);
        }
        for (place, shift) in user.shift.iter_mut().zip(optimizer.shift().into_iter().flatten()) {
            *place = shift;
        }
        let [x_h, x_h2, gf_h, gc_h, acurvn, bcurvn] = self.kept.each_ref().map(Mapped::pointer);
        let [f, c, gf, gc] =
            [&values.objective, &values.constraints, &gradients.objective, &gradients.jacobian]
                .map(Mapped::pointer);
        let [h, unused, shift] = [&values.scratch, &self.scratch, &user.shift].map(Mapped::pointer);
        // SAFETY: every array has the room that the routine is promised.
        user.call(|a| unsafe {
            routine(
                &raw mut a.n,
                &raw mut a.m,
                &raw mut a.ne,
                unused,
                unused,
                unused,
                f,
                c,
                h,
                a.x,
                x_h,
                x_h2,
                gf,
                gc,
                unused,
                gf_h,
                gc_h,
                unused,
                acurvn,
                bcurvn,
                unused,
                a.ictrl,
                a.lctrl,
                a.rctrl,
                a.cctrl,
                &raw mut outer,
                a.iuser,
                a.luser,
                a.cuser,
                a.ruser,
                shift,
                NAME_LENGTH,
                NAME_LENGTH,
            );
        });
        self.remember(optimizer.x(), gradients);
    }

    fn remember(&mut self, x: &[f64], gradients: &Gradients) {
        let [x_h, x_h2, gf_h, gc_h, ..] = &mut self.kept;
        x_h2.copy_from_slice(x_h);
        x_h.copy_from_slice(x);
        gf_h.copy_from_slice(&gradients.objective);
        gc_h.copy_from_slice(&gradients.jacobian);
        self.has_history = true;
    }

    pub(super) fn tell(&self, optimizer: &mut Optimizer) -> Result<()> {
        let [.., acurvn, bcurvn] = &self.kept;
        let entries = optimizer.jacobian_len().min(bcurvn.len());
        optimizer.tell_curvatures(acurvn, &bcurvn[..entries])
    }

    pub(super) fn snapshots(&self) -> [Snapshot; 6] {
        self.kept.each_ref().map(|array| array.snapshot(array.len()))
    }

    pub(super) fn restore(&mut self, snapshots: &[Snapshot; 6]) -> Result<()> {
        self.has_history = true;
        self.kept
            .iter_mut()
            .zip(snapshots)
            .try_for_each(|(array, snapshot)| array.restore(snapshot))
    }
}
