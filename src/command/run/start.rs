//! Starts the program that the linker has made.

use crate::ffi::LoadedProgram;
use crate::platform;
use std::ffi::{c_int, c_void};
use std::path::Path;

type SetFlush = unsafe extern "C" fn(Option<unsafe extern "C" fn(c_int)>);

unsafe extern "C" {
    fn saoi_legacy_set_flush(flush_unit: Option<unsafe extern "C" fn(c_int)>);
}

/// Loads the shared object, and connects it to the library in this process.
pub fn load(path: &Path) -> Result<LoadedProgram, String> {
    // SAFETY: the kit defines the symbol with this type.
    unsafe {
        let [attach] = platform::load(path, [c"saoi_kit_attach_flush"])?;
        std::mem::transmute::<*mut c_void, unsafe extern "C" fn(SetFlush)>(attach)(
            saoi_legacy_set_flush,
        );
    }
    LoadedProgram::open(path)
}
