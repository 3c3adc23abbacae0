//! The compilers and their flags, as the environment names them.

use super::cache::fingerprint;
use super::probe::{Dialect, Probe};
use super::system::program_at;
use crate::command::failure::Result;
use std::cell::OnceCell;
use std::env;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Output, Stdio};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    C,
    Cpp,
    Fortran,
}

pub struct Toolchain {
    compilers: [Compiler; 3],
    /// `LDFLAGS` and `LDLIBS`.
    pub libraries: Vec<String>,
}

pub struct Compiler {
    language: Language,
    /// The program and its first arguments.
    words: Vec<String>,
    pub flags: Vec<String>,
    program: Option<PathBuf>,
    /// Where it may write while it is probed.
    cache: PathBuf,
    probe: OnceCell<Probe>,
}

impl Language {
    /// Its name, the variables for its compiler and flags, and the usual compiler.
    fn conventions(self) -> [&'static str; 4] {
        match self {
            Self::C => ["C", "CC", "CFLAGS", "cc"],
            Self::Cpp => ["C++", "CXX", "CXXFLAGS", "c++"],
            Self::Fortran => ["Fortran", "FC", "FFLAGS", "gfortran"],
        }
    }

    pub fn flags_variable(self) -> &'static str {
        self.conventions()[2]
    }
}

impl Toolchain {
    pub fn from_environment(cache: &Path) -> Result<Self> {
        let [c, cpp, fortran] = [Language::C, Language::Cpp, Language::Fortran]
            .map(|language| Compiler::new(language, cache));
        let mut libraries = [words("LDFLAGS")?, words("LDLIBS")?].concat();
        libraries.retain(|word| !chooses_the_output(word));
        Ok(Self { compilers: [c?, cpp?, fortran?], libraries })
    }

    pub fn compiler(&self, language: Language) -> &Compiler {
        &self.compilers[language as usize]
    }

    /// The symbol of a Fortran routine or COMMON block.
    pub fn decorated(&self, name: &str) -> String {
        let has = |flag| self.compiler(Language::Fortran).has_flag(flag);
        let ending = match () {
            _ if ["-fno-underscoring", "nounderscore", "-nus"].into_iter().any(has) => "",
            _ if name.contains('_') && (has("-fsecond-underscore") || has("-ff2c")) => "__",
            _ => "_",
        };
        name.to_lowercase() + ending
    }
}

impl Compiler {
    fn new(language: Language, cache: &Path) -> Result<Self> {
        let [_, variable, flags_variable, usual] = language.conventions();
        let mut command = match env::var(variable) {
            Ok(path) if Path::new(&path).is_file() => vec![path],
            _ => words(variable)?,
        };
        let mut flags = words(flags_variable)?;
        if flags.is_empty() {
            flags = vec!["-O2".into(), "-g".into()];
        }
        flags.extend(words("CPPFLAGS")?);
        // An object's symbols are read before it is linked, so it must hold machine code and show them all.
        let is_kept = |flag: &String| {
            let is_for_the_linker = ["-flto", "-ipo", "-fwhole-program", "-fvisibility="]
                .iter()
                .any(|start| flag.starts_with(start));
            !is_for_the_linker && !chooses_the_output(flag)
        };
        flags.retain(is_kept);
        command.retain(is_kept);
        if command.is_empty() {
            command.push(usual.into());
        }
        // Intel's -fast stands for -O3 with -ipo and -static.
        flags.iter_mut().filter(|flag| *flag == "-fast").for_each(|flag| *flag = "-O3".into());
        if language == Language::Fortran {
            refuse_other_sizes(&[&command[1..], &flags].concat())?;
        }
        let (program, flags) = (located(&command[0]), with_absolute_folders(flags));
        Ok(Self {
            language,
            words: command,
            flags,
            program,
            cache: cache.into(),
            probe: OnceCell::new(),
        })
    }

    /// The user's own flags that begin so.
    pub fn flags_with<'a>(&'a self, start: &'a str) -> impl Iterator<Item = &'a String> {
        self.words[1..].iter().chain(&self.flags).filter(move |flag| flag.starts_with(start))
    }

    pub fn has_flag(&self, start: &str) -> bool {
        self.flags_with(start).next().is_some()
    }

    /// The folders that the user's own flags name.
    pub fn include_folders(&self) -> impl Iterator<Item = PathBuf> {
        self.flags.iter().filter_map(|flag| flag.strip_prefix("-I")).map(PathBuf::from)
    }

    /// Changes when the compiler or its flags do.
    pub fn identity(&self) -> u64 {
        let file = self.program.as_ref().and_then(|program| program.metadata().ok());
        fingerprint((
            &self.words,
            &self.flags,
            &self.program,
            file.map(|file| (file.len(), file.modified().ok())),
            self.probe().identity,
        ))
    }

    pub fn probe(&self) -> &Probe {
        let source = ["empty.c", "empty.cpp", "empty.f90"][self.language as usize];
        self.probe
            .get_or_init(|| Probe::new(|| self.command().ok(), &self.flags, &self.cache, source))
    }

    pub fn dialect(&self) -> Dialect {
        self.probe().dialect
    }

    /// The folder of the shared libraries that Intel's compiler links, which the loader does not know.
    pub fn runtime_folder(&self) -> Option<PathBuf> {
        let folders = self.probe().flags("-L").map(|flag| PathBuf::from(&flag[2..]));
        let mut folders = folders.filter(|_| self.dialect() == Dialect::Intel);
        folders.find(|folder| folder.join("libifcoremt.so").exists())
    }

    /// The command without its flags.
    pub fn command(&self) -> Result<Command> {
        let [language, variable, _, usual] = self.language.conventions();
        let Some(program) = &self.program else {
            let (debian, fedora) = match self.language {
                Language::C => ("gcc", "gcc"),
                Language::Cpp => ("g++", "gcc-c++"),
                Language::Fortran => (usual, "gcc-gfortran"),
            };
            return Err(format!(
                "the {language} compiler {} was not found. Install one (apt-get install {debian}, \
                 or dnf install {fedora}), or set {variable} to the one you have.",
                self.words[0]
            ));
        };
        let mut command = Command::new(program);
        command.args(&self.words[1..]).stdin(Stdio::null());
        Ok(command)
    }

    pub fn run(&self, command: &mut Command) -> Result<Output> {
        let variable = self.language.conventions()[1];
        let failure = |error| {
            format!(
                "cannot start {}: {error}. Set {variable} to a working compiler.",
                self.words[0]
            )
        };
        command.output().map_err(failure)
    }
}

/// Whether the flag chooses the kind of program, which the link does itself.
fn chooses_the_output(flag: &str) -> bool {
    let is_ours = matches!(
        flag.strip_prefix("-Wl,").unwrap_or(flag).trim_start_matches('-'),
        "pie" | "no-pie" | "pic-executable"
    );
    flag.starts_with('-') && is_ours
        || ["-static", "-static-pie"].contains(&flag)
        || flag.starts_with("-static-lib")
}

fn words(variable: &str) -> Result<Vec<String>> {
    let text = env::var_os(variable).unwrap_or_default();
    let words = text.to_str().and_then(shlex::split);
    words.ok_or_else(|| {
        format!("{variable}={} has an open quote or is not UTF-8; correct it.", text.display())
    })
}

fn located(program: &str) -> Option<PathBuf> {
    let search = env::var_os("PATH").unwrap_or_default();
    let folders = if program.contains(path::is_separator) {
        vec![".".into()]
    } else {
        env::split_paths(&search).collect()
    };
    path::absolute(folders.iter().find_map(|folder: &PathBuf| program_at(folder.join(program)))?)
        .ok()
}

/// The library passes integers of 4 bytes and reals of 8.
fn refuse_other_sizes(flags: &[String]) -> Result<()> {
    let keeps_doubles = flags.iter().any(|flag| flag == "-fdefault-double-8");
    // Intel's flags take the size as a word of its own.
    let pairs = flags.windows(2).map(|pair| pair.join(" "));
    for flag in flags.iter().cloned().chain(pairs) {
        let advice = match flag.as_str() {
            "-i2" | "-integer-size 16" | "-integer-size 64" | "-double-size 128" => "",
            "-fdefault-integer-8" | "-finteger-4-integer-8" | "-i8" => "",
            "-freal-8-real-4" | "-freal-8-real-10" | "-freal-8-real-16" => "",
            _ if flag.starts_with("-fdefault-real-") && !keeps_doubles => {
                ", or add -fdefault-double-8"
            }
            _ => continue,
        };
        return Err(format!(
            "{flag} changes the size of the routines' arguments, whose integers must have 4 bytes \
             and whose reals 8. Take it out of FFLAGS{advice}."
        ));
    }
    Ok(())
}

/// The compilers run in the cache, where a relative `-I` would lead elsewhere.
fn with_absolute_folders(flags: Vec<String>) -> Vec<String> {
    let mut flags = flags.into_iter();
    let next = || {
        let flag = flags.next()?;
        let folder = match flag.strip_prefix("-I") {
            Some("") => flags.next()?,
            Some(folder) => folder.into(),
            None => return Some(flag),
        };
        Some(format!("-I{}", path::absolute(&folder).unwrap_or_else(|_| folder.into()).display()))
    };
    std::iter::from_fn(next).collect()
}
