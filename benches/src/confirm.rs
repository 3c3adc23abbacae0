//! Confirms the library's optima with SLSQP and Ipopt, and finds local optima that it lacks.

use anyhow::ensure;
use saoi_problems::{Problem, catalogue};

use crate::meter::{Limits, Meter};
use crate::solvers::Solver;
use crate::table;

const SOLVERS: [Solver; 2] = [Solver::Slsqp, Solver::Ipopt];
const LIMITS: Limits = Limits { evaluations: 1500, seconds: 10.0, stop_at_hit: false };
/// Far stricter than a hit, so that no objective gains by a violation.
const FEASIBILITY: f64 = 1e-7;

#[derive(clap::Args)]
pub struct Arguments {
    /// Problems of the catalogue [default: all]
    names: Vec<String>,
    /// Random starts for each problem, beyond its usual three
    #[arg(long, default_value_t = 8)]
    starts: u64,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<()> {
    let mut problems = catalogue();
    for name in &arguments.names {
        ensure!(
            problems.iter().any(|problem| &problem.name == name),
            "the catalogue has no `{name}`"
        );
    }
    problems
        .retain(|problem| arguments.names.is_empty() || arguments.names.contains(&problem.name));
    table::heading("Optima", &["Problem", "Best", "Found", "Local optima not listed", "Verdict"]);
    let failures = problems.iter().filter(|problem| !confirm(problem, arguments.starts)).count();
    ensure!(failures == 0, "{failures} optima were not confirmed");
    Ok(())
}

fn confirm(problem: &Problem, extra_starts: u64) -> bool {
    let usual = problem.with_three_starts().map(|entry| entry.start);
    let extra = (0..extra_starts).map(|seed| problem.scattered(&problem.start, 1.5, 100 + seed));
    let mut optima: Vec<f64> = Vec::new();
    for start in usual.into_iter().chain(extra) {
        let entry = problem.clone().with_start(&start);
        for (f, x) in SOLVERS.iter().filter_map(|solver| feasible_end(solver, &entry)) {
            if !optima.iter().any(|&known| problem.reaches(known, f, 0.0)) {
                optima.extend(local_minimum(problem, f, &x));
            }
        }
    }
    optima.sort_by(f64::total_cmp);
    let is_listed =
        |f: f64| problem.other_optima.iter().any(|&listed| problem.reaches(listed, f, 0.0));
    let (least, others) = optima.split_first().unwrap_or((&f64::NAN, &[]));
    let unlisted: Vec<String> =
        others.iter().filter(|&&f| !is_listed(f)).map(|f| format!("{f:.8}")).collect();
    let stands = problem.reaches(problem.best, *least, 0.0);
    let verdict = if stands { "confirmed" } else { "NOT CONFIRMED" };
    let [best, least] = [problem.best, *least].map(|f| format!("{f:.8}"));
    table::row(&[problem.name.as_str(), &best, &least, &unlisted.join(", "), verdict]);
    stands
}

fn feasible_end(solver: &Solver, problem: &Problem) -> Option<(f64, Vec<f64>)> {
    let x = solver.solve(&mut Meter::new(problem, LIMITS)).ok()?.x;
    let mut c = vec![0.0; problem.m()];
    let f = problem.values(&x, &mut c);
    (f.is_finite() && problem.violation(&c) <= FEASIBILITY).then_some((f, x))
}

/// The least objective near `x`, if that is `f` to within a hit's tolerance. Both solvers search a
/// small box round `x` from random points, which also tells a minimum from a saddle.
fn local_minimum(problem: &Problem, f: f64, x: &[f64]) -> Option<f64> {
    let mut near = problem.clone();
    for (i, x) in x.iter().enumerate() {
        let reach = 0.03 * if problem.lower[i] > 0.0 { *x } else { x.abs().max(1.0) };
        near.lower[i] = problem.lower[i].max(x - reach);
        near.upper[i] = problem.upper[i].min(x + reach);
    }
    let found: Vec<f64> = (0..3)
        .flat_map(|seed| {
            let entry = near.clone().with_start(&near.scattered(x, 0.02, seed));
            SOLVERS.map(|solver| feasible_end(&solver, &entry))
        })
        .filter_map(|end| Some(end?.0))
        .collect();
    let least = found.iter().copied().fold(f, f64::min);
    let returns = found.iter().filter(|&&other| problem.reaches(least, other, 0.0)).count();
    (returns >= 2 && problem.reaches(least, f, 0.0)).then_some(least)
}
