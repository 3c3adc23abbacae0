//! The C functions of the MMA family.

use super::arguments::{array, optional};
use super::guard::with_handle;
use super::handle::Handle;
use crate::{Error, FunctionKind};
use std::ffi::c_int;

/// Kind of function: the option `kind_c`, or else the scheme, decides.
pub const SAOI_KIND_UNKNOWN: c_int = 0;
/// Kind of function: linear, like a volume.
pub const SAOI_KIND_LINEAR: c_int = 1;
/// Kind of function: nearly linear in `1 / x`, like a stress or a displacement in sizing.
pub const SAOI_KIND_RECIPROCAL: c_int = 2;
/// Kind of function: no entry of its gradient changes sign.
pub const SAOI_KIND_MONOTONE: c_int = 3;
/// Kind of function: some entries of its gradient change sign.
pub const SAOI_KIND_NONMONOTONE: c_int = 4;

fn kind((index, &code): (usize, &c_int)) -> crate::Result<FunctionKind> {
    match code {
        SAOI_KIND_UNKNOWN => Ok(FunctionKind::Unknown),
        SAOI_KIND_LINEAR => Ok(FunctionKind::Linear),
        SAOI_KIND_RECIPROCAL => Ok(FunctionKind::Reciprocal),
        SAOI_KIND_MONOTONE => Ok(FunctionKind::Monotone),
        SAOI_KIND_NONMONOTONE => Ok(FunctionKind::Nonmonotone),
        _ => Err(Error::Input(format!("kinds[{index}] = {code} is not a SAOI_KIND_..."))),
    }
}

/// Tells auto and the mixed schemes the kind of each of the `m` constraints, as a `SAOI_KIND_...`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_constraint_kinds(s: *mut Handle, kinds: *const c_int) -> c_int {
    let set = |handle: &mut Handle| {
        // SAFETY: the caller's promise.
        let codes = unsafe { array("kinds", kinds, handle.optimizer.constraints()) };
        let kinds: Vec<_> =
            handle.admit(codes.and_then(|codes| codes.iter().enumerate().map(kind).collect()))?;
        handle.optimizer.set_constraint_kinds(&kinds)
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, set) }
}

/// Sets Svanberg's `a`, `c` and `d`, each with `m` entries, for any preset but `legacy`.
/// Constraint `j` may exceed its limit by `a[j] z + y[j]`, and the objective gains
/// `mma_a0 z + sum(c y + d y^2 / 2)`. NULL takes the option `mma_a`, `mma_c` or `mma_d`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_artificial_variables(
    s: *mut Handle,
    a: *const f64,
    c: *const f64,
    d: *const f64,
) -> c_int {
    let set = |handle: &mut Handle| {
        let len = handle.optimizer.constraints();
        // SAFETY: the caller's promise.
        let [a, c, d] = [a, c, d].map(|start| unsafe { optional(start, len) });
        handle.optimizer.set_artificial_variables(a, c, d)
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, set) }
}
