//! The call of `SAOi_grads`, for a dense Jacobian or compressed rows.

use super::mapped::Mapped;
use super::routines::NAME_LENGTH;
use super::snapshot::Snapshot;
use super::user::User;
use crate::{Error, IndexBase, Optimizer, Result};
use std::ffi::c_int;

/// From this `structure` on, the Jacobian comes in compressed rows.
const COMPRESSED: i32 = 3;

pub(super) struct Gradients {
    pub(super) objective: Mapped<f64>,
    pub(super) jacobian: Mapped<f64>,
    columns: Mapped<c_int>,
    row_starts: Mapped<c_int>,
    is_compressed: bool,
    /// `nnz` as the last call left it, if there was one.
    nnz: Option<c_int>,
}

impl Gradients {
    pub(super) fn new(user: &User, optimizer: &Optimizer) -> Result<Self> {
        let (n, m) = (user.variables(), user.constraints());
        let is_compressed = Self::are_compressed(user, optimizer)?;
        let (limit, entries) =
            if is_compressed { ("nnz", user.nnz as usize) } else { ("n (ni + ne)", n * m) };
        Ok(Self {
            objective: Mapped::new("gf", "n", n)?,
            jacobian: Mapped::new("gc", limit, entries)?,
            columns: Mapped::new("Acol", limit, entries)?,
            row_starts: Mapped::new("Aptr", "ni + ne + 1", m + 1)?,
            is_compressed,
            nnz: None,
        })
    }

    /// Whether `SAOi_grads` gives compressed rows; an error if their size is not known.
    pub(super) fn are_compressed(user: &User, optimizer: &Optimizer) -> Result<bool> {
        let (settings, nnz) = (optimizer.settings(), user.nnz);
        let is_called = settings.check_gradients || !settings.finite_differences;
        let is_compressed = is_called && settings.structure >= COMPRESSED && user.constraints() > 0;
        if is_compressed && nnz < 0 {
            return Err(Error::Input(format!(
                "SAOi_init left nnz = {nnz}, but structure = {} needs the number of entries in all rows of gc",
                settings.structure
            )));
        }
        Ok(is_compressed)
    }

    pub(super) fn compute(&mut self, user: &mut User) {
        let Some(grads) = user.program.grads else {
            return;
        };
        self.objective.fill(0.0);
        self.jacobian.fill(0.0);
        let (gf, gc) = (self.objective.pointer(), self.jacobian.pointer());
        let (columns, starts) = (self.columns.pointer(), self.row_starts.pointer());
        let room = c_int::try_from(self.jacobian.len()).unwrap_or(c_int::MAX);
        let mut nnz = room;
        // SAFETY: every array has the room that the routine is promised.
        user.call(|a| unsafe {
            grads(
                &raw mut a.n,
                &raw mut a.m,
                &raw mut a.ni,
                &raw mut a.ne,
                a.x,
                gf,
                gc,
                &mut nnz,
                columns,
                starts,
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
        self.nnz = Some(nnz);
    }

    pub(super) fn are_computed(&self) -> bool {
        self.nnz.is_some()
    }

    /// Puts the optimizer's own differences in the place of coded gradients.
    pub(super) fn copy_differences(&mut self, optimizer: &Optimizer) {
        let (gradient, jacobian) = optimizer.iterate_gradients();
        self.objective.copy_from_slice(gradient);
        if !self.is_compressed {
            let m = optimizer.constraints();
            self.jacobian.fill(0.0);
            for j in 0..m {
                jacobian.row(j).for_each(|(i, entry)| self.jacobian[i * m + j] = entry);
            }
        }
    }

    pub(super) fn tell(&self, optimizer: &mut Optimizer) -> Result<()> {
        let Some(nnz) = self.nnz.filter(|_| self.is_compressed) else {
            return optimizer.tell_gradients(&self.objective, &self.jacobian);
        };
        let room = self.jacobian.len();
        let mut entries = usize::try_from(nnz).ok().filter(|&entries| entries <= room).ok_or_else(|| {
            Error::Input(format!("SAOi_grads set nnz = {nnz}, outside 0 to the {room} that SAOi_init set as the most"))
        })?;
        // A routine that leaves a pattern as it was need not set its size again.
        let before = optimizer.jacobian_len();
        if entries == room
            && before < room
            && self.row_starts.last() == Some(&(before as c_int + 1))
        {
            entries = before;
        }
        optimizer.set_sparsity(&self.row_starts, &self.columns[..entries], IndexBase::One)?;
        optimizer.tell_gradients(&self.objective, &self.jacobian[..entries])
    }

    /// `Acol` and `Aptr`, which a routine may have set once and for all.
    pub(super) fn snapshots(&self) -> Option<[Snapshot; 2]> {
        self.is_compressed
            .then(|| [&self.columns, &self.row_starts].map(|array| array.snapshot(array.len())))
    }

    pub(super) fn restore(&mut self, [columns, row_starts]: &[Snapshot; 2]) -> Result<()> {
        self.columns.restore(columns)?;
        self.row_starts.restore(row_starts)
    }
}
