//! The options of the subproblem solvers, in the solvers' own terms.

use super::keywords::SolverChoice;
use super::table::Settings;

/// The `subsolver` that is the dual form solved by PACBB.
const PACBB_SUBSOLVER: i32 = 5;
/// From this `tlimit` on no clock runs: ranks must agree on the time, which costs a reduction a pass.
const UNLIMITED_SECONDS: f64 = 1e5;

/// The method and the limits of one subproblem's solve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SolverConfig {
    pub method: SolverChoice,
    pub most_passes: u64,
    pub most_seconds: Option<f64>,
}

impl From<&Settings> for SolverConfig {
    fn from(settings: &Settings) -> Self {
        let method = match settings.solver {
            SolverChoice::Auto if settings.subsolver == PACBB_SUBSOLVER => SolverChoice::Pacbb,
            choice => choice,
        };
        Self {
            method,
            most_passes: settings.max_passes as u64,
            most_seconds: Some(settings.subproblem_seconds).filter(|&s| s < UNLIMITED_SECONDS),
        }
    }
}
