//! Local constraints, whose gradients come as one weighted sum for each group.

use super::arguments::{array, length, offer, output};
use super::guard::with_handle;
use super::handle::Handle;
use crate::Result;
use std::ffi::c_int;

/// Makes the last constraints local: `counts[k]` in group `k`, which share a unit. All their values
/// are told. Of their gradients, the Jacobian holds one row for each group, after the ordinary rows:
/// `sum(weight_j grad c_j)`. Call it before the first request, a sparsity pattern and any multipliers.
/// In a distributed run all ranks have the same groups, and each declares and tells its own constraints.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_set_local_constraints(
    s: *mut Handle,
    groups: i64,
    counts: *const i64,
) -> c_int {
    let counts = || -> Result<Vec<usize>> {
        // SAFETY: the caller's promise.
        let counts = unsafe { array("counts", counts, length("groups", groups)?) }?;
        counts.iter().map(|&count| length("the count of a local group", count)).collect()
    };
    let set = |handle: &mut Handle| {
        let counts = handle.admit(counts())?;
        handle.optimizer.set_local_constraints(&counts)
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, set) }
}

/// While `SAOI_GRADIENTS` is asked for, gives the weight of each local constraint (this rank's), group
/// after group. They are valid until the request is answered.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_weights(s: *mut Handle, weights: *mut *const f64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            output("weights", weights)?.write(handle.optimizer.weights()?.as_ptr());
            Ok(())
        })
    }
}

/// Gives the numbers of local groups and of local constraints (this rank's). Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_local_sizes(
    s: *const Handle,
    groups: *mut i64,
    constraints: *mut i64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let counts = handle.optimizer.local_constraints();
            offer(groups, &[counts.len() as i64]);
            offer(constraints, &[counts.iter().sum::<usize>() as i64]);
            Ok(())
        })
    }
}
