//! What is known of how near the solve is to its end, gathered as the points are analysed.

use super::consistency::{Consistency, Move};
use super::drift::Drift;
use super::finding::Finding;
use super::infeasibility::Infeasibility;
use super::kkt::Kkt;
use super::lookahead::Lookahead;
use super::progress::Progress;
use super::row_sizes::RowSizes;
use crate::config::Config;
use crate::optimizer::challenge::Path;
use crate::optimizer::shared::Shared;
use crate::problem::Point;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Convergence {
    /// The measures of the iterate, and of the last probe.
    pub kkt: Kkt,
    #[serde(skip)]
    probe_kkt: Kkt,
    /// That of each function at the iterate; empty if there is none.
    pub noise: Vec<f64>,
    pub row_sizes: RowSizes,
    pub path: Path,
    /// What the challenge of the iterate has come to.
    pub finding: Finding,
    pub infeasibility: Infeasibility,
    pub consistency: Consistency,
    pub drift: Drift,
    pub progress: Progress,
    pub lookahead: Lookahead,
}

/// Each `measure` gives false, and changes nothing, if a gradient is not usable.
impl Convergence {
    /// Drops what it has seen along the way, which a change of the problem makes void.
    pub(in crate::optimizer) fn forget_path(&mut self) {
        (self.consistency, self.lookahead, self.infeasibility, self.noise) = Default::default();
        self.row_sizes = RowSizes::default();
        self.path.forget_steps();
        self.progress.forget_idling();
    }

    /// A row that is met at the iterate, but perhaps only by the luck of its noise.
    pub(in crate::optimizer) fn doubtful_row(
        &self,
        shared: &Shared,
        iterate: &Point,
    ) -> Option<usize> {
        let rows = shared.problem.rows.iter().zip(&iterate.values).zip(self.noise.iter().skip(1));
        let worst = rows.map(
            |((row, value), noise)| {
                if row.is_equality { value.abs() + noise } else { value + noise }
            },
        );
        // The amplitude has a margin of its own.
        worst.into_iter().position(|worst| worst > 2.0 * shared.feasibility())
    }

    pub(in crate::optimizer) fn has_measured(&self, shared: &Shared) -> bool {
        !self.kkt.sizes.is_empty() && self.row_sizes.are_inert.len() == shared.problem.rows.len()
    }

    pub(in crate::optimizer) fn note_start(&mut self, start: &Point) {
        self.progress.start_objective = start.objective;
        self.path.begin(&start.x);
    }

    /// Whether a coded gradient that bears on the solution has disagreed with its values over so many steps.
    pub(in crate::optimizer) fn has_wrong_gradients(
        &self,
        config: &Config,
        multipliers: &[f64],
        steps: u8,
    ) -> bool {
        !config.derivatives.are_differences
            && self.consistency.suspect(multipliers, steps).is_some()
    }

    /// Sizes up the rows at an iterate that has been measured. The restoration phase keeps its one measure.
    pub(in crate::optimizer) fn size_rows(&mut self, shared: &Shared, iterate: &Point) {
        if !self.infeasibility.is_restoring() {
            self.row_sizes.update(shared, iterate, &self.kkt, &self.consistency, &self.noise);
        }
    }

    pub(in crate::optimizer) fn measure_iterate(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        multipliers: &[f64],
    ) -> bool {
        self.kkt.measure(
            &mut shared.team,
            &shared.problem.bounds,
            point,
            multipliers,
            [&[], self.path.start()],
        )
    }

    /// `point` is about to become the iterate.
    pub(in crate::optimizer) fn measure_step(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        arrival: Move<'_>,
    ) -> bool {
        let (bounds, step) = (&shared.problem.bounds, arrival.step);
        let is_usable = self.kkt.measure(
            &mut shared.team,
            bounds,
            point,
            &step.multipliers,
            [&step.s, self.path.start()],
        );
        if is_usable && !shared.weighs_groups() {
            self.consistency.observe(point, arrival, &self.kkt, &self.noise);
            self.drift.observe(point, arrival, &self.kkt, &self.noise);
        }
        is_usable
    }

    pub(in crate::optimizer) fn has_usable_gradients(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        multipliers: &[f64],
    ) -> bool {
        self.probe_kkt.measure(
            &mut shared.team,
            &shared.problem.bounds,
            point,
            multipliers,
            [&[]; 2],
        )
    }

    pub(in crate::optimizer) fn measure_probe(
        &mut self,
        shared: &mut Shared,
        point: &Point,
        arrival: Move<'_>,
    ) -> bool {
        let (bounds, step, kkt) = (&shared.problem.bounds, arrival.step, &mut self.probe_kkt);
        let is_usable = kkt.measure(
            &mut shared.team,
            bounds,
            point,
            &step.multipliers,
            [&step.s, self.path.start()],
        );
        if is_usable {
            self.consistency.observe(point, arrival, kkt, &self.noise);
            self.drift.observe(point, arrival, kkt, &self.noise);
        }
        is_usable
    }
}
