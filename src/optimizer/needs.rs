//! The memory that a run needs, as far as its sizes tell.

use super::options::Resolved;
use super::shared::Shared;
use crate::kernel::{available_bytes, reserve_of, shared_bytes, with_reserve};
use crate::{Error, Result};

/// Fewer bytes are not worth reading the limits for.
const MANY_BYTES: f64 = 1e7;

/// The most bytes that a call or a transition allocates between two checks: for each variable, row
/// and entry of a sparse Jacobian.
const UNCHECKED: [f64; 3] = [16.0, 160.0, 16.0];
/// A reserve below this is kept only if there was a limit when the run was made. Asking anew for
/// each transition would slow a small problem.
const SMALL_RESERVE: f64 = 1e5;

pub(super) fn unchecked_bytes(sizes: [usize; 3]) -> f64 {
    UNCHECKED.iter().zip(sizes).map(|(bytes, size)| bytes * size as f64).sum()
}

/// Does `work` on so many variables, rows and entries if there is room for it.
pub(super) fn with_room_for<T>(sizes: [usize; 3], work: impl FnOnce() -> Result<T>) -> Result<T> {
    with_reserve(reserve_of(2.0 * unchecked_bytes(sizes)), work)?
}

impl Shared {
    /// See [`with_reserve`].
    pub(super) fn reserve(&self) -> Option<f64> {
        let problem = &self.problem;
        let entries = problem.intake.sparsity().map_or(0, |sparsity| sparsity.pattern.len());
        let entries = entries + problem.local.len();
        let bytes = unchecked_bytes([problem.variables(), problem.rows.len(), entries]);
        (self.was_limited || bytes > SMALL_RESERVE).then(|| reserve_of(bytes)).flatten()
    }

    /// Refuses, on all ranks, a problem that cannot fit with these options.
    pub(super) fn check_memory(&mut self, new: &Resolved) -> Result<()> {
        let (problem, Resolved { settings, config, .. }) = (&self.problem, new);
        let (n, rows) = (problem.variables(), problem.rows.len());
        let is_dense = problem.intake.sparsity().is_none() && settings.structure < 3;
        let entries = match problem.intake.sparsity() {
            Some(sparsity) => sparsity.pattern.len() as f64,
            None if is_dense && !settings.needed_rows => n as f64 * rows as f64,
            None => 0.0,
        };
        // Two points, the caller's own Jacobian, and what a rule stores.
        let copies = if config.quadratic.rules[1].is_stored() { 5.0 } else { 3.0 };
        // A past point brings the models that are fitted to it, and the variables' sizes.
        let numbers = match config.method.properties().keeps_past_points {
            _ if !problem.local.is_empty() => {
                copies * entries + 24.0 * n as f64 + 11.0 * problem.local.len() as f64
            }
            true => 6.0 * entries + 10.0 * n as f64,
            false => entries * copies,
        };
        let needed = least_bytes(n, rows, numbers);
        let fits = check_fit(n, rows, numbers, if is_dense { entries } else { 0.0 });
        self.agree(fits)?;
        if !self.team.is_distributed() || self.team.sum(needed) < MANY_BYTES {
            return Ok(());
        }
        let [ranks, together] = self.team.sum_over_neighbours([1.0, needed]);
        self.agree(match together <= shared_bytes() {
            true => Ok(()),
            false => Err(Error::Memory(format!(
                "the {ranks} ranks on this machine need at least {:.2} GB of memory, and share {:.2} GB",
                together / 1e9,
                shared_bytes() / 1e9
            ))),
        })
    }
}

fn least_bytes(variables: usize, rows: usize, numbers: f64) -> f64 {
    8.0 * (12.0 * variables as f64 + 24.0 * rows as f64 + numbers)
}

/// Refuses a problem whose vectors and `numbers` more cannot fit. `dense` is its dense Jacobian's size.
pub(super) fn check_fit(variables: usize, rows: usize, numbers: f64, dense: f64) -> Result<()> {
    let needed = least_bytes(variables, rows, numbers);
    if needed < MANY_BYTES || needed <= available_bytes() {
        return Ok(());
    }
    let advice = match dense > variables as f64 {
        true => {
            "; if most of the Jacobian's entries are zero, use sparse storage (structure=3, or set the sparsity)"
        }
        false => ", even with sparse storage",
    };
    Err(Error::Memory(format!(
        "n = {variables} with m = {rows} needs at least {:.2} GB of memory, and there is {:.2} GB{advice}",
        needed / 1e9,
        available_bytes() / 1e9
    )))
}
