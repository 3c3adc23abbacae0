//! The processors of a job whose OpenMP has pinned the calling thread to one of them.

use libc::{c_int, c_void, cpu_set_t, dl_phdr_info, pid_t};
use std::ffi::{CStr, CString};

/// The variables that make an OpenMP run-time library pin threads.
const PINNING: [&str; 4] = ["OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"];

/// The run-time libraries of GCC, LLVM, Intel and NVIDIA. Python's wheels add to their names.
const RUNTIMES: [&str; 4] = ["libgomp", "libomp", "libiomp", "libnvomp"];

/// Does `work` with the calling thread free to run on all processors that OpenMP may use.
/// Those lie within what `taskset`, `mpirun` or a batch system gave the process.
pub(crate) fn unpinned<T>(work: impl FnOnce() -> T) -> T {
    if PINNING.iter().all(|name| std::env::var_os(name).is_none()) {
        return work();
    }
    // Being asked may start a run-time library, which pins the caller, so its own set is read after that.
    let mut processors: Vec<usize> = runtimes().iter().flat_map(|name| places_of(name)).collect();
    let Some(own) = affinity(0) else { return work() };
    // A library that is linked statically cannot be asked, but its threads show its places.
    processors.extend(threads().filter_map(affinity).flat_map(members));
    let mut all = own;
    for processor in processors.into_iter().filter(|&processor| processor < CAPACITY) {
        // SAFETY: the processor is within the set.
        unsafe { libc::CPU_SET(processor, &mut all) };
    }
    set_affinity(&all);
    let result = work();
    set_affinity(&own);
    result
}

const CAPACITY: usize = 8 * size_of::<cpu_set_t>();

/// Thread 0 is the caller.
fn affinity(thread: pid_t) -> Option<cpu_set_t> {
    // SAFETY: zeros are an empty set, and the call is told its size.
    unsafe {
        let mut set = std::mem::zeroed();
        (libc::sched_getaffinity(thread, size_of::<cpu_set_t>(), &mut set) == 0).then_some(set)
    }
}

fn set_affinity(set: &cpu_set_t) {
    // SAFETY: the call is told the size of the set.
    unsafe { libc::sched_setaffinity(0, size_of::<cpu_set_t>(), set) };
}

fn members(set: cpu_set_t) -> impl Iterator<Item = usize> {
    // SAFETY: the processor is within the set.
    (0..CAPACITY).filter(move |&processor| unsafe { libc::CPU_ISSET(processor, &set) })
}

fn threads() -> impl Iterator<Item = pid_t> {
    let tasks = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    tasks.filter_map(|task| task.file_name().to_str()?.parse().ok())
}

/// The paths of those that are loaded. Python loads each where a plain look-up does not see it.
fn runtimes() -> Vec<CString> {
    unsafe extern "C" fn note(object: *mut dl_phdr_info, _: usize, found: *mut c_void) -> c_int {
        // SAFETY: the loader passes a valid record, and `found` is the list below.
        let (name, found) = unsafe { ((*object).dlpi_name, &mut *found.cast::<Vec<CString>>()) };
        // SAFETY: a name is a C string.
        let path = if name.is_null() { c"" } else { unsafe { CStr::from_ptr(name) } };
        let file = path.to_bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default();
        if RUNTIMES.iter().any(|runtime| file.starts_with(runtime.as_bytes())) {
            found.push(path.into());
        }
        0
    }
    let mut found = Vec::<CString>::new();
    // SAFETY: `note` takes the list with this type.
    unsafe { libc::dl_iterate_phdr(Some(note), (&raw mut found).cast()) };
    found
}

/// The processors in all places of a run-time library that is loaded.
fn places_of(runtime: &CStr) -> Vec<usize> {
    type Places = Option<unsafe extern "C" fn() -> c_int>;
    type Size = Option<unsafe extern "C" fn(c_int) -> c_int>;
    type Members = Option<unsafe extern "C" fn(c_int, *mut c_int)>;
    let mut processors = Vec::new();
    // SAFETY: OpenMP 4.5 gives the functions these types, and each place gets the room that it asks for.
    unsafe {
        let library = libc::dlopen(runtime.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if library.is_null() {
            return Vec::new();
        }
        let find = |name: &CStr| libc::dlsym(library, name.as_ptr());
        if let (Some(places), Some(size), Some(members)) = (
            std::mem::transmute::<*mut c_void, Places>(find(c"omp_get_num_places")),
            std::mem::transmute::<*mut c_void, Size>(find(c"omp_get_place_num_procs")),
            std::mem::transmute::<*mut c_void, Members>(find(c"omp_get_place_proc_ids")),
        ) {
            for place in 0..places() {
                let mut own = vec![-1; size(place).try_into().unwrap_or(0)];
                members(place, own.as_mut_ptr());
                processors.extend(own.into_iter().filter_map(|id| usize::try_from(id).ok()));
            }
        }
        libc::dlclose(library);
    }
    processors
}
