//! The directions down the slope: that of the model with the least curvature, and that of a probe.

use super::case::Case;
use super::curvature::{FarSecants, diagonal, low_rank};
use super::program::{Direction, Program};
use super::size::Evidence;
use crate::config::tuning::challenge::*;
use crate::optimizer::shared::Shared;
use crate::problem::Bounds;
use crate::subproblem::Solver;

/// How far a variable may move: by its extent, by a tenth of its range, or up to its bounds.
#[derive(Clone, Copy)]
enum Reach {
    Extent,
    Range,
    Bounds,
}

pub(super) struct Descent<'a> {
    pub evidence: Evidence<'a>,
    /// The probes whose analysis has failed, and whether one has been far higher.
    pub failures: i32,
    pub has_gone_astray: bool,
}

impl Descent<'_> {
    /// The step that promises all that could be there.
    pub(super) fn boldest(
        &self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
    ) -> Direction {
        self.descend(shared, solver, case, FarSecants::Discounted, Reach::Bounds)
    }

    fn descend(
        &self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
        far: FarSecants,
        reach: Reach,
    ) -> Direction {
        let (multipliers, secants, size) = self.evidence;
        let mut diagonal = diagonal(shared, case, self.evidence, far);
        for (i, least) in diagonal.iter_mut().enumerate() {
            let way = case.travel(i).max(case.extent(&shared.problem.bounds, i));
            let stiffest = *STIFFEST_UNSEEN * size.near() / (way * way);
            *least = (*UNSEEN * *least).min(if far == FarSecants::Trusted {
                f64::INFINITY
            } else {
                stiffest
            });
        }
        let low_rank = low_rank(&mut shared.team, secants, size, far);
        let longest = |bounds: &Bounds, i: usize| {
            let longest = (*LONGEST * size.negligible / diagonal[i]).sqrt();
            longest.min(match reach {
                Reach::Extent => case.extent(bounds, i) * RETREAT.powi(self.failures),
                Reach::Range => 0.1 * (bounds.upper[i] - bounds.lower[i]),
                Reach::Bounds => f64::INFINITY,
            })
        };
        let (gradient, low_rank, size) =
            (&case.iterate.gradient[..], low_rank.as_ref(), size.near());
        Program { gradient, diagonal: &diagonal, low_rank, longest: &longest, size }.solve(
            shared,
            solver,
            case,
            multipliers,
        )
    }

    /// Far secants keep a stiff variable that has no near one from spoiling the direction, and in
    /// every other probe the extents keep a flat one from that. If those leave too little to gain,
    /// the probe only tests whether the far secants hold here.
    pub(super) fn of_probe(
        &self,
        shared: &mut Shared,
        solver: &mut Solver,
        case: Case<'_>,
        is_confined: bool,
    ) -> Option<Direction> {
        let size = self.evidence.2;
        let reach = if is_confined { Reach::Extent } else { Reach::Range };
        let cautious = self.descend(shared, solver, case, FarSecants::Trusted, reach);
        if cautious.slope >= 0.7 * *PROBING * size.negligible {
            return Some(cautious);
        }
        drop(cautious);
        let bold = (!self.has_gone_astray)
            .then(|| self.descend(shared, solver, case, FarSecants::Discounted, reach));
        let bold = bold.filter(|bold| bold.slope > *REFUTING * size.negligible);
        // A variable that is far larger than its extent shows no gain within that.
        bold.or_else(|| {
            (is_confined && self.failures == 0)
                .then(|| self.of_probe(shared, solver, case, false))?
        })
    }
}
