//! What an object file defines, and what each definition needs.
//!
//! Every routine is a piece of its own. So a file can lend one routine without the needs of its
//! others, or of a main program in it, coming along.

use crate::command::failure::{Result, cannot};
use object::{BinaryFormat, Object, ObjectSection, ObjectSymbol, RelocationTarget, SymbolKind};
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::Path;

/// A section, and the address in it of a routine that other objects can see; `None` for the rest of it.
type Place = (usize, Option<u64>);

#[derive(Default)]
pub struct Symbols {
    /// The symbols that other objects can see.
    defined: HashMap<String, Place>,
    /// Inline functions and templates, which many objects may define.
    weak: BTreeSet<String>,
    pieces: HashMap<Place, Piece>,
    /// What runs when the object is loaded.
    constructors: Vec<Place>,
    /// What is needed by routines that share a section, which the linker keeps or drops as a whole.
    pub inseparable_needs: BTreeSet<String>,
}

#[derive(Default)]
struct Piece {
    uses: BTreeSet<Place>,
    needs: BTreeSet<String>,
}

impl Symbols {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(cannot("read the compiler's output", path))?;
        Self::parse(&bytes).map_err(|error| {
            format!(
                "{} is not an object file ({error}); check the compiler and its flags.",
                path.display()
            )
        })
    }

    fn parse(bytes: &[u8]) -> object::Result<Self> {
        let file = object::File::parse(bytes)?;
        let name = |symbol: &object::Symbol| -> object::Result<String> {
            let prefix = if file.format() == BinaryFormat::MachO { "_" } else { "" };
            symbol.name().map(|name| name.strip_prefix(prefix).unwrap_or(name).into())
        };
        let is_routine = |symbol: &object::Symbol| {
            symbol.is_global() && symbol.kind() == SymbolKind::Text && symbol.size() > 0
        };
        let place = |symbol: &object::Symbol| {
            Some((symbol.section_index()?.0, is_routine(symbol).then(|| symbol.address())))
        };
        let mut symbols = Self::default();
        let mut routines = HashMap::<usize, Vec<Range<u64>>>::new();
        for symbol in file.symbols().filter(ObjectSymbol::is_global) {
            let Some((section, address)) = place(&symbol) else { continue };
            symbols.defined.insert(name(&symbol)?, (section, address));
            symbols.weak.extend(symbol.is_weak().then_some(name(&symbol)?));
            routines
                .entry(section)
                .or_default()
                .extend(address.map(|start| start..start + symbol.size()));
            // A call of a local routine in the same section leaves no trace.
            symbols.pieces.entry((section, address)).or_default().uses.insert((section, None));
        }
        for section in file.sections() {
            let (number, title) = (section.index().0, section.name()?);
            if [".init_array", ".ctors", "__mod_init_func"]
                .iter()
                .any(|start| title.starts_with(start))
            {
                symbols.constructors.push((number, None));
            }
            let routines = routines.remove(&number).unwrap_or_default();
            let is_shared = routines.iter().any(|routine| *routine != routines[0]);
            for (offset, relocation) in section.relocations() {
                let routine = routines.iter().find(|routine| routine.contains(&offset));
                let piece = symbols
                    .pieces
                    .entry((number, routine.map(|routine| routine.start)))
                    .or_default();
                match relocation.target() {
                    RelocationTarget::Section(used) => drop(piece.uses.insert((used.0, None))),
                    RelocationTarget::Symbol(index) => {
                        let symbol = file.symbol_by_index(index)?;
                        if let Some(used) = place(&symbol) {
                            piece.uses.insert(used);
                        } else {
                            piece.needs.insert(name(&symbol)?);
                            symbols.inseparable_needs.extend(is_shared.then_some(name(&symbol)?));
                        }
                    }
                    _ => {}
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
        let mut pending: Vec<Place> =
            self.defined.get(symbol).into_iter().chain(&self.constructors).copied().collect();
        let (mut seen, mut needs) = (BTreeSet::new(), BTreeSet::new());
        while let Some(place) = pending.pop() {
            if let Some(piece) = self.pieces.get(&place).filter(|_| seen.insert(place)) {
                pending.extend(&piece.uses);
                needs.extend(&piece.needs);
            }
        }
        needs
    }
}
