//! What is known of how near the solve is to its end, gathered as the points are analysed.

use super::consistency::{Consistency, Move};
use super::kkt::Kkt;
use super::lookahead::Lookahead;
use super::progress::Progress;
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Convergence {
    /// The measures of the iterate, and of the last probe.
    pub kkt: Kkt,
    #[serde(skip)]
    probe_kkt: Kkt,
    /// The largest terms of the KKT residual at the probes near the iterate.
    pub(super) nearby_terms: f64,
    pub consistency: Consistency,
    pub progress: Progress,
    pub lookahead: Lookahead,
}

/// Each `measure` gives false, and changes nothing, if a gradient is not usable.
impl Convergence {
    /// Drops what it has seen along the way, for a point with no past.
    pub(in crate::optimizer) fn forget_path(&mut self) {
        (self.consistency, self.lookahead, self.nearby_terms) = Default::default();
        self.progress.forget_idling();
    }

    pub(in crate::optimizer) fn has_measured(&self) -> bool {
        !self.kkt.sizes.is_empty()
    }

    pub(in crate::optimizer) fn note_start(&mut self, start: &Point) {
        (self.kkt.start_terms, self.progress.start_objective) = (self.kkt.terms, start.objective);
    }

    pub(in crate::optimizer) fn measure_iterate(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        multipliers: &[f64],
    ) -> bool {
        self.kkt.measure(&mut shared.team, &shared.problem.bounds, point, multipliers, &[])
    }

    /// `point` is about to become the iterate.
    pub(in crate::optimizer) fn measure_step(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        arrival: Move<'_>,
    ) -> bool {
        let (bounds, step) = (&shared.problem.bounds, arrival.step);
        let is_usable =
            self.kkt.measure(&mut shared.team, bounds, point, &step.multipliers, &step.s);
        if is_usable {
            self.nearby_terms = 0.0;
            self.consistency.observe(point, arrival, &self.kkt);
        }
        is_usable
    }

    pub(in crate::optimizer) fn measure_probe(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        arrival: Move<'_>,
    ) -> bool {
        let (bounds, step, kkt) = (&shared.problem.bounds, arrival.step, &mut self.probe_kkt);
        let is_usable = kkt.measure(&mut shared.team, bounds, point, &step.multipliers, &step.s);
        if is_usable {
            if arrival.size.largest <= 0.02 * arrival.size.largest_variable {
                self.nearby_terms = self.nearby_terms.max(kkt.terms);
            }
            self.consistency.observe(point, arrival, kkt);
        }
        is_usable
    }
}
