//! Reads a run's output files, ours or those of SAOi 0.9.0.

mod history;
mod listings;

pub use history::{History, Row, Step};
pub use listings::{Constraint, Variable};

use crate::command::failure::{Result, cannot, typed};
use crate::text::decode;
use std::fs;
use std::path::{Path, PathBuf};

pub struct RunFiles {
    pub folder: PathBuf,
    pub label: String,
    pub history: History,
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub warnings: Vec<String>,
    /// What is missing from the files, and what to do about it.
    pub gaps: Vec<String>,
}

impl RunFiles {
    /// `path` is the folder, or the history in it.
    pub fn read(path: &Path) -> Result<Self> {
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = if path.is_file() { parent.unwrap_or(".".as_ref()) } else { path };
        fs::read_dir(folder).map_err(|error| {
            cannot("read the folder", folder)(error) + ". Name the folder of a run."
        })?;
        let run_it = format!("`saoi run {}`", typed(folder));
        let Some(file) =
            path.is_file().then(|| path.to_owned()).or_else(|| find(folder, "History.out"))
        else {
            return Err(format!(
                "there is no History.out in {}. Solve the problem first: {run_it}.",
                folder.display()
            ));
        };
        let (history, mut gaps) = History::parse(&text(&file)?);
        if history.rows.is_empty() && history.ending.is_empty() && history.trials.is_none() {
            return Err(format!(
                "{} holds no complete iteration: it is empty, cut off, or not a history of SAOi. If the run has \
                 just begun, wait and try again; otherwise solve the problem again with {run_it}.",
                file.display()
            ));
        }
        if !history.is_finished() {
            gaps.push(format!(
                "History.out is cut off before its summary. If the run is still in progress, make the report \
                 again later; if it was stopped, solve the problem again with {run_it}."
            ));
        }
        let optional = |name| find(folder, name).map_or(Ok(String::new()), |file| text(&file));
        let listing = optional("Variables.out")?;
        let variables = listings::read("Variables.out", &listing, history.variables, &mut gaps);
        let constraints = listings::read(
            "Constraints.out",
            &optional("Constraints.out")?,
            history.constraints,
            &mut gaps,
        );
        let mut variables = Vec::from_iter(variables.into_iter().map(Variable::from));
        let longer_rows = listings::read::<5>("", &listing, None, &mut gaps);
        for (variable, ([_, value, .., continuous], _)) in variables.iter_mut().zip(longer_rows) {
            variable.continuous = (value == variable.value).then_some(continuous);
        }
        let file = "BoundMultipliers.out";
        let multipliers = listings::read(file, &optional(file)?, None, &mut gaps);
        if multipliers.len() == variables.len() {
            for (variable, ([multiplier], _)) in variables.iter_mut().zip(multipliers) {
                variable.multiplier = Some(multiplier).filter(|multiplier| multiplier.abs() > 0.0);
            }
        }
        let warnings = optional("Warnings.out")?;
        let warnings =
            warnings.lines().map(str::trim).filter(|line| line.contains(char::is_alphanumeric));
        let own_name =
            || Some(folder.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned());
        Ok(Self {
            label: folder
                .file_name()
                .is_none()
                .then(own_name)
                .flatten()
                .unwrap_or_else(|| folder.display().to_string()),
            folder: folder.into(),
            history,
            variables,
            constraints: constraints.into_iter().map(Constraint::from).collect(),
            warnings: warnings.map(String::from).collect(),
            gaps,
        })
    }
}

/// A copy from another system may have changed the letter case.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let in_any_case = || {
        Some(
            fs::read_dir(folder)
                .ok()?
                .flatten()
                .find(|entry| entry.file_name().eq_ignore_ascii_case(name))?
                .path(),
        )
    };
    Some(folder.join(name))
        .filter(|file| file.is_file())
        .or_else(in_any_case)
        .filter(|file| file.is_file())
}

/// The file's text, with line feeds.
fn text(path: &Path) -> Result<String> {
    let text = decode(&fs::read(path).map_err(cannot("read", path))?).into_owned();
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// A real of a table, in which one that does not fit its column is printed as stars.
fn real(word: &str) -> Option<f64> {
    crate::text::real(word).or_else(|| word.bytes().all(|byte| byte == b'*').then_some(f64::NAN))
}
