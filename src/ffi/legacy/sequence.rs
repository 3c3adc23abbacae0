//! A whole program: `SAOi_init` and a solve, for as long as `mayReturn` is false.

use super::checkpoint::State;
use super::host::{Host, Opening};
use super::options::Options;
use super::routines::LegacyProgram;
use super::saver::{self, Saver};
use super::setup::{Earlier, Edits, Setup, Setups};
use super::signals::Signals;
use super::solve::Solve;
use super::status::BAD_INPUT;
use super::user::User;
use super::{choices, control, names, units};
use crate::ffi::float_environment::HeldEnvironment;
use crate::kernel::{reserve_of, with_reserve};
use crate::report::Report;
use crate::settings::Value;
use crate::{Definition, Error, IndexBase, Optimizer, Outcome, Random, Reason, Result, Settings};
use std::ffi::c_int;

/// Gives the exit status, or the fault that was found before any file was touched.
pub(super) fn run(program: &LegacyProgram, arguments: &[String]) -> Result<c_int> {
    let environment = HeldEnvironment::new();
    let typed = Options::new(arguments);
    let mut options = Settings::legacy();
    typed.apply(&mut options)?;
    let saver = Saver::new(&options)?;
    let saved = saver::to_resume(&options).map(|path| State::load(path, &typed)).transpose()?;
    let user = User::new(program, environment)?;
    let signals = Signals::watch();
    let (output, shared) = units::output(program, saved.is_some());
    let mut host = Host {
        user,
        report: Report::new(output.keeping_earlier_tests()),
        shared,
        signals,
        saver,
        options,
        problems: 0,
        status: 0,
        setups: None,
        opening: Some(Opening::Afresh),
    };
    let solved = with_reserve(reserve_of(0.0), || host.solve_all(saved))
        .unwrap_or_else(|lack| Err(lack.into()));
    Ok(solved.unwrap_or_else(|error| {
        host.report.alert("error", &error.to_string());
        if host.opening.is_some() {
            host.shared.restore_earlier();
        }
        BAD_INPUT
    }))
}

impl Host {
    fn solve_all(&mut self, saved: Option<(Optimizer, State)>) -> Result<c_int> {
        if let Some((_, state)) = &saved {
            self.options = state.options.clone();
        }
        // `SAOi_init` may read the options, and the first random draw.
        self.user.blocks.show(&self.options);
        self.user.blocks.show_value("drand0", &Value::Real(Random::default().last()));
        let mut solved = match saved {
            Some((optimizer, state)) => self.resume(optimizer, state)?,
            None => self.solve_next(None)?,
        };
        loop {
            self.status = self.status.max(solved.ending().map_or(0, |ending| ending.exit_status()));
            let is_last = solved.settings().last_problem
                || solved.ending().is_some_and(|ending| {
                    ending.outcome == Outcome::Failed || ending.reason == Reason::Time
                });
            match self.signals.received() {
                Some(signal) if !is_last || solved.outcome() == Some(Outcome::Interrupted) => {
                    self.report.alert("interrupted", &self.saver.advice());
                    return Ok(128 + signal);
                }
                _ if is_last => return Ok(self.status),
                _ => solved = self.solve_next(Some(solved))?,
            }
        }
    }

    fn initialise(&mut self) -> Result<()> {
        self.problems += 1;
        let user = &mut self.user;
        user.blocks.show_value("current_mode_num", &Value::Integer(self.problems));
        let earlier = self.setups.take().map(|Setups { latest, earlier }| Earlier {
            first: earlier.map_or(latest, |earlier| earlier.first),
            given: Setup::of(user),
            x: user.x.snapshot(user.variables()),
        });
        choices::forget();
        user.initialise()?;
        if !self.saver.path.is_empty() {
            self.setups = Some(Setups { latest: Setup::of(user), earlier });
        }
        Ok(())
    }

    /// The random stream and the multipliers go on from the problem `before`.
    fn solve_next(&mut self, before: Option<Optimizer>) -> Result<Optimizer> {
        let seconds = before.as_ref().map_or(0.0, Optimizer::seconds);
        let (random, multipliers) = before
            .map(|before| {
                (
                    before.random(),
                    before.solution().map(|solution| solution.multipliers).unwrap_or_default(),
                )
            })
            .unwrap_or_default();
        self.initialise()?;
        let mut optimizer =
            self.define(multipliers).map_err(|refusal| self.user.explain(refusal))?;
        optimizer.set_random(random);
        optimizer.follow_in_time(seconds);
        Solve::new(self, optimizer)?.finish()
    }

    /// The problem that `SAOi_init` has just set.
    fn define(&mut self, mut multipliers: Vec<f64>) -> Result<Optimizer> {
        let user = &mut self.user;
        let mut settings =
            control::settings_from(&mut user.blocks, &self.options, &mut self.report)?;
        control::fit(&mut settings, &user.program, &mut self.report)?;
        if settings.reset_multipliers {
            multipliers.clear();
        }
        multipliers.resize(user.constraints(), 0.0);

        let (lower, upper) = user.bounds();
        let mut optimizer = Optimizer::create(Definition {
            lower: Some(lower),
            upper: Some(upper),
            settings,
            index_base: IndexBase::One,
            is_legacy_program: true,
            ..Definition::new(&user.x[..user.variables()], user.constraints())
        })?;
        names::read_into(&mut optimizer)?;
        choices::give_to(&mut optimizer)?;
        user.describe_constraints(&mut optimizer)?;
        optimizer.set_multipliers(&multipliers)?;
        Ok(optimizer)
    }

    /// Makes every call of `SAOi_init` again, for the data that the routines keep to themselves.
    /// Gives what the last one now sets otherwise than it did for the `saved` run.
    fn initialise_again(&mut self, calls: i32, saved: Option<Setups>) -> Result<Edits> {
        self.initialise()?;
        let earlier = saved.as_ref().and_then(|saved| saved.earlier.as_ref());
        let mut earlier =
            earlier.map(|earlier| (earlier, earlier.first.edits(&mut self.user, &self.options)));
        while self.problems < calls {
            if let Some((Earlier { given, x, .. }, mut edits)) =
                earlier.take_if(|_| self.problems + 1 == calls)
            {
                given.restore(&mut self.user)?;
                self.user.x.restore(x)?;
                edits.drop_overwritten(&mut self.user);
                edits.apply(&mut self.user);
            }
            self.initialise()?;
        }
        Ok(saved.map(|saved| saved.latest.edits(&mut self.user, &self.options)).unwrap_or_default())
    }

    fn resume(&mut self, mut optimizer: Optimizer, mut state: State) -> Result<Optimizer> {
        let edits = self.initialise_again(state.problems, state.take_setups())?;
        let (n, m) = (self.user.variables(), self.user.constraints());
        if (n, m) != (optimizer.variables(), optimizer.constraints()) {
            return Err(Error::Checkpoint(format!(
                "the checkpoint is of a problem with n = {} and m = {}, but this one has n = {n} and m = {m}",
                optimizer.variables(),
                optimizer.constraints()
            )));
        }
        choices::give_to(&mut optimizer)?;
        Solve::resumed(self, optimizer, state, &edits)?.finish()
    }
}
