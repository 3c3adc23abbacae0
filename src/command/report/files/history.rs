//! `History.out`: the table of iterations and the summary below it.

use super::real;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Row {
    pub number: usize,
    pub rejections: usize,
    pub objective: f64,
    pub violation: f64,
    pub is_feasible: bool,
    /// The start has none.
    pub step: Option<Step>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Step {
    pub move_limit: f64,
    /// Negative if it was not computed.
    pub kkt_residual: f64,
    pub norm: f64,
    pub active_lower: usize,
    pub active_upper: usize,
    pub active_constraints: usize,
    pub is_cut_short: bool,
}

/// The last problem in the file. Of several starts, the rows are those of the best.
#[derive(Debug, Default)]
pub struct History {
    pub name: String,
    pub rows: Vec<Row>,
    /// The lines between the table and the summary.
    pub ending: Vec<String>,
    pub variables: Option<usize>,
    pub constraints: Option<usize>,
    /// The summary's objective and violation, which are those of the best point and not always the last.
    pub result: Option<(f64, f64)>,
    pub seconds: Option<f64>,
    /// The verdict's own word, the evidence for `converged` and the counts, which the original does not write.
    pub verdict: Option<String>,
    pub evidence: Option<String>,
    pub analyses: Option<usize>,
    pub gradients: Option<usize>,
    /// The starts of a multimodal run, and its verdict on them.
    pub trials: Option<usize>,
    pub global: Option<String>,
    pub earlier_problems: usize,
}

impl History {
    /// Also returns a sentence on lines that could not be read.
    pub fn parse(text: &str) -> (Self, Vec<String>) {
        let (mut history, mut best, mut unread) = (Self::default(), Vec::new(), Vec::new());
        let mut is_below_table = false;
        // A last line without its end may have lost digits.
        let is_whole = |line: &&str| {
            line.ends_with('\n') || row(line, 0).is_some() || line.contains("Terminated")
        };
        for (number, line) in (1..).zip(text.split_inclusive('\n').filter(is_whole)) {
            let line = line.trim();
            let next = history.rows.last().map_or(0, |row| row.number + 1);
            if let Some((_, name)) = line.split_once("for Problem:") {
                history.begin_solve(&mut best);
                history.name = name.trim().into();
                is_below_table = false;
            } else if let Some(row) = row(line, next) {
                if row.number == 0 {
                    history.begin_solve(&mut best);
                }
                history.rows.push(row);
                history.ending.clear();
                is_below_table = true;
            } else if line.starts_with(|letter: char| letter.is_ascii_digit())
                && history.variables.is_none()
            {
                unread.push(number);
            } else if !history.read_summary(line) {
                let is_verdict = line.starts_with("Stopped,")
                    || (is_below_table && line.contains(char::is_alphabetic));
                history
                    .ending
                    .extend((is_verdict && history.variables.is_none()).then(|| line.into()));
            }
        }
        if history.trials.is_some() {
            keep_better(&mut best, std::mem::take(&mut history.rows));
            history.rows = best;
        }
        let gap = |first| {
            format!(
                "History.out has {} that cannot be read and are left out, from line {first} on. Use the file as it was written.",
                super::super::number::counted(unread.len(), "row")
            )
        };
        (history, unread.first().map(gap).into_iter().collect())
    }

    pub fn is_finished(&self) -> bool {
        let is_verdict =
            |line: &String| line.starts_with("Terminated") || line.starts_with("Stopped,");
        self.variables.is_some() || self.global.is_some() || self.ending.iter().any(is_verdict)
    }

    pub fn steps(&self) -> impl DoubleEndedIterator<Item = Step> {
        self.rows.iter().filter_map(|row| row.step)
    }

    /// The objective and the violation at the result, or so far.
    pub fn outcome(&self) -> Option<(f64, f64)> {
        self.result.or(self.rows.last().map(|row| (row.objective, row.violation)))
    }

    fn begin_solve(&mut self, best: &mut Vec<Row>) {
        if self.trials.is_some() && self.global.is_none() {
            keep_better(best, std::mem::take(&mut self.rows));
            *self = Self {
                trials: self.trials,
                name: self.name.clone(),
                earlier_problems: self.earlier_problems,
                ..Self::default()
            };
        } else if !self.rows.is_empty() || self.is_finished() {
            best.clear();
            *self = Self {
                name: self.name.clone(),
                earlier_problems: self.earlier_problems + 1,
                ..Self::default()
            };
        }
    }

    fn read_summary(&mut self, line: &str) -> bool {
        let (label, text) = line.split_once([':', '=']).unwrap_or((line, ""));
        let mut values = text.split_whitespace().map(real);
        let first = values.next().flatten();
        let count = first.map(|count| count as usize);
        match label.split_whitespace().collect::<Vec<_>>()[..] {
            ["number", "of", "variables", ..] => self.variables = count,
            ["number", "of", ..] => {
                self.constraints =
                    count.map(|count| count.saturating_add(self.constraints.unwrap_or(0)))
            }
            ["f,", "viol"] => self.result = first.zip(values.next().flatten()),
            ["Elapsed", ..] => self.seconds = first,
            ["Verdict"] => self.verdict = Some(text.trim().into()),
            ["Evidence"] => self.evidence = Some(text.trim().into()),
            ["Analyses"] => self.analyses = count,
            ["Gradients"] => self.gradients = count,
            ["Failed", "analyses"] => {}
            ["trials"] => self.trials = count,
            ["Global", "optimum", ..] => {
                self.global = Some(label.trim_end_matches([' ', '<']).into())
            }
            _ => return false,
        }
        true
    }
}

fn keep_better(best: &mut Vec<Row>, rows: Vec<Row>) {
    let merit = |rows: &[Row]| {
        rows.last().map(|row| {
            (row.is_feasible, -if row.is_feasible { row.objective } else { row.violation })
        })
    };
    if merit(&rows) > merit(best) {
        *best = rows;
    }
}

/// `next` stands in for a number that has outgrown its column.
fn row(line: &str, next: usize) -> Option<Row> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let [number, rejections, objective, violation, flags, ref rest @ ..] = words[..] else {
        return None;
    };
    let number = if number.starts_with('*') { next } else { number.parse::<u32>().ok()? as usize };
    let step = match rest.iter().map(|word| real(word)).collect::<Option<Vec<f64>>>()?[..] {
        [] if number == 0 => None,
        [move_limit, _, kkt_residual, norm, _, lower, upper, active, message, ..] => Some(Step {
            move_limit,
            kkt_residual,
            norm,
            active_lower: lower as usize,
            active_upper: upper as usize,
            active_constraints: active as usize,
            is_cut_short: message != 0.0,
        }),
        _ => return None,
    };
    flags.starts_with(['T', 'F']).then_some(Row {
        number,
        rejections: real(rejections)? as u32 as usize,
        objective: real(objective)?,
        violation: real(violation)?,
        is_feasible: flags.starts_with('T'),
        step,
    })
}
