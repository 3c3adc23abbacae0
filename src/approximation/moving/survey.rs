//! Sums over each function's entries, from which the schemes choose and the members are fitted.

use super::entry::{Entry, History};
use crate::kernel::*;
use crate::problem::SPREAD;

/// GMMA's asymptotes move by at most this factor in one iteration.
const LARGEST_MOVE: f64 = 2.0;
const BISECTIONS: usize = 12;

/// What the last step showed of a function. `y` is the change of its gradient over the step `b` back.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Survey {
    /// `sum(|g| range)`, and the number of entries.
    pub scale: f64,
    pub entries: f64,
    /// `sum(|y| range)` over all entries, and over those that changed sign.
    pub change: f64,
    pub reversal: f64,
    /// `y.b`.
    pub curvature: f64,
    /// `sum((y range)^2)` and `sum((b / range)^2)`.
    pub change_squares: f64,
    pub step_squares: f64,
    /// The true change over `b`, and those of MMA's terms and of the bowl that `rho` multiplies.
    pub rise: f64,
    pub monotone: f64,
    pub bowl: f64,
}

impl Survey {
    /// Svanberg's (4.6).
    pub(super) fn first_rho(&self) -> f64 {
        0.1 * self.scale / self.entries.max(1.0)
    }

    pub(super) fn has_history(&self) -> bool {
        self.bowl > 0.0
    }
}

/// Sets every function's `scale` and `entries`, and clears the rest.
pub(super) fn measure_scales(team: &mut Team, history: History<'_>, surveys: &mut Vec<Survey>) {
    let point = history.point;
    let plan = Pass::over(&point.jacobian.pattern).for_each(2, 0).scratch(1);
    let totals = pass!(team, plan, |simd, tile| {
        let Tile { range, functions, mut scratch, .. } = tile;
        let (inverse, lengths) = (part(&history.asymptotes.inverse_range, &range), scratch.take());
        each_variable!(simd, range, |at| {
            at.set(lengths, at.get(inverse).if_above(0.0, at.get(inverse).recip(), 0.0));
        });
        for (function, sums) in functions {
            let (span, gradient) = point.gradient_of(function, &range);
            let mut scale = Sum::new(simd);
            each_entry!(simd, span, |at| scale.take(at.entry(gradient).abs() * at.get(lengths)));
            scale.join(&mut sums[0]);
            sums[1] += span.len as f64;
        }
    });
    surveys.clear();
    surveys.extend(totals.chunks(2).map(|sums| Survey {
        scale: sums[0],
        entries: sums[1],
        ..Survey::default()
    }));
}

/// Adds up `terms` over the entries of each function that is `wanted`.
fn sum_entries<'t, const N: usize>(
    team: &'t mut Team,
    history: History<'_>,
    wanted: impl Fn(usize) -> bool + Sync,
    terms: impl Fn(usize, Entry) -> [f64; N] + Sync,
) -> &'t [[f64; N]] {
    let plan = Pass::over_whole_rows(&history.point.jacobian.pattern)
        .reading(16)
        .sums(N * (1 + history.point.values.len()));
    let totals = team.run(plan, |Tile { range, totals, .. }| {
        for (function, sums) in totals
            .as_chunks_mut::<N>()
            .0
            .iter_mut()
            .enumerate()
            .filter(|(function, _)| wanted(*function))
        {
            for (_, entry) in
                history.entries(function, &range).filter(|(_, entry)| entry.range > 0.0)
            {
                sums.iter_mut().zip(terms(function, entry)).for_each(|(sum, term)| *sum += term);
            }
        }
    });
    totals.as_chunks().0
}

/// Fills in what the last step showed.
pub(super) fn measure_step(team: &mut Team, history: History<'_>, surveys: &mut [Survey]) {
    let has_past = |function| history.previous_of(function).is_some();
    let totals = sum_entries(team, history, has_past, |_, entry| {
        let (change, bowl) = (entry.slope_change().abs() * entry.range, entry.bowl_back()[0]);
        let monotone = entry.slope * entry.back * entry.factor_back(entry.pole_at(entry.width));
        [
            change,
            if entry.slope * entry.last_slope < 0.0 { change } else { 0.0 },
            entry.slope_change() * entry.back,
            change * change,
            (entry.back / entry.range).powi(2),
            monotone + SPREAD * entry.slope.abs() * bowl,
            bowl / entry.range,
        ]
    });
    for (function, (s, sums)) in surveys.iter_mut().zip(totals).enumerate() {
        [s.change, s.reversal, s.curvature, s.change_squares, s.step_squares, s.monotone, s.bowl] =
            *sums;
        s.rise = history
            .previous_of(function)
            .map_or(0.0, |previous| previous.value(function) - history.point.value(function));
    }
}

/// GMMA (Zhang and Fleury 1997): moves the asymptotes of each function, at `distance * range`, until its
/// monotone terms change by `target` over the step back. `limits` hold the distances in.
pub(super) fn fit_distances(
    team: &mut Team,
    history: History<'_>,
    targets: &[Option<f64>],
    limits: [f64; 2],
    distances: &mut [f64],
) {
    if targets.iter().all(Option::is_none) {
        return;
    }
    // Nearer asymptotes raise the model everywhere, so bisection on the logarithm finds the fit.
    let mut factor = LARGEST_MOVE;
    for _ in 0..BISECTIONS {
        factor = factor.sqrt();
        let rises = sum_entries(
            team,
            history,
            |function| targets[function].is_some(),
            |function, entry| {
                let pole = entry.pole_at(distances[function] * entry.range);
                [entry.slope * entry.back * entry.factor_back(pole)]
            },
        );
        for ((distance, target), [rise]) in distances.iter_mut().zip(targets).zip(rises) {
            if let Some(target) = target {
                *distance *= if rise > target { factor } else { factor.recip() };
            }
        }
    }
    distances.iter_mut().for_each(|distance| *distance = distance.max(limits[0]).min(limits[1]));
}
