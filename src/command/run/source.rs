//! One source file: its language, what it includes, and its outline.

use super::scan::c_comments;
use super::scan::includes::{Include, Includes};
use super::scan::statements::{Form, likely_form};
use super::scan::{self, Name, Outline, Routine};
use super::toolchain::{Compiler, Language};
use crate::text::decode;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Folder,
    Subfolder,
    Kit,
}

pub struct Source {
    pub path: PathBuf,
    /// What messages call it.
    pub name: String,
    pub origin: Origin,
    pub language: Language,
    pub form: Form,
    /// Fortran that goes through the C preprocessor.
    pub is_preprocessed: bool,
    pub bytes: Vec<u8>,
    /// `bytes` are not those of the file, at which a compiler would stumble.
    pub is_mended: bool,
    /// The folders in which its include files are looked for.
    pub search: Vec<PathBuf>,
    pub includes: Vec<Include>,
    pub outline: Outline,
}

/// The language that a file's suffix stands for, and whether it is free of columns.
pub fn language_of(path: &Path) -> Option<(Language, bool)> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "f" | "for" | "ftn" | "f77" | "fpp" => Some((Language::Fortran, false)),
        "f90" | "f95" | "f03" | "f08" | "f18" => Some((Language::Fortran, true)),
        "c" => Some((Language::C, true)),
        "cpp" | "cc" | "cxx" | "c++" => Some((Language::Cpp, true)),
        _ => None,
    }
}

fn has_preprocessor_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.as_encoded_bytes()[0] == b'F' || suffix == "fpp")
}

impl Source {
    /// Reads the file, which has no outline yet.
    pub fn read(path: &Path) -> std::io::Result<Self> {
        let (mut language, is_free) = language_of(path).ok_or(std::io::ErrorKind::InvalidInput)?;
        let mut bytes = fs::read(path)?;
        let is_mended = scan::old_text::mend(&mut bytes);
        let text = decode(&bytes);
        // A capital C is C++ on Unix, and C from DOS.
        if language == Language::C
            && path.extension() != Some("c".as_ref())
            && (text.contains("::") || text.contains("extern \"C\""))
        {
            language = Language::Cpp;
        }
        // Compilers preprocess every such file. Old ones from DOS have the suffix too, and comments
        // that a preprocessor would garble, so it runs only where the text shows a need.
        let uncommented =
            has_preprocessor_suffix(path).then(|| c_comments::removed(&text, is_free)).flatten();
        let is_preprocessed =
            uncommented.is_some() || text.lines().any(|line| line.starts_with('#'));
        Ok(Self {
            path: path.into(),
            name: path.file_name().unwrap_or_default().to_string_lossy().into(),
            origin: Origin::Folder,
            language,
            form: if is_free {
                Form::Free
            } else {
                likely_form(uncommented.as_deref().unwrap_or(&text))
            },
            is_preprocessed: language == Language::Fortran && is_preprocessed,
            search: path.parent().into_iter().map(Into::into).collect(),
            includes: Vec::new(),
            outline: Outline::default(),
            bytes,
            is_mended,
        })
    }

    /// Reads and scans a file without regard to any compiler.
    pub fn glance(path: &Path) -> Option<Self> {
        let mut source = Self::read(path).ok()?;
        source.scan(None);
        Some(source)
    }

    /// Lets the user's flags overrule what the text suggests.
    pub fn follow_flags(&mut self, compiler: &Compiler) {
        if self.language != Language::Fortran || self.origin == Origin::Kit {
            return;
        }
        let is_widened = ["-ffixed-line-length", "-extend-source", "-132"]
            .iter()
            .any(|flag| compiler.has_flag(flag))
            && !compiler.has_flag("-ffixed-line-length-72");
        if self.form == Form::Fixed && is_widened {
            self.form = Form::Wide;
        }
        let has_macros = compiler.has_flag("-D") || compiler.probe().defines_macros;
        let may_use_macros = has_macros || self.bytes.windows(2).any(|pair| pair == b"__");
        self.is_preprocessed |= has_preprocessor_suffix(&self.path) && may_use_macros;
    }

    /// Finds the includes and the outline, from the preprocessor's output if there is any.
    pub fn scan(&mut self, preprocessed: Option<&str>) {
        let text = decode(&self.bytes);
        let mut includes = Includes::new(&self.search);
        includes.follow_directives(&text, &self.path);
        self.outline = if self.language == Language::Fortran {
            let statements = includes.expand(preprocessed.unwrap_or(&text), self.form, 0);
            scan::fortran::outline(
                statements.iter().map(|(text, is_included)| (text.as_str(), *is_included)),
            )
        } else {
            scan::c::outline(&text)
        };
        self.includes = includes.found;
    }

    pub fn routine(&self, is_wanted: impl Fn(&Name) -> bool) -> Option<&Routine> {
        self.outline.routines.iter().find(|routine| is_wanted(&routine.name))
    }

    /// Whether it defines one of the three routines that state a problem.
    pub fn has_problem_routine(&self) -> bool {
        let is_one = |(Name::Fortran(name) | Name::Symbol(name)): &Name| {
            ["saoi_init", "saoi_funcs", "saoi_grads"].contains(&name.trim_end_matches('_'))
        };
        self.routine(is_one).is_some()
    }

    /// A main program or the original's driver, and not the user's routines with a test below them.
    pub fn is_another_program(&self) -> bool {
        (self.outline.has_main || self.outline.is_driver) && !self.has_problem_routine()
    }
}
