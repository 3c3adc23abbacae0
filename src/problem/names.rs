//! How messages name a variable or a constraint.

use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// The number of the first variable and constraint in messages and sparsity patterns.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum IndexBase {
    /// As in Rust and C: `x[0]`.
    #[default]
    Zero,
    /// As in Fortran: `x(1)`.
    One,
}

impl IndexBase {
    /// The number of the first item.
    pub fn first(self) -> usize {
        usize::from(self == Self::One)
    }

    /// An array's entry as the user's language writes it.
    pub(crate) fn name(self, array: &str, index: usize) -> String {
        match self {
            Self::Zero => format!("{array}[{index}]"),
            Self::One => format!("{array}({})", index + 1),
        }
    }
}

/// The user's own names. Each list is empty or complete, and an empty name is none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    pub variables: Vec<String>,
    pub constraints: Vec<String>,
}

impl Names {
    /// Checks the names of the `len` entries of `array`, and drops the blanks round each.
    pub(crate) fn checked(
        array: &str,
        len: usize,
        names: Option<&[impl AsRef<str>]>,
        base: IndexBase,
    ) -> Result<Vec<String>> {
        let Some(names) = names else {
            return Ok(Vec::new());
        };
        if names.len() != len {
            return Err(Error::Input(format!(
                "{array} has {len} entries but {} names",
                names.len()
            )));
        }
        let names: Vec<String> = names.iter().map(|name| name.as_ref().trim().into()).collect();
        // A line break would pass for a row of the files.
        match names.iter().position(|name| name.contains(char::is_control)) {
            Some(i) => Err(Error::Input(format!(
                "the name of {}, {:?}, holds a control character",
                base.name(array, i),
                names[i]
            ))),
            None => Ok(names),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Naming<'a> {
    pub base: IndexBase,
    pub names: Option<&'a Names>,
    /// The constraints from this one on stand for local groups.
    pub first_group: Option<usize>,
}

impl From<IndexBase> for Naming<'_> {
    fn from(base: IndexBase) -> Self {
        Self { base, names: None, first_group: None }
    }
}

impl Naming<'_> {
    /// An entry of the variables "x" or the constraints "c": `x[2]`, or `depth (x[2])`.
    pub(crate) fn name(self, array: &str, index: usize) -> String {
        if let Some(group) = self.group(index).filter(|_| array == "c") {
            return group;
        }
        let list =
            self.names.map(|all| if array == "x" { &all.variables } else { &all.constraints });
        let entry = self.base.name(array, index);
        match list.and_then(|list| list.get(index)).filter(|name| !name.is_empty()) {
            Some(name) => format!("{name} ({entry})"),
            None => entry,
        }
    }

    /// Function 0, the objective, or function `1 + constraint`.
    pub(crate) fn function(self, function: usize) -> String {
        match function {
            0 => "the objective".into(),
            _ => (self.group(function - 1))
                .unwrap_or_else(|| format!("constraint {}", self.name("c", function - 1))),
        }
    }

    fn group(self, constraint: usize) -> Option<String> {
        let group = constraint.checked_sub(self.first_group?)?;
        Some(format!("local group {}", group + self.base.first()))
    }
}
