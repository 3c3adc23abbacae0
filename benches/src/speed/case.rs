//! The problems that are timed, by name and size.

use std::fmt;

use saoi_problems::{Problem, beam, densities, loads, stepped_sparse, twobar};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Case {
    Beam(usize),
    Loads(usize, usize),
    Stepped(usize),
    /// The side of the grid, and the rows.
    Densities(usize, usize),
    /// The side of a grid of densities, each with a local constraint.
    Stresses(usize),
    Twobar,
}

impl Case {
    pub fn problem(self) -> Problem {
        match self {
            Self::Beam(n) => beam(n),
            Self::Loads(n, m) => loads(n, m),
            Self::Stepped(n) => stepped_sparse(n),
            Self::Densities(side, m) => densities(side, m),
            Self::Stresses(side) => densities(side, 1),
            Self::Twobar => twobar(),
        }
    }

    /// The analyses at which a run ends and counts as a hit, where no optimum is known.
    pub fn fixed_analyses(self) -> Option<usize> {
        matches!(self, Self::Densities(..) | Self::Stresses(_)).then_some(20)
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
            Self::Densities(side, m) => {
                write!(formatter, "densities, n = {:e}, m = {m}", side * side)
            }
            Self::Stresses(side) => write!(formatter, "stresses, n = m = {:.0e}", side * side),
            Self::Twobar => write!(formatter, "twobar"),
        }
    }
}
