//! One round of the selection: which functions, tiles and candidates it covers.

use super::comparison::{CANDIDATES, CandidateSet, EXPONENT, PRODUCT};
use super::sample::Sample;
use crate::kernel::*;
use std::ops::Range;

/// Choosing a function's model takes as long as reading so many numbers.
const WORK_OF_A_FUNCTION: usize = 128;

pub(super) const ALL: CandidateSet = [true; CANDIDATES];

#[derive(Clone)]
pub(super) struct Round<'a> {
    pub sample: Sample<'a>,
    pub least_move: f64,
    pub batch: Range<usize>,
    /// It visits one tile in so many.
    pub stride: usize,
    /// For each function of the batch. Empty: all candidates take part.
    pub candidates: Vec<CandidateSet>,
}

impl<'a> Round<'a> {
    /// The round's passes share this plan, since one reads the powers that the other wrote, and
    /// the plan decides which tiles a sample has.
    pub(super) fn plan(&self) -> Pass<'a> {
        let plan = Pass::over(&self.sample.point.jacobian.pattern).of_functions(self.batch.clone());
        plan.reading(16 * self.batch.len().min(8)).sampling(self.stride)
    }

    /// The threads for what is done once for each function.
    pub(super) fn workers(&self, team: &mut Team) -> Workers {
        team.workers(WORK_OF_A_FUNCTION * self.batch.len())
    }

    pub(super) fn candidates(&self, function: usize) -> &CandidateSet {
        self.candidates.get(function - self.batch.start).unwrap_or(&ALL)
    }

    /// Whether a function's powers are to be found. A product that enters alone keeps the sample's.
    pub(super) fn fits_powers(&self, function: usize) -> bool {
        !self.sample.history.past().is_empty() && self.candidates(function)[EXPONENT]
    }

    pub(super) fn has_powers(&self, function: usize) -> bool {
        self.candidates(function)[EXPONENT] || self.candidates(function)[PRODUCT]
    }
}
