//! The MMA family: Svanberg's own models, the other members, and the schemes that mix them.

mod asymptotes;
mod entry;
mod members;
mod schemes;
mod survey;

use crate::config::MovingConfig;
use crate::kernel::*;
use crate::problem::*;
use crate::settings::Scheme;
use asymptotes::MovingAsymptotes;
use entry::History;
use members::{Function, Member};
use serde::{Deserialize, Serialize};
use survey::Survey;

/// Svanberg's `rho` for MMA, and his least for GCMMA.
const MMA_RHO: f64 = 1e-5;
const LEAST_GCMMA_RHO: f64 = 1e-6;
/// Those suit functions of size 1 to 100. They shrink with a function that varies by less than this.
const SMALL_SCALE: f64 = 1e-2;
/// They also shrink with more variables than this. On a finer mesh each has less of the function's
/// slope, and would move less and less against a fixed `rho`.
const MANY_ENTRIES: f64 = 1e4;

/// After so many iterations, a step that raises a row's violation by this share of its size has
/// fallen into a pole.
const SETTLING: u32 = 20;
const LEAP: f64 = 0.01;

/// The problem as the user has stated it.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub config: &'a MovingConfig,
    pub bounds: &'a Bounds,
    pub rows: &'a Rows,
    pub hints: &'a Hints,
}

/// What is kept of one function.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Profile {
    /// The `rho` of its model, and the one that GCMMA would start from.
    pub rho: f64,
    pub first_rho: f64,
    /// `sum(|g| range)`, now and at its largest.
    pub scale: f64,
    pub largest_scale: f64,
    has_reversed: bool,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct MovingModels {
    /// The objective's, and then each row's.
    pub profiles: Vec<Profile>,
    asymptotes: MovingAsymptotes,
    iteration: u32,
    /// For each function, the distance to GMMA's asymptotes as a share of the range.
    distances: Vec<f64>,
    is_stored: bool,
    stored: StoredTerms,
    #[serde(skip)]
    surveys: Vec<Survey>,
}

impl MovingModels {
    /// `sizes` holds each function's `sum |g x|`.
    pub(crate) fn build(
        &mut self,
        team: &mut Team,
        statement: Statement<'_>,
        point: &Point,
        previous: Option<&Point>,
        sizes: &[f64],
    ) {
        let Statement { config, bounds, rows, hints } = statement;
        self.iteration = self.iteration.saturating_add(previous.is_some().into()).max(1);
        self.profiles.resize(1 + rows.len(), Profile::default());
        self.distances.resize(1 + rows.len(), config.first_asymptote);
        if let Some(previous) = previous.filter(|_| self.iteration >= SETTLING) {
            let rise = |function| point.value(function) - previous.value(function).max(0.0);
            self.asymptotes.has_met_a_pole |= (1..=rows.len()).any(|function| {
                point.has_gradient(function) && rise(function) > LEAP * sizes[function]
            });
        }
        let before = previous.map(|previous| &previous.x[..]);
        self.asymptotes.update(team, config, bounds, &point.x, before, self.iteration);

        let history = History { point, previous, bounds, asymptotes: &self.asymptotes };
        survey::measure_scales(team, history, &mut self.surveys);
        let is_sampling = self.iteration <= schemes::SAMPLING;
        match config.scheme {
            Scheme::Mma | Scheme::Gcmma | Scheme::Linear | Scheme::Reciprocal | Scheme::Conlin => {}
            _ => survey::measure_step(team, history, &mut self.surveys),
        }
        let mut members = Vec::with_capacity(self.profiles.len());
        for (function, (profile, survey)) in self.profiles.iter_mut().zip(&self.surveys).enumerate()
        {
            profile.has_reversed |= is_sampling && survey.reversal > 0.0;
            let kind = hints.kind(config.kinds, rows, function);
            let member =
                schemes::choose(config.scheme, kind, survey, self.iteration, profile.has_reversed);
            profile.update(member, survey, function == 0);
            members.push(member);
        }

        let targets: Vec<_> = members
            .iter()
            .zip(&self.surveys)
            .map(|(member, survey)| member.target(survey))
            .collect();
        let limits = [asymptotes::nearest(config, self.iteration), config.farthest_asymptote];
        survey::fit_distances(team, history, &targets, limits, &mut self.distances);
        self.is_stored = !members.iter().all(|member| member.is_shared());
        if self.is_stored {
            let function = |index: usize| {
                (
                    members[index],
                    Function { survey: &self.surveys[index], distance: self.distances[index] },
                )
            };
            store_terms(team, history, rows, function, &mut self.stored);
        }
    }

    pub(crate) fn model<'a>(&'a self, point: &'a Point) -> AsymptoticModel<'a> {
        AsymptoticModel {
            point,
            width: &self.asymptotes.width,
            inverse_range: &self.asymptotes.inverse_range,
            stored: self.is_stored.then_some(&self.stored),
        }
    }

    /// Cuts a box to `share` of the reach that the asymptotes allow.
    pub(crate) fn cut(&self, team: &mut Team, share: f64, move_box: &mut MoveBox) {
        let nearest =
            self.stored.nearest.each_ref().map(|side| if self.is_stored { &side[..] } else { &[] });
        self.asymptotes.cut(team, nearest, share, move_box);
    }
}

impl Profile {
    fn update(&mut self, member: Member, survey: &Survey, is_objective: bool) {
        (self.scale, self.largest_scale) = (survey.scale, self.largest_scale.max(survey.scale));
        let unit = if self.largest_scale > 0.0 {
            (self.largest_scale / SMALL_SCALE).min(1.0)
        } else {
            1.0
        };
        let unit = unit * (MANY_ENTRIES / survey.entries).min(1.0);
        self.first_rho = survey.first_rho().max(unit * LEAST_GCMMA_RHO);
        // The objective's floor makes the subproblem strictly convex whatever the members are. A
        // linear row's keeps the step from hanging on the last bits of a large multiplier.
        let floor = match member {
            Member::Mma => unit * MMA_RHO,
            Member::Gcmma => unit * LEAST_GCMMA_RHO,
            _ if is_objective => {
                MMA_RHO * self.first_rho.max(MMA_RHO * self.largest_scale / survey.entries)
            }
            Member::Linear => MMA_RHO * self.first_rho,
            _ => 0.0,
        };
        self.rho = member.rho(survey).max(floor);
    }
}

fn store_terms<'a>(
    team: &mut Team,
    history: History<'_>,
    rows: &Rows,
    function: impl Fn(usize) -> (Member, Function<'a>) + Sync,
    stored: &mut StoredTerms,
) {
    let (
        point,
        StoredTerms {
            pole: [pole, row_poles],
            spread: [spread, row_spreads],
            nearest: [below, above],
        },
    ) = (history.point, stored);
    let (mut of_variables, mut of_entries) =
        ([pole, spread, below, above], [row_poles, row_spreads]);
    of_variables.iter_mut().for_each(|array| fit(array, point.x.len()));
    of_entries.iter_mut().for_each(|array| fit(array, point.jacobian.values.len()));
    let plan = Pass::over_whole_rows(&point.jacobian.pattern)
        .reading(16)
        .writing(of_variables.map(Vec::as_mut_slice))
        .writing_rows(of_entries.map(Vec::as_mut_slice));
    team.run(plan, |tile| {
        let Tile {
            range,
            out: [pole, spread, below, above],
            rows: [mut row_poles, mut row_spreads],
            ..
        } = tile;
        for (k, i) in range.clone().enumerate() {
            below[k] = history.asymptotes.width[i].recip();
            above[k] = below[k];
        }
        for index in 0..=rows.len() {
            let (member, function) = function(index);
            let (poles, spreads, is_mirrored) = match index.checked_sub(1) {
                None => (&mut *pole, &mut *spread, false),
                Some(row) => (row_poles.row(row), row_spreads.row(row), rows[row].is_equality),
            };
            for (k, (variable, entry)) in history.entries(index, &range).enumerate() {
                let term = member.term(&entry, function);
                (poles[k], spreads[k]) = (term.pole, term.spread);
                let [down, up] =
                    if is_mirrored { [term.pole.abs(); 2] } else { [-term.pole, term.pole] };
                below[variable] = below[variable].max(down);
                above[variable] = above[variable].max(up);
            }
        }
    });
}
