//! The types that an option can have, read as people type them.

use serde::{Deserialize, Serialize};
use std::{borrow::Cow, fmt};

/// The value of one option.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// A whole number.
    Integer(i32),
    /// A real number.
    Real(f64),
    /// True or false.
    Logical(bool),
    /// A keyword, a name or a path.
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(out, "{value}"),
            Self::Real(value) if *value == 0.0 || (1e-3..1e4).contains(&value.abs()) => {
                write!(out, "{value}")
            }
            Self::Real(value) => write!(out, "{value:e}"),
            Self::Logical(value) => write!(out, "{value}"),
            Self::Text(value) => write!(out, "{value}"),
        }
    }
}

pub(crate) type Text = Cow<'static, str>;

/// A type that a field of the settings can have.
pub(super) trait Field: Sized {
    /// What may be typed, to follow "expected" in a message.
    fn expected() -> String;
    fn parse(text: &str) -> Option<Self>;
    fn value(&self) -> Value;
    /// What an option's range applies to.
    fn number(&self) -> Option<f64> {
        None
    }
}

impl Field for f64 {
    fn expected() -> String {
        "a number".into()
    }
    fn parse(text: &str) -> Option<Self> {
        crate::text::real(text).filter(|number| !number.is_nan())
    }
    fn value(&self) -> Value {
        Value::Real(*self)
    }
    fn number(&self) -> Option<f64> {
        Some(*self)
    }
}

impl Field for i32 {
    fn expected() -> String {
        "a whole number below 2^31".into()
    }
    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().or_else(|| {
            let number = <f64 as Field>::parse(text)?;
            (f64::from(number as i32) == number).then_some(number as i32)
        })
    }
    fn value(&self) -> Value {
        Value::Integer(*self)
    }
    fn number(&self) -> Option<f64> {
        Some(f64::from(*self))
    }
}

impl Field for bool {
    fn expected() -> String {
        "true or false".into()
    }
    fn parse(text: &str) -> Option<Self> {
        match text.trim_matches('.').to_ascii_lowercase().as_str() {
            "true" | "t" | "yes" | "y" | "on" => Some(true),
            "false" | "f" | "no" | "n" | "off" => Some(false),
            _ if text == "1" || text == "0" => Some(text == "1"),
            _ => None,
        }
    }
    fn value(&self) -> Value {
        Value::Logical(*self)
    }
}

impl Field for Text {
    fn expected() -> String {
        "text".into()
    }
    fn parse(text: &str) -> Option<Self> {
        Some(Cow::Owned(text.to_owned()))
    }
    fn value(&self) -> Value {
        Value::Text(self.to_string())
    }
}

/// Declares an option type whose values are keywords.
macro_rules! keywords {
    ($(#[$doc:meta])* $name:ident { $($(#[$meaning:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[$meaning])* $variant),+ }

        impl super::value::Field for $name {
            fn expected() -> String {
                format!("one of {}", [$($word),+].join(", "))
            }
            fn parse(text: &str) -> Option<Self> {
                [$(($word, Self::$variant)),+]
                    .into_iter()
                    .find_map(|(word, variant)| text.eq_ignore_ascii_case(word).then_some(variant))
            }
            fn value(&self) -> super::Value {
                super::Value::Text(match self { $(Self::$variant => $word),+ }.into())
            }
        }
    };
}
pub(super) use keywords;
