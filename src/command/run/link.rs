//! Links the selected objects into a shared object, or into an executable where that cannot hold them.

use super::cache::fingerprint;
use super::fault::Fault;
use super::probe::Dialect;
use super::project::Project;
use super::select::Selection;
use super::source::Origin;
use super::start::Program;
use super::toolchain::Language;
use super::{kit, system};
use crate::command::failure::listed;
use crate::text::decode;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

const LIBRARY: &str = if cfg!(windows) { "program.dll" } else { "program.so" };

/// What a user can do whose routines need an executable.
const GET_THE_ARCHIVE: &str = "use the saoi of `make install` or of the tarball, which links an executable with the libsaoi.a beside it";

pub fn link(project: &Project, selection: &Selection) -> Result<Program, Fault> {
    let executable =
        |archive: PathBuf| link_with(project, selection, Some(&archive)).map(Program::Executable);
    // A sanitizer has to be there when the process starts.
    let sanitizers = sanitizers(project, selection);
    match system::static_library() {
        Some(archive) if !sanitizers.is_empty() => return executable(archive),
        None if sanitizers
            .iter()
            .any(|flag| flag.contains("address") || flag.contains("thread"))
            && std::env::var_os("LD_PRELOAD").is_none() =>
        {
            let flags = listed(sanitizers);
            return Err(format!(
                "{flags} needs its run-time library in LD_PRELOAD. Or {GET_THE_ARCHIVE}."
            )
            .into());
        }
        _ => {}
    }
    link_with(project, selection, None).map(Program::SharedObject).or_else(|fault| {
        match system::static_library().filter(|_| fault.needs_executable) {
            Some(archive) => executable(archive),
            None => Err(fault),
        }
    })
}

fn languages(project: &Project, selection: &Selection) -> BTreeSet<Language> {
    selection.taken.iter().map(|&index| project.sources[index].language).collect()
}

/// The `-fsanitize` flags of all compilers that took part, and of the linker.
fn sanitizers<'a>(project: &'a Project, selection: &Selection) -> BTreeSet<&'a String> {
    const FLAG: &str = "-fsanitize=";
    let compilers =
        languages(project, selection).into_iter().map(|language| project.tools.compiler(language));
    let of_linker = project.tools.libraries.iter().filter(|word| word.starts_with(FLAG));
    compilers
        .flat_map(|compiler| compiler.flags_with(FLAG).chain(compiler.probe().flags(FLAG)))
        .chain(of_linker)
        .collect()
}

/// With the library's `archive` the result is an executable, and without it a shared object.
fn link_with(
    project: &Project,
    selection: &Selection,
    archive: Option<&Path>,
) -> Result<PathBuf, Fault> {
    let languages = languages(project, selection);
    let linker = project.tools.compiler(languages.last().copied().unwrap_or(Language::C));
    let is_linked = |index: &&usize| {
        let source = &project.sources[**index];
        archive.is_none() || source.origin != Origin::Kit || source.name != kit::STAND_IN
    };
    let objects =
        || selection.taken.iter().filter(is_linked).map(|index| &selection.objects[index]);
    let libraries = Libraries::new(project);
    let key = fingerprint((
        linker.identity(),
        objects().map(|object| (&object.path, object.key)).collect::<Vec<_>>(),
        &libraries,
        archive.map(|archive| (archive, date_of(archive))),
    ));
    let name = if archive.is_some() { "program" } else { LIBRARY };
    let folder = project.cache.step(&format!("link-{name}"), key, |folder| {
        let mut command = linker.command()?;
        command.env("LC_ALL", "C").args(&linker.flags).args(sanitizers(project, selection));
        command.args(objects().map(|object| &object.path)).args(&libraries.words);
        command
            .args(linker.runtime_folder().iter().flat_map(|folder| system::search_flags(folder)));
        // The kit has a main for Intel's main program.
        command.args((linker.dialect() == Dialect::Intel).then_some("-nofor-main"));
        command.args(match archive {
            Some(archive) => system::executable_flags(archive),
            None => system::shared_object_flags(folder)?,
        });
        command.args(languages.contains(&Language::Cpp).then_some(system::CPP_LIBRARY));
        command.args(["-lm", "-o"]).arg(folder.join(name));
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
    Ok(folder.join(name))
}

fn date_of(file: &Path) -> Option<std::time::SystemTime> {
    file.metadata().and_then(|file| file.modified()).ok()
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
        let mut given = project.tools.libraries.iter();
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
        Self { words, dates: files.iter().map(|file| date_of(file)).collect() }
    }
}

fn explained(project: &Project, selection: &Selection, messages: &str) -> Fault {
    let symbols: BTreeSet<&str> = messages.lines().filter_map(system::missed_symbol).collect();
    let needs_executable = ["-fPIC", "making a shared object", "with -shared"]
        .iter()
        .any(|words| messages.contains(words));
    if needs_executable || symbols.is_empty() {
        let advice = match needs_executable {
            true => {
                &format!("Compile a static library in LDLIBS with -fPIC, or {GET_THE_ARCHIVE}.")
            }
            false => "Check LDLIBS and the compiler's flags.",
        };
        let message = format!("the routines do not link:\n{}\n{advice}", messages.trim_end());
        return Fault { needs_executable, ..message.into() };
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
        needs_executable,
        optional: optional.and_then(|routines| routines.first().copied()),
    }
}
