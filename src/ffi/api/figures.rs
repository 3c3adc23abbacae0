//! The figures of the latest iteration, and the work done so far.

use super::arguments::output;
use super::guard::with_handle;
use super::handle::Handle;
use crate::Error;
use std::ffi::c_int;

/// The figures of an outer iteration. Its size never changes: new figures take from `reserved`.
#[repr(C)]
pub struct IterationFigures {
    /// Its number in this solve; 0 is the start.
    pub number: i64,
    /// The steps that it rejected.
    pub rejections: i64,
    /// The variables on their lower bound.
    pub active_lower: i64,
    /// The variables on their upper bound.
    pub active_upper: i64,
    /// The constraints within `feaslim` of a limit, or beyond it.
    pub active_constraints: i64,
    /// The objective.
    pub objective: f64,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The 2-norm of the Lagrangian's projected gradient; -1 without `calc_kkt`.
    pub kkt_residual: f64,
    /// Its largest entry, against the size of the terms that make it up.
    pub relative_kkt_residual: f64,
    /// The step's 2-norm.
    pub step_norm: f64,
    /// The step's largest entry.
    pub largest_step: f64,
    /// The move limit of the step.
    pub move_limit: f64,
    /// The objective's decrease over its model's.
    pub quality: f64,
    /// `(f_prev - f) / (1 + |f_prev|)`.
    pub relative_decrease: f64,
    /// The cosine between this step and the one before: near -1 the run oscillates.
    pub direction: f64,
    /// The cosine between the step and the objective's gradient at its end.
    pub participation: f64,
    /// That gradient times the step, over the objective's change: 1 if it is linear along the step.
    pub expectation: f64,
    /// The largest relative error of the objective's model or an active constraint's: 0 is exact.
    pub model_error: f64,
    pub reserved: [i64; 6],
}

/// The work of a run. Its size never changes: new counts take from `reserved`.
#[repr(C)]
pub struct WorkCounts {
    /// Requests for values, with those of finite differences.
    pub values: i64,
    /// Requests for gradients.
    pub gradients: i64,
    /// Analyses that failed.
    pub failures: i64,
    /// Evaluations of subproblems.
    pub passes: i64,
    /// Reductions over the ranks, since the handle was made.
    pub reductions: i64,
    pub reserved: [i64; 7],
}

/// Gives the figures of the latest outer iteration. There are none until the start has its gradients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_iteration(
    s: *const Handle,
    iteration: *mut IterationFigures,
) -> c_int {
    let give = |handle: &mut Handle| {
        // SAFETY: the caller's promise.
        let place = unsafe { output("iteration", iteration) }?;
        let latest = handle.optimizer.iteration();
        let latest = latest.ok_or_else(|| {
            Error::Order("there are no figures until the start has its gradients".into())
        })?;
        place.write(IterationFigures {
            number: latest.number.into(),
            rejections: latest.rejections.into(),
            active_lower: latest.active_lower as i64,
            active_upper: latest.active_upper as i64,
            active_constraints: latest.active_constraints as i64,
            objective: latest.objective,
            violation: latest.violation,
            kkt_residual: latest.kkt_residual,
            relative_kkt_residual: latest.relative_kkt_residual,
            step_norm: latest.step_norm,
            largest_step: latest.largest_step,
            move_limit: latest.move_limit,
            quality: latest.quality,
            relative_decrease: latest.relative_decrease,
            direction: latest.indicators.direction,
            participation: latest.indicators.participation,
            expectation: latest.indicators.expectation,
            model_error: latest.indicators.model_error,
            reserved: [0; 6],
        });
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, give) }
}

/// Gives the work done so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_get_counts(s: *const Handle, counts: *mut WorkCounts) -> c_int {
    let give = |handle: &mut Handle| {
        let done = handle.optimizer.counts();
        // SAFETY: the caller's promise.
        unsafe { output("counts", counts) }?.write(WorkCounts {
            values: done.values as i64,
            gradients: done.gradients as i64,
            failures: done.failures as i64,
            passes: done.passes as i64,
            reductions: done.reductions as i64,
            reserved: [0; 7],
        });
        Ok(())
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, give) }
}

/// Returns 0 if the last trial point was rejected or its analysis failed, and otherwise 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_was_accepted(s: *const Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| Ok(c_int::from(handle.optimizer.was_accepted() != Some(false))))
    }
}
