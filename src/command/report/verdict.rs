//! How a run ended, in plain words.

use super::files::RunFiles;
use super::number::figure;

/// The original accepts a small step at a KKT residual below ten times the default `kkt_min`.
const KKT_GATE: f64 = 1.0;

pub struct Verdict {
    /// The class of its box: good, doubtful, bad or open.
    pub tone: &'static str,
    pub headline: &'static str,
    pub explanation: String,
}

/// The word in our history, the tone and the headline.
const OUTCOMES: [(&str, &str, &str); 7] = [
    ("settled", "doubtful", "Settled: feasible, but not shown to be optimal"),
    ("infeasible", "bad", "Infeasible: no point was found that meets the constraints"),
    ("unbounded", "bad", "Unbounded: the objective falls without end"),
    ("stalled", "bad", "Stalled at a point that is not a solution"),
    ("limit reached", "doubtful", "Not converged: a limit was reached"),
    ("failed evaluation", "bad", "Failed: an analysis or the gradient check broke down"),
    ("interrupted", "doubtful", "Interrupted before it was done"),
];

impl Verdict {
    pub fn on(run: &RunFiles) -> Self {
        let mut verdict = Self::on_solve(run);
        let history = &run.history;
        if let Some(trials) = history.trials {
            let global =
                history.global.as_ref().map_or(String::new(), |global| format!(" {global}."));
            verdict.explanation += &format!("{global} The plots show the best of {trials} starts.");
        }
        if history.earlier_problems > 0 {
            verdict.explanation += &format!(
                " This is the last of {} solves in the file.",
                history.earlier_problems + 1
            );
        }
        verdict
    }

    fn on_solve(run: &RunFiles) -> Self {
        let history = &run.history;
        let verdict = |tone, headline, explanation| Self { tone, headline, explanation };
        for line in &history.ending {
            let ours = line.strip_prefix("Stopped, ").or_else(|| line.strip_prefix("Only "));
            if let Some((word, reason)) = ours.and_then(|ours| ours.split_once(": "))
                && let Some(&(_, tone, headline)) =
                    OUTCOMES.iter().find(|outcome| outcome.0 == word)
            {
                return verdict(tone, headline, format!("It ended because {reason}"));
            }
        }
        let Some(last) = history.rows.last().filter(|_| history.is_finished()) else {
            let explanation = "History.out has no summary yet. The figures are those of the latest iteration, and not a solution.";
            return verdict(
                "open",
                "Unfinished: still in progress, or cut off",
                explanation.into(),
            );
        };
        // The original says "Terminated" in all cases, and could claim success far from feasibility.
        let said = history
            .ending
            .iter()
            .rev()
            .find(|line| line.starts_with("Terminated"))
            .or(history.ending.last());
        let quoted = said.map_or("History.out gives no reason for ending.".into(), |said| {
            format!("History.out says: “{said}”.")
        });
        let said = said.map_or(String::new(), |said| said.to_lowercase());
        let mentions = |words: &[&str]| words.iter().any(|word| said.contains(word));
        let is_limit = mentions(&["max", "limit", "exceed", "iterations", "steps"])
            && !mentions(&["tolerance"]);
        let kkt = last.step.map_or(0.0, |step| step.kkt_residual);
        let is_small =
            kkt < KKT_GATE || history.steps().any(|step| kkt <= 1e-3 * step.kkt_residual);
        let has_proof = history.ending.iter().any(|line| line.contains("KKT-tolerance"));
        let converged = "The final point meets the constraints and a test of convergence.";
        if history.verdict.as_deref() == Some("converged") {
            let searched = "The final point meets the constraints, and a search for a lower one nearby has failed.";
            let evidence =
                history.evidence.as_ref().map(|evidence| format!("{searched} {evidence}"));
            verdict("good", "Converged", evidence.unwrap_or(format!("{converged} {quoted}")))
        } else if !last.objective.is_finite() || last.violation.is_nan() {
            verdict("bad", "Failed: the last analysis gave no number", quoted)
        } else if !last.is_feasible {
            verdict(
                "bad",
                "Not a solution: the last point is infeasible",
                format!("It violates a constraint by {}. {quoted}", figure(last.violation, 3)),
            )
        } else if is_limit {
            verdict("doubtful", OUTCOMES[4].2, format!("{quoted} Raise outermax to go on."))
        } else if !mentions(&["tol", "converge", "kkt"]) || mentions(&["not ", "no "]) {
            verdict("doubtful", "Ended at a feasible point, without a test of convergence", quoted)
        } else if !(has_proof || is_small) {
            verdict(
                "doubtful",
                OUTCOMES[0].2,
                format!("The KKT residual is still {}. {quoted}", figure(kkt, 3)),
            )
        } else {
            verdict("good", "Converged", format!("{converged} {quoted}"))
        }
    }
}
