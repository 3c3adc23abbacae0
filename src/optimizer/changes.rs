//! What a caller can set before a run and change during it.

use super::{Optimizer, Phase, Purpose, Random, Run};
use crate::kernel::assign;
use crate::problem::{Bounds, IndexBase, Point, Rows, Sparsity};
use crate::{Error, Result, Settings};

impl Optimizer {
    /// Sets an option, from the next outer iteration on.
    pub fn set_option(&mut self, name: &str, value: &str) -> Result<()> {
        self.settings_mut().set(name, value)
    }

    /// The options, to be changed from the next outer iteration on. A run that ended at `outermax`
    /// or `max_evaluations` goes on when that is raised.
    pub fn settings_mut(&mut self) -> &mut Settings {
        self.run.settings_have_changed = true;
        self.run.digest = None;
        &mut self.run.given
    }

    /// Sets the bounds for every later step. `None` is no bound on that side. An iterate outside
    /// them is moved onto them and analysed again.
    pub fn set_bounds(&mut self, lower: Option<&[f64]>, upper: Option<&[f64]>) -> Result<()> {
        let bounds = Bounds::new("x", self.variables(), lower, upper, self.run.index_base);
        let run = &mut *self.run;
        let bounds = run.agree(bounds)?;
        if run.team.any(bounds != run.bounds) {
            run.bounds = bounds;
            (run.bounds_have_changed, run.settings_have_changed) = (true, true);
            // A point that waits for its values must not be handed out again.
            let excludes = |x: &[f64]| !run.bounds.contains(x);
            let is_outside = match run.phase {
                Phase::Difference => excludes(&run.trial.x) || excludes(run.differences.x()),
                Phase::Values | Phase::Perturb => excludes(&run.trial.x),
                Phase::Gradients => run.reanalysing && excludes(&run.trial.x),
                Phase::Curvatures => run.reanalysing && excludes(&run.current.x),
                _ => false,
            };
            if run.team.any(is_outside) || run.phase == Phase::Done {
                run.problem_changed();
            }
        }
        Ok(())
    }

    /// Sets `lower <= c <= upper`, where equal limits make an equality and `None` is no limit.
    /// New limits during a run count as [`problem_changed`](Self::problem_changed).
    pub fn set_constraint_bounds(
        &mut self,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<()> {
        let limits = Bounds::new("c", self.constraints(), lower, upper, self.run.index_base);
        let run = &mut *self.run;
        let rows = Rows::within(&run.agree(limits)?);
        if run.team.any(rows != run.rows) {
            run.problem_changed();
            run.multipliers = rows.row_multipliers(&run.rows.user_multipliers(&run.multipliers));
            run.rows = rows;
            run.intake.rows_have_changed();
            (run.settings_have_changed, run.digest) = (true, None);
        }
        Ok(())
    }

    /// Makes the Jacobian sparse, in compressed rows. It may be called again before any
    /// [`tell_gradients`](Self::tell_gradients). Columns may come in any order, and repeats are summed.
    pub fn set_sparsity<I: Copy + Into<i64>>(
        &mut self,
        row_start: &[I],
        columns: &[I],
        base: IndexBase,
    ) -> Result<()> {
        let sparsity =
            Sparsity::new(self.variables(), self.constraints(), row_start, columns, base);
        let run = &mut *self.run;
        let is_in_turn = match run.phase {
            Phase::Curvatures => Err(Error::Order(
                "the pattern cannot change between gradients and curvatures".into(),
            )),
            _ => sparsity,
        };
        let sparsity = run.agree(is_in_turn)?;
        run.intake.set_sparsity(sparsity);
        (run.is_lent, run.digest) = (false, None);
        Ok(())
    }

    /// Starts the next subproblem from these multipliers, as [`Solution`](super::Solution) gives them.
    pub fn set_multipliers(&mut self, multipliers: &[f64]) -> Result<()> {
        let (base, run) = (self.run.index_base, &mut *self.run);
        let checked = super::tell::check_len("multipliers", multipliers, run.rows.constraints())
            .and_then(|()| {
                match multipliers.iter().position(|&multiplier| !Point::is_usable(multiplier)) {
                    Some(j) => Err(Error::Input(format!(
                        "{} is {}",
                        base.name("multipliers", j),
                        multipliers[j]
                    ))),
                    None => Ok(()),
                }
            });
        run.agree(checked)?;
        let mut shared = multipliers.to_vec();
        run.share(&mut shared, |j| base.name("multipliers", j))?;
        run.multipliers = run.rows.row_multipliers(&shared);
        Ok(())
    }

    /// Goes on with the random stream of an earlier problem.
    pub fn set_random(&mut self, random: Random) {
        self.run.random = random;
    }

    /// Says that the functions have changed, as in a continuation. Any waiting request is dropped,
    /// and the current point is analysed again. The multipliers are kept; the filter, the past points
    /// and the best point are not. After the run is done, it goes on with a fresh `outermax`.
    pub fn problem_changed(&mut self) {
        self.run.problem_changed();
    }

    /// Has a waiting request for gradients preceded by one for the values, for a caller whose
    /// analysis is gone, as it is after loading a checkpoint.
    pub fn reanalyse(&mut self) {
        self.run.reanalysing = matches!(self.run.phase, Phase::Gradients | Phase::Curvatures);
        // New bounds may exclude the point, and then it must not be analysed again.
        let is_outside = self.run.reanalysing && !self.run.bounds.contains(self.x());
        if self.run.bounds_have_changed && self.run.team.any(is_outside) {
            self.run.problem_changed();
        }
    }

    /// Ends the run with the best point so far. A checkpoint to go on from must be saved before.
    pub fn interrupt(&mut self) {
        if self.run.phase != Phase::Done {
            self.run.end(super::Reason::Interrupted, String::new());
        }
    }
}

impl Run {
    /// Leaves in `trial.x` the point to go on from.
    pub(super) fn problem_changed(&mut self) {
        if matches!(self.phase, Phase::SetUp | Phase::Restart | Phase::NextStart) {
            return;
        }
        let awaits_gradients =
            matches!(self.phase, Phase::Gradients | Phase::Difference | Phase::Perturb);
        let is_at_trial = matches!(self.purpose, Purpose::Start | Purpose::Restart)
            && self.phase == Phase::Values
            || awaits_gradients && self.purpose != Purpose::Probe;
        if self.phase == Phase::Done {
            self.progress.renew_limits(self.latest.as_ref());
            if let Some(x) = self.best_x().map(<[f64]>::to_vec) {
                assign(&mut self.trial.x, &x);
            }
        } else if !is_at_trial && self.latest.is_some() {
            assign(&mut self.trial.x, &self.current.x);
        }
        self.best.forget();
        self.starts = Default::default();
        (self.phase, self.reanalysing, self.ending) = (Phase::Restart, false, None);
    }
}
