//! The entry points for C and Fortran.

/// cbindgen:ignore
mod float_environment;
mod legacy;
mod screen;
