//! Compiles one source, in a folder of its own in the cache.
//!
//! The modules that it uses are copied there first. The compiler looks there before it looks beside
//! the source, where an old folder has the stale `.mod` files of some other compiler.

use super::cache::{fingerprint, label, put};
use super::probe::Dialect;
use super::project::Project;
use super::scan::statements::Form;
use super::source::{Origin, Source};
use super::symbols::Symbols;
use super::toolchain::{Compiler, Language};
use crate::command::failure::{Result, cannot, say};
use crate::text::decode;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::process::Command;

/// Compiled modules by file name.
pub type Modules = BTreeMap<OsString, Vec<u8>>;

pub struct Object {
    pub path: PathBuf,
    /// Changes when the object may have.
    pub key: u64,
    pub symbols: Symbols,
    /// Its own modules and those it uses.
    pub modules: Modules,
}

pub fn compile(project: &Project, source: &Source, modules: &Modules) -> Result<Object> {
    let compiler = project.tools.compiler(source.language);
    let key = fingerprint((inputs(compiler, source), modules));
    let folder = project.cache.step(&label(&source.path), key, |folder| {
        modules.iter().try_for_each(|(name, bytes)| put(&folder.join(name), bytes))?;
        let output =
            compiler.run(command(compiler, source, folder)?.args(["-c", "-o", "object.o"]))?;
        if !output.status.success() {
            let messages = [output.stdout, output.stderr].concat();
            return Err(refusal(source, decode(&messages).trim_end()));
        }
        if source.origin != Origin::Kit {
            say(&format!("compiled {}", source.name));
            let _ = io::stderr().write_all(&output.stderr);
        }
        Ok(())
    })?;
    let path = folder.join("object.o");
    Ok(Object { symbols: Symbols::read(&path)?, path, key, modules: modules_in(&folder)? })
}

/// The text of a Fortran source after its `#if` and `#include` lines have acted.
pub fn preprocess(project: &Project, source: &Source) -> Result<String> {
    let compiler = project.tools.compiler(source.language);
    let name = label(&source.path) + "-text";
    let folder = project.cache.step(&name, inputs(compiler, source), |folder| {
        let output = compiler.run(command(compiler, source, folder)?.arg("-E"))?;
        match output.status.success() {
            true => put(&folder.join("text"), &output.stdout),
            false => Err(refusal(source, &decode(&output.stderr))),
        }
    })?;
    let bytes = fs::read(folder.join("text")).map_err(cannot("read", &folder))?;
    Ok(decode(&bytes).into())
}

fn inputs(compiler: &Compiler, source: &Source) -> u64 {
    // A module from outside the folder counts like an included file.
    let foreign =
        compiler.include_folders().chain(compiler.probe().include_folders()).flat_map(|folder| {
            source
                .outline
                .uses
                .iter()
                .map(move |module| fs::read(folder.join(format!("{module}.mod"))).ok())
        });
    fingerprint((
        compiler.identity(),
        &source.bytes,
        &source.includes,
        &source.search,
        foreign.collect::<Vec<_>>(),
    ))
}

fn command(compiler: &Compiler, source: &Source, folder: &Path) -> Result<Command> {
    let stays_inside = |name: &str| {
        Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    };
    for include in source.includes.iter().filter(|include| {
        (include.is_misspelt || include.is_mended) && stays_inside(&include.spelling)
    }) {
        put(&folder.join(&include.spelling), &include.bytes)?;
    }
    let mut command = compiler.command()?;
    command.current_dir(folder).arg("-I.");
    for search in &source.search {
        command.arg("-I").arg(search);
    }
    let dialect = (source.language == Language::Fortran).then(|| compiler.dialect());
    let is_gfortran = dialect == Some(Dialect::Gnu);
    if is_gfortran {
        command.args(["-std=legacy", "-ffree-line-length-none"]);
    }
    command.args(&compiler.flags).arg("-fPIC");
    if source.origin == Origin::Kit || !(compiler.has_flag("-W") || compiler.has_flag("-warn")) {
        command.arg("-w");
    }
    if is_gfortran || source.language != Language::Fortran {
        command.args(["-ffunction-sections", "-fdata-sections", "-fno-semantic-interposition"]);
    }
    if !matches!(dialect, Some(Dialect::Flang | Dialect::Unknown)) {
        // The link decides what is exported.
        command.arg("-fvisibility=default");
    }
    if is_gfortran && source.origin == Origin::Kit {
        // The kit takes the user's flags for their traps and names, whatever standard they ask for.
        command.args(["-std=legacy", "-ffree-line-length-none"]);
    }
    match source.language {
        Language::Fortran if dialect == Some(Dialect::Unknown) => &mut command,
        Language::Fortran if dialect == Some(Dialect::Intel) => {
            command.args(intel_form_flags(compiler, source))
        }
        Language::Fortran => command.args(form_flags(compiler, source)),
        Language::C => command.args(["-x", "c"]),
        Language::Cpp => command.args(["-x", "c++"]),
    };
    // The compilers look beside a source first, where they would find the includes as they were.
    if source.is_mended || source.includes.iter().any(|include| include.is_mended) {
        let name = source.path.file_name().unwrap_or_default();
        put(&folder.join(name), &source.bytes)?;
        command.arg(Path::new(".").join(name));
    } else {
        command.arg(&source.path);
    }
    Ok(command)
}

/// Spells out what gfortran and flang would take from the suffix, of which they know only some.
fn form_flags(compiler: &Compiler, source: &Source) -> Vec<&'static str> {
    let mut flags = vec!["-x", if source.is_preprocessed { "f95-cpp-input" } else { "f95" }];
    if source.origin == Origin::Kit {
        flags.extend_from_slice(match source.form {
            Form::Fixed => &["-ffixed-form", "-ffixed-line-length-72"],
            Form::Wide => &["-ffixed-form", "-ffixed-line-length-none"],
            Form::Free => &["-ffree-form"],
        });
    } else if source.form == Form::Free {
        flags.extend((!compiler.has_flag("-ffixed-form")).then_some("-ffree-form"));
    } else if !compiler.has_flag("-ffree-form") {
        flags.push("-ffixed-form");
        flags.extend((!compiler.has_flag("-fd-lines")).then_some("-fd-lines-as-comments"));
        let widens = source.form == Form::Wide && !compiler.has_flag("-ffixed-line-length");
        flags.extend(widens.then_some("-ffixed-line-length-none"));
    }
    flags
}

/// The same for Intel's compilers. The last flag says that the next word is a Fortran source.
fn intel_form_flags(compiler: &Compiler, source: &Source) -> Vec<&'static str> {
    let is_chosen = |flags: &[&str]| {
        source.origin != Origin::Kit && flags.iter().any(|flag| compiler.has_flag(flag))
    };
    let mut flags = Vec::new();
    if !is_chosen(&["-fpp", "-cpp"]) {
        flags.push(if source.is_preprocessed { "-fpp" } else { "-nofpp" });
    }
    if !is_chosen(&["-free", "-fixed", "-FR", "-FI"]) {
        flags.push(if source.form == Form::Free { "-free" } else { "-fixed" });
    }
    if !is_chosen(&["-extend-source", "-80", "-132"]) {
        flags.push(if source.form == Form::Wide { "-132" } else { "-72" });
    }
    flags.push("-Tf");
    flags
}

fn refusal(source: &Source, messages: &str) -> String {
    let flags = source.language.flags_variable();
    match source.origin {
        Origin::Kit => format!(
            "saoi's own {} does not compile:\n{messages}\nCheck the compiler and {flags}. A size.h in the folder \
             must declare nmax, mmax, iuser, luser, cuser and ruser.",
            source.name
        ),
        _ => format!(
            "{name} does not compile:\n{messages}\nCorrect {name} and run again. Flags that it needs go in {flags}.",
            name = source.name
        ),
    }
}

fn modules_in(folder: &Path) -> Result<Modules> {
    let is_module = |entry: &fs::DirEntry| {
        entry.path().extension().is_some_and(|suffix| suffix == "mod" || suffix == "smod")
    };
    let entries = fs::read_dir(folder).map_err(cannot("read", folder))?.flatten().filter(is_module);
    entries
        .map(|entry| {
            Ok((entry.file_name(), fs::read(entry.path()).map_err(cannot("read", folder))?))
        })
        .collect()
}
