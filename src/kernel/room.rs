//! How much memory there is, and how a lack of it becomes an error.
//!
//! Rust ends the process when an allocation fails, which a limit on the address space brings about.
//! Under such a limit, work therefore keeps a *reserve*: enough for the vectors that it may allocate
//! unchecked. It checks that the reserve is left when it begins, and before each large array.

use crate::platform;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// So many bytes could not be had. It unwinds, since any pass may need an array.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OutOfMemory(pub usize);

/// The part of every reserve that serves small allocations, and the growth of the heap and the stack.
const LEAST_RESERVE: f64 = 2e6;

/// Asking for the spare memory reads files, which fewer bytes do not repay.
const MANY_BYTES: f64 = 8e6;

thread_local! {
    /// That of this thread's present work; `None` without a limit.
    static RESERVE: Cell<Option<f64>> = const { Cell::new(None) };
}

impl OutOfMemory {
    pub(crate) fn raise(self) -> ! {
        resume_unwind(Box::new(self))
    }
}

/// Does `work`, or as much of it as there is memory for.
pub(crate) fn within_memory<T>(work: impl FnOnce() -> T) -> Result<T, OutOfMemory> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|cause| *cause.downcast().unwrap_or_else(|panic| resume_unwind(panic)))
}

/// The reserve for work that allocates so many bytes unchecked, if the address space is limited.
pub(crate) fn reserve_of(bytes: f64) -> Option<f64> {
    platform::address_space_bytes().map(|_| LEAST_RESERVE + bytes)
}

/// As `within_memory`, for work that keeps this `reserve`.
pub(crate) fn with_reserve<T>(
    reserve: Option<f64>,
    work: impl FnOnce() -> T,
) -> Result<T, OutOfMemory> {
    let outer = RESERVE.replace(reserve);
    let done = within_memory(|| {
        check_room(0.0);
        work()
    });
    RESERVE.set(outer);
    done
}

pub(crate) fn keeps_reserve() -> bool {
    RESERVE.get().is_some()
}

/// Unwinds unless the address space has so many bytes beyond the reserve.
pub(crate) fn check_room(bytes: f64) {
    if let Some(reserve) = RESERVE.get()
        && bytes + reserve > spare_address_space()
    {
        OutOfMemory((bytes + reserve) as usize).raise();
    }
}

/// Whether so many bytes, all of which will be written, fit in memory with room to spare.
pub(crate) fn has_room(bytes: f64) -> bool {
    (bytes < MANY_BYTES || bytes < 0.8 * spare_bytes())
        && RESERVE.get().is_none_or(|reserve| bytes + reserve <= spare_address_space())
}

/// Unwinds unless they do.
pub(crate) fn claim_room(bytes: f64) {
    if !has_room(bytes) {
        OutOfMemory(bytes as usize).raise();
    }
}

/// The memory of the machine or of the job, which processes share.
pub(crate) fn shared_bytes() -> f64 {
    platform::memory_bytes().map_or(isize::MAX as f64, |bytes| bytes as f64)
}

/// The most memory that this process can hope for: that, or a limit of its own.
pub(crate) fn available_bytes() -> f64 {
    shared_bytes().min(platform::address_space_bytes().unwrap_or(f64::INFINITY))
}

/// What the process has not taken of that.
fn spare_bytes() -> f64 {
    (shared_bytes() - platform::resident_bytes()).min(spare_address_space())
}

pub(crate) fn spare_address_space() -> f64 {
    platform::spare_address_space().unwrap_or(f64::INFINITY)
}
