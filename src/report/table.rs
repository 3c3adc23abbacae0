//! The table of iterations, and that of a multi-start run's trials.

use super::numbers::Es;
use crate::{Iteration, Settings, Solve};

const COLUMNS: &str = "   Outer Inner   Function val  Max viol  S       dml      Qual       kkt     xnorm      Frel      \
                       ActLo      ActHi       ActC  Message      CPU(s)";

pub(super) fn rule(width: usize) -> String {
    "-".repeat(width) + "\n"
}

pub(super) fn heading(settings: &Settings) -> String {
    let (subsolver, name, rule) = (settings.subsolver, &settings.problem_name, rule(COLUMNS.len()));
    format!(
        "  \n\n{:40}SAOi Algorithm with Subsolver{subsolver:3} for Problem: {name:24.24}\n\n{rule}{COLUMNS}\n{rule}",
        ""
    )
}

/// `2(1x,i6),1x,es14.7,1x,es9.2,1x,2l1,5(1x,es9.2),3(1x,i10),5x,i4,f12.2`; the start's ends early.
pub(super) fn row(figures: &Iteration, seconds: f64) -> String {
    let flag = |is_true| if is_true { 'T' } else { 'F' };
    let point = format!(
        " {:6} {:6} {} {} {}",
        figures.number,
        figures.rejections,
        Es(figures.objective, 14, 7),
        Es(figures.violation, 9, 2),
        flag(figures.is_feasible)
    );
    if figures.number == 0 {
        return point + "\n";
    }
    let step = [
        figures.move_limit,
        figures.quality,
        figures.kkt_residual,
        figures.step_norm,
        figures.relative_decrease,
    ];
    let active = [figures.active_lower, figures.active_upper, figures.active_constraints];
    format!(
        "{point}{}{}{}{:9}{seconds:12.2}\n",
        flag(figures.has_had_small_step),
        step.map(|figure| Es(figure, 10, 2).to_string()).concat(),
        active.map(|count| format!("{count:11}")).concat(),
        figures.subproblem_message
    )
}

pub(super) fn global_heading() -> String {
    format!("  \n\n{:36}Global optimization using the SAOi algorithm\n\n{}", "", rule(111))
}

pub(super) fn trial(solve: &Solve) -> String {
    format!(
        " trials ={:7}   successes ={:4}   Prob ={:8.4}   f ={}   h ={}   fopt ={}\n",
        solve.trials,
        solve.successes,
        solve.probability,
        Es(solve.objective, 12, 4),
        Es(solve.violation, 12, 4),
        Es(solve.best_objective, 15, 7)
    )
}
