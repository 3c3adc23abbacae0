//! What is said of the result of a problem with a catalogue. It is never more than `settled`.

use super::search::Search;
use crate::optimizer::convergence::name_rows;
use crate::optimizer::outcome::{Ending, Outcome, Reason};
use crate::optimizer::shared::Shared;
use crate::optimizer::solve::{Best, Solve};

impl Search {
    /// The search is over, and `result` is the best point of the run.
    pub(in crate::optimizer) fn verdict(
        &self,
        shared: &Shared,
        solve: &Solve,
        result: &Best,
    ) -> Ending {
        let is_design =
            solve.points().x_of(result).is_some_and(|x| shared.problem.choices.allow(x));
        let is_found = is_design && result.infeasibility <= shared.feasibility();
        let outcome = if is_found { Outcome::Settled } else { Outcome::Stalled };
        let ending = Ending { outcome, reason: Reason::Catalogue, detail: String::new() };
        let mut ending = annotate(ending, Some(self), shared, solve, result);
        let designs = match self.state.designs() {
            1 => "One design was".into(),
            count => format!("{count} designs were"),
        };
        ending.detail += &match (is_found, self.state.is_exhausted()) {
            (true, true) => {
                format!(" {designs} analysed, and the models promise no better one nearby.")
            }
            (true, false) => format!(" {designs} analysed; a better one may exist."),
            (false, _) => format!(" {designs} tried, which does not prove that none exists."),
        };
        ending
    }
}

/// Adds to an `ending` what kind of point the `result` is.
pub(in crate::optimizer) fn annotate(
    mut ending: Ending,
    search: Option<&Search>,
    shared: &Shared,
    solve: &Solve,
    result: &Best,
) -> Ending {
    let (problem, search) = (&shared.problem, search.filter(|search| search.has_begun()));
    let Some(x) = solve.points().x_of(result) else {
        return ending;
    };
    let sentence = if !problem.choices.allow(x) {
        "The result is a point of the continuous solve, and not from the catalogue.".into()
    } else if result.infeasibility > shared.feasibility() {
        let rows = problem.rows.iter().zip(solve.row_tolerances(shared)).enumerate();
        let violated =
            rows.filter(|(_, (row, most))| row.violation(row.value(&result.constraints)) > *most);
        format!(
            "The result is the least violated design from the catalogue, by {:.3e}. It violates {}.",
            result.violation,
            name_rows(problem, &Vec::from_iter(violated.map(|(j, _)| j)))
        )
    } else if let Some(search) = search {
        let continuous = &search.state.continuous;
        let (gap, base) = (result.objective - continuous.objective, continuous.objective);
        let share = 100.0 * gap.abs() / base.abs();
        let amount =
            if share < 1e3 { format!("{share:.2}%") } else { format!("{:.3e}", gap.abs()) };
        let side = if gap < 0.0 { "below" } else { "above" };
        let what = if continuous.is_optimum {
            "continuous optimum"
        } else {
            "unfinished continuous solve"
        };
        format!("The design is {amount} {side} the {what}, {base:.6e}.")
    } else {
        "The result is from the catalogue, which has yet to be searched.".into()
    };
    // What the solve for one design has said is not of the whole run.
    let is_alone = search.is_some() || ending.detail.is_empty();
    ending.detail = if is_alone { sentence } else { format!("{} {sentence}", ending.detail) };
    ending
}
