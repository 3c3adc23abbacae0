//! Linux and macOS.

use libc::{c_int, c_void, sighandler_t};
use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::OnceLock;

/// The file that swallows what is written to it.
pub(crate) const NULL_DEVICE: &str = "/dev/null";

/// The path that a C string names; `None` if the system has no such encoding.
pub(crate) fn path_from(bytes: &[u8]) -> Option<&Path> {
    Some(Path::new(OsStr::from_bytes(bytes)))
}

/// The machine's memory, or the share of it that this job or container is given.
pub(crate) fn memory_bytes() -> Option<u64> {
    // SAFETY: `sysconf` only reads.
    let [pages, size] =
        [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    let machine = (pages > 0 && size > 0).then(|| pages as u64 * size as u64);
    #[cfg(target_os = "linux")]
    let machine = {
        let job = super::cgroup::memory_limit(Path::new("/"));
        machine.into_iter().chain(job.map(|(limit, _)| limit)).min()
    };
    machine
}

/// What the processes that share [`memory_bytes`] have in common.
pub(crate) fn memory_owner() -> impl std::hash::Hash {
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::fs::MetadataExt;
        let boot = std::fs::read("/proc/sys/kernel/random/boot_id").ok();
        let group = super::cgroup::memory_limit(Path::new("/"));
        let group = group.filter(|&(limit, _)| Some(limit) == memory_bytes());
        (boot, group.and_then(|(_, folder)| Some(folder.metadata().ok()?.ino())))
    }
    #[cfg(not(target_os = "linux"))]
    {
        let mut name = [0_u8; 256];
        // SAFETY: the buffer has that length.
        unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
        name
    }
}

/// `ulimit -v` and `ulimit -d`.
fn limits() -> [Option<f64>; 2] {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is a valid place for the result.
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as f64)
    })
}

/// A limit that also counts the pages that are mapped and never touched.
pub(crate) fn address_space_bytes() -> Option<f64> {
    limits().into_iter().flatten().reduce(f64::min)
}

/// What is left under such limits, of which each counts its own kind of pages.
pub(crate) fn spare_address_space() -> Option<f64> {
    let [whole, data] = limits();
    whole.or(data)?;
    let [mapped, _, _, _, _, writable] = used_bytes();
    let spare = [whole.map(|limit| limit - mapped), data.map(|limit| limit - writable)];
    spare.into_iter().flatten().reduce(f64::min)
}

/// The memory that this process has taken; 0 where the system does not say.
pub(crate) fn resident_bytes() -> f64 {
    used_bytes()[1]
}

/// The fields of `statm`. It allocates nothing, since there may be nothing left.
fn used_bytes() -> [f64; 6] {
    let mut line = [0; 160];
    let read = std::fs::File::open("/proc/self/statm").and_then(|mut file| file.read(&mut line));
    let mut counts = str::from_utf8(&line[..read.unwrap_or(0)]).unwrap_or_default().split(' ');
    // SAFETY: `sysconf` only reads.
    let size = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as f64;
    [(); 6].map(|()| counts.next().and_then(|count| count.parse().ok()).unwrap_or(0.0) * size)
}

/// The last-level caches of all processors together, where the system says.
pub(crate) fn cache_bytes() -> Option<f64> {
    let cache = |cpu: std::fs::DirEntry| {
        let read = |name| std::fs::read_to_string(cpu.path().join("cache/index3").join(name)).ok();
        let kilobytes: f64 = read("size")?.trim().strip_suffix('K')?.parse().ok()?;
        Some((read("shared_cpu_list")?, 1024.0 * kilobytes))
    };
    let cpus = std::fs::read_dir("/sys/devices/system/cpu").ok()?.flatten();
    std::collections::BTreeMap::from_iter(cpus.filter_map(cache)).into_values().reduce(|a, b| a + b)
}

/// Asks for huge pages under an array, where the system has them.
pub(crate) fn prefer_huge_pages(_array: &mut [f64]) {
    #[cfg(target_os = "linux")]
    {
        let start = _array.as_mut_ptr().map_addr(|address| address & !4095);
        // SAFETY: the range is mapped, and this advice leaves the contents as they are.
        unsafe { libc::madvise(start.cast(), size_of_val(_array), libc::MADV_HUGEPAGE) };
    }
}

/// Has the system map an array's pages at once, where it can.
pub(crate) fn map_pages_now(_array: &mut [f64]) {
    #[cfg(target_os = "linux")]
    if !_array.is_empty() {
        let start = _array.as_mut_ptr().map_addr(|address| address & !4095);
        // SAFETY: the range is mapped, and this advice leaves the contents as they are.
        unsafe { libc::madvise(start.cast(), size_of_val(_array), libc::MADV_POPULATE_WRITE) };
    }
}

/// Zeros that cost nothing until they are touched, and then `fence` bytes that may not be.
/// Both sizes are multiples of the page size.
pub(crate) fn map_fenced(bytes: usize, fence: usize) -> Option<*mut c_void> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping; the other calls stay inside it.
    unsafe {
        let start = libc::mmap(ptr::null_mut(), bytes.checked_add(fence)?, access, flags, -1, 0);
        if start == libc::MAP_FAILED {
            return None;
        }
        // A huge page at the head of each array would cost a small problem tens of megabytes.
        #[cfg(target_os = "linux")]
        libc::madvise(start, bytes.min(1 << 21), libc::MADV_NOHUGEPAGE);
        libc::mprotect(start.byte_add(bytes), fence, libc::PROT_NONE);
        Some(start)
    }
}

/// # Safety
/// This must be a whole mapping of [`map_fenced`] with its fence, which nothing uses any more.
pub(crate) unsafe fn unmap(start: *mut c_void, bytes: usize) {
    // SAFETY: the caller's promise.
    unsafe { libc::munmap(start, bytes) };
}

/// A signal's handler, replaced until this is dropped.
pub(crate) struct Handler {
    signal: c_int,
    before: libc::sigaction,
}

impl Handler {
    /// `None` for a signal that is ignored: that is how a shell protects a job in the background.
    ///
    /// # Safety
    /// `handler` must be safe to run whenever the signal can arrive.
    pub(crate) unsafe fn unless_ignored(
        signal: c_int,
        handler: extern "C" fn(c_int),
    ) -> Option<Self> {
        // SAFETY: the first call only reads, into a valid `sigaction`; the rest is the caller's promise.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut present);
            (present.sa_sigaction != libc::SIG_IGN)
                .then(|| Self::new(signal, handler as sighandler_t, libc::SA_RESTART))
        }
    }

    /// # Safety
    /// `handler` must suit `flags`, and be safe to run whenever the signal can arrive.
    unsafe fn new(signal: c_int, handler: sighandler_t, flags: c_int) -> Self {
        // SAFETY: a zeroed `sigaction` is valid, with an empty mask.
        unsafe {
            let (mut action, mut before): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            action.sa_sigaction = handler;
            action.sa_flags = flags;
            libc::sigaction(signal, &action, &mut before);
            Self { signal, before }
        }
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        // SAFETY: puts back what the system gave.
        unsafe { libc::sigaction(self.signal, &self.before, ptr::null_mut()) };
    }
}

/// Makes a file that outgrows its limit a failed write, and not the end of the process.
pub(crate) fn survive_large_files() {
    // SAFETY: no handler is installed.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Shows the address of a bad memory access to a function, until this is dropped.
/// If that returns, the fault takes its course.
pub(crate) struct FaultWatch {
    _handlers: [Handler; 2],
}

static EXAMINE: OnceLock<fn(usize)> = OnceLock::new();

impl FaultWatch {
    /// # Safety
    /// `examine` must neither wait nor allocate, and be the same in every call.
    pub(crate) unsafe fn new(examine: fn(usize)) -> Self {
        extern "C" fn relay(_signal: c_int, info: *mut libc::siginfo_t, _context: *mut c_void) {
            // SAFETY: the system passes a valid `siginfo_t`.
            EXAMINE.get().inspect(|examine| examine(unsafe { (*info).si_addr() }.addr()));
        }
        EXAMINE.get_or_init(|| examine);
        let relay = relay as extern "C" fn(_, _, _) as sighandler_t;
        let flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
        // SAFETY: `relay` has the signature of `SA_SIGINFO`. On macOS a fence raises SIGBUS.
        let replace = |signal| unsafe { Handler::new(signal, relay, flags) };
        Self { _handlers: [libc::SIGSEGV, libc::SIGBUS].map(replace) }
    }
}

/// Rust ignores SIGPIPE, and a Fortran or C program does not.
#[cfg(feature = "cli")]
pub(crate) fn end_with_closed_pipe() {
    // SAFETY: no handler is installed.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Loads a shared object for good, and looks up symbols in it. An error is the system's own message.
///
/// # Safety
/// The object's constructors run.
#[cfg(feature = "cli")]
pub(crate) unsafe fn load<const N: usize>(
    path: &Path,
    symbols: [&std::ffi::CStr; N],
) -> Result<[*mut c_void; N], String> {
    use std::ffi::{CStr, CString};
    let path = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
    let mut addresses = [ptr::null_mut(); N];
    // SAFETY: the names are C strings, and a failed call leaves a message.
    unsafe {
        let found = |address: *mut c_void| match address.is_null() {
            true => {
                Err(crate::text::decode(CStr::from_ptr(libc::dlerror()).to_bytes()).into_owned())
            }
            false => Ok(address),
        };
        let object = found(libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_GLOBAL))?;
        for (address, symbol) in addresses.iter_mut().zip(symbols) {
            *address = found(libc::dlsym(object, symbol.as_ptr()))?;
        }
    }
    Ok(addresses)
}
