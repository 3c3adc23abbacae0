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
    Mma,
    Ccsaq,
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
            Self::Mma => "MMA",
            Self::Ccsaq => "CCSAQ",
            Self::Slsqp => "SLSQP",
            Self::Ipopt => "Ipopt",
            Self::Saoi { name, .. } | Self::SaoiFromC { name, .. } => name,
        }
    }

    /// An error is a misuse, such as a wrong option; a failed run is an [`Ending`].
    pub fn solve(&self, meter: &mut Meter) -> anyhow::Result<Ending> {
        match self {
            Self::Mma => Ok(nlopt::solve(Algorithm::Mma, meter)),
            Self::Ccsaq => Ok(nlopt::solve(Algorithm::Ccsaq, meter)),
            Self::Slsqp => Ok(nlopt::solve(Algorithm::Slsqp, meter)),
            Self::Ipopt => Ok(ipopt::solve(meter)),
            Self::Saoi { options, .. } => saoi_rust::solve(options, meter),
            Self::SaoiFromC { options, .. } => saoi_c::solve(options, meter),
        }
    }
}
