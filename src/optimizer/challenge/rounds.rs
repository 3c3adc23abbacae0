//! The course of a challenge: probes down the slope while the model promises a gain, and then probes
//! that break a symmetry.

use super::case::Case;
use super::curvature::{FarSecants, diagonal};
use super::descent::Descent;
use super::kink::{self, Kink};
use super::program::{Direction, slack};
use super::secant::Secant;
use super::size::{Evidence, Size};
use super::twins::Parting;
use crate::acceptance::lagrangian_rise;
use crate::config::tuning::challenge::*;
use crate::optimizer::shared::Shared;
use crate::problem::{Point, Step};
use crate::subproblem::Solver;
use serde::{Deserialize, Serialize};

/// What a challenge has tried, for the message.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::optimizer) struct Search {
    /// The most that is left to gain, if the model has shown that to be little.
    pub bound: Option<f64>,
    /// The probes down the slope, and the gain that would have refuted the claim.
    pub descents: u32,
    pub sought: f64,
    /// The probes that break a symmetry.
    pub partings: u32,
}

pub(in crate::optimizer) enum ProbeResult {
    /// It is lower by this much.
    Lower(f64),
    /// It is not, and its gradients would help with the next.
    NeedsGradients,
    Spent,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(in crate::optimizer) struct Challenge {
    /// Those of the claim.
    multipliers: Vec<f64>,
    secants: Vec<Secant>,
    size: Size,
    search: Search,
    /// The most probes of each kind.
    most_probes: u32,
    /// Those of the model with the least curvature, until a probe adds to the evidence.
    model_multipliers: Option<Vec<f64>>,
    /// The share of its direction that the last probe went, and the analyses that have failed.
    share: f64,
    failures: i32,
    /// The probes that have raised the objective by more than its size.
    astray: u32,
    /// Once the slopes have been searched.
    parting: Option<Parting>,
}

impl Challenge {
    pub(in crate::optimizer) fn new(
        shared: &mut Shared,
        case: Case<'_>,
        multipliers: &[f64],
    ) -> Self {
        let of_row =
            |(multiplier, is_inert): (&f64, &bool)| if *is_inert { 0.0 } else { *multiplier };
        let multipliers = Vec::from_iter(multipliers.iter().zip(case.inert_rows).map(of_row));
        let secants = case.secants(&mut shared.team, &multipliers);
        let size = Size::measure(shared, case, &multipliers, &secants);
        let is_large = shared.team.all_variables(case.iterate.x.len()) > *MANY_VARIABLES;
        let most_probes = MOST_PROBES[usize::from(is_large)];
        Self { multipliers, secants, size, most_probes, ..Self::default() }
    }

    /// A method can come to rest at a solution before its multipliers do. The model's then replace its `own`.
    pub(in crate::optimizer) fn better_multipliers(
        &self,
        shared: &mut Shared,
        case: Case<'_>,
        own: &[f64],
    ) -> Option<&[f64]> {
        let (model, imbalance) = (self.model_multipliers.as_deref()?, case.imbalance(shared, own));
        (imbalance > 1e-3 * case.reaches[0] && case.imbalance(shared, model) < 0.1 * imbalance)
            .then_some(model)
    }

    pub(in crate::optimizer) fn size(&self) -> Size {
        self.size
    }

    pub(in crate::optimizer) fn search(&self) -> Search {
        Search { sought: *REFUTING * self.size.negligible, ..self.search }
    }

    /// Whether the analysis of every probe down the slope has failed.
    pub(in crate::optimizer) fn is_void(&self) -> bool {
        self.failures as u32 >= self.most_probes + *MOST_ASTRAY
    }

    /// Begins again, and looks only for a gain that would spoil a result.
    pub(in crate::optimizer) fn coarsen(&mut self) {
        self.size = self.size.coarse();
        (self.search, self.model_multipliers, self.parting, self.astray, self.failures) =
            Default::default();
    }

    /// Whether even the model with the least curvature promises too little to be worth a probe.
    pub(in crate::optimizer) fn is_cleared(
        &mut self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
    ) -> bool {
        if self.model_multipliers.is_none() && self.parting.is_none() {
            let direction = self.descent().boldest(shared, solver, case);
            self.search.bound =
                Some(direction.promise).filter(|&most| most <= *CLEARED * self.size.negligible);
            self.model_multipliers = Some(direction.step.multipliers);
        }
        self.search.bound.is_some()
    }

    /// A probe that has gone astray says nothing of the claim, so some of those are not counted.
    fn may_descend(&self) -> bool {
        self.search.descents
            < self.most_probes + (self.astray + self.failures as u32).min(*MOST_ASTRAY)
    }

    fn descent(&self) -> Descent<'_> {
        Descent {
            evidence: self.evidence(),
            failures: self.failures,
            has_gone_astray: self.astray > 0,
        }
    }

    fn evidence(&self) -> Evidence<'_> {
        (&self.multipliers, &self.secants, self.size)
    }

    /// The step to the next probe, or `None` if the claim has stood them all.
    pub(in crate::optimizer) fn next_probe(
        &mut self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
    ) -> Option<Step> {
        if self.parting.is_none()
            && self.may_descend()
            && !self.is_cleared(shared, solver, case)
            && let Some(Direction { mut step, slope, .. }) = self.descent().of_probe(
                shared,
                solver,
                case,
                self.search.descents.is_multiple_of(2) || self.failures > 0,
            )
        {
            self.share = (*PROBING * self.size.negligible / slope).min(1.0);
            step.shorten(self.share);
            self.search.descents += 1;
            return Some(step);
        }
        if self.parting.is_none() {
            let diagonal = diagonal(shared, case, self.evidence(), FarSecants::Trusted);
            self.parting = Some(Parting::new(shared, case, self.evidence(), diagonal));
        }
        let step =
            self.parting.as_mut()?.next(shared, solver, case, &self.multipliers, self.size)?;
        self.search.partings += 1;
        Some(step)
    }

    /// Takes the values at the probe that `step` leads to. What the rows' curvature makes them miss
    /// is charged at their multipliers.
    pub(in crate::optimizer) fn judge(
        &mut self,
        shared: &Shared,
        [iterate, probe]: [&Point; 2],
        step: &Step,
    ) -> ProbeResult {
        let is_parting = self.search.partings > 0;
        let gain = if is_parting {
            -lagrangian_rise(&self.multipliers, iterate, probe)
        } else {
            let missed = |j: usize| {
                probe.values[j] - iterate.values[j]
                    + self.share * slack(&shared.problem.rows, iterate, j)
            };
            let charge: f64 = step
                .multipliers
                .iter()
                .enumerate()
                .map(|(j, multiplier)| multiplier * missed(j))
                .sum();
            iterate.objective - probe.objective - charge
        };
        self.astray += u32::from(!is_parting && -gain > self.size.near());
        let has_next =
            if is_parting { self.search.partings < self.most_probes } else { self.may_descend() };
        if gain > *REFUTING * self.size.negligible {
            ProbeResult::Lower(gain)
        } else if has_next {
            ProbeResult::NeedsGradients
        } else {
            ProbeResult::Spent
        }
    }

    /// Takes the gradients at the probe.
    pub(in crate::optimizer) fn learn(
        &mut self,
        shared: &mut Shared,
        [iterate, probe]: [&Point; 2],
    ) {
        let secant = Secant::between(&mut shared.team, iterate, probe, &self.multipliers);
        match &mut self.parting {
            Some(parting) => parting.learn(shared, secant, self.size),
            None => {
                self.secants.push(secant);
                self.model_multipliers = None;
            }
        }
    }

    /// The analysis of the probe has failed, so the next is shorter.
    pub(in crate::optimizer) fn note_failure(&mut self) {
        self.failures += i32::from(self.parting.is_none());
    }

    pub(in crate::optimizer) fn kink(&self, shared: &mut Shared, case: Case<'_>) -> Option<Kink> {
        kink::among(shared, case, &self.multipliers, &self.secants, f64::INFINITY)
    }

    /// For each variable, a move over which its curvature changes the objective by a small share of its
    /// size. Only one that had a part in the gain at the `probe` can be larger than its extent.
    pub(in crate::optimizer) fn sizes(
        &self,
        shared: &mut Shared,
        case: Case<'_>,
        probe: &Point,
    ) -> Vec<f64> {
        let (mut sizes, point) =
            (diagonal(shared, case, self.evidence(), FarSecants::Trusted), case.iterate);
        let mut terms = vec![0.0; sizes.len()];
        point.sum_gradients(&self.multipliers, &(0..sizes.len()), f64::abs, &mut terms);
        for (i, size) in sizes.iter_mut().enumerate() {
            let has_part = terms[i] * (probe.x[i] - point.x[i]).abs() > 0.01 * self.size.negligible;
            let most =
                if has_part { f64::INFINITY } else { case.extent(&shared.problem.bounds, i) };
            *size = (*RESUMING * (self.size.near() / *size).sqrt()).min(most);
        }
        sizes
    }
}
