//! How long the arrays are that must exist before `SAOi_init` has said what it needs.

use super::routines::{LegacyProgram, NAME_LENGTH};
use crate::platform;

/// `nmax` and `mmax` of the shipped `size.h`.
const LARGEST: usize = 10_000_000;

/// The main program may not have seen the user's enlarged `size.h`, so the user arrays have room for
/// this many numbers, and a tenth as many names, whatever it declares.
const USER_NUMBERS: usize = 10_000_000;

/// The share of a limited address space that these arrays may take. With the shipped `size.h` they
/// then still hold more variables than the rest of that space could solve for.
const SHARE: f64 = 0.6;

pub(super) struct Room {
    pub(super) variables: Length,
    pub(super) constraints: Length,
    pub(super) user_numbers: usize,
    pub(super) user_names: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Length {
    pub(super) entries: usize,
    /// What messages call it.
    pub(super) name: &'static str,
}

/// A size from [`LegacyProgram`], where 0 stands for the default.
pub(super) fn declared(size: i32, default: usize) -> usize {
    if size > 0 { size as usize } else { default }
}

impl Room {
    pub(super) fn of(program: &LegacyProgram) -> Self {
        let [nmax, mmax] = [program.nmax, program.mmax].map(|size| declared(size, LARGEST));
        // `x`, its bounds and `shift`; `eqn` and `lin`; the four user arrays.
        let user_bytes = (4 + 4 + 8) * USER_NUMBERS + NAME_LENGTH * (USER_NUMBERS / 10);
        let bytes = 32.0 * nmax as f64 + 8.0 * mmax as f64 + user_bytes as f64;
        let scale =
            platform::address_space_bytes().map_or(1.0, |limit| (SHARE * limit / bytes).min(1.0));
        // A small `size.h` has nothing to give.
        let scaled = |entries: usize| ((scale * entries as f64) as usize).max(entries.min(1 << 16));
        let length = |entries, name, reduced| Length {
            entries: scaled(entries),
            name: if scaled(entries) < entries { reduced } else { name },
        };
        Self {
            variables: length(nmax, "nmax", "nmax (reduced to fit ulimit -v)"),
            constraints: length(mmax, "mmax", "mmax (reduced to fit ulimit -v)"),
            user_numbers: scaled(USER_NUMBERS),
            user_names: scaled(USER_NUMBERS / 10),
        }
    }
}
