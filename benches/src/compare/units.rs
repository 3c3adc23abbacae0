//! What a change of units does to auto's count and to its answer.

use saoi_problems::{Problem, Units};

use super::trial::Trial;
use crate::meter::Limits;
use crate::solvers::Solver;
use crate::table::{self, figure, geometric_mean};

/// The problem in other units, from the factor and a number that picks the row or the variable.
type Change = fn(&Problem, f64, usize) -> Option<Problem>;

const CHANGES: [(&str, Change); 4] = [
    ("the objective", |problem, factor, _| Some(problem.scale_objective(factor))),
    ("one row", |problem, factor, pick| {
        Some(problem.scale_row(pick.checked_rem(problem.m())?, factor))
    }),
    ("every row", |problem, factor, _| {
        (problem.m() > 0).then(|| {
            problem.in_units(Units { rows: vec![factor; problem.m()], ..Units::default() })
        })
    }),
    ("one variable", |problem, factor, pick| {
        Some(problem.scale_variable(pick % problem.n(), factor))
    }),
];

pub fn run<'a>(
    problems: impl Iterator<Item = &'a Problem>,
    auto: &Solver,
    limits: Limits,
) -> anyhow::Result<()> {
    let originals = problems
        .map(|problem| Ok((problem, Trial::run(auto, problem, limits)?)))
        .collect::<anyhow::Result<Vec<_>>>()?;
    table::heading(
        "Changes of units: auto's evaluations to the hit",
        &[
            "Multiplied",
            "By",
            "Runs",
            "Same count",
            "New / old, geometric mean",
            "Mean size of the change",
            "Answer or verdict changed",
        ],
    );
    for (part, change) in CHANGES {
        for factor in [1e6, 1e-6] {
            let (mut runs, mut ratios, mut changed) = (0, Vec::new(), Vec::new());
            for (problem, old) in &originals {
                // From the name, so that a problem is changed alike whatever else is selected.
                let pick = problem.name.bytes().map(usize::from).sum();
                let Some(scaled) = change(problem, factor, pick) else {
                    continue;
                };
                let new = Trial::run(auto, &scaled, limits)?;
                runs += 1;
                if let (Some((_, old)), Some((_, new))) = (old.arrival, new.arrival) {
                    ratios.push(new.evaluations as f64 / old.evaluations as f64);
                }
                if result(&scaled, &new) != result(problem, old) {
                    changed.push(problem.name.as_str());
                }
            }
            let changes =
                ratios.iter().map(|ratio| 100.0 * (ratio - 1.0).abs() / ratios.len() as f64);
            let mean_change = changes.reduce(|sum, change| sum + change);
            table::row(&[
                part.to_owned(),
                format!("{factor:e}"),
                runs.to_string(),
                ratios.iter().filter(|&&ratio| ratio == 1.0).count().to_string(),
                figure(geometric_mean(ratios)),
                mean_change.map_or("-".into(), |percent| format!("{percent:.1}%")),
                if changed.is_empty() { "none".into() } else { changed.join(", ") },
            ]);
        }
    }
    Ok(())
}

/// Which of the listed optima a run ended at, and whether it rightly claimed to have converged.
fn result(problem: &Problem, trial: &Trial) -> (Option<usize>, bool) {
    let rank = |answer: f64| problem.other_optima.iter().filter(|&&other| other <= answer).count();
    (trial.answer.map(rank), trial.claims_success && trial.flaw.is_none())
}
