//! The ask/tell loop.

use super::arguments::{array, offer, optional, output, text};
use super::codes;
use super::guard::{guard, with_handle};
use super::handle::Handle;
use crate::{Error, Optimizer, Request, Result};
use std::ffi::{c_char, c_int};

impl Handle {
    pub(super) fn ask(&mut self) -> Result<(Request, *const f64)> {
        let request = self.optimizer.ask()?;
        self.reporting.asked(&mut self.optimizer, request);
        Ok((request, self.lasting_x()))
    }

    /// The point of the request, in storage that lasts until the next.
    pub(super) fn lasting_x(&mut self) -> *const f64 {
        if !self.optimizer.is_x_fleeting() {
            return self.optimizer.x().as_ptr();
        }
        self.optimizer.x().clone_into(&mut self.x);
        self.x.as_ptr()
    }

    pub(super) fn tell(&mut self, answer: impl FnOnce(&mut Optimizer) -> Result<()>) -> Result<()> {
        self.reporting.answered(&self.optimizer);
        answer(&mut self.optimizer)?;
        self.reporting.hear(&mut self.optimizer);
        self.lent = None;
        Ok(())
    }

    pub(super) fn lend(&mut self) -> Result<[*mut f64; 2]> {
        let (_, gradient, jacobian) = self.optimizer.gradient_buffers()?;
        Ok(*self.lent.insert([gradient.as_mut_ptr(), jacobian.as_mut_ptr()]))
    }

    /// The length of the Jacobian that answers `request`, if that is what is asked for.
    fn jacobian_len_for(&self, request: Request) -> usize {
        match self.optimizer.request() == Some(request) {
            true => self.optimizer.jacobian_len(),
            false => 0,
        }
    }

    /// Completes the lent buffers from whichever of `told` lies elsewhere. False if both do.
    ///
    /// # Safety
    /// Unless null, each of `told` must hold as many entries as the request asks for.
    unsafe fn fills_lent(&mut self, told: [*const f64; 2]) -> Result<bool> {
        let is_lent = |lent: [*mut f64; 2]| [0, 1].map(|k| told[k] == lent[k].cast_const());
        if self.lent.map(is_lent).is_none_or(|is_lent| is_lent == [false; 2]) {
            return match told.iter().any(|&array| self.optimizer.owns(array)) {
                true => Err(Error::Order(
                    "these gradient buffers were lent for an earlier request; call saoi_gradient_buffers for each".into(),
                )),
                false => Ok(false),
            };
        }
        let (before, lent) = (self.lent, self.lend()?);
        if before != Some(lent) {
            return Err(Error::Order(
                "the Jacobian's layout has changed since the gradient buffers were lent".into(),
            ));
        }
        let lengths = [self.optimizer.variables(), self.optimizer.jacobian_len()];
        for k in (0..2).filter(|&k| !is_lent(lent)[k]) {
            // SAFETY: the caller's promise, and the lent buffers have these lengths.
            unsafe { offer(lent[k], array(["gf", "jacobian"][k], told[k], lengths[k])?) }
        }
        Ok(true)
    }
}

/// Works until it needs something, and returns that request: `SAOI_VALUES`, `SAOI_GRADIENTS`,
/// `SAOI_CURVATURES` or `SAOI_DONE`. Asking twice repeats the request. `*x` is its point, or at the
/// end the solution. It is within the bounds, and valid until the next `saoi_ask` or `saoi_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_ask(s: *mut Handle, x: *mut *const f64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let x = handle.admit(output("x", x))?;
            let (request, point) = handle.ask()?;
            x.write(point);
            Ok(codes::of_request(request))
        })
    }
}

/// Answers `SAOI_VALUES` with the objective and the `m` constraints. NaN or an infinity counts as
/// `saoi_tell_failure`. In a distributed run every rank tells the values of the whole problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_tell_values(s: *mut Handle, f: f64, c: *const f64) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let c = handle.admit(array("c", c, handle.optimizer.constraints()))?;
            handle.tell(|optimizer| optimizer.tell_values(f, c))
        })
    }
}

/// Answers `SAOI_GRADIENTS`. A dense Jacobian comes row by row, or with `jacobian_order=columns`
/// column by column; a sparse one comes in the order of its pattern. With `needed_rows=true` it
/// holds only the rows that `saoi_get_needed_rows` names, without gaps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_tell_gradients(
    s: *mut Handle,
    gf: *const f64,
    jacobian: *const f64,
) -> c_int {
    // SAFETY: the caller's promise. Arrays that are the optimizer's own never become slices.
    unsafe {
        with_handle(s, |handle| {
            let is_lent = handle.fills_lent([gf, jacobian]);
            if handle.admit(is_lent)? {
                return handle.tell(Optimizer::tell_gradient_buffers);
            }
            let gf = handle.admit(array("gf", gf, handle.optimizer.variables()))?;
            let len = handle.jacobian_len_for(Request::Gradients);
            let jacobian = handle.admit(array("jacobian", jacobian, len))?;
            handle.tell(|optimizer| optimizer.tell_gradients(gf, jacobian))
        })
    }
}

/// Lends storage for the answer to `SAOI_GRADIENTS`, which costs no copy when it is passed to
/// `saoi_tell_gradients`. It holds leftovers, so write every entry. Borrow it anew for each
/// request, and after `saoi_set_sparsity`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_gradient_buffers(
    s: *mut Handle,
    gf: *mut *mut f64,
    jacobian: *mut *mut f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let places = [output("gf", gf)?, output("jacobian", jacobian)?];
            for (place, buffer) in places.into_iter().zip(handle.lend()?) {
                place.write(buffer);
            }
            Ok(())
        })
    }
}

/// Answers `SAOI_CURVATURES` with the diagonals of the Hessians, laid out as the gradients were.
/// The part whose `approx_f` or `approx_c` is not 100 is not read, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_tell_curvatures(
    s: *mut Handle,
    objective: *const f64,
    constraints: *const f64,
) -> c_int {
    // SAFETY: the caller's promise.
    unsafe {
        with_handle(s, |handle| {
            let objective = optional(objective, handle.optimizer.variables()).unwrap_or_default();
            let constraints = optional(constraints, handle.jacobian_len_for(Request::Curvatures));
            handle.tell(|optimizer| {
                optimizer.tell_curvatures(objective, constraints.unwrap_or_default())
            })
        })
    }
}

/// Answers any request: the analysis broke down at this point. The optimizer steps back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_tell_failure(s: *mut Handle) -> c_int {
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, |handle| handle.tell(Optimizer::tell_failure)) }
}

/// Stands in for a collective call whose arguments this rank cannot give, so that the other ranks
/// are refused too and do not wait. Returns `SAOI_ERROR_INPUT`, with `reason` as the last error.
/// With a NULL `s` it only sets that error, for the use of bindings to other languages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_refuse(s: *mut Handle, reason: *const c_char) -> c_int {
    // SAFETY: the caller's promise.
    let refusal = || Err::<(), _>(Error::Input(unsafe { text("reason", reason) }?.into()));
    match s.is_null() {
        true => guard(refusal),
        // SAFETY: the caller's promise.
        false => unsafe { with_handle(s, |handle| handle.admit(refusal())) },
    }
}

/// Returns 1 if `request` has been made and still waits for its answer, and otherwise 0. It does
/// no work, so it can tell whether a change of bounds or problem has dropped a request.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_is_waiting_for(s: *const Handle, request: c_int) -> c_int {
    let is_waiting = |handle: &mut Handle| {
        let waiting = handle.optimizer.request().map(codes::of_request);
        Ok(c_int::from(waiting == Some(request) && request != codes::SAOI_DONE))
    };
    // SAFETY: the caller's promise.
    unsafe { with_handle(s, is_waiting) }
}
