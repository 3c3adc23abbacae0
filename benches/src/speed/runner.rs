//! Makes each run once, however many targets need it, and prints it.

use super::case::Case;
use super::child::{End, Job, Measurement};
use super::{Arguments, Method};
use crate::solvers::Solver;
use crate::table::{self, figure};

/// Longer runs are not repeated.
const SHORT_SECONDS: f64 = 30.0;

pub struct Runner {
    pub arguments: Arguments,
    done: Vec<(Job, Measurement)>,
}

impl Runner {
    pub fn new(arguments: Arguments) -> Self {
        table::heading(
            "Runs: seconds inside the optimizer to the hit, and peak memory beyond the problem's own",
            &["Problem", "Solver", "Seconds", "Evaluations", "MB"],
        );
        Self { arguments, done: Vec::new() }
    }

    /// Those of our methods that were asked for.
    pub fn ours(&self) -> Vec<(Method, Solver)> {
        let all = [(Method::Auto, Solver::auto()), (Method::Approx4, Solver::approx_4())];
        let wanted = all
            .into_iter()
            .filter(|(method, _)| self.arguments.method.is_none_or(|only| only == *method));
        wanted.map(|(method, solver)| (method, solver.with(&self.arguments.options))).collect()
    }

    pub fn measure(&mut self, case: Case, solver: &Solver) -> anyhow::Result<Measurement> {
        let Arguments { seconds, gigabytes, repeats, .. } = self.arguments;
        let job = Job { case, solver: solver.clone(), seconds, gigabytes };
        if let Some((_, known)) = self.done.iter().find(|(done, _)| *done == job) {
            return Ok(*known);
        }
        let mut best = job.run_in_child()?;
        for _ in 1..repeats {
            if best.end == End::Hit && best.tally.seconds < SHORT_SECONDS {
                let again = job.run_in_child()?;
                if again.end == End::Hit && again.tally.seconds < best.tally.seconds {
                    best = again;
                }
            }
        }
        print(&job, &best);
        self.done.push((job, best));
        Ok(best)
    }
}

fn print(job: &Job, run: &Measurement) {
    let seconds = match run.end {
        End::Hit => figure(run.tally.seconds),
        End::Over => format!("over {}", job.seconds),
        End::Missed => format!("missed after {}", figure(run.tally.seconds)),
        End::Failed => "failed".into(),
    };
    let evaluations = table::count(Some(run.tally.evaluations).filter(|&count| count > 0));
    let megabytes = figure(run.bytes.map(|bytes| bytes / 1e6));
    table::row(&[&job.case.to_string(), &job.solver.label(), &seconds, &evaluations, &megabytes]);
}
