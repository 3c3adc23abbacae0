//! Ipopt through its C interface, with its limited-memory Hessian.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;
use std::slice;

use super::Ending;
use super::analysis::Analysis;
use crate::meter::Meter;

/// MUMPS's order for matrices with a dense row; its default runs out of memory on them.
const QUASI_DENSE_ORDER: c_int = 6;
/// MUMPS's spare work space, in percent. At the default of 1000 it reserves gigabytes that it never
/// touches, and a cap on address space would fail runs that fit in memory.
const SPARE_WORK_SPACE: c_int = 200;
const SOLVED: c_int = 0;
const SOLVED_ACCEPTABLY: c_int = 1;

type Handle = *mut c_void;
type Data = *mut c_void;
type Scalar = unsafe extern "C" fn(c_int, *const f64, c_int, *mut f64, Data) -> c_int;
type Rows = unsafe extern "C" fn(c_int, *const f64, c_int, c_int, *mut f64, Data) -> c_int;
type Jacobian = unsafe extern "C" fn(
    c_int,
    *const f64,
    c_int,
    c_int,
    c_int,
    *mut c_int,
    *mut c_int,
    *mut f64,
    Data,
) -> c_int;
type Hessian = extern "C" fn() -> c_int;
type Progress = unsafe extern "C" fn(
    c_int,
    c_int,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
    c_int,
    Data,
) -> c_int;

#[link(name = "ipopt")]
unsafe extern "C" {
    fn CreateIpoptProblem(
        n: c_int,
        lower: *const f64,
        upper: *const f64,
        m: c_int,
        row_lower: *const f64,
        row_upper: *const f64,
        jacobian_len: c_int,
        hessian_len: c_int,
        index_base: c_int,
        f: Scalar,
        c: Rows,
        gf: Scalar,
        jacobian: Jacobian,
        hessian: Hessian,
    ) -> Handle;
    fn FreeIpoptProblem(handle: Handle);
    fn AddIpoptStrOption(handle: Handle, name: *const c_char, value: *const c_char) -> c_int;
    fn AddIpoptIntOption(handle: Handle, name: *const c_char, value: c_int) -> c_int;
    fn SetIntermediateCallback(handle: Handle, progress: Progress) -> c_int;
    fn IpoptSolve(
        handle: Handle,
        x: *mut f64,
        c: *mut f64,
        f: *mut f64,
        multipliers: *mut f64,
        lower_multipliers: *mut f64,
        upper_multipliers: *mut f64,
        data: Data,
    ) -> c_int;
}

pub fn solve(meter: &mut Meter) -> Ending {
    let problem = meter.problem;
    let count = |len: usize| c_int::try_from(len).expect("Ipopt counts in 32 bits");
    let row_lower = problem.row_lower();
    let row_upper = vec![0.0; problem.m()];
    let (mut x, mut multipliers) = (problem.start.clone(), vec![0.0; problem.m()]);
    let mut analysis = Analysis::new(meter);
    // SAFETY: the arrays have the lengths that Ipopt is told, and the analysis outlives the solve.
    let status = unsafe {
        let handle = CreateIpoptProblem(
            count(problem.n()),
            problem.lower.as_ptr(),
            problem.upper.as_ptr(),
            count(problem.m()),
            // Ipopt refuses row bounds without rows.
            if problem.m() == 0 { null_mut() } else { row_lower.as_ptr() },
            if problem.m() == 0 { null_mut() } else { row_upper.as_ptr() },
            count(problem.jacobian_len()),
            0,
            0,
            objective,
            rows,
            gradient,
            jacobian,
            no_hessian,
        );
        assert!(!handle.is_null(), "Ipopt refused {problem:?}");
        let accepted = [
            AddIpoptStrOption(
                handle,
                c"hessian_approximation".as_ptr(),
                c"limited-memory".as_ptr(),
            ),
            AddIpoptStrOption(handle, c"sb".as_ptr(), c"yes".as_ptr()),
            AddIpoptIntOption(handle, c"print_level".as_ptr(), 0),
            AddIpoptIntOption(handle, c"mumps_pivot_order".as_ptr(), QUASI_DENSE_ORDER),
            AddIpoptIntOption(handle, c"mumps_mem_percent".as_ptr(), SPARE_WORK_SPACE),
            SetIntermediateCallback(handle, may_go_on),
        ];
        assert!(!accepted.contains(&0), "Ipopt refused an option");
        let data = (&raw mut analysis).cast();
        let status = IpoptSolve(
            handle,
            x.as_mut_ptr(),
            null_mut(),
            null_mut(),
            multipliers.as_mut_ptr(),
            null_mut(),
            null_mut(),
            data,
        );
        FreeIpoptProblem(handle);
        status
    };
    Ending {
        x,
        multipliers: Some(multipliers),
        claims_success: matches!(status, SOLVED | SOLVED_ACCEPTABLY),
        status: format!("code {status}"),
    }
}

/// Copies a part of the analysis at `x` out, and tells Ipopt whether it is finite.
///
/// # Safety
/// `data` is the running [`Analysis`], `x` has `n` entries, and `out` has room for the part.
unsafe fn answer(
    data: Data,
    (n, x): (c_int, *const f64),
    wants_gradients: bool,
    out: *mut f64,
    part: for<'a> fn(&'a Analysis) -> &'a [f64],
) -> c_int {
    let analysis = unsafe { &mut *data.cast::<Analysis>() };
    analysis.visit(unsafe { slice::from_raw_parts(x, n as usize) }, wants_gradients);
    let part: *const [f64] = part(analysis);
    // The meter is not touched by the copy, nor the part by the meter.
    analysis.meter.off_the_clock(|| unsafe {
        (*part).iter().enumerate().for_each(|(k, &value)| *out.add(k) = value);
        (*part).iter().all(|value| value.is_finite()).into()
    })
}

unsafe extern "C" fn objective(
    n: c_int,
    x: *const f64,
    _: c_int,
    f: *mut f64,
    data: Data,
) -> c_int {
    unsafe { answer(data, (n, x), false, f, |analysis| slice::from_ref(&analysis.f)) }
}

unsafe extern "C" fn gradient(
    n: c_int,
    x: *const f64,
    _: c_int,
    gf: *mut f64,
    data: Data,
) -> c_int {
    unsafe { answer(data, (n, x), true, gf, |analysis| &analysis.gf) }
}

unsafe extern "C" fn rows(
    n: c_int,
    x: *const f64,
    _: c_int,
    _: c_int,
    c: *mut f64,
    data: Data,
) -> c_int {
    unsafe { answer(data, (n, x), false, c, |analysis| &analysis.c) }
}

unsafe extern "C" fn jacobian(
    n: c_int,
    x: *const f64,
    _: c_int,
    _: c_int,
    len: c_int,
    rows: *mut c_int,
    columns: *mut c_int,
    values: *mut f64,
    data: Data,
) -> c_int {
    // SAFETY: Ipopt asks either for the values or for the pattern, with room for `len` entries.
    unsafe {
        if !values.is_null() {
            return answer(data, (n, x), true, values, |analysis| &analysis.jacobian);
        }
        let problem = (*data.cast::<Analysis>()).meter.problem;
        for (k, (j, i)) in problem.jacobian_positions().take(len as usize).enumerate() {
            (*rows.add(k), *columns.add(k)) = (j as c_int, i as c_int);
        }
    }
    1
}

/// Ipopt wants this callback even though it never calls it.
extern "C" fn no_hessian() -> c_int {
    0
}

unsafe extern "C" fn may_go_on(
    _: c_int,
    _: c_int,
    _: f64,
    _: f64,
    _: f64,
    _: f64,
    _: f64,
    _: f64,
    _: f64,
    _: f64,
    _: c_int,
    data: Data,
) -> c_int {
    // SAFETY: Ipopt hands back the analysis.
    (!unsafe { &*data.cast::<Analysis>() }.meter.wants_stop()).into()
}
