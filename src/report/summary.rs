//! The verdict and the figures that end a run.

use super::numbers::{Es, Listed};
use crate::settings::Preset;
use crate::{Ending, Iteration, Optimizer, Outcome, Reason, Settings, Solution};

/// The entries of a vector that the summary shows, and those of a multi-start run's result.
const SHOWN: usize = 5;
const SHOWN_GLOBALLY: usize = 100;

/// Scripts look for "Terminated on", so only a success says it: once for each test that holds.
pub(super) fn termination(ending: &Ending, last: &Iteration, settings: &Settings) -> String {
    if !ending.outcome.is_success() {
        return format!("  \n  Stopped, {ending}\n");
    }
    let tests = [
        (Reason::StepNorm, last.step_norm <= settings.step_tolerance),
        (Reason::LargestStep, last.largest_step <= settings.largest_step_tolerance),
        (Reason::ObjectiveChange, last.relative_decrease.abs() < settings.objective_tolerance),
        (
            Reason::KktResidual,
            settings.test_kkt && last.kkt_residual < 10.0 * settings.kkt_tolerance,
        ),
    ];
    let line = |reason| match reason {
        Reason::StepNorm => "  Terminated on x-tolerance (Euclidian norm) \n",
        Reason::LargestStep => "  Terminated on x-tolerance (infinity norm) \n",
        Reason::ObjectiveChange => "  Terminated on f-tolerance \n",
        // The objective has little left to gain, but the KKT conditions are not shown to hold.
        _ if ending.outcome == Outcome::Settled && reason != Reason::KktResidual => {
            "  Terminated on f-tolerance \n"
        }
        _ => "  Terminated on KKT-tolerance \n",
    };
    let lines: String = match tests.iter().any(|test| test.0 == ending.reason) {
        true => (tests.into_iter())
            .filter(|&(reason, holds)| reason == ending.reason || (holds && last.number > 0))
            .map(|(reason, _)| line(reason))
            .collect(),
        false => line(ending.reason).into(),
    };
    match ending.outcome {
        Outcome::Converged => format!("  \n{lines}"),
        _ => format!("  \n{lines}  Only {ending}\n"),
    }
}

/// The verdict's own word, and the work of the whole run.
pub(super) fn closing(ending: &Ending, optimizer: &Optimizer) -> String {
    let counts = optimizer.counts();
    let line =
        |label: &str, value: &dyn ToString| format!("  {label:26}: {:>12}\n", value.to_string());
    let failures = (counts.failures > 0).then(|| line("Failed analyses", &counts.failures));
    // Any other ending has its message above the summary, and the original's method keeps to its lines.
    let evidence = (ending.outcome == Outcome::Converged
        && optimizer.settings().preset != Preset::Legacy)
        .then(|| line("Evidence", &ending.detail));
    line("Verdict", &ending.outcome)
        + &line("Analyses", &counts.values)
        + &line("Gradients", &counts.gradients)
        + &failures.unwrap_or_default()
        + &evidence.unwrap_or_default()
}

/// The latest iteration, or what stands for it when the start could not be analysed.
pub(super) fn last_iteration(optimizer: &Optimizer) -> Iteration {
    let unmeasured = Iteration { kkt_residual: -1.0, ..Iteration::default() };
    optimizer.iteration().copied().unwrap_or(unmeasured)
}

/// What one solve has come to.
pub(super) struct Results<'a> {
    pub(super) optimizer: &'a Optimizer,
    pub(super) solution: &'a Solution<'a>,
    pub(super) equalities: usize,
    pub(super) last: Iteration,
    /// Its evaluations of subproblems.
    pub(super) passes: u64,
}

impl Results<'_> {
    fn inequalities(&self) -> usize {
        self.optimizer.constraints() - self.equalities
    }

    pub(super) fn figures(&self) -> String {
        let count = |label: &str, count: u64| format!("  {label:26}:{count:13}\n");
        let reals = |label: &str, values: &[f64]| {
            let shown: String =
                values.iter().take(SHOWN).map(|&value| Es(value, 18, 8).to_string()).collect();
            format!(" {label:10}: {shown}\n")
        };
        let (solution, last, gap) = (self.solution, self.last, "  \n");
        let mut text = gap.to_owned();
        text += &count("number of variables n", solution.x.len() as u64);
        text += &count("number of inequalities ni", self.inequalities() as u64);
        if self.equalities > 0 {
            text += &count("number of equalities ne", self.equalities as u64);
        }
        text += gap;
        text += &count("Outer iterations k used", last.number.into());
        text += &count("Inner iterations l used", last.total_rejections.into());
        text += &count("Subproblem evaluations", self.passes);
        text += &format!("{gap}  Machine precision         : {}\n{gap}", Listed(f64::EPSILON));
        text += &reals("f, viol", &[solution.objective, solution.violation]);
        text += &reals("x1, ...", solution.x);
        let multipliers = || solution.multipliers.iter().copied();
        if let (Some(smallest), Some(largest)) =
            (multipliers().reduce(f64::min), multipliers().reduce(f64::max))
        {
            text += &reals("c1, ...", solution.constraints);
            text += &reals("lam1, ...", &solution.multipliers);
            text += gap;
            text += &reals("Smallest dual variable", &[smallest]);
            text += &reals("Largest  dual variable", &[largest]);
        }
        text + gap + &reals("KKT residual", &[last.kkt_residual])
    }

    /// The end of a multi-start run.
    pub(super) fn global(&self, probability: f64) -> String {
        let (solution, counts) = (self.solution, self.optimizer.counts());
        let settings = self.optimizer.effective_settings();
        let is_found = self.optimizer.outcome().is_some_and(Outcome::is_success);
        let verdict = if is_found { "probably found" } else { "not confirmed" };
        let x: String =
            solution.x.iter().take(SHOWN_GLOBALLY).map(|&x| Listed(x).to_string()).collect();
        let more = if solution.x.len() > SHOWN_GLOBALLY { " ..." } else { "" };
        let mut text = format!(
            "\n Global optimum {verdict}; the probability is {probability:8.6} <======= \n\n"
        );
        text += &format!("  x* = {x}{more}\n  \n");
        text += &format!("  Nfe = {:12}  Nge = {:12}\n  \n", counts.values, counts.gradients);
        text += &format!("  fopt = {}\n  \n", Listed(solution.objective));
        if settings.known_optimum < settings.big {
            text += &format!(
                "  fapriori - fopt = {}\n  \n",
                Listed(settings.known_optimum - solution.objective)
            );
        }
        text + " ===> See History.out and Variables.out for additional information \n  \n"
    }

    /// `a24,1x,4i10,3es15.7,2i8,f13.2`, without the line's end.
    pub(super) fn test_line(&self, [outer, inner]: [u64; 2], seconds: f64) -> String {
        let (settings, solution, last) =
            (self.optimizer.effective_settings(), self.solution, self.last);
        let figures = [solution.objective, solution.violation, last.kkt_residual];
        format!(
            "{:24.24}{:11}{:10}{:10}{:10}{}{outer:8}{inner:8}{seconds:13.2}",
            settings.problem_name,
            solution.x.len(),
            self.inequalities(),
            self.equalities,
            settings.subsolver,
            figures.map(|figure| Es(figure, 15, 7).to_string()).concat(),
        )
    }

    pub(super) fn private_line(&self) -> String {
        format!(
            "{}{:12}{:12}{}{}\n",
            Listed(self.optimizer.settings().private),
            self.last.number,
            self.passes,
            Listed(self.solution.objective),
            Listed(self.solution.violation)
        )
    }
}
