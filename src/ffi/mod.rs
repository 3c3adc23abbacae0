//! The entry points for C and Fortran.

mod api;
/// cbindgen:ignore
mod float_environment;
mod legacy;
mod methods;
mod screen;

#[cfg(feature = "cli")]
pub use {api::hosted::Hosted, legacy::LoadedProgram};
