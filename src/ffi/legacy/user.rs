//! The user's side of a run: the arrays that outlive a problem, and the call of `SAOi_init`.

use super::blocks::Blocks;
use super::mapped::Mapped;
use super::overrun;
use super::room::Room;
use super::routines::{LegacyProgram, NAME_LENGTH};
use super::snapshot::Untyped;
use super::user_arrays::UserArrays;
use super::widths::{self, IntegerCell};
use crate::ffi::float_environment::HeldEnvironment;
use crate::report::Subject;
use crate::{Error, FunctionKind, Optimizer, Result};
use std::ffi::{c_char, c_int};

pub(super) struct User {
    pub(super) program: LegacyProgram,
    pub(super) blocks: Blocks,
    pub(super) arrays: UserArrays,
    pub(super) x: Mapped<f64>,
    pub(super) lower: Mapped<f64>,
    pub(super) upper: Mapped<f64>,
    pub(super) shift: Mapped<f64>,
    pub(super) is_equality: Mapped<c_int>,
    is_linear: Mapped<c_int>,
    /// `n`, `ni` and `ne`, as `SAOi_init` set them.
    sizes: [c_int; 3],
    pub(super) nnz: c_int,
    nnzh: c_int,
    room: Room,
    environment: HeldEnvironment,
}

/// The arguments that most routines have in common. The sizes are copies, which do no harm if changed.
pub(super) struct Common {
    pub(super) n: c_int,
    pub(super) m: c_int,
    pub(super) ni: c_int,
    pub(super) ne: c_int,
    pub(super) x: *mut f64,
    pub(super) iuser: *mut c_int,
    pub(super) luser: *mut c_int,
    pub(super) cuser: *mut c_char,
    pub(super) ruser: *mut f64,
    pub(super) eqn: *mut c_int,
    pub(super) lin: *mut c_int,
    pub(super) ictrl: *mut c_int,
    pub(super) lctrl: *mut c_int,
    pub(super) rctrl: *mut f64,
    pub(super) cctrl: *mut c_char,
}

impl User {
    /// The caller vouches that the program's routines keep to their declared arguments.
    pub(super) fn new(program: &LegacyProgram, environment: HeldEnvironment) -> Result<Self> {
        let room = Room::of(program);
        let (nmax, mmax) = (room.variables, room.constraints);
        Ok(Self {
            program: *program,
            blocks: Blocks::default(),
            arrays: UserArrays::new(program, &room)?,
            x: Mapped::new("x", nmax.name, nmax.entries)?,
            lower: Mapped::new("x_lower", nmax.name, nmax.entries)?,
            upper: Mapped::new("x_upper", nmax.name, nmax.entries)?,
            shift: Mapped::new("shift", nmax.name, nmax.entries)?,
            is_equality: Mapped::new("eqn", mmax.name, mmax.entries)?,
            is_linear: Mapped::new("lin", mmax.name, mmax.entries)?,
            sizes: [0; 3],
            nnz: -1,
            nnzh: -1,
            room,
            environment,
        })
    }

    pub(super) fn variables(&self) -> usize {
        self.sizes[0] as usize
    }

    pub(super) fn constraints(&self) -> usize {
        self.sizes[1] as usize + self.declared_equalities()
    }

    pub(super) fn declared_equalities(&self) -> usize {
        self.sizes[2] as usize
    }

    pub(super) fn equalities(&self) -> impl Iterator<Item = bool> {
        self.is_equality[..self.constraints()].iter().map(|&flag| flag != 0)
    }

    /// Passes on what `eqn` and `lin` say of the constraints.
    pub(super) fn describe_constraints(&self, optimizer: &mut Optimizer) -> Result<()> {
        let kind = |&flag: &c_int| {
            if flag != 0 { FunctionKind::Linear } else { FunctionKind::Unknown }
        };
        let kinds: Vec<_> = self.is_linear[..self.constraints()].iter().map(kind).collect();
        optimizer.set_constraint_kinds(&kinds)?;
        let lower = |is_equality| if is_equality { 0.0 } else { f64::NEG_INFINITY };
        let lower: Vec<f64> = self.equalities().map(lower).collect();
        optimizer.set_constraint_bounds(Some(&lower), Some(&vec![0.0; lower.len()]))
    }

    pub(super) fn bounds(&self) -> (&[f64], &[f64]) {
        (&self.lower[..self.variables()], &self.upper[..self.variables()])
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        let (lower, upper) = self.bounds();
        Subject { lower, upper, equalities: self.equalities().filter(|&marked| marked).count() }
    }

    /// The user arrays, and this problem's part of the bounds and of `eqn`.
    pub(super) fn definition(&mut self) -> [Untyped<'_>; 7] {
        self.definition_of(self.variables(), self.constraints())
    }

    pub(super) fn whole_definition(&mut self) -> [Untyped<'_>; 7] {
        self.definition_of(self.lower.len(), self.is_equality.len())
    }

    fn definition_of(&mut self, n: usize, m: usize) -> [Untyped<'_>; 7] {
        let UserArrays { integers, logicals, names, reals } = &mut self.arrays;
        let lengths = [integers.len(), logicals.len(), names.len(), reals.len()];
        [
            integers.untyped(lengths[0]),
            logicals.untyped(lengths[1]),
            names.untyped(lengths[2]),
            reals.untyped(lengths[3]),
            self.lower.untyped(n),
            self.upper.untyped(n),
            self.is_equality.untyped(m),
        ]
    }

    pub(super) fn set_x(&mut self, x: &[f64]) {
        self.x[..x.len()].copy_from_slice(x);
    }

    /// Adds the likely cause to the refusal of what `SAOi_init` has set.
    pub(super) fn explain(&mut self, refusal: Error) -> Error {
        let length = 2 * self.variables() + 1;
        match refusal {
            Error::Input(_) | Error::Option(_) => widths::explain(
                refusal,
                self.lower.with_slack(length),
                self.upper.with_slack(length),
            ),
            _ => refusal,
        }
    }

    /// Runs `routine` in the user's floating-point environment.
    pub(super) fn call(&mut self, routine: impl FnOnce(&mut Common)) {
        let ([n, ni, ne], arrays, blocks) = (self.sizes, &self.arrays, &mut self.blocks);
        let mut common = Common {
            n,
            m: ni.wrapping_add(ne),
            ni,
            ne,
            x: self.x.pointer(),
            iuser: arrays.integers.pointer(),
            luser: arrays.logicals.pointer(),
            cuser: arrays.names.pointer().cast(),
            ruser: arrays.reals.pointer(),
            eqn: self.is_equality.pointer(),
            lin: self.is_linear.pointer(),
            ictrl: blocks.integers.as_mut_ptr(),
            lctrl: blocks.logicals.as_mut_ptr(),
            rctrl: blocks.reals.as_mut_ptr(),
            cctrl: blocks.names.as_mut_ptr().cast(),
        };
        self.environment.released(|| routine(&mut common));
    }

    /// Calls `SAOi_init`, and checks the sizes that it sets.
    pub(super) fn initialise(&mut self) -> Result<()> {
        let mut sizes = self.sizes.map(IntegerCell::new);
        let [mut nnz, mut nnzh] = [self.nnz, self.nnzh].map(IntegerCell::new);
        let [lower, upper, shift] = [&self.lower, &self.upper, &self.shift].map(Mapped::pointer);
        let (place, init) = (&raw mut sizes, self.program.init);
        let n = place.cast::<IntegerCell>();
        // SAFETY: every array has the room that the routine is promised, and `sizes` outlives the call.
        self.call(|a| unsafe {
            overrun::quoting(place, || {
                init.inspect(|init| {
                    init(
                        n.cast(),
                        n.add(1).cast(),
                        n.add(2).cast(),
                        a.x,
                        lower,
                        upper,
                        a.ictrl,
                        a.lctrl,
                        a.rctrl,
                        a.cctrl,
                        a.iuser,
                        a.luser,
                        a.cuser,
                        a.ruser,
                        (&raw mut nnz).cast(),
                        (&raw mut nnzh).cast(),
                        a.eqn,
                        a.lin,
                        shift,
                        NAME_LENGTH,
                        NAME_LENGTH,
                    )
                });
            });
        });
        self.sizes = [sizes[0].checked()?, sizes[1].checked()?, sizes[2].checked()?];
        (self.nnz, self.nnzh) = (nnz.checked()?, nnzh.checked()?);

        let [n, ni, ne] = self.sizes.map(i64::from);
        let (nmax, mmax) = (self.x.len() as i64, self.is_equality.len() as i64);
        let (nmax_name, mmax_name) = (self.room.variables.name, self.room.constraints.name);
        let fault = match () {
            () if n < 1 => format!("n = {n}, but a problem needs at least one variable"),
            () if n > nmax => format!("n = {n}, which is more than {nmax_name} = {nmax} of size.h"),
            () if ni < 0 || ne < 0 => {
                format!("ni = {ni} and ne = {ne}, but neither can be negative")
            }
            () if ni + ne > mmax => {
                format!("ni + ne = {}, which is more than {mmax_name} = {mmax} of size.h", ni + ne)
            }
            () => return Ok(()),
        };
        Err(Error::Input(format!("SAOi_init set {fault}")))
    }
}
