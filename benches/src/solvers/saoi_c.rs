//! saoi through its C interface, as a C program would call it. It serves to time small problems.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::slice;

use anyhow::{Context, ensure};

use super::Ending;
use crate::meter::Meter;

const VALUES: c_int = 1;
const GRADIENTS: c_int = 2;
const CONVERGED: c_int = 1;

unsafe extern "C" {
    fn saoi_create(
        n: i64,
        m: i64,
        start: *const f64,
        lower: *const f64,
        upper: *const f64,
        out: *mut *mut c_void,
    ) -> c_int;
    fn saoi_set_option(handle: *mut c_void, name: *const c_char, value: *const c_char) -> c_int;
    fn saoi_ask(handle: *mut c_void, x: *mut *const f64) -> c_int;
    fn saoi_tell_values(handle: *mut c_void, f: f64, c: *const f64) -> c_int;
    fn saoi_tell_gradients(handle: *mut c_void, gf: *const f64, jacobian: *const f64) -> c_int;
    fn saoi_get_outcome(handle: *const c_void) -> c_int;
    fn saoi_get_solution(
        handle: *const c_void,
        x: *mut f64,
        f: *mut f64,
        c: *mut f64,
        multipliers: *mut f64,
    ) -> c_int;
    fn saoi_last_error() -> *const c_char;
    fn saoi_destroy(handle: *mut c_void);
}

struct Handle(*mut c_void);

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the pointer is null or came from `saoi_create`.
        unsafe { saoi_destroy(self.0) }
    }
}

fn checked(code: c_int) -> anyhow::Result<c_int> {
    // SAFETY: the message is a C string that lasts until this thread's next failing call.
    ensure!(code >= 0, "{}", unsafe { CStr::from_ptr(saoi_last_error()) }.to_string_lossy());
    Ok(code)
}

pub fn solve(options: &str, meter: &mut Meter) -> anyhow::Result<Ending> {
    let problem = meter.problem;
    ensure!(
        problem.sparsity.is_none() && !problem.equality.contains(&true),
        "only dense inequalities are timed through C"
    );
    // A C program has its strings and arrays ready.
    let (options, [mut c, mut gf, mut jacobian]) = meter.off_the_clock(|| {
        (
            c_strings(options),
            [problem.m(), problem.n(), problem.jacobian_len()].map(|len| vec![0.0; len]),
        )
    });
    let (options, mut handle) = (options?, Handle(null_mut()));
    // SAFETY: every array has the length that saoi was told, and `x` is used before the next call.
    unsafe {
        let [start, lower, upper] =
            [&problem.start, &problem.lower, &problem.upper].map(|array| array.as_ptr());
        checked(saoi_create(
            problem.n() as i64,
            problem.m() as i64,
            start,
            lower,
            upper,
            &mut handle.0,
        ))?;
        for (name, value) in &options {
            checked(saoi_set_option(handle.0, name.as_ptr(), value.as_ptr()))?;
        }
        while !meter.wants_stop() {
            let mut x = null();
            match checked(saoi_ask(handle.0, &mut x))? {
                VALUES => {
                    let f = meter.values(slice::from_raw_parts(x, problem.n()), &mut c);
                    checked(saoi_tell_values(handle.0, f, c.as_ptr()))?;
                }
                GRADIENTS => {
                    meter.gradients(slice::from_raw_parts(x, problem.n()), &mut gf, &mut jacobian);
                    checked(saoi_tell_gradients(handle.0, gf.as_ptr(), jacobian.as_ptr()))?;
                }
                _ => break,
            }
        }
        let (mut x, mut multipliers) = (problem.start.clone(), vec![0.0; problem.m()]);
        checked(saoi_get_solution(
            handle.0,
            x.as_mut_ptr(),
            null_mut(),
            null_mut(),
            multipliers.as_mut_ptr(),
        ))?;
        let outcome = saoi_get_outcome(handle.0);
        Ok(Ending {
            x,
            multipliers: Some(multipliers),
            claims_success: outcome == CONVERGED,
            status: format!("code {outcome}"),
        })
    }
}

fn c_strings(options: &str) -> anyhow::Result<Vec<(CString, CString)>> {
    let pair = |word: &str| {
        let (name, value) =
            word.split_once('=').with_context(|| format!("`{word}` is not name=value"))?;
        Ok((CString::new(name)?, CString::new(value)?))
    };
    options.split_whitespace().map(pair).collect()
}
