//! The iteration table and the `.out` files of SAOi 0.9.0. A report only listens.

mod clock;
mod files;
mod listings;
mod numbers;
mod output;
mod progress;
mod summary;
mod table;

pub(crate) use output::{Lines, Output};
pub(crate) use progress::ProgressLine;

use crate::{Iteration, Notice, Optimizer, Outcome, Request, Settings, Solve};
use clock::Clock;
use files::{File, Lengths};
use listings::Milestones;
use serde::{Deserialize, Serialize};

/// The `iprint` from which the screen shows the table, then the summary, and the files every value.
const TABLE: i32 = 1;
const SUMMARY: i32 = 2;
const LISTINGS: i32 = 3;
const ALWAYS: i32 = i32::MIN;

/// Writes what an [`Optimizer`] that [listens](Optimizer::listen) has to tell.
///
/// Pass every notice to [`hear`](Self::hear). Call [`asked`](Self::asked) after each `ask`,
/// [`answered`](Self::answered) before each tell, and [`finish`](Self::finish) once it is done.
/// A sequence of problems shares one report.
pub(crate) struct Report {
    output: Output,
    progress: Progress,
    /// Whether the problem began in another process, and this screen lacks its heading.
    is_resumed: bool,
}

/// What a report knows of the present problem.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Progress {
    has_begun: bool,
    start: Vec<f64>,
    clock: Clock,
    steps: Milestones,
    residuals: Milestones,
    /// The probability of a multi-start run so far.
    probability: f64,
}

/// What a report needs to go on where it was, for a checkpoint.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Bookmark {
    progress: Progress,
    lengths: Lengths,
}

/// What the files say of a problem beyond what its optimizer knows.
pub(crate) struct Subject<'a> {
    /// The bounds as the user gave them.
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    pub equalities: usize,
}

impl Report {
    /// It touches no file until [`open`](Self::open).
    pub(crate) fn new(output: Output) -> Self {
        Self { output, progress: Progress::default(), is_resumed: false }
    }

    /// Starts the files afresh, or cuts them back to a bookmark.
    pub(crate) fn open(&mut self, bookmark: Option<Bookmark>) {
        self.output.open(bookmark.as_ref().map(|bookmark| &bookmark.lengths));
        self.progress = bookmark.unwrap_or_default().progress;
        self.is_resumed = self.progress.has_begun;
    }

    pub(crate) fn bookmark(&mut self) -> Bookmark {
        Bookmark { progress: self.progress.clone(), lengths: self.output.lengths() }
    }

    /// Takes up the `iprint` of a problem that has no optimizer yet.
    pub(crate) fn follow(&mut self, settings: &Settings) {
        self.output.print_level = settings.print_level;
    }

    pub(crate) fn asked(&mut self, optimizer: &Optimizer) {
        self.begin(optimizer);
        // The user's code runs next, and may never come back.
        self.output.flush();
        self.progress.clock.start_analysis();
    }

    pub(crate) fn answered(&mut self, request: Request) {
        self.progress.clock.end_analysis(request);
    }

    pub(crate) fn hear(&mut self, notice: &Notice, optimizer: &Optimizer) {
        self.begin(optimizer);
        match notice {
            Notice::Warning(warning) => self.warn(warning),
            Notice::Iteration(iteration) => self.iteration(iteration),
            Notice::Derivative(derivative) => {
                for file in [File::Check, File::CheckAlias] {
                    self.output.append(file, &listings::derivative(derivative));
                }
            }
            Notice::Subproblem(solve) => {
                self.progress.clock.subproblems += solve.seconds;
                if optimizer.effective_settings().debug {
                    self.output.append(File::Subproblems, &listings::subproblem(solve));
                }
            }
            Notice::Solve(solve) if optimizer.effective_settings().multi_start => {
                self.trial(solve, optimizer)
            }
            Notice::Solve(_) => {}
        }
    }

    /// Goes to `Warnings.out`, and to the standard error unless the screen is off.
    pub(crate) fn warn(&mut self, warning: &str) {
        self.output.alert(TABLE, "warning", warning);
    }

    /// Goes to `Warnings.out` and the standard error at any `iprint`.
    pub(crate) fn alert(&mut self, kind: &str, message: &str) {
        self.output.alert(ALWAYS, kind, message);
    }

    /// The seconds that the latest outer iteration took.
    pub(crate) fn iteration_seconds(&self) -> f64 {
        self.progress.clock.last_iteration
    }

    /// Writes the verdict and the results.
    pub(crate) fn finish(&mut self, optimizer: &Optimizer, subject: &Subject<'_>) {
        self.begin(optimizer);
        let progress = std::mem::take(&mut self.progress);
        self.progress.clock.last_iteration = progress.clock.last_iteration;
        let Some(ending) = optimizer.ending() else {
            return;
        };
        let (settings, output) = (optimizer.effective_settings(), &mut self.output);
        let termination = summary::termination(ending);
        if let Some(solution) = optimizer.solution() {
            let result =
                summary::Results { optimizer, solution: &solution, equalities: subject.equalities };
            let is_listed = settings.print_level >= LISTINGS || settings.multi_start;
            if is_listed {
                output.append_all(
                    File::Variables,
                    listings::variables(&progress.start, solution.x, subject),
                );
                output.append_all(File::Constraints, listings::constraints(&solution));
            }
            let seconds = progress.clock.elapsed();
            output.history(
                SUMMARY,
                &(termination + &result.figures() + &progress.clock.table(seconds)),
            );
            if settings.multi_start {
                output.history(ALWAYS, &result.global(progress.probability));
            }
            output.append(File::Test, &result.test_line(seconds));
            output.append(File::Private, &result.private_line());
        } else {
            output.history(SUMMARY, &termination);
        }
        match ending.outcome {
            Outcome::Failed => output.alert(ALWAYS, "error", &ending.to_string()),
            outcome if outcome != Outcome::Settled && ending.exit_status() == 0 => {}
            // A multi-start run has a screen although its `iprint` is 0.
            _ if settings.multi_start => output.alert(ALWAYS, "warning", &ending.to_string()),
            _ => output.alert(TABLE, "warning", &ending.to_string()),
        }
        output.flush();
    }

    fn begin(&mut self, optimizer: &Optimizer) {
        let settings = optimizer.effective_settings();
        self.follow(settings);
        let is_resumed = std::mem::take(&mut self.is_resumed);
        if self.progress.has_begun && !is_resumed {
            return;
        }
        let (level, heading) = match settings.multi_start {
            true => (ALWAYS, table::global_heading()),
            false => (TABLE, table::heading(settings)),
        };
        self.output.print(level, &heading);
        if !is_resumed || self.output.is_empty(File::History) {
            self.output.append(File::History, &table::heading(settings));
        }
        if !is_resumed {
            self.progress =
                Progress { has_begun: true, start: optimizer.x().to_vec(), ..Progress::default() };
        }
    }

    fn iteration(&mut self, iteration: &Iteration) {
        let prints_table = self.output.print_level >= TABLE;
        self.output.progress_line.update(iteration, prints_table);
        let (progress, output) = (&mut self.progress, &mut self.output);
        output.history(TABLE, &table::row(iteration, progress.clock.end_iteration()));
        output
            .append(File::StepTolerances, &progress.steps.reached(iteration.step_norm, iteration));
        output.append(
            File::KktTolerances,
            &progress.residuals.reached(iteration.kkt_residual, iteration),
        );
        output.flush();
    }

    fn trial(&mut self, solve: &Solve, optimizer: &Optimizer) {
        self.progress.probability = solve.probability;
        self.output.history(ALWAYS, &table::trial(solve));
        if optimizer.ending().is_none() {
            self.output.append(File::History, &table::heading(optimizer.effective_settings()));
        }
        self.output.flush();
    }
}
