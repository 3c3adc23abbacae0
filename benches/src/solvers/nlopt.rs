//! NLopt through its C interface, at its defaults but for the tolerances.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::slice;

use super::Ending;
use super::analysis::Analysis;
use crate::meter::Meter;

/// Values of `nlopt_algorithm`.
#[derive(Clone, Copy, PartialEq)]
pub enum Algorithm {
    Mma = 24,
    Slsqp = 40,
    Ccsaq = 41,
}

/// The only stopping test. One on the objective would end some runs before their hit.
const STEP_TOLERANCE: f64 = 1e-8;
const ROW_TOLERANCE: f64 = 1e-6;

type Handle = *mut c_void;
type Objective = unsafe extern "C" fn(c_uint, *const f64, *mut f64, *mut c_void) -> f64;
type Constraints =
    unsafe extern "C" fn(c_uint, *mut f64, c_uint, *const f64, *mut f64, *mut c_void);

#[link(name = "nlopt")]
unsafe extern "C" {
    fn nlopt_create(algorithm: c_int, n: c_uint) -> Handle;
    fn nlopt_destroy(handle: Handle);
    fn nlopt_set_min_objective(handle: Handle, f: Objective, data: *mut c_void) -> c_int;
    fn nlopt_set_lower_bounds(handle: Handle, bounds: *const f64) -> c_int;
    fn nlopt_set_upper_bounds(handle: Handle, bounds: *const f64) -> c_int;
    fn nlopt_add_inequality_mconstraint(
        handle: Handle,
        m: c_uint,
        c: Constraints,
        data: *mut c_void,
        tolerances: *const f64,
    ) -> c_int;
    fn nlopt_add_equality_mconstraint(
        handle: Handle,
        m: c_uint,
        c: Constraints,
        data: *mut c_void,
        tolerances: *const f64,
    ) -> c_int;
    fn nlopt_set_xtol_rel(handle: Handle, tolerance: f64) -> c_int;
    fn nlopt_set_param(handle: Handle, name: *const c_char, value: f64) -> c_int;
    fn nlopt_force_stop(handle: Handle) -> c_int;
    fn nlopt_optimize(handle: Handle, x: *mut f64, f: *mut f64) -> c_int;
}

struct Session<'m, 'p> {
    handle: Handle,
    analysis: Analysis<'m, 'p>,
    /// The inequalities, then the equalities: each is a row of the problem and a sign.
    rows: [Vec<(usize, f64)>; 2],
}

pub fn solve(algorithm: Algorithm, dual_digits: Option<i32>, meter: &mut Meter) -> Ending {
    let problem = meter.problem;
    assert!(problem.sparsity.is_none(), "NLopt takes dense Jacobians only");
    let mut rows = [Vec::new(), Vec::new()];
    for (j, &equality) in problem.equality.iter().enumerate() {
        match (equality, algorithm) {
            (false, _) => rows[0].push((j, 1.0)),
            (true, Algorithm::Slsqp) => rows[1].push((j, 1.0)),
            // MMA and CCSAQ take no equalities.
            (true, _) => rows[0].extend([(j, 1.0), (j, -1.0)]),
        }
    }
    let [inequalities, equalities] = [0, 1].map(|kind| rows[kind].len() as c_uint);
    let tolerances = vec![ROW_TOLERANCE * problem.feasibility_scale; 2 * problem.m()];
    let (mut x, mut f) = (problem.start.clone(), 0.0);
    // SAFETY: the arrays have the lengths that NLopt is told, and the session outlives the handle's use.
    let status = unsafe {
        let handle = nlopt_create(algorithm as c_int, problem.n() as c_uint);
        assert!(!handle.is_null(), "NLopt has no memory for {problem:?}");
        let mut session = Session { handle, analysis: Analysis::new(meter), rows };
        let data = (&raw mut session).cast();
        let codes = [
            nlopt_set_min_objective(handle, objective, data),
            nlopt_set_lower_bounds(handle, problem.lower.as_ptr()),
            nlopt_set_upper_bounds(handle, problem.upper.as_ptr()),
            nlopt_add_inequality_mconstraint(
                handle,
                inequalities,
                constraints::<0>,
                data,
                tolerances.as_ptr(),
            ),
            nlopt_add_equality_mconstraint(
                handle,
                equalities,
                constraints::<1>,
                data,
                tolerances.as_ptr(),
            ),
            nlopt_set_xtol_rel(handle, STEP_TOLERANCE),
            dual_digits.map_or(1, |digits| {
                nlopt_set_param(handle, c"dual_ftol_rel".as_ptr(), 10f64.powi(-digits))
            }),
        ];
        assert!(codes.iter().all(|&code| code > 0), "NLopt refused {problem:?}: {codes:?}");
        let status = nlopt_optimize(handle, x.as_mut_ptr(), &mut f);
        nlopt_destroy(handle);
        status
    };
    Ending { x, multipliers: None, claims_success: status > 0, status: format!("code {status}") }
}

/// # Safety
/// `data` is the running [`Session`], and `x` has `n` entries.
unsafe fn visit<'a>(
    data: *mut c_void,
    n: c_uint,
    x: *const f64,
    wants_gradients: bool,
) -> &'a mut Session<'a, 'a> {
    unsafe {
        let session = &mut *data.cast::<Session>();
        session.analysis.visit(slice::from_raw_parts(x, n as usize), wants_gradients);
        if session.analysis.meter.wants_stop() {
            nlopt_force_stop(session.handle);
        }
        session
    }
}

unsafe extern "C" fn objective(
    n: c_uint,
    x: *const f64,
    gradient: *mut f64,
    data: *mut c_void,
) -> f64 {
    // SAFETY: NLopt hands back the session, with arrays of n entries.
    unsafe {
        let Analysis { meter, f, gf, .. } = &mut visit(data, n, x, !gradient.is_null()).analysis;
        if !gradient.is_null() {
            meter.off_the_clock(|| {
                slice::from_raw_parts_mut(gradient, n as usize).copy_from_slice(gf)
            });
        }
        *f
    }
}

unsafe extern "C" fn constraints<const KIND: usize>(
    m: c_uint,
    values: *mut f64,
    n: c_uint,
    x: *const f64,
    gradients: *mut f64,
    data: *mut c_void,
) {
    // SAFETY: NLopt hands back the session, with m values and m gradients of n entries.
    let Session { analysis, rows, .. } = unsafe { visit(data, n, x, !gradients.is_null()) };
    let (m, n) = (m as usize, n as usize);
    analysis.meter.off_the_clock(|| {
        for (k, &(j, sign)) in rows[KIND][..m].iter().enumerate() {
            unsafe { *values.add(k) = sign * analysis.c[j] };
            if !gradients.is_null() {
                let row = unsafe { slice::from_raw_parts_mut(gradients.add(k * n), n) };
                row.iter_mut()
                    .zip(&analysis.jacobian[j * n..])
                    .for_each(|(to, from)| *to = sign * from);
            }
        }
    });
}
