//! The files of a multi-start run, in which each start has its own listings.

use super::files::File;
use super::summary::{self, Results};
use super::{ALWAYS, Report, Subject, table};
use crate::{Iteration, Optimizer, Solve};
use serde::{Deserialize, Serialize};

/// What a report knows of the starts that have ended.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Search {
    /// Sums over the starts.
    outer: u64,
    inner: u64,
    passes: u64,
    /// The start whose result is the best, or the latest to match that.
    leader: Option<Leader>,
    /// Whether the last start's listings, and its verdict, are those of the whole run.
    has_listed_result: bool,
    has_told_ending: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct Leader {
    start: Vec<f64>,
    last: Iteration,
    passes: u64,
}

impl Search {
    fn is_led_by(&self, solve: &Solve, optimizer: &Optimizer) -> bool {
        let settings = optimizer.effective_settings();
        let best = solve.best_objective;
        match best.is_finite() {
            true => {
                solve.violation <= settings.feasibility_tolerance
                    && solve.objective - best <= settings.match_tolerance * (best.abs() + 1.0)
            }
            false => {
                (self.leader.as_ref()).is_none_or(|held| solve.violation < held.last.violation)
            }
        }
    }
}

impl Report {
    /// Lists a start that has ended, and announces the next.
    pub(super) fn end_start(
        &mut self,
        solve: &Solve,
        optimizer: &Optimizer,
        subject: &Subject<'_>,
    ) {
        let (settings, last) = (optimizer.effective_settings(), summary::last_iteration(optimizer));
        let (start, search) = (std::mem::take(&mut self.progress.start), &mut self.progress.search);
        let passes = optimizer.counts().passes.saturating_sub(search.passes);
        search.passes += passes;
        search.outer += u64::from(last.number);
        search.inner += u64::from(last.total_rejections);
        let is_over = optimizer.ending().is_some();
        let [iterate, result] = [optimizer.iterate(), optimizer.solution()];
        search.has_listed_result =
            is_over && iterate.as_ref().map(|point| point.x) == result.map(|point| point.x);
        search.has_told_ending = optimizer.ending() == Some(&solve.ending);
        self.progress.probability = solve.probability;

        self.output.append(File::History, &summary::termination(&solve.ending, &last, settings));
        if let Some(solution) = &iterate {
            let results =
                Results { optimizer, solution, equalities: subject.equalities, last, passes };
            self.list(&start, solution, subject, optimizer);
            self.output.append(File::History, &results.figures());
            self.output.append(File::Private, &results.private_line());
            if self.progress.search.is_led_by(solve, optimizer) {
                self.progress.search.leader = Some(Leader { start, last, passes });
            }
        }
        self.output.history(ALWAYS, &table::trial(solve));
        if !is_over {
            let line = format!("Initiating global search #{:7}     <{:=<69}", solve.trials + 1, "");
            self.announce(&File::LISTING_EACH_START, &line);
        }
        self.output.flush();
    }

    /// Where the result is not the last start's, it is listed once more: the last listing is always the result.
    pub(super) fn end_search(&mut self, optimizer: &Optimizer, subject: &Subject<'_>) {
        let search = std::mem::take(&mut self.progress.search);
        let (Some(ending), Some(solution)) = (optimizer.ending(), optimizer.solution()) else {
            return;
        };
        let (settings, counts) = (optimizer.effective_settings(), optimizer.counts());
        let Leader { start, last, passes } = search.leader.unwrap_or_else(|| Leader {
            start: solution.x.to_vec(),
            last: summary::last_iteration(optimizer),
            passes: counts.passes,
        });
        let results = Results {
            optimizer,
            solution: &solution,
            equalities: subject.equalities,
            last,
            passes,
        };
        let line =
            format!("Result of the global search for Problem: {:.24}", settings.problem_name);
        if !search.has_listed_result {
            self.announce(&[File::Variables, File::Constraints], &line);
            self.list(&start, &solution, subject, optimizer);
        }
        if !(search.has_listed_result && search.has_told_ending) {
            self.announce(&[File::History], &line);
            let termination = summary::termination(ending, &last, settings);
            self.output.append(File::History, &(termination + &results.figures()));
        }
        let (probability, target) = (self.progress.probability, settings.target_probability);
        let seconds = self.progress.clock.elapsed();
        self.output.append(File::History, &self.progress.clock.table(seconds));
        self.output.history(ALWAYS, &results.global(probability));
        let (work, relation, mark) = match probability >= target {
            true => ([search.outer, search.inner], '>', ""),
            false => ([counts.values, counts.gradients], '<', " ! "),
        };
        let line = results.test_line(work, seconds);
        let line = format!("{line}    {probability:8.6} {relation} {target:8.6}{mark}\n");
        self.output.append(File::Test, &line);
    }

    fn announce(&mut self, files: &[File], line: &str) {
        for &file in files {
            self.output.append(file, &format!("\n {line}\n{}", file.heading()));
        }
    }
}
