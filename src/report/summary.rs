//! The verdict and the figures that end a run.

use super::numbers::{Es, Listed};
use crate::{Ending, Iteration, Optimizer, Outcome, Reason, Solution};

/// The entries of a vector that the summary shows, and those of a multi-start run's result.
const SHOWN: usize = 4;
const SHOWN_GLOBALLY: usize = 100;

/// Scripts look for "Terminated on", so only a success says it.
pub(super) fn termination(ending: &Ending) -> String {
    let test = match ending.reason {
        _ if !ending.outcome.is_success() => return format!("  \n  Stopped, {ending}\n"),
        Reason::StepNorm => "x-tolerance (Euclidian norm)",
        Reason::LargestStep => "x-tolerance (infinity norm)",
        Reason::ObjectiveChange => "f-tolerance",
        _ => "KKT-tolerance",
    };
    let doubt = if ending.outcome == Outcome::Converged {
        String::new()
    } else {
        format!("  Only {ending}\n")
    };
    format!("  \n  Terminated on {test} \n{doubt}")
}

pub(super) struct Results<'a> {
    pub(super) optimizer: &'a Optimizer,
    pub(super) solution: &'a Solution<'a>,
    pub(super) equalities: usize,
}

impl Results<'_> {
    fn last(&self) -> Iteration {
        let unmeasured = Iteration { kkt_residual: -1.0, ..Iteration::default() };
        self.optimizer.iteration().copied().unwrap_or(unmeasured)
    }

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
        let (solution, last, gap) = (self.solution, self.last(), "  \n");
        let mut text = gap.to_owned();
        text += &count("number of variables n", solution.x.len() as u64);
        text += &count("number of inequalities ni", self.inequalities() as u64);
        if self.equalities > 0 {
            text += &count("number of equalities ne", self.equalities as u64);
        }
        text += gap;
        text += &count("Outer iterations k used", last.number.into());
        text += &count("Inner iterations l used", last.total_rejections.into());
        text += &count("Subproblem evaluations", self.optimizer.counts().passes);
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

    pub(super) fn test_line(&self, seconds: f64) -> String {
        let (settings, solution, last) =
            (self.optimizer.effective_settings(), self.solution, self.last());
        let figures = [solution.objective, solution.violation, last.kkt_residual];
        format!(
            "{:24.24}{:11}{:10}{:10}{:10}{}{:8}{:8}{seconds:13.2}\n",
            settings.problem_name,
            solution.x.len(),
            self.inequalities(),
            self.equalities,
            settings.subsolver,
            figures.map(|figure| Es(figure, 15, 7).to_string()).concat(),
            last.number,
            last.total_rejections
        )
    }

    pub(super) fn private_line(&self) -> String {
        format!(
            "{}{:12}{:12}{}{}\n",
            Listed(self.optimizer.settings().private),
            self.last().number,
            self.optimizer.counts().passes,
            Listed(self.solution.objective),
            Listed(self.solution.violation)
        )
    }
}
