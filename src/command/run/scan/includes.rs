//! The files that a source includes, found as the compiler would find them.

use super::old_text::mend;
use super::statements::{Form, statements};
use crate::text::decode;
use std::fs;
use std::path::{Path, PathBuf};

/// Deeper nesting than this is a file that includes itself.
const DEEPEST: usize = 16;

#[derive(Debug, Hash)]
pub struct Include {
    pub spelling: String,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// Only Windows would find the file under this spelling.
    pub is_misspelt: bool,
    /// `bytes` are not those of the file, at which a compiler would stumble.
    pub is_mended: bool,
}

pub struct Includes<'a> {
    search: &'a [PathBuf],
    pub found: Vec<Include>,
}

impl<'a> Includes<'a> {
    pub fn new(search: &'a [PathBuf]) -> Self {
        Self { search, found: Vec::new() }
    }

    /// Follows the `#include` lines of the file at `path`.
    pub fn follow_directives(&mut self, text: &str, path: &Path) {
        for spelling in text.lines().filter_map(directive) {
            let known = self.found.len();
            if let Some((path, text)) = self.open(spelling, path.parent())
                && self.found.len() > known
            {
                self.follow_directives(&text, &path);
            }
        }
    }

    /// The Fortran statements with those of the included files, which are marked true.
    pub fn expand(&mut self, text: &str, form: Form, depth: usize) -> Vec<(String, bool)> {
        let mut expanded = Vec::new();
        for statement in statements(text, form) {
            let quoted =
                statement.strip_prefix("include").and_then(|rest| rest.strip_prefix(['\'', '"']));
            match quoted.and_then(|rest| rest.split(['\'', '"']).next()) {
                None => expanded.push((statement, depth > 0)),
                Some(spelling) => {
                    if let Some((_, text)) = self.open(spelling, None).filter(|_| depth < DEEPEST) {
                        expanded.extend(self.expand(&text, form, depth + 1));
                    }
                }
            }
        }
        expanded
    }

    fn open(&mut self, spelling: &str, beside: Option<&Path>) -> Option<(PathBuf, String)> {
        let mut folders = beside.into_iter().chain(self.search.iter().map(PathBuf::as_path));
        let (path, is_misspelt) = folders.find_map(|folder| match folder.join(spelling) {
            exact if exact.is_file() => Some((exact, false)),
            _ => Some((in_any_case(folder, spelling)?, true)),
        })?;
        let path = dunce::canonicalize(path).ok()?;
        let mut bytes = fs::read(&path).ok()?;
        let is_mended = mend(&mut bytes);
        let text = decode(&bytes).into_owned();
        if !self.found.iter().any(|known| known.path == path && known.spelling == spelling) {
            self.found.push(Include {
                spelling: spelling.into(),
                path: path.clone(),
                bytes,
                is_misspelt,
                is_mended,
            });
        }
        Some((path, text))
    }
}

fn directive(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include")?;
    rest.split(['"', '<', '>']).nth(1)
}

fn in_any_case(folder: &Path, spelling: &str) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: &str| {
        let mut entries = fs::read_dir(&folder).ok()?.flatten();
        let entry = entries.find(|entry| entry.file_name().eq_ignore_ascii_case(part));
        Some(entry.map_or_else(|| folder.join(part), |entry| entry.path()))
    };
    let path = spelling.split(['/', '\\']).try_fold(folder.to_owned(), step)?;
    path.is_file().then_some(path)
}
