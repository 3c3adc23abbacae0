//! `saoi report`: the output files of one or more runs as one page.

mod advice;
mod files;
mod number;
mod page;
mod verdict;

use crate::command::failure::{Result, cannot, say, show};
use files::RunFiles;
use std::fs;
use std::path::PathBuf;
use verdict::Verdict;

/// A page that has been written.
pub struct Drawn {
    pub path: PathBuf,
    pub warnings: Vec<String>,
    headlines: String,
}

pub fn write(folders: &[PathBuf], output: Option<PathBuf>) -> Result<()> {
    let Drawn { path, warnings, headlines } = draw(folders, output)?;
    warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    show(&format!("{headlines}Wrote {}\n", path.display()))
}

pub fn draw(folders: &[PathBuf], output: Option<PathBuf>) -> Result<Drawn> {
    let runs: Vec<RunFiles> =
        folders.iter().map(|folder| RunFiles::read(folder)).collect::<Result<_>>()?;
    let path = output.unwrap_or_else(|| runs[0].folder.join("report.html"));
    let elsewhere = |error| cannot("write", &path)(error) + ". Name another file with --output.";
    fs::write(&path, page::page(&runs)).map_err(elsewhere)?;
    let (mut warnings, mut headlines) = (Vec::new(), String::new());
    for run in &runs {
        warnings.extend(run.gaps.iter().map(|gap| format!("in {}, {gap}", run.label)));
        headlines += &format!("{}: {}\n", run.label, Verdict::on(run).headline);
    }
    Ok(Drawn { path, warnings, headlines })
}
