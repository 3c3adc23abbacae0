//! A folder's sources, with the tools and the cache that build them.

use super::cache::Cache;
use super::choice::looks_like_backup;
use super::scan::Name;
use super::scan::statements::likely_form;
use super::source::{Origin, Source, language_of};
use super::toolchain::Toolchain;
use super::{compile, files_with_routines, kit};
use crate::command::failure::{Result, cannot, listed, say, typed};
use crate::text::decode;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub struct Project {
    /// The folder as it was typed.
    shown: PathBuf,
    pub folder: PathBuf,
    pub tools: Toolchain,
    pub cache: Cache,
    kit: PathBuf,
    pub sources: Vec<Source>,
    has_subfolders: bool,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    // Editors and macOS leave hidden files with the suffix of a source.
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    entries(folder)
        .into_iter()
        .filter(|path| language_of(path).is_some() && path.is_file())
        .collect()
}

/// The folders one and two levels down.
fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let below = |folder: &Path| {
        entries(folder).into_iter().filter(|path| path.is_dir() && !looks_like_backup(path))
    };
    below(folder).flat_map(|child| [child.clone()].into_iter().chain(below(&child))).collect()
}

impl Project {
    pub fn open(shown: &Path) -> Result<Self> {
        let folder = dunce::canonicalize(shown).map_err(cannot("read", shown))?;
        fs::read_dir(&folder).map_err(cannot("read", shown))?;
        let files = source_files(&folder);
        if files.is_empty() {
            return Err(format!(
                "{} holds no Fortran, C or C++ sources. {}",
                folder.display(),
                way_out(shown)
            ));
        }
        let cache = Cache::of(&folder)?;
        let tools = Toolchain::from_environment(&cache.path)?;
        let kit = kit::unpack(&cache)?;
        let mut project = Self {
            shown: shown.into(),
            folder,
            tools,
            cache,
            kit,
            sources: Vec::new(),
            has_subfolders: false,
        };
        project.add(files, Origin::Folder);
        for name in kit::MODULES {
            project.kit_source(name)?;
        }
        Ok(project)
    }

    /// Reads the sources in subfolders, once. False if that brought nothing new.
    pub fn add_subfolders(&mut self) -> bool {
        let known = self.sources.len();
        if !std::mem::replace(&mut self.has_subfolders, true) {
            // A folder with routines of its own is another problem.
            let folders = subfolders(&self.folder)
                .into_iter()
                .filter(|folder| files_with_routines(folder).is_empty());
            self.add(folders.flat_map(|folder| source_files(&folder)).collect(), Origin::Subfolder);
        }
        self.sources.len() > known
    }

    /// The index of one of the kit's sources.
    pub fn kit_source(&mut self, name: &str) -> Result<usize> {
        let path = self.kit.join(name);
        if let Some(index) = self.sources.iter().position(|source| source.path == path) {
            return Ok(index);
        }
        self.sources.push(self.scanned(&path, Origin::Kit)?);
        Ok(self.sources.len() - 1)
    }

    fn add(&mut self, files: Vec<PathBuf>, origin: Origin) {
        for path in files {
            match self.scanned(&path, origin) {
                Ok(source) => self.sources.push(source),
                Err(failure) => say(&format!("warning: {failure}")),
            }
        }
    }

    fn scanned(&self, path: &Path, origin: Origin) -> Result<Source> {
        let mut source = Source::read(path).map_err(cannot("read", path))?;
        let compiler = self.tools.compiler(source.language);
        source.origin = origin;
        if origin == Origin::Subfolder {
            source.name = path.strip_prefix(&self.folder).unwrap_or(path).display().to_string();
        }
        // The kit's main program reads the user's size.h, but its C needs our own saoi.h.
        let is_main = origin == Origin::Kit && source.name == "main.f";
        if origin != Origin::Kit || is_main {
            source.search.push(self.folder.clone());
            source.search.extend(compiler.include_folders());
        }
        source.search.push(self.kit.join("include"));
        if origin != Origin::Kit {
            source.search.extend(compiler.probe().include_folders());
        }
        let mut seen = BTreeSet::new();
        source.search.retain(|folder| seen.insert(folder.clone()));
        source.follow_flags(compiler);
        source.scan(None);
        // The kit's main program is valid in any form, and takes that of the size.h in it.
        if let Some(sizes) = source.includes.first().filter(|_| is_main) {
            source.form = likely_form(&decode(&sizes.bytes));
        }
        if source.is_preprocessed
            && let Ok(text) = compile::preprocess(self, &source)
        {
            source.scan(Some(&text));
        }
        Ok(source)
    }

    pub fn is_named(&self, name: &Name, symbol: &str) -> bool {
        match name {
            Name::Fortran(name) => symbol.starts_with(name) && self.tools.decorated(name) == symbol,
            Name::Symbol(name) => name == symbol,
        }
    }

    /// Whether the sources of the original SAOi lie in the folder.
    pub fn holds_driver(&self) -> bool {
        let is_driver = |source: &Source| source.origin != Origin::Kit && source.outline.is_driver;
        self.sources.iter().any(is_driver)
    }

    /// The message for a required routine that no file defines.
    pub fn lacks(&self, routine: &str) -> String {
        let mentions = |source: &&Source| {
            let mut pieces = source.bytes.windows(routine.len());
            source.origin == Origin::Folder
                && !source.outline.is_driver
                && pieces.any(|piece| piece.eq_ignore_ascii_case(routine.as_bytes()))
        };
        let names: Vec<&String> =
            self.sources.iter().filter(mentions).map(|source| &source.name).collect();
        let advice = match names.is_empty() {
            true => way_out(&self.shown),
            false => format!(
                "The name occurs in {}. In Fortran it must be a subroutine outside any module or program, \
                 after the end of the unit before it; in C it must be called {}_ and not be static.",
                listed(names),
                routine.to_lowercase()
            ),
        };
        format!("no file in {} defines {routine}. {advice}", self.folder.display())
    }
}

fn way_out(folder: &Path) -> String {
    match subfolders(folder).into_iter().find(|below| !files_with_routines(below).is_empty()) {
        Some(below) => format!("A subfolder has user routines: try `saoi run {}`.", typed(&below)),
        None => {
            "Name the folder that holds SAOi_init and SAOi_funcs (Initialize.f and Functions.f), \
                 or start a problem with `saoi new FOLDER`."
                .into()
        }
    }
}
