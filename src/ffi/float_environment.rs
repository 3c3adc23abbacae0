//! Keeps the caller's floating-point traps, rounding and flags apart from ours.
//!
//! Finite element codes are often built to trap invalid operations, while the
//! optimizer computes with infinities and NaN on purpose. Threads started while
//! the environment is held inherit the default one.

/// Room for what is saved; the C side asserts that it is enough.
#[repr(C, align(16))]
struct Saved([u8; 64]);

unsafe extern "C" {
    fn saoi_float_environment_hold(saved: *mut Saved);
    fn saoi_float_environment_restore(saved: *const Saved);
}

/// The default environment is in force until this is dropped.
pub(crate) struct HeldEnvironment(Saved);

impl HeldEnvironment {
    pub(crate) fn new() -> Self {
        let mut held = Self(Saved([0; 64]));
        held.hold();
        held
    }

    /// Runs the caller's own code in the caller's environment, and keeps what it changes there.
    pub(crate) fn released<T>(&mut self, callback: impl FnOnce() -> T) -> T {
        self.restore();
        let result = callback();
        self.hold();
        result
    }

    fn hold(&mut self) {
        // SAFETY: `Saved` is large enough and aligned for a `fenv_t`.
        unsafe { saoi_float_environment_hold(&mut self.0) }
    }

    fn restore(&self) {
        // SAFETY: `hold` filled it.
        unsafe { saoi_float_environment_restore(&self.0) }
    }
}

impl Drop for HeldEnvironment {
    fn drop(&mut self) {
        self.restore();
    }
}
