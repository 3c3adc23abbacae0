//! Notices routines that were compiled with integers or reals of another size.
//!
//! The linker does not know the types of arguments, but a routine shows them by the bytes that it writes.

use crate::{Error, Result};
use std::ffi::c_int;

/// No routine would write these bytes by chance.
const UNTOUCHED: u32 = 0x7ff5_a5a5;

/// As a double, a NaN.
const UNTOUCHED_REAL: u64 = 0x7ff5_a5a5_7ff5_a5a5;

const WIDE_REALS: &str =
    "Compile them without -freal-8-real-16, and give -fdefault-real-8 only with -fdefault-double-8";

/// An integer argument, and room for a wider one.
#[repr(C, align(16))]
#[derive(Clone, Copy)]
pub(super) struct IntegerCell {
    value: c_int,
    beyond: [u32; 3],
}

impl IntegerCell {
    pub(super) fn new(value: c_int) -> Self {
        Self { value, beyond: [UNTOUCHED; 3] }
    }

    pub(super) fn get(self) -> c_int {
        self.value
    }

    pub(super) fn checked(self) -> Result<c_int> {
        match self.beyond[0] {
            UNTOUCHED => Ok(self.value),
            _ => Err(Error::Input(
                "the integers of the user routines have more than 4 bytes. Compile them without \
                 -fdefault-integer-8 and -finteger-4-integer-8; in C, use int"
                    .into(),
            )),
        }
    }
}

/// Prepares `f` and the double after it for [`check_real`].
pub(super) fn mark_real(f: &mut [f64]) {
    f[1] = f64::from_bits(UNTOUCHED_REAL);
}

/// Judges what the first `SAOi_funcs` has written to an `f` that was 0.
pub(super) fn check_real(f: &[f64]) -> Result<()> {
    let fault = match f[0].to_bits() {
        _ if f[1].to_bits() != UNTOUCHED_REAL => format!("more than 8 bytes. {WIDE_REALS}"),
        // As a double this would be below 1e-313.
        1..=0xffff_ffff => "4 bytes. Declare f and the other reals as double precision, and compile without -freal-8-real-4".into(),
        _ => return Ok(()),
    };
    Err(Error::Input(format!("the reals of the user routines have {fault}")))
}

/// Reals of 16 bytes may have a problem refused before any `f` is written. If the first `2 n + 1` doubles of
/// its bounds look like `n` of those, this adds that to the `refusal`.
pub(super) fn explain(refusal: Error, lower: &[f64], upper: &[f64]) -> Error {
    let end = lower.len() - 1;
    let is_filled = |index: usize| lower[index] != 0.0 || upper[index] != 0.0;
    // The leading halves have the order of the whole numbers.
    let is_ordered = (1..end).step_by(2).all(|index| lower[index] <= upper[index]);
    match is_filled(end - 1) && !is_filled(end) && is_ordered {
        true => Error::Input(format!(
            "{refusal}. SAOi_init has filled twice the room of n bounds, as if its reals had more than 8 bytes. {WIDE_REALS}"
        )),
        false => refusal,
    }
}
