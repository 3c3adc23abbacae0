//! What a source file defines and uses, read from its text.
//!
//! An old folder holds files that do not compile and are not needed, so the compiler cannot be
//! asked about each of them.

pub mod c;
pub mod c_comments;
pub mod fortran;
pub mod includes;
pub mod old_text;
pub mod statements;

use std::collections::BTreeSet;

/// A routine that other files can call.
#[derive(Debug, Clone, PartialEq)]
pub struct Routine {
    pub name: Name,
    pub arguments: Vec<Argument>,
    /// The definition stands in a file that this one includes.
    pub is_included: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Name {
    /// In lower case; the compiler decorates it.
    Fortran(String),
    /// As the linker sees it.
    Symbol(String),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Argument {
    /// In lower case.
    pub name: String,
    /// Whether a C argument points to reals, if its type says so.
    pub is_real: Option<bool>,
}

#[derive(Debug, Default)]
pub struct Outline {
    pub routines: Vec<Routine>,
    /// The COMMON blocks that a BLOCK DATA names.
    pub block_data: Vec<Name>,
    /// Names that the file may define; only its object can tell.
    pub guesses: Vec<Name>,
    /// Modules, and submodules as `ancestor@name`.
    pub modules: Vec<String>,
    pub uses: BTreeSet<String>,
    pub has_main: bool,
    /// It calls `SAOi_init`, as only an optimizer's own sources do.
    pub is_driver: bool,
}

fn is_name_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '_' | '$')
}

/// The name that `text` begins with, and the rest.
fn name(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter| !is_name_letter(letter)).unwrap_or(text.len()))
}

/// What stands inside the brackets that `text` begins with, and what follows them.
fn bracketed(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('(')?;
    let mut depth = 1;
    let end = inner.find(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0
    })?;
    Some((&inner[..end], &inner[end + 1..]))
}
