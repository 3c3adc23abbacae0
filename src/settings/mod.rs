//! Options: one table, and the ways in which they are set.

mod keywords;
mod parse;
mod rules;
mod solver;
mod spec;
mod table;
#[cfg(test)]
mod tests;
mod value;

pub use keywords::FunctionKind;
pub(crate) use keywords::*;
pub use rules::CURVATURE_RULES;
pub(crate) use solver::SolverConfig;
pub use spec::{Slot, Spec};
pub(crate) use table::PRESET_SLOT;
pub use table::{OPTIONS, Settings};
pub use value::Value;

use crate::{Error, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A name that sets several options at once.
const BOTH_RULES: (&str, [&str; 2]) = ("approx", ["approx_f", "approx_c"]);

impl Default for Settings {
    /// The defaults with `preset=auto`.
    fn default() -> Self {
        let mut settings = Self::legacy();
        settings.preset = Preset::Auto;
        settings.follow_preset(Preset::Legacy);
        settings
    }
}

impl Settings {
    /// Sets one option. Names are in any letter case; `approx` sets `approx_f` and `approx_c`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let (name, value) = (name.trim(), parse::unquote(value));
        if name.eq_ignore_ascii_case(BOTH_RULES.0) {
            return BOTH_RULES.1.iter().try_for_each(|name| self.set(name, value));
        }
        let index = find(name)?;
        self.change(&OPTIONS[index], value)?;
        self.named[index] = true;
        Ok(())
    }

    /// Sets all the options of a line such as `preset=auto, outermax = 50`, or none of them.
    pub fn apply(&mut self, line: &str) -> Result<()> {
        let mut changed = self.clone();
        for (name, value) in parse::pairs(line)? {
            changed.set(name, value)?;
        }
        *self = changed;
        Ok(())
    }

    /// The value of the option with this name.
    pub fn get(&self, name: &str) -> Result<Value> {
        Ok(self.value(&OPTIONS[find(name.trim())?]))
    }

    /// The value of one of [`OPTIONS`].
    pub fn value(&self, spec: &Spec) -> Value {
        (spec.get)(self)
    }

    /// Whether the option was set by name.
    pub fn is_named(&self, name: &str) -> bool {
        find(name).is_ok_and(|index| self.named[index])
    }

    /// Whether the option was set by name, or changed in a legacy control block.
    pub(crate) fn is_chosen(&self, name: &str) -> bool {
        find(name).is_ok_and(|index| {
            self.named[index] || self.value(&OPTIONS[index]) != OPTIONS[index].default_value()
        })
    }

    /// Takes an option's value from a legacy control block, unless its name or the preset set it.
    pub fn store(&mut self, spec: &Spec, value: &Value) -> Result<()> {
        let in_preset = self.preset.options().iter().any(|&(name, _)| name == spec.name);
        if self.value(spec) == *value || in_preset || self.is_named(spec.name) {
            return Ok(());
        }
        self.change(spec, &value.to_string())
    }

    /// Sets an option, and if that is the preset, the options that it stands for.
    fn change(&mut self, spec: &Spec, text: &str) -> Result<()> {
        let old_preset = self.preset;
        self.put_text(spec, text)?;
        if self.preset != old_preset {
            self.follow_preset(old_preset);
        }
        Ok(())
    }

    /// Whether `preset=auto` has its own way: naming a curvature rule selects SAOi's method instead.
    pub(crate) fn is_automatic(&self) -> bool {
        self.preset == Preset::Auto
            && self.objective_rule.min(self.constraint_rule) >= AUTOMATIC_RULE
    }

    /// The first of the original's settings that asks for a full Hessian, if any does.
    pub(crate) fn full_hessian_flag(&self) -> Option<&'static str> {
        let flags = [
            (self.dense_hessian, "GetFinDiffGradHessDense"),
            (self.sparse_hessian, "FormHessSparse"),
            (self.qp_hessian_form != 3, "QPform_H"),
        ];
        flags.into_iter().find_map(|(is_set, name)| is_set.then_some(name))
    }

    fn put(&mut self, spec: &Spec, value: &Value) -> Result<()> {
        // A real prints with enough digits to be read back to the bit.
        self.put_text(spec, &value.to_string())
    }

    fn put_text(&mut self, spec: &Spec, text: &str) -> Result<()> {
        if (spec.put)(self, text) { Ok(()) } else { Err(refusal(spec, text)) }
    }

    /// Undoes what the `old` preset did and applies the present one, but not to named options.
    fn follow_preset(&mut self, old: Preset) {
        let unnamed = |settings: &Self, name: &str| {
            find(name).ok().filter(|&index| !settings.named[index]).map(|index| &OPTIONS[index])
        };
        for (name, _) in old.options() {
            if let Some(spec) = unnamed(self, name) {
                (spec.reset)(self);
            }
        }
        for (name, value) in self.preset.options() {
            if let Some(spec) = unnamed(self, name) {
                (spec.put)(self, value);
            }
        }
    }
}

fn refusal(spec: &Spec, value: &str) -> Error {
    let expected = spec.expected();
    Error::Option(format!("option {} = {value} is not valid: expected {expected}", spec.name))
}

fn find(name: &str) -> Result<usize> {
    table::place(name).map_or_else(|| search(name), Ok)
}

#[cold]
fn search(name: &str) -> Result<usize> {
    let found = OPTIONS.iter().position(|spec| spec.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| {
        let typed: String = name.to_lowercase().chars().take(64).collect();
        let likeness = |spec: &&Spec| strsim::jaro_winkler(&typed, &spec.name.to_lowercase());
        let nearest = OPTIONS.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let nearest = nearest.map_or("", |spec| spec.name);
        Error::Option(format!("unknown option \"{name}\"; the nearest name is \"{nearest}\""))
    })
}

/// Options are stored by name, so that a later release with more of them reads the same file.
impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
        let rows = OPTIONS.iter().zip(self.named);
        out.collect_seq(rows.map(|(spec, named)| (spec.name, self.value(spec), named)))
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let mut settings = Self::legacy();
        for (name, value, named) in Vec::<(String, Value, bool)>::deserialize(input)? {
            let index = find(&name).map_err(serde::de::Error::custom)?;
            settings.put(&OPTIONS[index], &value).map_err(serde::de::Error::custom)?;
            settings.named[index] = named;
        }
        Ok(settings)
    }
}
