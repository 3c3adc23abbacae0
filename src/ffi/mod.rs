//! The entry points for C and Fortran.

mod api;
/// cbindgen:ignore
mod float_environment;
mod legacy;
mod screen;

#[cfg(feature = "cli")]
pub use api::hosted::Hosted;
#[cfg(feature = "cli")]
pub(crate) use legacy::LoadedProgram;
