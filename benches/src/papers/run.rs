//! One solve, and what the tables take from it.

use anyhow::{Context, Result};
use saoi::{FunctionKind, IndexBase, Iteration, Notice, Optimizer, Outcome};
use saoi_problems::Problem;

pub struct Run {
    pub outcome: Outcome,
    pub iterations: Vec<Iteration>,
    pub last: Iteration,
    pub x: Vec<f64>,
    /// The analyses up to the first that hit a known optimum.
    pub hit: Option<usize>,
    /// Evaluations of subproblems.
    pub passes: u64,
}

pub fn solve(problem: &Problem, options: &str) -> Result<Run> {
    solve_with_hints(problem, options, &vec![FunctionKind::Unknown; problem.m()])
}

pub fn solve_with_hints(problem: &Problem, options: &str, kinds: &[FunctionKind]) -> Result<Run> {
    let mut optimizer =
        Optimizer::new(&problem.start, &problem.lower, &problem.upper, problem.m())?;
    optimizer.settings_mut().apply(options)?;
    optimizer.set_constraint_kinds(kinds)?;
    optimizer.set_constraint_bounds(Some(&problem.row_lower()), Some(&vec![0.0; problem.m()]))?;
    if let Some(pattern) = &problem.sparsity {
        let [starts, columns] = [&pattern.row_start, &pattern.column]
            .map(|all| all.iter().map(|&k| k as i64).collect::<Vec<_>>());
        optimizer.set_sparsity(&starts, &columns, IndexBase::Zero)?;
    }
    optimizer.listen(true);
    let (mut analyses, mut hit) = (0, None);
    let values = |x: &[f64], c: &mut [f64]| {
        let f = problem.values(x, c);
        analyses += 1;
        let mut optima = problem.other_optima.iter().chain([&problem.best]);
        hit = hit.or(optima
            .any(|&best| problem.reaches(best, f, problem.violation(c)))
            .then_some(analyses));
        f
    };
    let outcome = optimizer
        .minimize(values, |x, gradient, jacobian| problem.gradients(x, gradient, jacobian))?;
    let mut iterations = Vec::new();
    while let Some(notice) = optimizer.next_notice() {
        if let Notice::Iteration(figures) = notice {
            iterations.push(figures);
        }
    }
    let last = *iterations.last().with_context(|| format!("{problem:?} failed at its start"))?;
    Ok(Run {
        outcome,
        iterations,
        last,
        x: optimizer.x().to_vec(),
        hit,
        passes: optimizer.counts().passes,
    })
}

impl Run {
    /// The outer iterations, and the outcome unless it is a success.
    pub fn outer(&self) -> String {
        match self.outcome.is_success() {
            true => self.last.number.to_string(),
            false => format!("{} ({})", self.last.number, self.outcome),
        }
    }

    /// The objective to seven digits.
    pub fn objective(&self) -> String {
        let value = self.last.objective;
        match value.abs().log10().floor() {
            power @ 0.0..=6.0 => format!("{value:.*}", 6 - power as usize),
            _ => format!("{value:.3e}"),
        }
    }
}
