//! The problems that are timed, by name and size.

use std::fmt;

use saoi_problems::{Problem, beam, loads, stepped_sparse, twobar};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Case {
    Beam(usize),
    Loads(usize, usize),
    Stepped(usize),
    Twobar,
}

impl Case {
    pub fn problem(self) -> Problem {
        match self {
            Self::Beam(n) => beam(n),
            Self::Loads(n, m) => loads(n, m),
            Self::Stepped(n) => stepped_sparse(n),
            Self::Twobar => twobar(),
        }
    }

    /// How often one process solves it. A solve of microseconds needs the median of many.
    pub fn solves(self) -> usize {
        match self {
            Self::Twobar => 501,
            Self::Beam(n) | Self::Loads(n, ..=16) if n <= 1000 => 11,
            _ => 1,
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Beam(n) => write!(formatter, "beam, n = {n:e}"),
            Self::Loads(n, m) => write!(formatter, "loads, n = {n:e}, m = {m}"),
            Self::Stepped(n) => write!(formatter, "stepped, n = {n:e}"),
            Self::Twobar => write!(formatter, "twobar"),
        }
    }
}
