//! Gives each function the candidate with the least sum, over the last three other points, of
//!
//! `(|w (grad m - g_k)| + |m - f_k| / |d/w|) / (|w (g_k - g)| + 1e-6 |w g|)`.

use super::candidates::{Fit, Kind, Newest};
use super::history::Past;
use super::response::Response;
use super::separable::{Sample, Separable};
use super::witness::{CANDIDATES, EXPONENT, Entrants, LINEAR, PRODUCT, SUMS, Witness};
use crate::config::tuning::models::{AGEING, DOUBT_OF_LINEAR_EQUALITY, EXACT, STRONGEST_RESPONSE};
use crate::kernel::*;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// Each kind, the factor on its score, and what it pays while one point is the only witness.
/// Secant and exponent match the newest gradient by construction, which is no evidence for them;
/// and a small curvature is the safer guess than none. Ties go to the earlier kind.
const KINDS: [(Kind, f64, f64); CANDIDATES] = [
    (Kind::Linear, 2.0, 0.0),
    (Kind::Spherical, 1.0, 0.0),
    (Kind::Secant, 1.4, 0.5),
    (Kind::Reciprocal, 1.0, 0.0),
    (Kind::Exponent, 1.4, 0.5),
    (Kind::Product, 1.0, 0.02),
];
/// The newest past points, which judge.
const WITNESSES: usize = 3;
/// Scores that differ by less are equal but for rounding.
const TIE: f64 = 1e-9;
/// The variables that show which candidates may be exact.
const SAMPLE: usize = 4096;
/// Choosing a function's model takes as long as reading so many numbers.
const WORK_OF_A_FUNCTION: usize = 128;

const ALL: Entrants = [true; KINDS.len()];
const WITHOUT_POWERS: Entrants = [true, true, true, true, false, false];
const LINEAR_ALONE: Entrants = [true, false, false, false, false, false];

/// What one round of the selection covers.
#[derive(Clone)]
pub(super) struct Round<'a> {
    pub sample: Sample<'a>,
    pub least_move: f64,
    pub batch: Range<usize>,
    /// It visits one tile in so many.
    stride: usize,
    /// For each function of the batch. Empty: all candidates take part.
    entrants: Vec<Entrants>,
}

impl<'a> Round<'a> {
    /// The round's passes share this plan, since one reads the powers that the other wrote, and
    /// the plan decides which tiles a sample has.
    pub(super) fn plan(&self) -> Pass<'a> {
        let plan = Pass::over(&self.sample.point.jacobian.pattern).of_functions(self.batch.clone());
        plan.reading(16 * self.batch.len().min(8)).sampling(self.stride)
    }

    /// The threads for what is done once for each function.
    pub(super) fn crew(&self, team: &mut Team) -> Crew {
        team.crew(WORK_OF_A_FUNCTION * self.batch.len())
    }

    fn entrants(&self, function: usize) -> &Entrants {
        self.entrants.get(function - self.batch.start).unwrap_or(&ALL)
    }

    /// As `entrants`, once the function has been measured.
    fn finalists(&self, function: usize, fit: &Fit) -> &Entrants {
        if fit.keeps_its_slopes { &LINEAR_ALONE } else { self.entrants(function) }
    }

    /// The points that judge a function, if all its candidates have entered; else none.
    #[inline(always)]
    pub(super) fn witnesses_of_all(
        &self,
        function: usize,
    ) -> impl ExactSizeIterator<Item = &'a Past> + use<'a> {
        self.sample.history.past().iter().take(if *self.entrants(function) == ALL {
            WITNESSES
        } else {
            0
        })
    }

    /// Whether a function's powers are to be found. A product that enters alone keeps the sample's.
    pub(super) fn fits_powers(&self, function: usize) -> bool {
        !self.sample.history.past().is_empty() && self.entrants(function)[EXPONENT]
    }

    fn has_powers(&self, function: usize) -> bool {
        self.entrants(function)[EXPONENT] || self.entrants(function)[PRODUCT]
    }
}

impl Separable {
    pub(super) fn select(
        &mut self,
        team: &mut Team,
        sample: Sample<'_>,
        least_move: f64,
        batch: Range<usize>,
    ) {
        let (pattern, past) = (&sample.point.jacobian.pattern, sample.history.past());
        let each = SUMS * past.len().min(WITNESSES);
        let mut round = Round { sample, least_move, batch, stride: 1, entrants: Vec::new() };
        if each == 0 {
            return self.measure(team, &round);
        }
        // A large function that one candidate fits exactly is spared the others.
        let stride = pattern.variables() / SAMPLE;
        if stride >= 8 && !pattern.is_sparse() && !team.is_distributed() {
            // Powers enter only in a second heat, since even a sample of them maps their whole array.
            let entrants = vec![WITHOUT_POWERS; round.batch.len()];
            let mut heat = Round { stride, entrants, ..round.clone() };
            self.narrow(team, &mut heat, each);
            if heat.entrants.contains(&ALL) {
                self.narrow(team, &mut heat, each);
            }
            round.entrants = heat.entrants;
        }
        loop {
            self.measure(team, &round);
            let (crew, totals) = (round.crew(team), self.compare(team, &round));
            let is_open = AtomicBool::new(false);
            crew.fill(&mut self.fits[round.batch.clone()], |place, fit| {
                let (function, totals) =
                    (round.batch.start + place, &totals[each * place..][..each]);
                let entrants = round.finalists(function, fit);
                if past[0].knows(function) {
                    let is_exact = choose(fit, sample, function, totals, entrants) <= TIE;
                    if !is_exact && *round.entrants(function) != ALL {
                        is_open.store(true, Ordering::Relaxed);
                    }
                }
            });
            if !is_open.into_inner() {
                return;
            }
            round.entrants.clear();
        }
    }

    /// Leaves each function the [`favourites`] among its entrants. It has `each` totals.
    fn narrow(&mut self, team: &mut Team, heat: &mut Round<'_>, each: usize) {
        self.measure(team, heat);
        let totals = self.compare(team, heat);
        for (entrants, totals) in heat.entrants.iter_mut().zip(totals.chunks_exact(each)) {
            *entrants = favourites(entrants, totals);
        }
    }

    /// The [`SUMS`] of each function at each past point.
    fn compare<'t>(&self, team: &'t mut Team, round: &Round<'_>) -> &'t [f64] {
        let Round { sample, least_move, .. } = *round;
        let past = sample.history.past();
        let points = past.len().min(WITNESSES);
        let needs_logarithms = round.batch.clone().any(|function| round.has_powers(function));
        let plan = round.plan().for_each(SUMS * points, 0).scratch(points);
        pass!(team, plan, |simd, Tile { range, functions, mut scratch, .. }| {
            for k in (0..points).filter(|_| needs_logarithms && !functions.is_empty()) {
                sample.logarithms(simd, k, &range, scratch.array(k));
            }
            for (function, totals) in functions {
                let (span, newest) = Newest::new(sample, function, least_move, &range);
                let excess =
                    span.of(if function == 0 { &self.objective[0] } else { &self.rows[0] });
                for (k, totals) in totals.chunks_exact_mut(SUMS).enumerate() {
                    let witness = Witness {
                        span,
                        newest,
                        fit: &self.fits[function],
                        excess,
                        there: part(&past[k].point.x, &range),
                        log: scratch.array(k),
                        gradient_there: past[k].gradient(function, span),
                    };
                    witness.hear(simd, round.finalists(function, witness.fit), totals);
                }
            }
        })
    }
}

/// The cheapest entrant that a sample proves exact in its slopes; all candidates if there is none.
fn favourites(entrants: &Entrants, totals: &[f64]) -> Entrants {
    let is_exact = |candidate: usize| {
        totals.chunks_exact(SUMS).all(|sums| sums[2 * candidate + 1] <= TIE * TIE * sums[1])
    };
    // The secant meets one point by construction, and so does the exponent.
    let is_proven = |candidate: usize| totals.len() > SUMS || KINDS[candidate].2 < 0.1;
    let mut by_cost = (0..EXPONENT).chain([PRODUCT, EXPONENT]);
    let first = by_cost.find(|&k| entrants[k] && is_exact(k) && is_proven(k));
    first.map_or(ALL, |first| std::array::from_fn(|k| k == LINEAR || k == first))
}

/// Sets the best of the `entrants`, and gives its score.
fn choose(
    fit: &mut Fit,
    sample: Sample<'_>,
    function: usize,
    totals: &[f64],
    entrants: &Entrants,
) -> f64 {
    (fit.observed, fit.response) = Default::default();
    // The response whose slope at the newest point is the factor that all derivatives share there.
    let (change, strongest) = (totals[2 * PRODUCT], STRONGEST_RESPONSE / fit.total_slope);
    let response = Response(if change != 0.0 && strongest.is_finite() {
        (fit.log_gain / change).clamp(-strongest, strongest)
    } else {
        0.0
    });
    let (mut scores, mut missed) = ([0.0; KINDS.len()], [0.0; KINDS.len()]);
    let is_witness = |(past, sums): &(&Past, &[f64])| past.knows(function) && sums[SUMS - 1] > 0.0;
    let (value, mut witnesses) = (sample.point.value(function), 0);
    for (past, sums) in
        sample.history.past().iter().zip(totals.chunks_exact(SUMS)).filter(is_witness)
    {
        let (distance, observed) = (sums[SUMS - 1].sqrt(), sums[1].sqrt());
        let (rise, rounding) =
            (past.point.value(function) - value, 1e-14 * (value.abs() + fit.total_slope));
        let weight =
            AGEING.powi(witnesses) / (observed + 1e-6 * fit.slope_norm + f64::MIN_POSITIVE);
        for candidate in (0..KINDS.len()).filter(|&candidate| entrants[candidate]) {
            let (mut change, mut square) = (sums[2 * candidate], sums[2 * candidate + 1]);
            if candidate == PRODUCT {
                change = response.outer(change);
                let gain = response.slope(change) - 1.0;
                square = (square + gain * (2.0 * sums[SUMS - 3] + gain * sums[SUMS - 2])).abs();
            }
            let in_value = ((change - rise).abs() - rounding).max(0.0) / distance;
            let error = square.sqrt() + if sample.trusts_values { in_value } else { 0.0 };
            scores[candidate] += weight * error;
            missed[candidate] += error;
        }
        fit.observed += observed;
        witnesses += 1;
    }
    let row = function.checked_sub(1).and_then(|row| sample.rows.get(row));
    let is_equality = row.is_some_and(|row| row.is_equality);
    for (score, (kind, doubt, handicap)) in scores.iter_mut().zip(KINDS) {
        let doubt =
            if is_equality && kind == Kind::Linear { DOUBT_OF_LINEAR_EQUALITY } else { doubt };
        // The secant matches one point of any quadratic, value and all, even of a product of two variables.
        let is_by_construction = is_equality && matches!(kind, Kind::Secant | Kind::Exponent);
        let is_exact = sample.trusts_values && *score <= EXACT && !is_by_construction;
        let is_proven = witnesses > 1 || is_exact;
        *score = doubt * (*score + if is_proven { 0.0 } else { handicap });
    }
    // A lead that rounding could explain must not decide, or a change of units would.
    let leads = |next: usize, best: usize| {
        entrants[next] && scores[next] < scores[best] * (1.0 - 1e-6) - TIE
    };
    let best = (1..KINDS.len()).fold(0, |best, next| if leads(next, best) { next } else { best });
    (fit.kind, fit.missed) = (KINDS[best].0, missed[best]);
    if best == PRODUCT {
        fit.response = response;
    }
    scores[best]
}
