//! `saoi run`: from a folder of sources to a running program.
//!
//! The user's routines and the legacy kit, main program included, become one shared object.
//! This process loads it, so the exit status, the signals and the streams are the program's own.
//! Code that cannot live in a shared object becomes an executable instead, with the static library.

mod arguments;
mod cache;
mod choice;
mod compile;
mod fault;
mod kit;
mod link;
mod probe;
mod project;
mod scan;
mod select;
mod source;
mod start;
mod symbols;
mod system;
mod toolchain;

use crate::command::failure::{Result, say, typed};
use fault::Fault;
use project::Project;
use select::{Plan, Selection};
use start::Program;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Returns the program's exit status, unless the program exits itself.
pub fn run(words: &[OsString]) -> Result<i32> {
    let is_folder =
        |word: &OsString| Path::new(word).is_dir() || !word.as_encoded_bytes().contains(&b'=');
    let mut options = words.to_vec();
    let position = words.iter().position(|word| Path::new(word).is_dir());
    let position = words.first().is_some_and(is_folder).then_some(0).or(position);
    let folder = position.map_or(".".into(), |position| PathBuf::from(options.remove(position)));
    if folder.is_file() {
        return Err(format!(
            "{} is a file. Name the folder that holds the routines.",
            folder.display()
        ));
    }
    if !folder.exists() {
        return Err(format!(
            "there is no folder {}. `saoi new {}` starts one, and options are written name=value.",
            folder.display(),
            typed(&folder)
        ));
    }

    let mut project = Project::open(&folder)?;
    build(&mut project)?.start(project, &options)
}

/// Builds the program. After a fault, it looks further or does with less, if that may help.
fn build(project: &mut Project) -> Result<Program> {
    let mut plan = Plan::default();
    loop {
        let attempt = Selection::of(project, &plan).and_then(|selection| {
            let program = link::link(project, &selection)?;
            selection.notes.iter().for_each(|note| say(&format!("note: {note}")));
            Ok(program)
        });
        let Fault { message, undefined, is_incomplete, optional, .. } = match attempt {
            Ok(program) => return Ok(program),
            Err(fault) => fault,
        };
        let known = plan.also_needed.len();
        plan.also_needed.extend(undefined);
        if plan.also_needed.len() > known || (is_incomplete && project.add_subfolders()) {
            continue;
        }
        // Such a routine is most likely the original's own, and needs what the folder lacks.
        match optional.filter(|_| project.holds_driver()) {
            Some(routine) if plan.left_out.insert(routine) => {
                say(&format!("warning: the folder's {routine} is left out, because {message}"));
                plan.also_needed.clear();
            }
            _ => return Err(message),
        }
    }
}

/// The names of the files in `folder` that define a user routine.
pub fn files_with_routines(folder: &Path) -> BTreeSet<String> {
    let has_routine = |path: &PathBuf| {
        source::Source::glance(path).is_some_and(|source| source.has_problem_routine())
    };
    let files = project::source_files(folder).into_iter().filter(has_routine);
    files.filter_map(|path| Some(path.file_name()?.to_string_lossy().into())).collect()
}
