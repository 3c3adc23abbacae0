//! Auto against our MMA on the MBB beam.

use saoi_problems::{Filter, Problem, mbb};

use crate::meter::{Evaluation, Limits, Meter};
use crate::solvers::Solver;
use crate::table::{self, count};

const RADIUS: f64 = 4.0;
/// The start and 100 iterations.
const LIMITS: Limits = Limits { evaluations: 101, seconds: f64::INFINITY, stop_at_hit: false };

pub fn run(auto: &Solver) -> anyhow::Result<()> {
    table::heading(
        "The MBB beam, 150 by 50",
        &[
            "Filter",
            "preset=mma after 100 iterations",
            "Auto's analyses to within 0.1%",
            "Auto's least compliance",
            "Its analyses",
            "It ends",
        ],
    );
    for (name, filter, options) in [
        ("sensitivity", Filter::Sensitivity { radius: RADIUS }, "inexact_gradients=true"),
        ("density", Filter::Density { radius: RADIUS }, ""),
    ] {
        let problem = mbb(150, 50, filter);
        let (history, _) = record(&Solver::saoi("mma", "preset=mma outermax=1000"), &problem)?;
        let reference = history.last().map_or(f64::NAN, |last| last.f);
        let (history, status) = record(&auto.clone().with(options), &problem)?;
        let feasible = || history.iter().filter(|entry| entry.violation <= Problem::FEASIBILITY);
        table::row(&[
            name.into(),
            format!("{reference:.3}"),
            count(
                feasible()
                    .find(|entry| entry.f <= 1.001 * reference)
                    .map(|entry| entry.tally.evaluations),
            ),
            format!("{:.3}", feasible().map(|entry| entry.f).fold(f64::NAN, f64::min)),
            history.len().to_string(),
            status,
        ]);
    }
    Ok(())
}

fn record(solver: &Solver, problem: &Problem) -> anyhow::Result<(Vec<Evaluation>, String)> {
    let mut meter = Meter::new(problem, LIMITS);
    let status = solver.solve(&mut meter)?.status;
    Ok((meter.history().to_vec(), status))
}
