//! One solver's run on one problem, judged by the problem library and not by the solver.

use anyhow::Context;
use saoi_problems::{Flaw, Problem};

use crate::meter::{Limits, Meter, Tally};
use crate::solvers::Solver;

pub struct Trial {
    pub solver: String,
    /// The best optimum if any evaluation hit it, else the local one that the run ended at; and
    /// what had been spent on first reaching it.
    pub arrival: Option<(f64, Tally)>,
    /// The listed optimum that the run's answer is at.
    pub answer: Option<f64>,
    pub stop: Tally,
    pub is_over_time: bool,
    pub claims_success: bool,
    status: String,
    /// What is wrong with a claimed solution, if the solver gave multipliers to check it with.
    pub flaw: Option<Flaw>,
}

impl Trial {
    pub fn run(solver: &Solver, problem: &Problem, limits: Limits) -> anyhow::Result<Self> {
        let mut meter = Meter::new(problem, limits);
        let ending = solver
            .solve(&mut meter)
            .with_context(|| format!("{} on {problem:?}", solver.name()))?;
        let (stop, is_over_time) = (meter.tally(), meter.is_over_time());
        let mut c = vec![0.0; problem.m()];
        let f = problem.values(&ending.x, &mut c);
        let mut optima = [problem.best].into_iter().chain(problem.other_optima.iter().copied());
        let answer = optima.find(|&optimum| problem.reaches(optimum, f, problem.violation(&c)));
        let arrival_at = |optimum: f64| Some((optimum, meter.arrival_at(optimum)?));
        let multipliers = ending.multipliers.filter(|_| ending.claims_success);
        Ok(Self {
            solver: solver.name().into(),
            arrival: arrival_at(problem.best).or_else(|| arrival_at(answer?)),
            answer,
            stop,
            is_over_time,
            claims_success: ending.claims_success,
            status: ending.status,
            flaw: multipliers
                .and_then(|multipliers| problem.check_solution(&ending.x, &multipliers).err()),
        })
    }

    /// The solver's word for the ending, and anything that contradicts it.
    pub fn verdict(&self) -> String {
        match self.flaw {
            Some(flaw) => format!("{}, but {flaw:?}", self.status),
            None if self.claims_success && self.answer.is_none() => {
                format!("{}, at no listed optimum", self.status)
            }
            None => self.status.clone(),
        }
    }
}
