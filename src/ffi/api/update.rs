//! One call an iteration.

use super::arguments::{array, offer, optional};
use super::codes;
use super::guard::with_handle;
use super::handle::Handle;
use super::reporting::Reporting;
use crate::optimizer::{Evaluation, Follower};
use crate::{Error, Optimizer, Request};
use std::ffi::c_int;

impl Follower for Reporting {
    fn after_ask(&mut self, optimizer: &mut Optimizer, request: Request) {
        self.asked(optimizer, request);
    }

    fn before_tell(&mut self, optimizer: &Optimizer) {
        self.answered(optimizer);
    }

    fn after_tell(&mut self, optimizer: &mut Optimizer) {
        self.hear(optimizer);
    }
}

/// One call an iteration, as codes call MMA. It takes the analysis at `x`, as `saoi_tell_values`
/// and `saoi_tell_gradients` would, and overwrites `x` with the next point (`SAOI_VALUES`) or with
/// the result (`SAOI_DONE`). All arrays must be the caller's own.
///
/// `f` may be NULL. The objective's changes are then integrated from its gradients, and trusted no
/// more than with `inexact_gradients=true`. The caller may have changed `x`, and may call
/// `saoi_set_bounds` with bounds round it before each call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_update(
    s: *mut Handle,
    x: *mut f64,
    f: *const f64,
    gf: *const f64,
    c: *const f64,
    jacobian: *const f64,
) -> c_int {
    // SAFETY: the caller's promise. Arrays that are the optimizer's own never become slices.
    unsafe {
        with_handle(s, |handle| {
            let optimizer = &handle.optimizer;
            let (n, m) = (optimizer.variables(), optimizer.constraints());
            let arguments = || {
                if optimizer.owns(gf) || optimizer.owns(jacobian) || optimizer.owns_point(x) {
                    return Err(Error::Input(
                        "saoi_update needs arrays of the caller's own, not those that saoi_ask or saoi_gradient_buffers lend".into(),
                    ));
                }
                array("x", x, n)?;
                Ok(Evaluation {
                    objective: optional(f, 1).map(|f| f[0]),
                    gradient: array("gf", gf, n)?,
                    constraints: array("c", c, m)?,
                    jacobian: array("jacobian", jacobian, optimizer.jacobian_len())?,
                })
            };
            let arguments = arguments();
            let told = handle.admit(arguments)?;
            // The gradient of `|x|^2 / 2` may well be `x` itself, which is about to be written.
            let overlaps = |array: &[f64]| {
                let range = array.as_ptr_range();
                range.start < x.wrapping_add(n).cast_const() && x.cast_const() < range.end
            };
            let is_shared = [told.gradient, told.constraints, told.jacobian].map(overlaps);
            let mut copy = is_shared
                .contains(&true)
                .then(|| array("x", x, n).map(<[f64]>::to_vec))
                .transpose()?;
            let point = match &mut copy {
                Some(copy) => copy,
                None if n == 0 => &mut [][..],
                None => std::slice::from_raw_parts_mut(x, n),
            };
            let request = handle.optimizer.update_followed(point, told, &mut handle.reporting)?;
            copy.inspect(|copy| offer(x, copy));
            handle.lent = None;
            Ok(codes::of_request(request))
        })
    }
}
