//! The iteration table and the `.out` files of SAOi 0.9.0. A report only listens.

mod clock;
mod earlier;
mod files;
mod listings;
mod numbers;
mod open_file;
mod output;
mod progress;
mod search;
mod summary;
mod table;

pub(crate) use earlier::history;
pub use earlier::set_aside;
pub(crate) use output::{Lines, Output};
pub(crate) use progress::ProgressLine;

use crate::kernel::{fit, within_memory};
use crate::{Ending, Iteration, Notice, Optimizer, Outcome, Request, Settings, Solution};
use clock::Clock;
use files::File;
use listings::Milestones;
use open_file::Written;
use search::Search;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The `iprint` from which the screen shows the table, then the summary, and the files every value.
const TABLE: i32 = 1;
const SUMMARY: i32 = 2;
const LISTINGS: i32 = 3;
const ALWAYS: i32 = i32::MIN;

/// The `structure` with which the files list every value at any `iprint`.
const COMPRESSED: i32 = 3;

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
    search: Search,
    /// Of the gradient check so far.
    largest_error: f64,
}

/// What a report needs to go on where it was, for a checkpoint.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Bookmark {
    progress: Progress,
    lengths: BTreeMap<String, u64>,
    checksums: BTreeMap<String, u32>,
}

impl Bookmark {
    /// For a run under way whose checkpoint has none: the files go on from wherever they end.
    pub(crate) fn at_the_end(optimizer: &Optimizer) -> Self {
        let start = optimizer.x().to_vec();
        Self {
            progress: Progress { has_begun: true, start, ..Progress::default() },
            ..Self::default()
        }
    }

    /// Whether it lies after a problem's verdict.
    pub(crate) fn is_between_problems(&self) -> bool {
        !self.progress.has_begun
    }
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
        let parts =
            |Bookmark { progress, lengths, checksums }| (progress, Written { lengths, checksums });
        let (progress, written) = bookmark.map(parts).unzip();
        self.output.open(written);
        self.progress = progress.unwrap_or_default();
        self.is_resumed = self.progress.has_begun;
    }

    pub(crate) fn bookmark(&mut self) -> Bookmark {
        // The copy of the start, and the text that is made of it.
        crate::kernel::check_room(26.0 * self.progress.start.len() as f64);
        let Written { lengths, checksums } = self.output.written();
        Bookmark { progress: self.progress.clone(), lengths, checksums }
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

    /// For a problem of which the optimizer knows all that the files say.
    pub(crate) fn hear(&mut self, notice: &Notice, optimizer: &Optimizer) {
        let (lower, upper) = optimizer.bounds();
        self.hear_of(notice, optimizer, || Subject {
            lower,
            upper,
            equalities: optimizer.equalities(),
        });
    }

    pub(crate) fn hear_of<'a>(
        &mut self,
        notice: &Notice,
        optimizer: &Optimizer,
        subject: impl FnOnce() -> Subject<'a>,
    ) {
        self.begin(optimizer);
        match notice {
            Notice::Warning(warning) => self.warn(warning),
            Notice::Iteration(iteration) => self.iteration(iteration, optimizer),
            Notice::Analysis(point) => {
                self.output.append(File::Analyses, &listings::analysis(point))
            }
            Notice::Derivative(derivative) => {
                let largest = self.progress.largest_error.max(derivative.error);
                self.progress.largest_error = largest;
                let row = listings::derivative(derivative, optimizer.constraints(), largest);
                for file in [File::Check, File::CheckAlias] {
                    self.output.append(file, &row);
                }
            }
            Notice::Subproblem(solve) => {
                self.progress.clock.subproblems += solve.seconds;
                if optimizer.effective_settings().debug {
                    self.output.append(File::Subproblems, &listings::subproblem(solve));
                }
            }
            Notice::Solve(solve) if optimizer.effective_settings().multi_start => {
                self.end_start(solve, optimizer, &subject())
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
        if let Some(ending) = optimizer.ending() {
            match optimizer.effective_settings().multi_start {
                true => self.end_search(optimizer, subject),
                false => self.end_only_solve(ending, optimizer, subject),
            }
            self.list_bound_multipliers(optimizer);
            // Last of all, so that every line of the original keeps its place.
            let level = if optimizer.effective_settings().multi_start { ALWAYS } else { SUMMARY };
            self.output.history(level, &summary::closing(ending, optimizer));
            self.give_verdict(ending, optimizer.effective_settings());
        }
        let last_iteration = std::mem::take(&mut self.progress).clock.last_iteration;
        self.progress.clock.last_iteration = last_iteration;
    }

    fn end_only_solve(&mut self, ending: &Ending, optimizer: &Optimizer, subject: &Subject<'_>) {
        let (settings, last) = (optimizer.effective_settings(), summary::last_iteration(optimizer));
        let termination = summary::termination(ending, &last, settings);
        let Some(solution) = &optimizer.solution() else {
            return self.output.history(SUMMARY, &termination);
        };
        if lists_result(settings) || optimizer.continuous_optimum().is_some() {
            let start = std::mem::take(&mut self.progress.start);
            self.list(&start, solution, subject, optimizer);
        }
        let (equalities, passes) = (subject.equalities, optimizer.counts().passes);
        let results = summary::Results { optimizer, solution, equalities, last, passes };
        let (output, clock) = (&mut self.output, &self.progress.clock);
        let seconds = clock.elapsed();
        output.history(SUMMARY, &(termination + &results.figures() + &clock.table(seconds)));
        let iterations = [last.number, last.total_rejections].map(u64::from);
        output.append(File::Test, &(results.test_line(iterations, seconds) + "\n"));
        output.append(File::Private, &results.private_line());
    }

    fn list(
        &mut self,
        start: &[f64],
        solution: &Solution<'_>,
        subject: &Subject<'_>,
        optimizer: &Optimizer,
    ) {
        let (variables, constraints) = optimizer.names();
        if let Some((continuous, _)) = optimizer.continuous_optimum() {
            self.output.append(
                File::Variables,
                " The last column is the point of the continuous solve.\n",
            );
            let rows = listings::choices([start, solution.x, continuous], subject, variables);
            self.output.append_all(File::Variables, rows);
        } else {
            let rows = listings::variables(start, solution.x, subject, variables);
            self.output.append_all(File::Variables, rows);
        }
        self.output.append_all(File::Constraints, listings::constraints(solution, constraints));
    }

    /// Only the result of the whole run has them.
    fn list_bound_multipliers(&mut self, optimizer: &Optimizer) {
        let settings = optimizer.effective_settings();
        let mut multipliers = Vec::new();
        if (lists_result(settings) || settings.multi_start)
            && within_memory(|| fit(&mut multipliers, optimizer.variables())).is_ok()
            && optimizer.write_bound_multipliers(&mut multipliers).is_ok()
        {
            let rows = listings::bound_multipliers(&multipliers, optimizer.names().0);
            self.output.append_all(File::BoundMultipliers, rows);
        }
    }

    fn give_verdict(&mut self, ending: &Ending, settings: &Settings) {
        let output = &mut self.output;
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

    fn iteration(&mut self, iteration: &Iteration, optimizer: &Optimizer) {
        // The end of a start of a multi-start run has left no point here.
        if self.progress.start.is_empty() {
            self.progress.start =
                optimizer.iterate().map_or(optimizer.x(), |start| start.x).to_vec();
        }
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
}

fn lists_result(settings: &Settings) -> bool {
    settings.print_level >= LISTINGS || settings.structure == COMPRESSED
}
