//! `saoi new`: a small problem to start from.

use crate::command::failure::{Result, cannot, listed, show, typed};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Language {
    Fortran,
    C,
    #[value(alias = "c++")]
    Cpp,
}

impl Language {
    fn files(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Fortran => &[
                ("Initialize.f90", include_str!("templates/Initialize.f90")),
                ("Functions.f90", include_str!("templates/Functions.f90")),
                ("Gradients.f90", include_str!("templates/Gradients.f90")),
            ],
            Self::C => &[("problem.c", include_str!("templates/problem.c"))],
            Self::Cpp => &[("problem.cpp", include_str!("templates/problem.cpp"))],
        }
    }
}

pub fn write(folder: &Path, language: Language) -> Result<()> {
    // A second set of routines would hide or clash with the first, whatever the files are called.
    let mut taken = crate::command::run::files_with_routines(folder);
    let names = || language.files().iter().map(|&(name, _)| name);
    taken.extend(
        names().filter(|name| folder.join(name).symlink_metadata().is_ok()).map(String::from),
    );
    if !taken.is_empty() {
        return Err(format!(
            "{} already holds {}, so nothing was written. Name a new folder.",
            folder.display(),
            listed(taken)
        ));
    }
    fs::create_dir_all(folder).map_err(cannot("create", folder))?;
    for (name, text) in language.files() {
        let path = folder.join(name);
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(cannot("write", &path))?;
    }
    show(&format!(
        "Wrote {} in {}. To solve the problem and draw the run:\n  saoi run {folder}\n  saoi report {folder}\n",
        listed(names()),
        folder.display(),
        folder = typed(folder)
    ))
}
