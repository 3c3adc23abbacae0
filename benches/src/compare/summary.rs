//! The figures over a set, and the record of every run.

use super::Contest;
use crate::table::{self, count, figure, geometric_mean};

pub fn print(contests: &[Contest]) {
    table::heading(
        &format!("{}: geometric means over each solver's hits", contests[0].set),
        &[
            "Solver",
            "Hits",
            "Evaluations / best peer's",
            "Worst",
            "Gradients / best peer's",
            "Stop / hit",
            "Successes claimed",
            "Flawed",
            "At no listed optimum",
        ],
    );
    for (solver, trial) in contests[0].trials.iter().enumerate() {
        let hits = || contests.iter().filter_map(|contest| Some((contest, contest.hit(solver)?)));
        let ratios = || {
            contests
                .iter()
                .filter_map(|contest| Some((contest.ratio(solver)?, &contest.problem.name)))
        };
        let worst = ratios().max_by(|a, b| a.0.total_cmp(&b.0));
        let gradients = hits().filter_map(|(contest, hit)| {
            Some(hit.gradients as f64 / contest.par.as_ref()?.gradients as f64)
        });
        let overruns = hits().map(|(contest, hit)| {
            contest.trials[solver].stop.evaluations as f64 / hit.evaluations as f64
        });
        let claims = || {
            contests
                .iter()
                .map(|contest| &contest.trials[solver])
                .filter(|trial| trial.claims_success)
        };
        table::row(&[
            trial.solver.clone(),
            format!("{} of {}", hits().count(), contests.len()),
            figure(geometric_mean(ratios().map(|(ratio, _)| ratio))),
            worst.map_or("-".into(), |(ratio, name)| format!("{} ({name})", figure(ratio))),
            figure(geometric_mean(gradients)),
            figure(geometric_mean(overruns)),
            claims().count().to_string(),
            claims().filter(|trial| trial.flaw.is_some()).count().to_string(),
            claims().filter(|trial| trial.answer.is_none()).count().to_string(),
        ]);
    }
    println!(
        "\nA flawed success fails the problem library's search for a better point; NLopt gives no multipliers to check."
    );
    let misses: Vec<&str> = contests
        .iter()
        .filter(|contest| contest.hit(0).is_none())
        .map(|contest| &*contest.problem.name)
        .collect();
    if !misses.is_empty() {
        println!("Auto missed {}.", misses.join(", "));
    }
}

/// The text of runs.tsv.
pub fn all_runs(contests: &[Contest]) -> String {
    let mut text = String::from(
        "name\tset\tsolver\tevaluations_to_hit\tgradients_to_hit\tevaluations_to_stop\tgradients_to_stop\tseconds\tending\n",
    );
    for contest in contests {
        for (solver, trial) in contest.trials.iter().enumerate() {
            let hit = contest.hit(solver);
            let cells = [
                contest.problem.name.clone(),
                contest.set.into(),
                trial.solver.clone(),
                count(hit.map(|hit| hit.evaluations)),
                count(hit.map(|hit| hit.gradients)),
                trial.stop.evaluations.to_string(),
                trial.stop.gradients.to_string(),
                figure(trial.stop.seconds),
                trial.verdict(),
            ];
            text += &(cells.join("\t") + "\n");
        }
    }
    text
}
