//! `iuser`, `luser`, `cuser` and `ruser`, which the user routines share among themselves.

use super::blocks::{self, LENGTH};
use super::mapped::Mapped;
use super::room::{Room, declared};
use super::routines::{LegacyProgram, NAME_LENGTH, Name};
use super::snapshot::Snapshot;
use crate::Result;

/// Names start as slashes, which costs memory; this many do, or as many as are declared.
const FILLED_NAMES: usize = 1000;

pub(super) struct UserArrays {
    pub(super) integers: Mapped<i32>,
    pub(super) logicals: Mapped<i32>,
    pub(super) names: Mapped<Name>,
    pub(super) reals: Mapped<f64>,
}

impl UserArrays {
    pub(super) fn new(program: &LegacyProgram, room: &Room) -> Result<Self> {
        let [imax, lmax, cmax, rmax] = [program.imax, program.lmax, program.cmax, program.rmax]
            .map(|size| declared(size, LENGTH));
        let mut arrays = Self {
            integers: Mapped::new("iuser", "imax", imax.max(room.user_numbers))?,
            logicals: Mapped::new("luser", "lmax", lmax.max(room.user_numbers))?,
            names: Mapped::new("cuser", "cmax", cmax.max(room.user_names))?,
            reals: Mapped::new("ruser", "rmax", rmax.max(room.user_numbers))?,
        };
        arrays.names[..cmax.max(FILLED_NAMES)].fill([b'/'; NAME_LENGTH]);
        blocks::mark(
            &mut arrays.integers[..imax],
            &mut arrays.logicals[..lmax],
            &mut arrays.reals[..rmax],
            &mut arrays.names[..cmax],
        );
        Ok(arrays)
    }

    pub(super) fn snapshots(&self) -> [Snapshot; 4] {
        [
            self.integers.snapshot(self.integers.len()),
            self.logicals.snapshot(self.logicals.len()),
            self.names.snapshot(self.names.len()),
            self.reals.snapshot(self.reals.len()),
        ]
    }

    pub(super) fn restore(
        &mut self,
        [integers, logicals, names, reals]: &[Snapshot; 4],
    ) -> Result<()> {
        self.integers.restore(integers)?;
        self.logicals.restore(logicals)?;
        self.names.restore(names)?;
        self.reals.restore(reals)
    }
}
