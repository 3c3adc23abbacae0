//! The challenge: a search for a lower feasible point beside one that claims to be a solution.
//!
//! It goes by measured slopes and curvatures alone, so no unit or origin changes what it finds.
//! Where those do not settle the matter, it asks for the analysis of a probe.

mod case;
mod curvature;
mod descent;
mod kink;
mod path;
mod program;
mod rounds;
mod secant;
mod size;
mod twins;

pub(super) use case::Case;
pub(super) use kink::{Kink, find_kink};
pub(super) use path::Path;
pub(super) use rounds::{Challenge, ProbeResult, Search};
pub(super) use size::Size;
