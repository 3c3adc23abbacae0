//! The methods of the papers: MMA and its family, the mixed schemes, Cronje's Hessian and PACBB.

mod artificial;
mod cronje;
mod groenwold_etman;
mod schemes;
mod seams;
#[path = "../core/support.rs"]
#[allow(dead_code)]
mod support;
mod svanberg;
mod transcription;
