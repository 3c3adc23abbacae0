//! Reads a run's output files, ours or those of SAOi 0.9.0.

mod history;
mod listings;

pub use history::{History, Row, Step};
pub use listings::{Constraint, Variable};

use crate::failure::{Result, cannot, typed};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Run {
    pub folder: PathBuf,
    pub label: String,
    pub history: History,
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    pub warnings: Vec<String>,
    /// What is missing from the files, and what to do about it.
    pub gaps: Vec<String>,
}

impl Run {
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
        let variables = listings::read(
            "Variables.out",
            &optional("Variables.out")?,
            history.variables,
            &mut gaps,
        );
        let constraints = listings::read(
            "Constraints.out",
            &optional("Constraints.out")?,
            history.constraints,
            &mut gaps,
        );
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
            variables: variables.into_iter().map(Variable::from).collect(),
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

/// The file as UTF-8 with line feeds. PowerShell redirects a screen as UTF-16, and old names are Latin-1.
fn text(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(cannot("read", path))?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>(),
        )
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            error.as_bytes().iter().map(|&byte| char::from(byte)).collect()
        }),
    };
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// A real as Fortran prints it: a long exponent has no letter, and what does not fit is stars.
fn real(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        if word.bytes().all(|byte| byte == b'*') {
            return Some(f64::NAN);
        }
        let sign = word.rfind(['+', '-']).filter(|&sign| sign > 0)?;
        format!("{}e{}", word[..sign].trim_end_matches(['D', 'd']), &word[sign..]).parse().ok()
    })
}

#[test]
fn reals_are_read_as_fortran_prints_them() {
    let read = ["-1.5-100", "1.7+308", "2.5D-01", "-Infinity", "-", "1,5", "T"].map(real);
    assert_eq!(
        read,
        [Some(-1.5e-100), Some(1.7e308), Some(0.25), Some(f64::NEG_INFINITY), None, None, None]
    );
    assert!(real("*****").is_some_and(f64::is_nan));
}
