//! Which of several files that define the same thing is meant.

use super::source::{Origin, Source};
use crate::command::failure::{Result, listed};
use std::path::Path;

const BACKUP_WORDS: [&str; 14] = [
    "old",
    "bak",
    "backup",
    "bkp",
    "copy",
    "orig",
    "original",
    "save",
    "saved",
    "prev",
    "previous",
    "tmp",
    "unused",
    "conflicted",
];

/// The files in which the manual puts the routines.
const USUAL_FILES: [(&str, &str); 5] = [
    ("saoi_init", "initialize"),
    ("saoi_funcs", "functions"),
    ("saoi_grads", "gradients"),
    ("saoi_special", "special"),
    ("diahessuser", "hessian"),
];

pub struct Candidate<'a> {
    pub index: usize,
    pub source: &'a Source,
    pub is_included: bool,
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn looks_like_backup(path: &Path) -> bool {
    stem(path)
        .split(|letter: char| !letter.is_alphabetic())
        .any(|word| BACKUP_WORDS.contains(&word))
}

/// The source to take `name` from, and a note if other files define it differently.
pub fn choose(name: &str, candidates: &[Candidate<'_>]) -> Result<Option<(usize, Option<String>)>> {
    let bare = name.trim_end_matches('_').to_lowercase();
    // Each entry is a reason to prefer another file; the first weighs most.
    let doubts = |candidate: &Candidate<'_>| {
        let (source, own) = (candidate.source, stem(&candidate.source.path));
        let is_derived = |other: &Candidate<'_>| {
            own != stem(&other.source.path) && own.contains(&stem(&other.source.path))
        };
        let is_usual = own == bare || USUAL_FILES.contains(&(&bare, &own));
        let is_program = source.outline.has_main || source.outline.is_driver;
        (
            source.origin,
            looks_like_backup(&source.path),
            !is_usual,
            is_program,
            candidate.is_included,
            candidates.iter().any(is_derived),
        )
    };
    let Some(best) = candidates.iter().min_by_key(|candidate| doubts(candidate)) else {
        return Ok(None);
    };
    let differs = |other: &&Candidate<'_>| {
        other.source.bytes != best.source.bytes && other.source.origin != Origin::Kit
    };
    let others = || candidates.iter().filter(differs);
    let ties: Vec<_> = others().filter(|other| doubts(other) == doubts(best)).collect();
    let shown = name.trim_end_matches('_');
    if !ties.is_empty() {
        let files = listed([best].iter().chain(&ties).map(|candidate| &candidate.source.name));
        return Err(format!(
            "{shown} is defined in {files}. Keep one, and move the others away or add .old to their names."
        ));
    }
    let passed_over = listed(others().map(|other| &other.source.name));
    let note = match best.source.origin {
        _ if !passed_over.is_empty() => {
            Some(format!("{shown} is taken from {}, not from {passed_over}", best.source.name))
        }
        Origin::Subfolder => Some(format!("{shown} is taken from {}", best.source.name)),
        _ => None,
    };
    Ok(Some((best.index, note)))
}
