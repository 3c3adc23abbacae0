//! The user routines of a legacy program, as C sees them.
//!
//! Every argument is by reference, a logical is an `int` that is true unless 0, and the entries
//! of `cctrl` and `cuser` are 24 characters padded with blanks. The lengths at the end are the
//! ones that a Fortran compiler adds; a routine that is linked by name may leave them out.

use std::ffi::{c_char, c_int};

/// A `character*24`.
pub(super) type Name = [u8; NAME_LENGTH];
pub(super) const NAME_LENGTH: usize = 24;

/// `SAOi_init`: sets the sizes, the start, the bounds and the settings.
pub type InitRoutine = Option<
    unsafe extern "C" fn(
        n: *mut c_int,
        ni: *mut c_int,
        ne: *mut c_int,
        x: *mut f64,
        x_lower: *mut f64,
        x_upper: *mut f64,
        ictrl: *mut c_int,
        lctrl: *mut c_int,
        rctrl: *mut f64,
        cctrl: *mut c_char,
        iuser: *mut c_int,
        luser: *mut c_int,
        cuser: *mut c_char,
        ruser: *mut f64,
        nnz: *mut c_int,
        nnzh: *mut c_int,
        eqn: *mut c_int,
        lin: *mut c_int,
        shift: *mut f64,
        cctrl_length: usize,
        cuser_length: usize,
    ),
>;

/// `SAOi_funcs`: sets the objective `f` and the constraints `c` at `x`.
pub type FuncsRoutine = Option<
    unsafe extern "C" fn(
        n: *const c_int,
        m: *const c_int,
        ni: *const c_int,
        ne: *const c_int,
        x: *const f64,
        f: *mut f64,
        c: *mut f64,
        iuser: *mut c_int,
        luser: *mut c_int,
        cuser: *mut c_char,
        ruser: *mut f64,
        eqn: *mut c_int,
        lin: *mut c_int,
        ictrl: *mut c_int,
        lctrl: *mut c_int,
        rctrl: *mut f64,
        cctrl: *mut c_char,
        cuser_length: usize,
        cctrl_length: usize,
    ),
>;

/// `SAOi_grads`: sets the gradient `gf` and the Jacobian `gc` at the `x` of the last `SAOi_funcs`.
pub type GradsRoutine = Option<
    unsafe extern "C" fn(
        n: *const c_int,
        m: *const c_int,
        ni: *const c_int,
        ne: *const c_int,
        x: *const f64,
        gf: *mut f64,
        gc: *mut f64,
        nnz: *mut c_int,
        acol: *mut c_int,
        aptr: *mut c_int,
        iuser: *mut c_int,
        luser: *mut c_int,
        cuser: *mut c_char,
        ruser: *mut f64,
        eqn: *mut c_int,
        lin: *mut c_int,
        ictrl: *mut c_int,
        lctrl: *mut c_int,
        rctrl: *mut f64,
        cctrl: *mut c_char,
        cuser_length: usize,
        cctrl_length: usize,
    ),
>;

/// `SAOi_special`: sees the start, each outer iterate, and the result with `finished` true.
pub type SpecialRoutine = Option<
    unsafe extern "C" fn(
        n: *const c_int,
        m: *const c_int,
        ne: *const c_int,
        x: *const f64,
        f: *const f64,
        c: *const f64,
        h: *mut f64,
        iuser: *mut c_int,
        luser: *mut c_int,
        cuser: *mut c_char,
        ruser: *mut f64,
        eqn: *mut c_int,
        lin: *mut c_int,
        ictrl: *mut c_int,
        lctrl: *mut c_int,
        rctrl: *mut f64,
        cctrl: *mut c_char,
        x_lo: *mut f64,
        x_up: *mut f64,
        outerloop: *const c_int,
        finished: *const c_int,
        kkt: *const f64,
        violation: *const f64,
        nactlo: *const c_int,
        nacthi: *const c_int,
        nactc: *const c_int,
        delxnormc: *const f64,
        delxnormi: *const f64,
        time: *const f64,
        cuser_length: usize,
        cctrl_length: usize,
    ),
>;

/// `diaHessUser`: sets the curvatures `acurvn` of the objective and `bcurvn` of the constraints.
pub type CurvaturesRoutine = Option<
    unsafe extern "C" fn(
        n: *const c_int,
        m: *const c_int,
        ne: *const c_int,
        acurv: *mut f64,
        bcurv: *mut f64,
        ccurv: *mut f64,
        f: *const f64,
        c: *const f64,
        h: *mut f64,
        x: *const f64,
        x_h: *const f64,
        x_h2: *const f64,
        gf: *const f64,
        gc: *const f64,
        gh: *mut f64,
        gf_h: *const f64,
        gc_h: *const f64,
        gh_h: *mut f64,
        acurvn: *mut f64,
        bcurvn: *mut f64,
        ccurvn: *mut f64,
        ictrl: *mut c_int,
        lctrl: *mut c_int,
        rctrl: *mut f64,
        cctrl: *mut c_char,
        outerloop: *const c_int,
        iuser: *mut c_int,
        luser: *mut c_int,
        cuser: *mut c_char,
        ruser: *mut f64,
        shift: *mut f64,
        cctrl_length: usize,
        cuser_length: usize,
    ),
>;

/// Connects a Fortran unit to the end of the file at `path`, and returns 0 on success.
/// A unit that is connected already moves to that file, as with Fortran's `open`. That is asked
/// only if a file cannot be written, or a resumed run has to shorten it.
pub type OpenUnit =
    Option<unsafe extern "C" fn(unit: c_int, path: *const c_char, length: c_int) -> c_int>;

/// Writes one line to a Fortran unit, flushes it, and returns 0 on success.
pub type WriteLine =
    Option<unsafe extern "C" fn(unit: c_int, text: *const c_char, length: c_int) -> c_int>;

/// A legacy program. Only `init` and `funcs` are required; the rest may be NULL or 0.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct LegacyProgram {
    pub init: InitRoutine,
    pub funcs: FuncsRoutine,
    pub grads: GradsRoutine,
    pub special: SpecialRoutine,
    pub curvatures: CurvaturesRoutine,
    /// With `write_line`, lets the library share units 6, 14 and 15 with Fortran routines.
    pub open_unit: OpenUnit,
    pub write_line: WriteLine,
    /// The most variables; 0 stands for ten million.
    pub nmax: c_int,
    /// The most constraints; 0 stands for ten million.
    pub mmax: c_int,
    /// The declared lengths of `iuser`, `luser`, `cuser` and `ruser`; 0 stands for 50.
    pub imax: c_int,
    pub lmax: c_int,
    pub cmax: c_int,
    pub rmax: c_int,
}
