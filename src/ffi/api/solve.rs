//! A whole run in one call: the ask/tell loop round two callbacks.

use super::arguments::null;
use super::codes::{self, SAOI_OK};
use super::guard::with_handle;
use super::handle::Handle;
use crate::{Error, Optimizer, Request, Result};
use std::ffi::{c_int, c_void};

/// Sets `*f` and the `m` entries of `c` at `x`. Returns 0, or anything else if the analysis broke down.
pub type ValuesCallback = Option<
    unsafe extern "C" fn(context: *mut c_void, x: *const f64, f: *mut f64, c: *mut f64) -> c_int,
>;

/// Sets every entry of `gf` and `jacobian`, as `saoi_tell_gradients` takes them, at the `x` of the
/// last values. Returns 0, or anything else if the analysis broke down.
pub type GradientsCallback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        x: *const f64,
        gf: *mut f64,
        jacobian: *mut f64,
    ) -> c_int,
>;

/// A request, and the two arrays for its answer.
struct Task {
    request: Request,
    x: *const f64,
    answer: [*mut f64; 2],
    /// The objective, and then the constraints.
    values: Vec<f64>,
}

impl Task {
    /// Gives `SAOI_OK` if there is work, or else the outcome.
    fn fetch(&mut self, handle: &mut Handle) -> Result<c_int> {
        (self.request, self.x) = handle.ask()?;
        self.answer = match self.request {
            Request::Done => return Ok(codes::of_outcome(handle.optimizer.outcome())),
            Request::Gradients => handle.lend()?,
            Request::Values => {
                // A value that the callback forgets must not pass for one.
                self.values.clear();
                self.values.resize(1 + handle.optimizer.constraints(), f64::NAN);
                let start = self.values.as_mut_ptr();
                [start, start.wrapping_add(1)]
            }
            Request::Curvatures => {
                return Err(Error::Option(
                    "approx = 100 needs curvatures, which only saoi_ask and saoi_tell_curvatures can give".into(),
                ));
            }
        };
        Ok(SAOI_OK)
    }

    fn hand_in(&self, optimizer: &mut Optimizer, has_failed: bool) -> Result<()> {
        match self.request {
            // The callback has ended the run, or changed the problem.
            request if optimizer.request() != Some(request) => Ok(()),
            _ if has_failed => optimizer.tell_failure(),
            Request::Values => optimizer.tell_values(self.values[0], &self.values[1..]),
            _ => optimizer.tell_gradient_buffers(),
        }
    }
}

/// Runs to the end and returns the outcome, or an error. A NULL `gradients` sets `finite_diff=true`.
/// It also takes up a run that was loaded or left off, and then begins with the values.
/// The callbacks may read the handle, save it, set options, and call `saoi_problem_changed` or
/// `saoi_interrupt`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn saoi_solve(
    s: *mut Handle,
    values: ValuesCallback,
    gradients: GradientsCallback,
    context: *mut c_void,
) -> c_int {
    let mut task = Task {
        request: Request::Done,
        x: std::ptr::null(),
        answer: [std::ptr::null_mut(); 2],
        values: Vec::new(),
    };
    let begin = |handle: &mut Handle| {
        handle.admit(values.ok_or_else(|| null("values")))?;
        if gradients.is_none() {
            handle.change_options(|settings| settings.set("finite_diff", "true"))?;
        }
        handle.optimizer.reanalyse();
        task.fetch(handle)
    };
    // SAFETY: the caller's promise.
    let mut code = unsafe { with_handle(s, begin) };
    // Outside the guard, a callback has the caller's own traps and may use the handle.
    while code == SAOI_OK {
        let callback = if task.request == Request::Values { values } else { gradients };
        let [first, second] = task.answer;
        // SAFETY: the arrays have the lengths that the callback's type promises.
        let has_failed = callback
            .is_none_or(|callback| unsafe { callback(context, task.x, first, second) } != 0);
        let go_on = |handle: &mut Handle| {
            handle.tell(|optimizer| task.hand_in(optimizer, has_failed))?;
            task.fetch(handle)
        };
        // SAFETY: the caller's promise.
        code = unsafe { with_handle(s, go_on) };
    }
    code
}
