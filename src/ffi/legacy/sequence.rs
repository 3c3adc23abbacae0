//! A whole program: `SAOi_init` and a solve, for as long as `mayReturn` is false.

use super::checkpoint::State;
use super::host::Host;
use super::options::Options;
use super::routines::LegacyProgram;
use super::saver::Saver;
use super::signals::Signals;
use super::solve::Solve;
use super::status::BAD_INPUT;
use super::user::User;
use super::{control, names, units};
use crate::ffi::float_environment::HeldEnvironment;
use crate::report::Report;
use crate::settings::Value;
use crate::{Definition, Error, IndexBase, Optimizer, Outcome, Random, Result, Settings};
use std::ffi::c_int;

/// Gives the exit status, or the fault that was found before any file was touched.
pub(super) fn run(program: &LegacyProgram, arguments: &[String]) -> Result<c_int> {
    let environment = HeldEnvironment::new();
    let typed = Options::new(arguments);
    let mut options = Settings::legacy();
    typed.apply(&mut options)?;
    let saved = match &*options.resume {
        "" => None,
        path => Some(State::load(path, &typed)?),
    };
    let user = User::new(program, environment)?;
    let signals = Signals::watch();
    let (output, shared) = units::output(program, saved.is_some());
    let report = Report::new(output.keeping_earlier_tests());
    let saver = Saver::new(&options.checkpoint);
    let mut host = Host { user, report, shared, signals, saver, options, problems: 0, status: 0 };
    Ok(host.solve_all(saved).unwrap_or_else(|error| {
        host.report.alert("error", &error.to_string());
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
            None => {
                self.report.open(None);
                self.solve_next(None)?
            }
        };
        loop {
            self.status = self.status.max(solved.ending().map_or(0, |ending| ending.exit_status()));
            let is_last =
                solved.settings().last_problem || solved.outcome() == Some(Outcome::Failed);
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
        self.user.blocks.show_value("current_mode_num", &Value::Integer(self.problems));
        self.user.initialise()
    }

    /// The random stream and the multipliers go on from the problem `before`.
    fn solve_next(&mut self, before: Option<Optimizer>) -> Result<Optimizer> {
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
        user.describe_constraints(&mut optimizer)?;
        optimizer.set_multipliers(&multipliers)?;
        Ok(optimizer)
    }

    /// Every call of `SAOi_init` is made again, for the data that the routines keep to themselves.
    fn resume(&mut self, optimizer: Optimizer, state: State) -> Result<Optimizer> {
        while self.problems < state.problems.max(1) {
            self.initialise()?;
        }
        let (n, m) = (self.user.variables(), self.user.constraints());
        if (n, m) != (optimizer.variables(), optimizer.constraints()) {
            return Err(Error::Checkpoint(format!(
                "the checkpoint is of a problem with n = {} and m = {}, but this one has n = {n} and m = {m}",
                optimizer.variables(),
                optimizer.constraints()
            )));
        }
        Solve::resumed(self, optimizer, state)?.finish()
    }
}
