//! The methods of the papers: MMA and its family, the mixed schemes, Cronje's Hessian and PACBB.

#[path = "../core/support.rs"]
#[allow(dead_code)]
mod support;
mod svanberg;
mod transcription;
