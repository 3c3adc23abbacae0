//! The diagonal quadratic models of SAOi: one curvature rule for the objective and one for the rows.

use super::adaptive::ChosenCurvatures;
use super::evidence::Evidence;
use super::rules::{self, Asymptotes, Secant};
use crate::config::Rule;
use crate::kernel::{Team, assign};
use crate::problem::*;
use serde::{Deserialize, Serialize};

/// The storage behind a [`Curvature`].
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
struct Part {
    form: Form,
    stored: Vec<f64>,
    weight: Vec<f64>,
    scale: Vec<f64>,
    floor: Vec<f64>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct QuadraticModels {
    objective: Part,
    rows: Part,
    /// With one rule for both, the rows use the objective's weights.
    shares_weight: bool,
    asymptotes: Asymptotes,
    #[serde(skip)]
    pub chosen: Option<Box<ChosenCurvatures>>,
    #[serde(skip)]
    secant: Secant,
}

impl QuadraticModels {
    pub(crate) fn build(&mut self, team: &mut Team, evidence: Evidence<'_>, constraint_floor: f64) {
        let Evidence { config, point, .. } = evidence;
        let rules = config.rules;
        if rules.contains(&Rule::Asymptotic) || rules.contains(&Rule::ScaledSpherical) {
            self.asymptotes.update(team, evidence);
        } else {
            self.asymptotes = Asymptotes::default();
        }
        if rules.contains(&Rule::Adaptive) {
            self.chosen.get_or_insert_default().fit(team, evidence);
        } else {
            self.chosen = None;
        }
        self.shares_weight = rules[0] == rules[1];
        for (is_rows, part) in [(false, &mut self.objective), (true, &mut self.rows)] {
            let (functions, floor) = match is_rows {
                false => (0..1, config.floors[0]),
                true => (1..1 + point.values.len(), constraint_floor),
            };
            let rule = rules[usize::from(is_rows)];
            if is_rows && self.shares_weight {
                part.weight.clear();
            } else {
                rules::weights(team, rule, evidence, &self.asymptotes, &mut part.weight);
            }
            let is_floored =
                !matches!(rule, Rule::TwoPoint | Rule::AbsoluteReciprocal | Rule::User);
            part.floor.clear();
            part.floor.resize(functions.len(), if is_floored { floor } else { f64::NEG_INFINITY });
            part.scale.clear();
            part.scale.resize(functions.len(), 1.0);
            part.form = match rule {
                Rule::Spherical | Rule::SphericalByGradients | Rule::ScaledSpherical => {
                    Form::CONSTANT
                }
                Rule::SparseSpherical if !is_rows => Form::CONSTANT,
                Rule::Reciprocal | Rule::Asymptotic | Rule::AbsoluteReciprocal => Form::MAGNITUDE,
                Rule::Conlin => Form::DESCENT,
                Rule::SignedReciprocal => Form { signed: -1.0, ..Form::default() },
                _ => Form::SIGNED,
            };
            match rule {
                Rule::User if is_rows => assign(&mut part.stored, &evidence.user.rows.values),
                Rule::User => assign(&mut part.stored, &evidence.user.objective),
                Rule::Adaptive => self.chosen.get_or_insert_default().store(
                    team,
                    evidence,
                    functions,
                    &mut part.stored,
                ),
                _ if part.form == Form::SIGNED => {
                    rules::entrywise(team, rule, evidence, functions, floor, &mut part.stored)
                }
                _ => part.stored.clear(),
            }
        }
        self.fit_spheres(team, evidence);
    }

    /// The rules with one number for each function, which is 1 at the start.
    fn fit_spheres(
        &mut self,
        team: &mut Team,
        Evidence { config, point, previous, .. }: Evidence<'_>,
    ) {
        let Some(previous) = previous else { return };
        let mut is_measured = false;
        for (first, rule) in config.rules.into_iter().enumerate() {
            if !rule.is_spherical() {
                continue;
            }
            if !(is_measured && self.shares_weight) {
                let own = first == 1 && !self.shares_weight;
                self.secant.measure(
                    team,
                    point,
                    previous,
                    if own { &self.rows.weight } else { &self.objective.weight },
                );
                is_measured = true;
            }
            let part = if first == 0 { &mut self.objective } else { &mut self.rows };
            for (index, scale) in part.scale.iter_mut().enumerate() {
                *scale = self.secant.curvature(rule, first + index, point, previous);
            }
        }
    }

    /// The models at `point`, with the rows' curvatures raised to `least`.
    pub(crate) fn model<'a>(&'a self, point: &'a Point, least: f64) -> Model<'a> {
        let view = |part: &'a Part, weight, least| Curvature {
            form: part.form,
            stored: &part.stored,
            weight,
            scale: &part.scale,
            floor: &part.floor,
            least,
        };
        let row_weight =
            if self.shares_weight { &self.objective.weight } else { &self.rows.weight };
        Model {
            gradient: &point.gradient,
            jacobian: &point.jacobian,
            objective: view(&self.objective, &self.objective.weight, f64::NEG_INFINITY),
            rows: view(&self.rows, row_weight, least),
        }
    }

    /// Sets a function's curvatures to `max(c, floor) * factor`.
    pub(crate) fn raise(&mut self, function: usize, floor: f64, factor: f64) {
        let (part, index) = match function {
            0 => (&mut self.objective, 0),
            _ => (&mut self.rows, function - 1),
        };
        // There is no cap but that of the arithmetic.
        part.scale[index] = (part.scale[index] * factor).clamp(-1e100, 1e100);
        part.floor[index] = (part.floor[index].max(floor) * factor).min(1e100);
    }
}
