//! What an object file defines, and what each definition needs.
//!
//! Every routine is compiled into a section of its own. So a file can lend one routine without
//! the needs of its others, or of a main program in it, coming along.

use crate::failure::{Result, cannot};
use object::{Object, ObjectSection, ObjectSymbol, RelocationTarget};
use std::collections::{BTreeSet, HashMap};
use std::path::Path;

#[derive(Default)]
pub struct Symbols {
    /// The section of each symbol that other objects can see.
    defined: HashMap<String, usize>,
    /// Inline functions and templates, which many objects may define.
    weak: BTreeSet<String>,
    sections: HashMap<usize, Section>,
    /// The sections that run when the object is loaded.
    constructors: Vec<usize>,
}

#[derive(Default)]
struct Section {
    uses: BTreeSet<usize>,
    needs: BTreeSet<String>,
}

impl Symbols {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(cannot("read the compiler's output", path))?;
        Self::parse(&bytes).map_err(|error| {
            format!(
                "{} is not an ELF object ({error}); check the compiler and its flags.",
                path.display()
            )
        })
    }

    fn parse(bytes: &[u8]) -> object::Result<Self> {
        let file = object::File::parse(bytes)?;
        let mut symbols = Self::default();
        for symbol in file.symbols().filter(ObjectSymbol::is_global) {
            if let Some(section) = symbol.section_index() {
                symbols.defined.insert(symbol.name()?.into(), section.0);
                symbols.weak.extend(symbol.is_weak().then_some(symbol.name()?.into()));
            }
        }
        for section in file.sections() {
            if section.name()?.starts_with(".init_array") {
                symbols.constructors.push(section.index().0);
            }
            let entry = symbols.sections.entry(section.index().0).or_default();
            for (_, relocation) in section.relocations() {
                if let RelocationTarget::Symbol(index) = relocation.target() {
                    let symbol = file.symbol_by_index(index)?;
                    match symbol.section_index() {
                        Some(used) => entry.uses.insert(used.0),
                        None => entry.needs.insert(symbol.name()?.into()),
                    };
                }
            }
        }
        Ok(symbols)
    }

    pub fn defines(&self, symbol: &str) -> bool {
        self.defined.contains_key(symbol)
    }

    pub fn defines_strongly(&self, symbol: &str) -> bool {
        self.defines(symbol) && !self.weak.contains(symbol)
    }

    /// What `symbol` and the constructors need from other objects, COMMON blocks included.
    pub fn needs_of(&self, symbol: &str) -> BTreeSet<&String> {
        let mut pending: Vec<usize> =
            self.defined.get(symbol).into_iter().chain(&self.constructors).copied().collect();
        let (mut seen, mut needs) = (BTreeSet::new(), BTreeSet::new());
        while let Some(index) = pending.pop() {
            if let Some(section) = self.sections.get(&index).filter(|_| seen.insert(index)) {
                pending.extend(&section.uses);
                needs.extend(&section.needs);
            }
        }
        needs
    }
}
