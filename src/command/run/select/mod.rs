//! Takes the files that define the user routines, then those that these need, and no others.

mod needs;

use super::arguments::{CURVATURES, FUNCS, GRADS, INIT, Order, SPECIAL, Signature};
use super::compile::Object;
use super::fault::Fault;
use super::kit;
use super::project::Project;
use super::source::Origin;
use super::toolchain::Language;
use crate::command::failure::listed;
use std::collections::{BTreeMap, BTreeSet};

type Result<T> = std::result::Result<T, Fault>;

/// What earlier attempts have taught.
#[derive(Default)]
pub struct Plan {
    /// Routines for which the default stands in.
    pub left_out: BTreeSet<&'static str>,
    /// Symbols that a library in `LDLIBS` needs.
    pub also_needed: BTreeSet<String>,
}

/// Sources are known by their index in the project.
#[derive(Default)]
pub struct Selection {
    /// In the order of linking: of two definitions the first counts.
    pub taken: Vec<usize>,
    pub objects: BTreeMap<usize, Object>,
    /// What no source defines, and the system's libraries may.
    pub outside: BTreeMap<String, Need>,
    /// The messages on files that may have defined such a symbol, but do not compile.
    pub refusals: BTreeMap<usize, String>,
    pub notes: BTreeSet<String>,
}

#[derive(Clone, Default)]
pub struct Need {
    pub by: Option<usize>,
    /// The routine with a default that led to it.
    pub optional: Option<&'static str>,
}

struct Selector<'a> {
    project: &'a mut Project,
    plan: &'a Plan,
    selection: Selection,
    /// The symbols that were looked for.
    seen: BTreeSet<String>,
    /// The routine with a default whose needs are being met.
    optional: Option<&'static str>,
    /// The sources that wait for their modules.
    waiting: Vec<usize>,
}

impl Selection {
    pub fn of(project: &mut Project, plan: &Plan) -> Result<Self> {
        let selection = Self::default();
        let mut selector = Selector {
            project,
            plan,
            selection,
            seen: BTreeSet::new(),
            optional: None,
            waiting: Vec::new(),
        };
        let order = selector.take_problem()?;
        for signature in [SPECIAL, CURVATURES] {
            selector.take_optional(signature.name, Some(&signature))?;
        }
        selector.meet(plan.also_needed.iter().map(|symbol| (symbol.clone(), None)).collect())?;
        for &(helper, _) in &kit::DEFAULTS[3..] {
            if selector.selection.outside.remove(&selector.symbol(helper)).is_some()
                && !selector.take_optional(helper, None)?
            {
                selector.take_default(helper)?;
            }
        }
        selector.take_driver(order)?;
        Ok(selector.selection)
    }
}

impl Selector<'_> {
    fn symbol(&self, routine: &str) -> String {
        self.project.tools.decorated(routine)
    }

    /// The three routines that state the problem, and their argument order.
    fn take_problem(&mut self) -> Result<Order> {
        let mut found = Vec::new();
        for signature in [INIT, FUNCS, GRADS] {
            match self.definer(signature.name, |_| true)? {
                Some(index) => found.push((signature, index)),
                None if signature.name == GRADS.name => {}
                None => return Err(self.project.lacks(signature.name).into()),
            }
        }
        // The original had to be linked with some SAOi_grads, even for finite differences.
        found.retain(|(signature, index)| {
            signature.name != GRADS.name
                || self
                    .definition(*index, signature.name)
                    .is_some_and(|routine| !routine.arguments.is_empty())
        });
        // A compile error comes first, as it may be what garbles an argument list.
        found.iter().try_for_each(|&(_, index)| self.take(index))?;
        let mut orders = Vec::new();
        for (signature, index) in &found {
            orders.extend(self.check(signature, *index)?);
        }
        if orders.iter().any(|&order| order != orders[0]) {
            let with = |wanted| {
                listed(
                    found
                        .iter()
                        .zip(&orders)
                        .filter(|&(_, &order)| order == wanted)
                        .map(|((signature, _), _)| signature.name),
                )
            };
            return Err(format!(
                "the routines mix two argument orders: that of SAOi 0.9.0 in {}, and the manual's in {}. \
                 Give them all the same one; `saoi new` writes the first.",
                with(Order::Current),
                with(Order::Manual)
            ).into());
        }
        self.meet(
            found.iter().map(|(signature, _)| (self.symbol(signature.name), None)).collect(),
        )?;
        if found.len() < 3 {
            self.seen.remove(&self.symbol(GRADS.name));
        }
        Ok(orders.first().copied().unwrap_or(Order::Current))
    }

    /// Takes the folder's version of a routine that has a default. False if there is none.
    fn take_optional(
        &mut self,
        routine: &'static str,
        signature: Option<&Signature>,
    ) -> Result<bool> {
        let symbol = self.symbol(routine);
        self.seen.remove(&symbol);
        if self.plan.left_out.contains(routine) {
            return Ok(false);
        }
        // What stands in the original's driver is the original's default, and ours replaces it.
        let Some(index) = self.definer(routine, |source| !source.is_another_program())? else {
            return Ok(false);
        };
        self.optional = Some(routine);
        // A file that holds nothing else is the user's to correct.
        let is_alone =
            self.project.sources[index].outline.routines.len() == 1 && routine != "reset_conv";
        let excused = |fault| Fault { optional: Some(routine), ..fault };
        self.take(index).map_err(|fault| if is_alone { fault } else { excused(fault) })?;
        signature.map(|signature| self.check(signature, index)).transpose().map_err(excused)?;
        self.seen.insert(symbol.clone());
        let needs = self.needs_of(index, &symbol);
        self.meet(needs).map_err(excused)?;
        self.optional = None;
        Ok(true)
    }

    fn check(&self, signature: &Signature, index: usize) -> Result<Option<Order>> {
        let (symbol, file) = (self.symbol(signature.name), &self.project.sources[index].name);
        let (name, first) = (signature.name, self.taken_definer(&symbol));
        let routine = self
            .definition(index, name)
            .filter(|_| self.selection.objects[&index].symbols.defines(&symbol));
        let Some(routine) = routine else {
            return Err(format!("{file} does not export {symbol}. In C++ declare it extern \"C\"; check any #if round it.").into());
        };
        if let Some(first) = first.filter(|&first| first != index) {
            let other = &self.project.sources[first].name;
            return Err(format!("{name} is defined in {other} and {file}, and both files are needed. Remove one definition.").into());
        }
        Ok(signature.order_of(routine, file)?)
    }

    /// Takes the main program, with a default for each routine that the folder lacks.
    fn take_driver(&mut self, order: Order) -> Result<()> {
        let is_fortran = |&index: &usize| self.project.sources[index].language == Language::Fortran;
        let lacking: Vec<&str> = [GRADS, SPECIAL, CURVATURES]
            .iter()
            .map(|signature| signature.name)
            .filter(|name| !self.seen.contains(&self.symbol(name)))
            .collect();
        let is_hidden = |name: &&str| self.taken_definer(&self.symbol(name)).is_some();
        if order == Order::Current
            && !self.selection.taken.iter().any(is_fortran)
            && !lacking.iter().any(is_hidden)
        {
            kit::C_DRIVER.iter().try_for_each(|name| self.take_kit(name))?;
        } else {
            let dialect = self.project.tools.compiler(Language::Fortran).dialect();
            kit::fortran_driver(order, dialect).iter().try_for_each(|name| self.take_kit(name))?;
            lacking.iter().try_for_each(|name| self.take_default(name))?;
        }
        // The kit goes first, so that its main program hides any other.
        self.selection
            .taken
            .sort_by_key(|&index| self.project.sources[index].origin != Origin::Kit);
        Ok(())
    }

    fn take_default(&mut self, routine: &str) -> Result<()> {
        kit::DEFAULTS
            .iter()
            .filter(|(name, _)| *name == routine)
            .try_for_each(|(_, file)| self.take_kit(file))
    }

    fn take_kit(&mut self, name: &str) -> Result<()> {
        let index = self.project.kit_source(name)?;
        self.take(index)
    }
}
