//! The four control blocks, through which user routines read and change the settings.

use super::routines::{NAME_LENGTH, Name};
use crate::settings::{OPTIONS, PRESET_SLOT, Settings, Slot, Spec, Value};
use crate::text::decode;
use serde::{Deserialize, Serialize};

/// The entries of each block, and of each user array in the shipped `size.h`.
pub(super) const LENGTH: usize = 50;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Blocks {
    pub(super) integers: Vec<i32>,
    pub(super) logicals: Vec<i32>,
    pub(super) reals: Vec<f64>,
    pub(super) names: Vec<Name>,
}

/// The original `ctrl_get.inc` stops the program unless these marks end the arrays.
pub(super) fn mark(
    integers: &mut [i32],
    logicals: &mut [i32],
    reals: &mut [f64],
    names: &mut [Name],
) {
    fn end<T: Copy>(array: &mut [T], marks: &[T]) {
        for (entry, mark) in array.iter_mut().rev().zip(marks) {
            *entry = *mark;
        }
    }
    end(integers, &[123_456_789]);
    end(logicals, &[1, 0, 1]);
    end(reals, &[123_456_789.0]);
    end(names, &[*b"0a1b2c3d4e5f6g7h8i9j10kX"]);
}

/// Routines with numbers of twice the size write twice as far, before they can be found out.
fn with_spare_room<T: Copy>(zero: T) -> Vec<T> {
    let mut block = vec![zero; 2 * LENGTH];
    block.truncate(LENGTH);
    block
}

impl Default for Blocks {
    fn default() -> Self {
        let mut blocks = Self {
            integers: with_spare_room(0),
            logicals: with_spare_room(0),
            reals: with_spare_room(0.0),
            names: vec![[b' '; NAME_LENGTH]; LENGTH],
        };
        mark(&mut blocks.integers, &mut blocks.logicals, &mut blocks.reals, &mut blocks.names);
        blocks.show(&Settings::legacy());
        blocks
    }
}

impl Blocks {
    /// Whether blocks from a checkpoint have their lengths.
    pub(super) fn is_sound(&self) -> bool {
        let Self { integers, logicals, reals, names } = self;
        [integers.len(), logicals.len(), reals.len(), names.len()] == [LENGTH; 4]
    }

    /// Writes every setting that has a place here.
    pub(super) fn show(&mut self, settings: &Settings) {
        for spec in &OPTIONS {
            self.set(spec.slot, &settings.value(spec));
        }
    }

    /// Writes those settings of `new` that differ from `old`.
    pub(super) fn show_differences(&mut self, old: &Settings, new: &Settings) {
        for spec in OPTIONS.iter().filter(|spec| old.value(spec) != new.value(spec)) {
            self.set(spec.slot, &new.value(spec));
        }
    }

    pub(super) fn show_value(&mut self, name: &str, value: &Value) {
        for spec in OPTIONS.iter().filter(|spec| spec.name == name) {
            self.set(spec.slot, value);
        }
    }

    fn set(&mut self, slot: Slot, value: &Value) {
        match (slot, value) {
            (PRESET_SLOT, _) => {}
            (Slot::Integer(at), Value::Integer(value)) => self.integers[at - 1] = *value,
            (Slot::Logical(at), Value::Logical(value)) => self.logicals[at - 1] = i32::from(*value),
            (Slot::Real(at), Value::Real(value)) => self.reals[at - 1] = *value,
            // Text that the routines wrote in Latin-1 might not fit its place in UTF-8.
            (Slot::Text(at), Value::Text(text)) if self.get(slot).as_ref() != Some(value) => {
                let mut bytes = text.bytes();
                self.names[at - 1].fill_with(|| bytes.next().unwrap_or(b' '));
            }
            _ => {}
        }
    }

    /// The settings that have a place here, with their values.
    pub(super) fn values(&self) -> impl Iterator<Item = (&'static Spec, Value)> {
        OPTIONS.iter().filter_map(|spec| Some((spec, self.get(spec.slot)?)))
    }

    /// The settings whose values differ from those in `before`.
    pub(super) fn changes(&self, before: &Self) -> Vec<(&'static Spec, Value)> {
        if self == before {
            return Vec::new();
        }
        self.values().filter(|(spec, value)| !is_same(before.get(spec.slot), value)).collect()
    }

    fn get(&self, slot: Slot) -> Option<Value> {
        Some(match slot {
            Slot::Integer(at) => Value::Integer(self.integers[at - 1]),
            Slot::Logical(at) => Value::Logical(self.logicals[at - 1] != 0),
            Slot::Real(at) => Value::Real(self.reals[at - 1]),
            Slot::Text(at) => {
                // C routines end their text with a zero.
                let text = self.names[at - 1].split(|&byte| byte == 0).next()?;
                let text = decode(text).trim_end().to_owned();
                (slot != PRESET_SLOT || !text.is_empty()).then_some(Value::Text(text))?
            }
            Slot::Named => return None,
        })
    }
}

/// A NaN that stays is no change.
fn is_same(old: Option<Value>, new: &Value) -> bool {
    match (old, new) {
        (Some(Value::Real(old)), Value::Real(new)) => old.to_bits() == new.to_bits(),
        (old, new) => old.as_ref() == Some(new),
    }
}
