//! Links the selected objects into a shared object.

use super::cache::fingerprint;
use super::fault::Fault;
use super::project::Project;
use super::select::Selection;
use super::system;
use super::toolchain::Language;
use crate::command::failure::listed;
use crate::text::decode;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

const LIBRARY: &str = if cfg!(windows) { "program.dll" } else { "program.so" };

pub fn link(project: &Project, selection: &Selection) -> Result<PathBuf, Fault> {
    let languages: BTreeSet<Language> =
        selection.taken.iter().map(|&index| project.sources[index].language).collect();
    let linker = project.tools.compiler(languages.last().copied().unwrap_or(Language::C));
    let objects = || selection.taken.iter().map(|index| &selection.objects[index]);
    let libraries = Libraries::new(project);
    let key = fingerprint((
        linker.identity(),
        objects().map(|object| (&object.path, object.key)).collect::<Vec<_>>(),
        &libraries,
    ));
    let folder = project.cache.step("link", key, |folder| {
        let mut command = linker.command()?;
        command.env("LC_ALL", "C").args(&linker.flags).args(system::linker_flags(folder)?);
        command.args(objects().map(|object| &object.path)).args(&libraries.words);
        command.args(languages.contains(&Language::Cpp).then_some(system::CPP_LIBRARY));
        command.args(["-lm", "-o"]).arg(folder.join(LIBRARY));
        let mut output = linker.run(&mut command)?;

        // flang puts a file's routines into one section, so the linker also misses what the unused ones call.
        let is_unused = |symbol: &&str| {
            !selection.outside.contains_key(*symbol)
                && objects().any(|object| object.symbols.inseparable_needs.contains(*symbol))
        };
        let messages = decode(&output.stderr).into_owned();
        let unused: BTreeSet<&str> =
            messages.lines().filter_map(system::missed_symbol).filter(is_unused).collect();
        if !unused.is_empty() {
            command.args(
                unused.iter().map(|symbol| format!("-Wl,--defsym={symbol}=saoi_kit_unreachable")),
            );
            output = linker.run(&mut command)?;
        }
        match output.status.success() {
            true => Ok(()),
            false => Err(explained(project, selection, &decode(&output.stderr))),
        }
    })?;
    Ok(folder.join(LIBRARY))
}

#[derive(Hash)]
struct Libraries {
    words: Vec<OsString>,
    /// When each of the files that the words name was written.
    dates: Vec<Option<std::time::SystemTime>>,
}

impl Libraries {
    /// Libraries are looked for in the user's folder too, and at run time where they were found.
    fn new(project: &Project) -> Self {
        let (mut words, mut files) = (Vec::<OsString>::new(), Vec::new());
        let mut folders = Vec::new();
        let absolute = |path: &str| path::absolute(path).unwrap_or_else(|_| path.into());
        let mut given = project.tools.libraries.iter().filter(|word| *word != "-static");
        while let Some(word) = given.next() {
            let file =
                [absolute(word), project.folder.join(word)].into_iter().find(|file| file.is_file());
            if let Some(folder) = word.strip_prefix("-L") {
                folders.push(absolute(if folder.is_empty() {
                    given.next().map_or(".", String::as_str)
                } else {
                    folder
                }));
            } else if let Some(file) = file {
                folders.extend(file.parent().map(Path::to_owned));
                words.push(file.clone().into());
                files.push(file);
            } else {
                words.push(word.into());
            }
        }
        if !words.is_empty() {
            folders.push(project.folder.clone());
        }
        let names = project.tools.libraries.iter().filter_map(|word| word.strip_prefix("-l"));
        for folder in &folders {
            files.extend(names.clone().flat_map(|name| {
                ["a", std::env::consts::DLL_EXTENSION]
                    .map(|suffix| folder.join(format!("lib{name}.{suffix}")))
            }));
            words.extend(system::search_flags(folder));
        }
        let dates = files
            .iter()
            .map(|file| file.metadata().and_then(|file| file.modified()).ok())
            .collect();
        Self { words, dates }
    }
}

fn explained(project: &Project, selection: &Selection, messages: &str) -> Fault {
    let symbols: BTreeSet<&str> = messages.lines().filter_map(system::missed_symbol).collect();
    if symbols.is_empty() {
        let advice = match messages.contains("-fPIC") {
            true => "A static library in LDLIBS must be compiled with -fPIC.",
            false => "Check LDLIBS and the compiler's flags.",
        };
        return format!("the routines do not link:\n{}\n{advice}", messages.trim_end()).into();
    }
    let need = |symbol: &&str| selection.outside.get(*symbol);
    let described = symbols.iter().map(|symbol| {
        let name = symbol.trim_end_matches('_');
        need(symbol)
            .and_then(|need| need.by)
            .map_or(name.into(), |by| format!("{name} (used in {})", project.sources[by].name))
    });
    let mut message = format!(
        "nothing defines {}. Put the source into the folder, or name its library, as in LDLIBS=\"-llapack -lblas\". \
         An array that was not declared looks like a missing function too.",
        listed(described)
    );
    for refusal in selection.refusals.values() {
        message += &format!("\nIt may be in a file that was passed over: {refusal}");
    }
    let optional: Option<Vec<_>> = symbols.iter().map(|symbol| need(symbol)?.optional).collect();
    Fault {
        message,
        undefined: symbols
            .iter()
            .filter(|symbol| need(symbol).is_none())
            .map(|&symbol| symbol.into())
            .collect(),
        is_incomplete: true,
        optional: optional.and_then(|routines| routines.first().copied()),
    }
}

pub fn not_loaded(reason: &str) -> String {
    let is_missing = ["No such file", "Library not loaded", "os error 126"]
        .iter()
        .any(|words| reason.contains(words));
    let advice = match () {
        _ if reason.contains("executable stack") => "Set GLIBC_TUNABLES=glibc.rtld.execstack=2.",
        _ if is_missing => &format!("Add that library's folder to {}.", system::LIBRARY_PATH),
        _ => "If the cache lies where programs may not run, set XDG_CACHE_HOME to another folder.",
    };
    format!("cannot load the compiled routines: {reason}. {advice}")
}
