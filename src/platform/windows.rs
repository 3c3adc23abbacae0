//! Windows. `unix.rs` says what each item does, and what it asks of its caller.

use libc::{c_int, c_void, sighandler_t};
use std::path::Path;
use std::ptr;
use std::sync::OnceLock;
use windows_sys::Win32::Foundation::EXCEPTION_ACCESS_VIOLATION;
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_CONTINUE_SEARCH, EXCEPTION_POINTERS,
    RemoveVectoredExceptionHandler,
};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_NOACCESS, PAGE_READWRITE, VirtualAlloc, VirtualFree,
};
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

pub(crate) const NULL_DEVICE: &str = "NUL";

pub(crate) fn path_from(bytes: &[u8]) -> Option<&Path> {
    std::str::from_utf8(bytes).ok().map(Path::new)
}

fn memory_status() -> Option<MEMORYSTATUSEX> {
    let mut status =
        MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: `status` is writable, and states its size.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status)
}

pub(crate) fn memory_bytes() -> Option<u64> {
    memory_status().map(|status| status.ullTotalPhys)
}

/// Windows charges untouched pages against the memory and the page file together.
pub(crate) fn address_space_bytes() -> Option<f64> {
    memory_status().map(|status| status.ullTotalPageFile as f64)
}

pub(crate) fn spare_address_space() -> Option<f64> {
    memory_status().map(|status| status.ullAvailPageFile as f64)
}

/// That of all processes, so no rank adds that of another.
pub(crate) fn resident_bytes() -> f64 {
    memory_status().map_or(0.0, |status| (status.ullTotalPhys - status.ullAvailPhys) as f64)
}

pub(crate) fn memory_owner() -> impl std::hash::Hash {
    (std::env::var_os("COMPUTERNAME"), std::process::id())
}

pub(crate) fn cache_bytes() -> Option<f64> {
    None
}

pub(crate) fn prefer_huge_pages(_array: &mut [f64]) {}

pub(crate) fn map_pages_now(_array: &mut [f64]) {}

pub(crate) fn map_fenced(bytes: usize, fence: usize) -> Option<*mut c_void> {
    // SAFETY: a new reservation, of which all but the fence is then committed.
    unsafe {
        let start =
            VirtualAlloc(ptr::null(), bytes.checked_add(fence)?, MEM_RESERVE, PAGE_NOACCESS);
        if start.is_null() {
            return None;
        }
        if VirtualAlloc(start, bytes, MEM_COMMIT, PAGE_READWRITE).is_null() {
            unmap(start, bytes + fence);
            return None;
        }
        Some(start)
    }
}

pub(crate) unsafe fn unmap(start: *mut c_void, _bytes: usize) {
    // SAFETY: the caller's promise.
    unsafe { VirtualFree(start, 0, MEM_RELEASE) };
}

pub(crate) struct Handler {
    signal: c_int,
    before: sighandler_t,
}

/// The library has one handler for all its signals.
static HANDLER: OnceLock<extern "C" fn(c_int)> = OnceLock::new();

impl Handler {
    pub(crate) unsafe fn unless_ignored(
        signal: c_int,
        handler: extern "C" fn(c_int),
    ) -> Option<Self> {
        /// The C runtime takes a handler away each time that it calls it.
        extern "C" fn relay(signal: c_int) {
            // SAFETY: as below.
            unsafe { libc::signal(signal, relay as extern "C" fn(_) as sighandler_t) };
            HANDLER.get().inspect(|handler| handler(signal));
        }
        HANDLER.get_or_init(|| handler);
        // SAFETY: the caller's promise.
        let before = unsafe { libc::signal(signal, relay as extern "C" fn(_) as sighandler_t) };
        Some(Self { signal, before }).filter(|_| before != libc::SIG_IGN)
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        // SAFETY: puts back what the runtime gave.
        unsafe { libc::signal(self.signal, self.before) };
    }
}

pub(crate) fn survive_large_files() {}

/// The address of the system's handle.
pub(crate) struct FaultWatch(usize);

static EXAMINE: OnceLock<fn(usize)> = OnceLock::new();

impl FaultWatch {
    pub(crate) unsafe fn new(examine: fn(usize)) -> Self {
        unsafe extern "system" fn relay(exception: *mut EXCEPTION_POINTERS) -> i32 {
            // SAFETY: the system passes a valid record.
            let record = unsafe { &*(*exception).ExceptionRecord };
            if record.ExceptionCode == EXCEPTION_ACCESS_VIOLATION {
                EXAMINE.get().inspect(|examine| examine(record.ExceptionInformation[1]));
            }
            EXCEPTION_CONTINUE_SEARCH
        }
        EXAMINE.get_or_init(|| examine);
        // SAFETY: `relay` has the signature of a vectored handler.
        Self(unsafe { AddVectoredExceptionHandler(1, Some(relay)) }.expose_provenance())
    }
}

impl Drop for FaultWatch {
    fn drop(&mut self) {
        // SAFETY: the handle is the one that the system gave.
        unsafe { RemoveVectoredExceptionHandler(ptr::with_exposed_provenance(self.0)) };
    }
}

#[cfg(feature = "cli")]
pub(crate) fn end_with_closed_pipe() {}

#[cfg(feature = "cli")]
pub(crate) unsafe fn load<const N: usize>(
    path: &Path,
    symbols: [&std::ffi::CStr; N],
) -> Result<[*mut c_void; N], String> {
    use std::os::windows::ffi::OsStrExt;
    use windows_sys::Win32::System::LibraryLoader::{GetProcAddress, LoadLibraryW};
    let path: Vec<u16> = path.as_os_str().encode_wide().chain([0]).collect();
    let failure = || std::io::Error::last_os_error().to_string();
    let mut addresses = [ptr::null_mut(); N];
    // SAFETY: the names end with a zero.
    unsafe {
        let object = Some(LoadLibraryW(path.as_ptr()))
            .filter(|object| !object.is_null())
            .ok_or_else(failure)?;
        for (address, symbol) in addresses.iter_mut().zip(symbols) {
            *address =
                GetProcAddress(object, symbol.as_ptr().cast()).ok_or_else(failure)? as *mut c_void;
        }
    }
    Ok(addresses)
}
