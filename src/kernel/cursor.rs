//! Loops whose body is compiled for whole vectors, and for single numbers where vectors do not fit.

use super::lanes::Lanes;
use pulp::Simd;
use std::ops::Range;

/// The variables in a tile of a pass over dense rows.
pub(crate) const ROW_TILE: usize = 256;

/// A tile's part of an array; an empty array stays empty.
#[inline(always)]
pub(crate) fn part<'a>(array: &'a [f64], range: &Range<usize>) -> &'a [f64] {
    if array.is_empty() { array } else { &array[range.clone()] }
}

/// A place in a tile that is one vector wide.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wide<S> {
    simd: S,
    /// It is below `count`.
    index: usize,
    count: usize,
}

impl<S: Simd> Wide<S> {
    /// The place `index` of `count`, if there is one.
    #[inline(always)]
    pub(crate) fn new(simd: S, index: usize, count: usize) -> Option<Self> {
        if index < count { Some(Self { simd, index, count }) } else { None }
    }

    /// Checks an array against the whole loop, not this place, so that the check can leave the loop.
    #[inline(always)]
    fn check(self, vectors: usize) {
        if vectors < self.count {
            too_short();
        }
    }
}

#[cold]
#[inline(never)]
fn too_short() -> ! {
    panic!("an array is shorter than its tile")
}

/// A place in a tile that is one number wide: a variable, and its entry in a row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Single(pub usize, pub usize);

/// The `at` of a loop. Its arrays are the parts that belong to the tile.
pub(crate) trait Cursor: Copy {
    type Number;
    /// Reads an array with one number for each variable.
    fn get(self, variables: &[f64]) -> Self::Number;
    fn set(self, variables: &mut [f64], value: Self::Number);
    /// Reads an array with one number for each entry of the row.
    fn entry(self, entries: &[f64]) -> Self::Number;
    fn set_entry(self, entries: &mut [f64], value: Self::Number);
    fn splat(self, value: f64) -> Self::Number;

    /// Starts to fetch the same place of an array in the next tile. A tile's loops read their
    /// arrays in turn, so without this the memory would idle while they compute.
    #[inline(always)]
    fn prefetch(self, _array: &[f64]) {}

    /// As `get`, where an empty array stands for `absent` everywhere.
    #[inline(always)]
    fn get_or(self, variables: &[f64], absent: f64) -> Self::Number {
        if variables.is_empty() { self.splat(absent) } else { self.get(variables) }
    }
    /// As `entry`, where an empty array stands for `absent` everywhere.
    #[inline(always)]
    fn entry_or(self, entries: &[f64], absent: f64) -> Self::Number {
        if entries.is_empty() { self.splat(absent) } else { self.entry(entries) }
    }
}

impl<S: Simd> Cursor for Wide<S> {
    type Number = Lanes<S>;
    #[inline(always)]
    fn prefetch(self, array: &[f64]) {
        let ahead = array.as_ptr().wrapping_add(self.index * S::F64_LANES + ROW_TILE);
        // SAFETY: a prefetch is a hint, which reads nothing and cannot fault at any address.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(ahead.cast());
        }
        let _ = ahead;
    }
    #[inline(always)]
    fn get(self, variables: &[f64]) -> Lanes<S> {
        let vectors = S::as_simd_f64s(variables).0;
        self.check(vectors.len());
        // SAFETY: the index is below the count, which the array reaches.
        Lanes(self.simd, unsafe { *vectors.get_unchecked(self.index) })
    }
    #[inline(always)]
    fn set(self, variables: &mut [f64], value: Lanes<S>) {
        let vectors = S::as_mut_simd_f64s(variables).0;
        self.check(vectors.len());
        // SAFETY: as in `get`.
        unsafe { *vectors.get_unchecked_mut(self.index) = value.1 };
    }
    #[inline(always)]
    fn entry(self, entries: &[f64]) -> Lanes<S> {
        self.get(entries)
    }
    #[inline(always)]
    fn set_entry(self, entries: &mut [f64], value: Lanes<S>) {
        self.set(entries, value);
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Lanes<S> {
        Lanes(self.simd, self.simd.splat_f64s(value))
    }
}

impl Cursor for Single {
    type Number = f64;
    #[inline(always)]
    fn get(self, variables: &[f64]) -> f64 {
        variables[self.0]
    }
    #[inline(always)]
    fn set(self, variables: &mut [f64], value: f64) {
        variables[self.0] = value;
    }
    #[inline(always)]
    fn entry(self, entries: &[f64]) -> f64 {
        entries[self.1]
    }
    #[inline(always)]
    fn set_entry(self, entries: &mut [f64], value: f64) {
        entries[self.1] = value;
    }
    #[inline(always)]
    fn splat(self, value: f64) -> f64 {
        value
    }
}

/// The entries of one row that lie in one tile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span<'a> {
    /// The place of the first of them among the matrix's values.
    pub start: usize,
    pub len: usize,
    /// Their variables, for a compressed row that does not fill its tile.
    pub columns: Option<&'a [u32]>,
    /// The tile's first variable.
    pub(super) origin: usize,
}

impl Span<'_> {
    /// The span of an array with one number for each variable, such as the objective's gradient.
    #[inline(always)]
    pub(crate) fn dense(tile: &Range<usize>) -> Self {
        Self { start: tile.start, len: tile.len(), columns: None, origin: tile.start }
    }

    /// This span's part of a matrix's values; an empty array stays empty.
    #[inline(always)]
    pub(crate) fn of(self, values: &[f64]) -> &[f64] {
        part(values, &(self.start..self.start + self.len))
    }

    /// The variable of the span's entry `k`, counted from the start of the tile.
    #[inline(always)]
    pub(crate) fn variable(self, k: usize) -> usize {
        self.columns.map_or(k, |columns| columns[k] as usize - self.origin)
    }
}

#[inline(always)]
pub(crate) fn width<S: Simd>(_: S) -> usize {
    S::F64_LANES
}

/// `each_entry!(simd, span, |at| ...)` runs the body over a row's [`Span`].
macro_rules! each_entry {
    ($simd:expr, $span:expr, |$at:ident| $body:expr) => {{
        let (span, width): ($crate::kernel::Span<'_>, _) = ($span, $crate::kernel::width($simd));
        let vectors = if span.columns.is_none() && width > 1 { span.len / width } else { 0 };
        let mut index = 0;
        while let Some($at) = $crate::kernel::Wide::new($simd, index, vectors) {
            $body;
            index += 1;
        }
        for index in vectors * width..span.len {
            let $at = $crate::kernel::Single(span.variable(index), index);
            $body;
        }
    }};
}

/// `each_variable!(simd, range, |at| ...)` runs the body over the variables of a tile.
macro_rules! each_variable {
    ($simd:expr, $range:expr, |$at:ident| $body:expr) => {
        $crate::kernel::each_entry!($simd, $crate::kernel::Span::dense(&$range), |$at| $body)
    };
}

/// `unrolled!(len, |len| ...)` compiles the body apart for each short length, whose loops then unroll.
macro_rules! unrolled {
    ($len:expr, |$name:ident| $body:expr) => {
        $crate::kernel::unrolled!($len, $name, $body, 1 2 3)
    };
    ($len:expr, $name:ident, $body:expr, $($short:literal)+) => {
        match $len {
            $($short => {
                let $name: usize = $short;
                $body
            })+
            $name => $body,
        }
    };
}

/// `vectorized!(arch, |simd| ...)` compiles the body for each instruction set and runs one.
///
/// Whatever the body calls with vectors must be `#[inline(always)]`, or it loses the instructions.
macro_rules! vectorized {
    ($arch:expr, |$simd:ident| $body:expr) => {
        match $arch {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4($simd) => pulp::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => pulp::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => pulp::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
}

/// `pass!(team, plan, |simd, tile| ...)` runs the body on every [`Tile`](super::Tile) of a
/// [`Pass`](super::Pass), and gives the totals of all threads and ranks.
macro_rules! pass {
    ($team:expr, $plan:expr, |$simd:ident, $tile:pat_param| $body:expr) => {{
        let plan = $plan;
        let arch = $team.arch(&plan);
        $team.run(plan, |tile| {
            $crate::kernel::vectorized!(arch, |$simd| {
                let $tile = tile;
                $body
            })
        })
    }};
}

pub(crate) use {each_entry, each_variable, pass, unrolled, vectorized};
