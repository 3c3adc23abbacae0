//! Follows modules and symbols to the files that define them.

use super::{Need, Result, Selector};
use crate::command::failure::listed;
use crate::command::run::choice::{Candidate, choose};
use crate::command::run::compile::{Modules, compile};
use crate::command::run::fault::Fault;
use crate::command::run::kit;
use crate::command::run::scan::{Name, Routine};
use crate::command::run::source::{Origin, Source};
use crate::command::run::toolchain::Language;
use std::collections::BTreeSet;

/// Symbols, each with the source that needs it.
type Needs = Vec<(String, Option<usize>)>;

impl Selector<'_> {
    /// Finds a definition for each symbol, and for what those need in turn.
    pub(super) fn meet(&mut self, mut pending: Needs) -> Result<()> {
        // A doubt between two files goes away if one of them is taken for another reason.
        let mut doubtful = Needs::new();
        loop {
            let may_wait = !pending.is_empty();
            let Some((symbol, by)) = pending.pop().or_else(|| doubtful.pop()) else {
                return Ok(());
            };
            if self.seen.contains(&symbol) {
                continue;
            }
            let definer = match self.supplier(&symbol) {
                Err(_) if may_wait => {
                    doubtful.push((symbol, by));
                    continue;
                }
                definer => definer?,
            };
            self.seen.insert(symbol.clone());
            if let Some(index) = definer {
                self.take(index)?;
                pending.extend(self.needs_of(index, &symbol));
            }
            if definer.is_none_or(|index| !self.selection.objects[&index].symbols.defines(&symbol))
            {
                self.selection.outside.insert(symbol, Need { by, optional: self.optional });
            }
        }
    }

    pub(super) fn needs_of(&self, index: usize, symbol: &str) -> Needs {
        let needs = self.selection.objects[&index].symbols.needs_of(symbol);
        needs.into_iter().map(|need| (need.clone(), Some(index))).collect()
    }

    pub(super) fn taken_definer(&self, symbol: &str) -> Option<usize> {
        self.selection
            .taken
            .iter()
            .copied()
            .find(|index| self.selection.objects[index].symbols.defines(symbol))
    }

    pub(super) fn definition(&self, index: usize, routine: &str) -> Option<&Routine> {
        let symbol = self.symbol(routine);
        self.project.sources[index].routine(|name| self.project.is_named(name, &symbol))
    }

    /// The file in the folder itself that defines one of the routines with a fixed name.
    pub(super) fn definer(
        &mut self,
        routine: &str,
        is_fit: impl Fn(&Source) -> bool,
    ) -> Result<Option<usize>> {
        let mut found = self.declaring(&self.symbol(routine));
        found.retain(|&(index, _)| {
            self.project.sources[index].origin == Origin::Folder
                && is_fit(&self.project.sources[index])
        });
        // A helper that stands beside the user's routines is the one that they call.
        let is_taken = |(index, _): &(usize, bool)| {
            self.selection.taken.contains(index)
                && self.project.sources[*index].has_problem_routine()
        };
        if found.iter().any(is_taken) {
            found.retain(is_taken);
        }
        self.pick(routine, &found)
    }

    fn supplier(&mut self, symbol: &str) -> Result<Option<usize>> {
        if kit::DEFAULTS[3..].iter().any(|(helper, _)| self.symbol(helper) == symbol) {
            // Left for later, so that what they need is known to be theirs alone.
            return Ok(None);
        }
        if let Some(index) = self.taken_definer(symbol) {
            return Ok(Some(index));
        }
        let mut found = self.declaring(symbol);
        if found.is_empty() {
            found = self.trying(symbol);
        }
        self.pick(symbol, &found)
    }

    /// The sources whose text defines `symbol`, each with whether it does so in an included file.
    fn declaring(&self, symbol: &str) -> Vec<(usize, bool)> {
        let is_it = |name: &Name| self.project.is_named(name, symbol);
        let definition = |(index, source): (usize, &Source)| {
            let in_block_data = source.outline.block_data.iter().any(is_it).then_some(false);
            let is_included =
                source.routine(is_it).map(|routine| routine.is_included).or(in_block_data)?;
            (source.origin != Origin::Kit).then_some((index, is_included))
        };
        self.project.sources.iter().enumerate().filter_map(definition).collect()
    }

    /// The sources whose objects define `symbol`, for what the text cannot tell: data, and C++ names.
    fn trying(&mut self, symbol: &str) -> Vec<(usize, bool)> {
        let may_define = |source: &Source| {
            let is_in_mangled = |name: &Name| matches!(name, Name::Symbol(word) if symbol.contains(&format!("{}{word}", word.len())));
            let is_mangled = source.language == Language::Cpp && symbol.starts_with("_Z");
            let fits = |name: &Name| {
                self.project.is_named(name, symbol) || (is_mangled && is_in_mangled(name))
            };
            source.origin != Origin::Kit && source.outline.guesses.iter().any(fits)
        };
        let suspects: Vec<usize> = (0..self.project.sources.len())
            .filter(|&index| may_define(&self.project.sources[index]))
            .collect();
        let mut found = Vec::new();
        for index in suspects {
            if self.selection.refusals.contains_key(&index) {
                continue;
            }
            match self.compiled(index) {
                Ok(_) if self.selection.objects[&index].symbols.defines_strongly(symbol) => {
                    found.push((index, false))
                }
                Ok(_) => {}
                Err(fault) => drop(self.selection.refusals.insert(index, fault.message)),
            }
        }
        found
    }

    fn pick(&mut self, name: &str, found: &[(usize, bool)]) -> Result<Option<usize>> {
        let candidate = |&(index, is_included): &(usize, bool)| Candidate {
            index,
            source: &self.project.sources[index],
            is_included,
        };
        let (index, note) = choose(name, &found.iter().map(candidate).collect::<Vec<_>>())?.unzip();
        self.selection.notes.extend(note.flatten());
        Ok(index)
    }

    /// Adds a source to the link, with the modules that it uses and the submodules of its own.
    pub(super) fn take(&mut self, index: usize) -> Result<()> {
        if self.selection.taken.contains(&index) {
            return Ok(());
        }
        let providers = self.compiled(index)?;
        self.selection.taken.push(index);
        let sources = &self.project.sources;
        let is_below = |module: &&String| {
            module
                .split_once('@')
                .is_some_and(|(top, _)| sources[index].outline.modules.iter().any(|own| own == top))
        };
        let submodules: BTreeSet<String> = sources
            .iter()
            .flat_map(|source| &source.outline.modules)
            .filter(is_below)
            .cloned()
            .collect();
        providers.into_iter().try_for_each(|provider| self.take(provider))?;
        for submodule in submodules {
            self.provider(&submodule)?.map(|provider| self.take(provider)).transpose()?;
        }
        Ok(())
    }

    /// Compiles a source after those whose modules it uses, and returns these.
    fn compiled(&mut self, index: usize) -> Result<Vec<usize>> {
        if let Some(start) = self.waiting.iter().position(|&waiting| waiting == index) {
            let files = listed(
                self.waiting[start..].iter().map(|&index| &self.project.sources[index].name),
            );
            return Err(format!(
                "{files} use each other's modules. Move what they share into a file of its own."
            )
            .into());
        }
        let uses = self.project.sources[index].outline.uses.clone();
        let providers: Vec<usize> = uses
            .iter()
            .filter_map(|module| self.provider(module).transpose())
            .collect::<Result<_>>()?;
        if self.selection.objects.contains_key(&index) {
            return Ok(providers);
        }
        self.waiting.push(index);
        let ready = providers.iter().try_for_each(|&provider| self.compiled(provider).map(drop));
        self.waiting.pop();
        ready?;
        let modules: Modules = providers
            .iter()
            .flat_map(|provider| self.selection.objects[provider].modules.clone())
            .collect();
        let is_incomplete = providers.len() < uses.len();
        let object = compile(self.project, &self.project.sources[index], &modules);
        self.selection
            .objects
            .insert(index, object.map_err(|message| Fault { is_incomplete, ..message.into() })?);
        Ok(providers)
    }

    /// `None` for a module of the compiler or of a library.
    fn provider(&mut self, module: &str) -> Result<Option<usize>> {
        let sources = &self.project.sources;
        let provides =
            |&index: &usize| sources[index].outline.modules.iter().any(|own| own == module);
        let found: Vec<(usize, bool)> =
            (0..sources.len()).filter(provides).map(|index| (index, false)).collect();
        let is_compiled = |(index, _): &(usize, bool)| self.selection.taken.contains(index);
        if let Some(&(index, _)) = found.iter().find(|found| is_compiled(found)) {
            return Ok(Some(index));
        }
        self.pick(module, &found)
    }
}
