//! `saoi report`: the output files of one or more runs as one page.

mod advice;
mod files;
mod number;
mod page;
mod verdict;

use crate::failure::{Result, cannot, say, show};
use files::Run;
use std::fs;
use std::path::PathBuf;
use verdict::Verdict;

pub fn write(folders: &[PathBuf], output: Option<PathBuf>) -> Result<()> {
    let runs: Vec<Run> = folders.iter().map(|folder| Run::read(folder)).collect::<Result<_>>()?;
    let path = output.unwrap_or_else(|| runs[0].folder.join("report.html"));
    let elsewhere = |error| cannot("write", &path)(error) + ". Name another file with --output.";
    fs::write(&path, page::page(&runs)).map_err(elsewhere)?;
    let mut text = String::new();
    for run in &runs {
        run.gaps.iter().for_each(|gap| say(&format!("warning: in {}, {gap}", run.label)));
        text += &format!("{}: {}\n", run.label, Verdict::on(run).headline);
    }
    show(&format!("{text}Wrote {}\n", path.display()))
}
