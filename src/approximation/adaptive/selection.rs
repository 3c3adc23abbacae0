//! Gives each function the candidate with the least sum, over the last three other points, of
//!
//! `(|w (grad m - g_k)| + |m - f_k| / |d/w|) / (|w (g_k - g)| + 1e-6 |w g|)`.

use super::candidates::{Fit, Kind, Newest};
use super::comparison::*;
use super::history::Past;
use super::response::Response;
use super::round::{ALL, Round};
use super::sample::Sample;
use super::separable::{Separable, batches};
use crate::config::tuning::models::*;
use crate::config::tuning::speed::SAMPLED_SELECTION;
use crate::kernel::*;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The kind of each candidate. Ties go to the earlier one.
const KINDS: [Kind; CANDIDATES] =
    [Kind::Linear, Kind::Spherical, Kind::Secant, Kind::Reciprocal, Kind::Exponent, Kind::Product];
/// The newest past points, which the candidates are compared with.
const TEST_POINTS: usize = 3;
/// Scores that differ by less are equal but for rounding.
const TIE: f64 = 1e-9;
/// The variables that show which candidates may be exact.
const SAMPLE: usize = 4096;

const WITHOUT_POWERS: CandidateSet = [true, true, true, true, false, false];

impl Separable {
    pub(crate) fn fit(&mut self, team: &mut Team, sample: Sample<'_>) {
        let point = sample.point;
        self.fits.resize(1 + point.values.len(), Fit::default());
        self.objective.iter_mut().for_each(|array| fit_untouched(array, point.x.len()));
        self.rows.iter_mut().for_each(|array| fit_untouched(array, point.jacobian.values.len()));
        let least_move = sample.least_move(team);
        for batch in batches(self.fits.len()) {
            self.select(team, sample, least_move, batch.clone());
            for row in batch.clone().filter_map(|function| function.checked_sub(1)) {
                if self.linear_rows.get(row) == Some(&true) {
                    let fit = &mut self.fits[1 + row];
                    (fit.kind, fit.response, fit.missed) =
                        (Kind::Linear, Default::default(), fit.observed);
                }
            }
            self.store(team, sample, least_move, batch);
        }
    }

    fn select(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        least_move: f64,
        batch: Range<usize>,
    ) {
        let (pattern, past) = (&sample.point.jacobian.pattern, sample.history.past());
        let each = SUMS * past.len().min(TEST_POINTS);
        let mut round = Round { sample, least_move, batch, stride: 1, candidates: Vec::new() };
        if each == 0 {
            return self.measure(team, &round);
        }
        // A large function that one candidate fits exactly is spared the others.
        let stride = pattern.variables() / SAMPLE;
        if stride >= 8 && *SAMPLED_SELECTION && !pattern.is_sparse() && !team.is_distributed() {
            // Powers enter only in a second round, since even a sample of them maps their whole array.
            let candidates = vec![WITHOUT_POWERS; round.batch.len()];
            let mut screening = Round { stride, candidates, ..round.clone() };
            self.narrow(team, &mut screening, each);
            if screening.candidates.contains(&ALL) {
                self.narrow(team, &mut screening, each);
            }
            round.candidates = screening.candidates;
        }
        loop {
            self.measure(team, &round);
            let (workers, totals) = (round.workers(team), self.compare(team, &round));
            let is_open = AtomicBool::new(false);
            workers.fill(&mut self.fits[round.batch.clone()], |place, fit| {
                let (function, totals) =
                    (round.batch.start + place, &totals[each * place..][..each]);
                let candidates = round.candidates(function);
                if past[0].knows(function) {
                    let is_exact = choose(fit, sample, function, totals, candidates) <= TIE;
                    if !is_exact && *candidates != ALL {
                        is_open.store(true, Ordering::Relaxed);
                    }
                }
            });
            if !is_open.into_inner() {
                return;
            }
            round.candidates.clear();
        }
    }

    /// Leaves each function the [`shortlist`] among its candidates. It has `each` totals.
    fn narrow(&mut self, team: &mut Team, screening: &mut Round<'_>, each: usize) {
        self.measure(team, screening);
        let totals = self.compare(team, screening);
        for (candidates, totals) in screening.candidates.iter_mut().zip(totals.chunks_exact(each)) {
            *candidates = shortlist(candidates, totals);
        }
    }

    /// The [`SUMS`] of each function at each past point.
    fn compare<'t>(&self, team: &'t mut Team, round: &Round<'_>) -> &'t [f64] {
        let Round { sample, least_move, .. } = *round;
        let past = sample.history.past();
        let points = past.len().min(TEST_POINTS);
        let needs_logarithms = round.batch.clone().any(|function| round.has_powers(function));
        let plan = round.plan().for_each(SUMS * points, 0).scratch(points);
        pass!(team, plan, |simd, Tile { range, functions, mut scratch, .. }| {
            let mut logs: [&[f64]; TEST_POINTS] = [&[]; TEST_POINTS];
            for (k, kept) in logs.iter_mut().enumerate().take(points) {
                let log = scratch.take();
                if needs_logarithms && !functions.is_empty() {
                    sample.logarithms(simd, k, &range, log);
                }
                *kept = log;
            }
            let theres: [_; TEST_POINTS] =
                std::array::from_fn(|k| part(&past[k.min(points - 1)].point.x, &range));
            for (function, totals) in functions {
                let (span, newest) = Newest::new(sample, function, least_move, &range);
                let excess =
                    span.of(if function == 0 { &self.objective[0] } else { &self.rows[0] });
                let at = |k: usize| Comparison {
                    span,
                    newest,
                    fit: &self.fits[function],
                    excess,
                    there: theres[k],
                    log: logs[k],
                    gradient_there: past[k].gradient(function, span),
                };
                let candidates = round.candidates(function);
                if span.columns.is_some() && width(simd) >= 4 && *candidates == ALL {
                    match points {
                        1 => add_side_by_side(simd, [at(0)], totals),
                        2 => add_side_by_side(simd, [at(0), at(1)], totals),
                        _ => add_side_by_side(simd, [at(0), at(1), at(2)], totals),
                    }
                    continue;
                }
                for (k, totals) in totals.chunks_exact_mut(SUMS).enumerate() {
                    at(k).add_all(simd, candidates, totals);
                }
            }
        })
    }
}

/// The cheapest candidate that a sample proves exact in its slopes; all candidates if there is none.
fn shortlist(candidates: &CandidateSet, totals: &[f64]) -> CandidateSet {
    let is_exact = |candidate: usize| {
        totals.chunks_exact(SUMS).all(|sums| sums[2 * candidate + 1] <= TIE * TIE * sums[1])
    };
    // The secant meets one point by construction, and so does the exponent.
    let is_proven = |candidate: usize| {
        totals.len() > SUMS || !matches!(KINDS[candidate], Kind::Secant | Kind::Exponent)
    };
    let mut by_cost = (0..EXPONENT).chain([PRODUCT, EXPONENT]);
    let first = by_cost.find(|&k| candidates[k] && is_exact(k) && is_proven(k));
    first.map_or(ALL, |first| std::array::from_fn(|k| k == LINEAR || k == first))
}

/// Sets the best of the `candidates`, and gives its score.
fn choose(
    fit: &mut Fit,
    sample: Sample<'_>,
    function: usize,
    totals: &[f64],
    candidates: &CandidateSet,
) -> f64 {
    (fit.observed, fit.response) = Default::default();
    // The response whose slope at the newest point is the factor that all derivatives share there.
    let (change, strongest) = (totals[2 * PRODUCT], *STRONGEST_RESPONSE / fit.total_slope);
    let response = Response(if change != 0.0 && strongest.is_finite() {
        (fit.log_gain / change).clamp(-strongest, strongest)
    } else {
        0.0
    });
    let (mut scores, mut missed) = ([0.0; KINDS.len()], [0.0; KINDS.len()]);
    let is_test =
        |(past, sums): &(&Past, &[f64])| past.knows(function) && sums[SQUARED_DISTANCE] > 0.0;
    let (value, mut tested) = (sample.point.value(function), 0);
    for (past, sums) in sample.history.past().iter().zip(totals.chunks_exact(SUMS)).filter(is_test)
    {
        let (distance, observed) = (sums[SQUARED_DISTANCE].sqrt(), sums[1].sqrt());
        let (rise, rounding) =
            (past.point.value(function) - value, 1e-14 * (value.abs() + fit.total_slope));
        let weight = AGEING.powi(tested) / (observed + 1e-6 * fit.slope_norm + f64::MIN_POSITIVE);
        for candidate in (0..KINDS.len()).filter(|&candidate| candidates[candidate]) {
            let (mut change, mut square) = (sums[2 * candidate], sums[2 * candidate + 1]);
            if candidate == PRODUCT {
                change = response.outer(change);
                let gain = response.slope(change) - 1.0;
                square = (square
                    + gain * (2.0 * sums[SLOPE_TIMES_ERROR] + gain * sums[SQUARED_SLOPE]))
                    .abs();
            }
            let in_value = ((change - rise).abs() - rounding).max(0.0) / distance;
            let error = square.sqrt() + if sample.trusts_values { in_value } else { 0.0 };
            scores[candidate] += weight * error;
            missed[candidate] += error;
        }
        fit.observed += observed;
        tested += 1;
    }
    let row = function.checked_sub(1).and_then(|row| sample.rows.get(row));
    let is_equality = row.is_some_and(|row| row.is_equality);
    for ((score, kind), (doubt, handicap)) in
        scores.iter_mut().zip(KINDS).zip(DOUBTS.iter().copied().zip(*HANDICAPS))
    {
        let doubt =
            if is_equality && kind == Kind::Linear { *DOUBT_OF_LINEAR_EQUALITY } else { doubt };
        let is_proven = tested > 1 || (sample.trusts_values && *score <= *EXACT);
        *score = doubt * (*score + if is_proven { 0.0 } else { handicap });
    }
    // A lead that rounding could explain must not decide, or a change of units would.
    let leads = |next: usize, best: usize| {
        candidates[next] && scores[next] < scores[best] * (1.0 - 1e-6) - TIE
    };
    let best = (1..KINDS.len()).fold(0, |best, next| if leads(next, best) { next } else { best });
    (fit.kind, fit.missed) = (KINDS[best], missed[best]);
    if best == PRODUCT {
        fit.response = response;
    }
    scores[best]
}
