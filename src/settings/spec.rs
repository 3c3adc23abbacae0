//! What the table says about one option.

use super::{Settings, Value};
use std::fmt;

/// An option's place in the legacy control blocks, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    /// In `ictrl`.
    Integer(usize),
    /// In `lctrl`.
    Logical(usize),
    /// In `rctrl`.
    Real(usize),
    /// In `cctrl`.
    Text(usize),
    /// In none: the option can only be set by name.
    Named,
}

/// The numbers that an option accepts.
#[derive(Debug, Clone, Copy)]
pub(super) enum Range {
    Any,
    AtLeast(f64),
    Above(f64),
    Between(f64, f64),
    /// One of a list, or anything from the second number on.
    OneOf(&'static [i32], Option<i32>),
}

impl Range {
    #[inline]
    pub(super) fn admits(self, number: f64) -> bool {
        match self {
            Self::Any => !number.is_nan(),
            Self::AtLeast(least) => number >= least && number.is_finite(),
            Self::Above(least) => number > least,
            Self::Between(least, most) => (least..=most).contains(&number),
            Self::OneOf(list, from) => {
                list.contains(&(number as i32)) || from.is_some_and(|from| number as i32 >= from)
            }
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Any => Ok(()),
            Self::AtLeast(least) => write!(out, ", at least {}", Value::Real(least)),
            Self::Above(least) => write!(out, ", above {}", Value::Real(least)),
            Self::Between(least, most) => {
                write!(out, ", from {} to {}", Value::Real(least), Value::Real(most))
            }
            Self::OneOf(list, from) => {
                let list: Vec<String> = list.iter().map(i32::to_string).collect();
                write!(out, ", one of {}", list.join(", "))?;
                from.map_or(Ok(()), |from| write!(out, ", or {from} and up"))
            }
        }
    }
}

/// One row of the settings table.
#[derive(Debug)]
pub struct Spec {
    /// The option's name, as the legacy include files spell it.
    pub name: &'static str,
    /// Its place in the legacy control blocks.
    pub slot: Slot,
    /// One line of help.
    pub help: &'static str,
    pub(super) range: Range,
    pub(super) kind: fn() -> String,
    pub(super) get: fn(&Settings) -> Value,
    /// Parses and stores a value; false, and no change, if it is not of the option's type and range.
    pub(super) put: fn(&mut Settings, &str) -> bool,
    /// Restores the default of `preset=legacy`.
    pub(super) reset: fn(&mut Settings),
}

impl Spec {
    /// The default with `preset=legacy`.
    pub fn default_value(&self) -> Value {
        (self.get)(&Settings::legacy())
    }

    /// The valid value that is nearest to `value`, or else the default. `None` for a number that
    /// names something, such as a method: its neighbour is no better a guess than any other.
    pub(crate) fn nearest(&self, value: &Value) -> Option<Value> {
        let (least, most) = match self.range {
            Range::OneOf(..) => return None,
            Range::AtLeast(least) => (least, f64::MAX),
            Range::Between(least, most) => (least, most),
            Range::Any | Range::Above(_) => return Some(self.default_value()),
        };
        Some(match *value {
            Value::Integer(number) => Value::Integer(f64::from(number).clamp(least, most) as i32),
            Value::Real(number) if !number.is_nan() => Value::Real(number.clamp(least, most)),
            _ => self.default_value(),
        })
    }

    /// The values that the option takes, in words.
    pub fn expected(&self) -> String {
        format!("{}{}", (self.kind)(), self.range)
    }
}

/// Declares [`Settings`] and [`OPTIONS`](super::OPTIONS) from the rows of the table.
macro_rules! table {
    ($($name:literal $field:ident: $kind:ty = $default:expr, $slot:expr, $range:expr, $help:expr;)+) => {
        /// The options of a run. [`OPTIONS`] lists them.
        ///
        /// An option set by name wins over the preset, and the preset over a legacy control block.
        #[derive(Debug, Clone, PartialEq)]
        pub struct Settings {
            $(pub(crate) $field: $kind,)+
            pub(super) named: [bool; COUNT],
        }

        const COUNT: usize = [$($name),+].len();

        impl Settings {
            /// The defaults of the Fortran SAOi 0.9.0.
            pub fn legacy() -> Self {
                Self { $($field: $default,)+ named: [false; COUNT] }
            }
        }

        /// Every option.
        pub static OPTIONS: [Spec; COUNT] = [$(Spec {
            name: $name,
            slot: $slot,
            help: $help,
            range: $range,
            kind: <$kind as Field>::expected,
            get: |settings| Field::value(&settings.$field),
            put: |settings, text| {
                let is_valid = |value: &$kind| value.number().is_none_or(|number| $range.admits(number));
                <$kind as Field>::parse(text).filter(is_valid).map(|value| settings.$field = value).is_some()
            },
            reset: |settings| settings.$field = $default,
        }),+];

        /// The place in [`OPTIONS`] of a name that is spelt as it is there. It needs no search.
        pub(super) fn place(name: &str) -> Option<usize> {
            #[expect(non_camel_case_types, reason = "the variants are the names of the fields")]
            enum Place { $($field),+ }
            match name {
                $($name => Some(Place::$field as usize),)+
                _ => None,
            }
        }
    };
}
pub(super) use table;
