//! What a caller can set before a run and change during it.

use super::handle::{Optimizer, check_len};
use crate::optimizer::needs::with_room_for;
use crate::optimizer::outcome::Reason;
use crate::optimizer::run::Run;
use crate::optimizer::solve::Changed;
use crate::optimizer::starts::{self, Random};
use crate::optimizer::stopwatch::Stopwatch;
use crate::problem::{Bounds, IndexBase, LocalGroups, Names, Point, Rows, Sparsity, Window};
use crate::{Error, Result, Settings};

impl Optimizer {
    /// Sets an option, from the next outer iteration on.
    pub fn set_option(&mut self, name: &str, value: &str) -> Result<()> {
        self.settings_mut().set(name, value)
    }

    /// The options, to be changed from the next outer iteration on. A run that ended at `outermax`,
    /// `max_evaluations` or `time_limit` goes on when that is raised, and one that ended of itself
    /// when it is given a tighter tolerance or another method.
    pub fn settings_mut(&mut self) -> &mut Settings {
        self.note_change();
        &mut self.run.shared.options.given
    }

    /// Sets the bounds for every later step. `None` is no bound on that side. An iterate outside
    /// them is moved onto them and analysed again.
    pub fn set_bounds(&mut self, lower: Option<&[f64]>, upper: Option<&[f64]>) -> Result<()> {
        let (n, problem) = (self.variables(), &self.run.shared.problem);
        let bounds = with_room_for([n, 0, 0], || {
            let mut bounds = Bounds::new("x", n, lower, upper, problem.naming())?;
            Ok((problem.choices.within(&mut bounds, problem.naming())?, bounds))
        });
        let (choices, Bounds { lower, upper, .. }) = self.run.shared.agree(bounds)?;
        let shared = &mut self.run.shared;
        shared.problem.choices = choices;
        let is_new = shared.problem.open_bounds().in_force() != [&lower, &upper];
        if !shared.team.any(is_new) {
            return Ok(());
        }
        // The designs so far may lie outside.
        if self.run.starts.search.is_some() {
            self.run.problem_changed(Changed::Everything);
        }
        let Run { shared, starts, solve } = &mut *self.run;
        shared.options.are_stale = true;
        // Before the first request it is not known whether the run will be updated.
        if shared.problem.is_updated || matches!(starts.phase, starts::Phase::First) {
            self.move_window(Window { lower, upper });
            return Ok(());
        }
        let bounds = &mut shared.problem.bounds;
        bounds.close_on_window();
        (bounds.lower, bounds.upper) = (lower, upper);
        shared.problem.bounds_have_changed = true;
        // A point that waits for its values must not be handed out again.
        let is_outside = solve.would_ask_outside(shared);
        if shared.team.any(is_outside) || starts.ending().is_some() {
            self.run.problem_changed(Changed::Bounds);
        }
        Ok(())
    }

    fn move_window(&mut self, window: Window) {
        let (mut bounds, is_done) =
            (std::mem::take(&mut self.run.shared.problem.bounds), self.ending().is_some());
        let is_freed = bounds.set_window(window, self.x());
        let is_outside = !bounds.contains(self.x());
        let Run { shared, solve, .. } = &mut *self.run;
        shared.problem.bounds = bounds;
        let is_changed = shared.team.any(is_freed || is_outside);
        shared.problem.bounds_have_changed |= is_changed;
        let would_ask_outside = solve.would_ask_outside(shared);
        if is_changed && (is_done || shared.team.any(would_ask_outside)) {
            self.run.problem_changed(Changed::Bounds);
        }
    }

    /// Gives each variable a move limit in its own units, from the next step on and beside the
    /// method's own. An infinity is no limit, and `None` takes all away.
    pub fn set_largest_moves(&mut self, moves: Option<&[f64]>) -> Result<()> {
        let shared = &mut self.run.shared;
        let (n, problem) = (shared.problem.variables(), &shared.problem);
        let moves =
            with_room_for([n, 0, 0], || problem.bounds.checked_moves(moves, problem.naming()));
        shared.problem.bounds.largest_moves = shared.agree(moves)?;
        Ok(())
    }

    /// Sets `lower <= c <= upper`, where equal limits make an equality and `None` is no limit.
    /// New limits during a run count as [`problem_changed`](Self::problem_changed).
    pub fn set_constraint_bounds(
        &mut self,
        lower: Option<&[f64]>,
        upper: Option<&[f64]>,
    ) -> Result<()> {
        let (m, problem) = (self.constraints(), &self.run.shared.problem);
        let limits = with_room_for([m, self.jacobian_rows(), 0], || {
            let mut limits = Bounds::new("c", m, lower, upper, problem.naming_as_told())?;
            Ok((LocalGroups::split_off(&mut limits, problem.local.counts()), Rows::within(&limits)))
        });
        let shared = &mut self.run.shared;
        let (local, rows) = shared.agree(limits)?;
        if shared.team.any(rows != shared.problem.rows || local != shared.problem.local) {
            let is_alike = rows.are_like(&shared.problem.rows);
            self.run.problem_changed(if is_alike {
                Changed::Functions
            } else {
                Changed::Everything
            });
            let (problem, solve) = (&mut self.run.shared.problem, &mut self.run.solve);
            let multipliers = problem.rows.user_multipliers(&solve.points().multipliers);
            solve.set_multipliers(rows.row_multipliers(&multipliers));
            if !local.is_empty() {
                solve.note_new_local_limits();
            }
            (problem.rows, problem.local) = (rows, local);
            problem.intake.rows_have_changed();
            self.note_change();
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
        let (n, m) = (self.variables(), self.jacobian_rows());
        let sparsity =
            with_room_for([0, m, columns.len()], || Sparsity::new(n, m, row_start, columns, base));
        let run = &mut *self.run;
        let is_in_turn = match run.solve.analysis().awaits_curvatures() {
            true => Err(Error::Order(
                "the pattern cannot change between gradients and curvatures".into(),
            )),
            false => sparsity,
        };
        let sparsity = run.shared.agree(is_in_turn)?;
        run.shared.problem.intake.set_sparsity(sparsity);
        run.solve.recall_gradients();
        self.digest = None;
        Ok(())
    }

    /// Names the variables (in a distributed run, this rank's) and the constraints, for messages and
    /// the files. `None` takes all names of its kind away, and an empty name leaves one entry without.
    pub fn set_names(
        &mut self,
        variables: Option<&[&str]>,
        constraints: Option<&[&str]>,
    ) -> Result<()> {
        let (n, m, base) =
            (self.variables(), self.constraints(), self.run.shared.problem.index_base);
        let count = [variables, constraints].into_iter().flatten().map(<[_]>::len).sum();
        let names = with_room_for([0, count, 0], || {
            let variables = Names::checked("x", n, variables, base)?;
            Ok(Names { variables, constraints: Names::checked("c", m, constraints, base)? })
        });
        self.run.shared.problem.names = self.run.shared.agree(names)?;
        Ok(())
    }

    /// Starts the next subproblem from these multipliers, as [`Solution`](super::Solution) gives them.
    /// Those of local constraints count only before the first request.
    pub fn set_multipliers(&mut self, multipliers: &[f64]) -> Result<()> {
        let (base, run) = (self.run.shared.problem.index_base, &mut *self.run);
        let checked = check_len("multipliers", multipliers, run.shared.problem.constraints())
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
        run.shared.agree(checked)?;
        let (common, local) =
            multipliers.split_at(multipliers.len() - run.shared.problem.local.len());
        let (mut common, mut weights) = (common.to_vec(), local.to_vec());
        run.shared.share(&mut common, |_, j| base.name("multipliers", j))?;
        let (shared, is_first) =
            (&mut run.shared, matches!(run.starts.phase, starts::Phase::First));
        common.extend(shared.problem.local.groups().map(|group| match is_first {
            true => group.normalise(&mut shared.team, &mut weights),
            false => run.solve.points().multipliers[group.row],
        }));
        if is_first {
            run.solve.set_weights(weights);
        }
        run.solve.set_multipliers(run.shared.problem.rows.row_multipliers(&common));
        Ok(())
    }

    /// Goes on with the random stream of an earlier problem.
    pub fn set_random(&mut self, random: Random) {
        self.run.starts.random = random;
    }

    /// Says that the functions have changed, as in a continuation. Any waiting request is dropped,
    /// and the current point is analysed again; [`update`](Self::update) goes on from the caller's point instead.
    /// Auto and the MMA family keep all but the values that can no longer be compared. After the run is done, it goes on with a fresh `outermax`.
    pub fn problem_changed(&mut self) {
        self.run.problem_changed(Changed::Functions);
    }

    /// Has a waiting request for gradients preceded by one for the values, for a caller whose
    /// analysis is gone, as it is after loading a checkpoint.
    pub fn reanalyse(&mut self) {
        let Run { shared, solve, .. } = &mut *self.run;
        solve.repeat_values();
        // New bounds may exclude the point, and then it must not be analysed again.
        let is_outside = shared.problem.bounds_have_changed && solve.would_ask_outside(shared);
        if shared.problem.bounds_have_changed && shared.team.any(is_outside) {
            self.run.problem_changed(Changed::Bounds);
        }
    }

    /// Ends the run with the best point so far. It forgets nothing: see [`proceed`](Self::proceed).
    pub fn interrupt(&mut self) {
        self.run.suspend(Reason::Interrupted);
    }

    /// Has an interrupted run go on as if it had not been, with the request that was waiting. A
    /// run that ended at `time_limit` gets that time anew. Any other run stays as it is.
    pub fn proceed(&mut self) {
        self.run.proceed();
    }

    /// Counts the time of an earlier problem against `time_limit`.
    pub(crate) fn follow_in_time(&mut self, seconds: f64) {
        self.run.shared.stopwatch = Stopwatch::at(seconds);
    }
}
