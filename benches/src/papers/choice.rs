//! Every method on the same problems, for the advice in docs/methods.md.

use anyhow::Result;
use saoi_bench::table::{count, figure, geometric_mean, heading, row};
use saoi_problems::{Problem, library_sample, peer_table};

use crate::run::solve;

/// The analyses after which a run is a miss.
const BUDGET: usize = 1000;
const METHODS: [&str; 14] = [
    "preset=auto",
    "preset=mixed",
    "preset=mma",
    "preset=gcmma",
    "preset=legacy",
    "preset=legacy force_converge=3",
    "preset=legacy hessian=lbfgs",
    "preset=legacy hessian=lbfgs n_lbfgs=8 force_converge=2",
    "preset=mixed mma_inner=true",
    "scheme=function_adaptive",
    "scheme=hybrid",
    "scheme=gbmma",
    "scheme=gmma",
    "scheme=conlin",
];

fn hits(problems: &[Problem], method: &str) -> Result<Vec<Option<usize>>> {
    let options = format!("{method} outermax={BUDGET} max_evaluations={BUDGET}");
    problems.iter().map(|problem| Ok(solve(problem, &options)?.hit)).collect()
}

pub fn print() -> Result<()> {
    let problems = peer_table();
    let names = problems.iter().map(|problem| problem.name.as_str());
    heading("Analyses to the optimum", &["Options"].into_iter().chain(names).collect::<Vec<_>>());
    for method in METHODS {
        let counts = hits(&problems, method)?.into_iter().map(count);
        row(&[format!("`{method}`")].into_iter().chain(counts).collect::<Vec<_>>());
    }

    let problems = library_sample();
    let kind = |problem: &Problem| match problem.m() {
        0 => 3,
        _ if problem.equality.contains(&true) => 2,
        _ => usize::from(problem.lower.iter().any(|&lower| lower <= 0.0)),
    };
    let kinds =
        ["Inequalities, all variables positive", "Other inequalities", "Equalities", "Bounds only"];
    let size = |wanted| problems.iter().filter(|problem| kind(problem) == wanted).count();
    let columns = kinds.iter().enumerate().map(|(k, name)| format!("{name} ({} runs)", size(k)));
    heading(
        "A sample of the library: geometric mean of the analyses, a miss being 1000, and (misses)",
        &["Options".into()].into_iter().chain(columns).collect::<Vec<_>>(),
    );
    for method in METHODS {
        let hits = hits(&problems, method)?;
        let mut cells = vec![format!("`{method}`")];
        for wanted in 0..kinds.len() {
            let own = || {
                problems
                    .iter()
                    .zip(&hits)
                    .filter(|(problem, _)| kind(problem) == wanted)
                    .map(|(_, hit)| hit)
            };
            let mean = geometric_mean(own().map(|hit| hit.unwrap_or(BUDGET) as f64));
            cells.push(format!("{} ({})", figure(mean), own().filter(|hit| hit.is_none()).count()));
        }
        row(&cells);
    }
    Ok(())
}
