//! The optimizers, each driven through a [`Meter`].

mod analysis;
mod ipopt;
mod nlopt;
mod saoi_c;
mod saoi_rust;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::meter::Meter;
use nlopt::Algorithm;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Solver {
    /// Each with the digits to which it solves its dual, `-log10(dual_ftol_rel)`.
    Mma(i32),
    Ccsaq(i32),
    Slsqp,
    Ipopt,
    /// The options are `name=value`, separated by spaces.
    Saoi {
        name: String,
        options: String,
    },
    /// The same through the C interface.
    SaoiFromC {
        name: String,
        options: String,
    },
}

/// Where a run ended, and what the solver made of it.
pub struct Ending {
    /// Empty if saoi was stopped at the hit, so that the copy is not counted as its memory.
    pub x: Vec<f64>,
    pub multipliers: Option<Vec<f64>>,
    pub claims_success: bool,
    /// The solver's own word or code for the ending.
    pub status: String,
}

impl Ending {
    const CUT_OFF: &str = "cut off";

    fn cut_off() -> Self {
        Self {
            x: Vec::new(),
            multipliers: None,
            claims_success: false,
            status: Self::CUT_OFF.into(),
        }
    }
}

impl Solver {
    /// At NLopt's default, which spends the fewest analyses.
    pub const MMA: Self = Self::Mma(14);
    pub const CCSAQ: Self = Self::Ccsaq(14);

    /// The peers for a race on a dense Jacobian, in each setting that a user in a hurry might take.
    pub fn racers() -> Vec<Self> {
        let nlopt =
            [5, 7, 10].into_iter().flat_map(|digits| [Self::Mma(digits), Self::Ccsaq(digits)]);
        nlopt.chain([Self::Ipopt]).collect()
    }

    /// Its name, with the setting of a racer.
    pub fn label(&self) -> String {
        match self {
            Self::Mma(digits) | Self::Ccsaq(digits) => format!("{} at 1e-{digits}", self.name()),
            _ => self.name().into(),
        }
    }

    pub fn saoi(name: &str, options: &str) -> Self {
        Self::Saoi { name: name.into(), options: options.into() }
    }

    pub fn auto() -> Self {
        Self::saoi("auto", "preset=auto")
    }

    /// The original's method with reciprocal approximations.
    pub fn approx_4() -> Self {
        Self::saoi("approx 4", "preset=legacy approx_f=4 approx_c=4")
    }

    /// Adds options to saoi's; a peer stays as it is.
    pub fn with(mut self, more: &str) -> Self {
        if let Self::Saoi { options, .. } | Self::SaoiFromC { options, .. } = &mut self {
            *options = format!("{options} {more}").trim_end().into();
        }
        self
    }

    pub fn with_threads(mut self, threads: usize) -> Self {
        if let Self::Saoi { name, .. } = &mut self {
            *name += &format!(", threads={threads}");
        }
        self.with(&format!("threads={threads}"))
    }

    pub fn through_c(self) -> Self {
        match self {
            Self::Saoi { name, options } => Self::SaoiFromC { name, options },
            other => other,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Mma(_) => "MMA",
            Self::Ccsaq(_) => "CCSAQ",
            Self::Slsqp => "SLSQP",
            Self::Ipopt => "Ipopt",
            Self::Saoi { name, .. } | Self::SaoiFromC { name, .. } => name,
        }
    }

    /// An error is a misuse, such as a wrong option; a failed run is an [`Ending`].
    pub fn solve(&self, meter: &mut Meter) -> anyhow::Result<Ending> {
        match self {
            Self::Mma(digits) => Ok(nlopt::solve(Algorithm::Mma, Some(*digits), meter)),
            Self::Ccsaq(digits) => Ok(nlopt::solve(Algorithm::Ccsaq, Some(*digits), meter)),
            Self::Slsqp => Ok(nlopt::solve(Algorithm::Slsqp, None, meter)),
            Self::Ipopt => Ok(ipopt::solve(meter)),
            Self::Saoi { options, .. } => saoi_rust::solve(options, meter),
            Self::SaoiFromC { options, .. } => saoi_c::solve(options, meter),
        }
    }
}
