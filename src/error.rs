//! Misuse and bad input. How a run ended is an [`Outcome`](crate::Outcome), never an error.

use crate::kernel::OutOfMemory;

/// Why a call was refused. The optimizer is as it was before the call.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option's name or value.
    #[error("{0}")]
    Option(String),
    /// A size, a bound, a start or a sparsity pattern.
    #[error("{0}")]
    Input(String),
    /// A call out of turn.
    #[error("{0}")]
    Order(String),
    /// The problem does not fit in memory.
    #[error("{0}")]
    Memory(String),
    /// A checkpoint could not be written or read.
    #[error("{0}")]
    Checkpoint(String),
    /// The call was refused on another rank, or the ranks could not communicate.
    #[error("{0}")]
    Distributed(String),
}

impl From<OutOfMemory> for Error {
    fn from(OutOfMemory(bytes): OutOfMemory) -> Self {
        let amount = match bytes {
            0 => "another array".into(),
            _ => format!("a further {:.1} MB", bytes as f64 / 1e6),
        };
        Self::Memory(format!(
            "there is no memory for {amount}; the run can be saved, or go on with a preset that \
             needs less, such as mma or legacy"
        ))
    }
}

/// The result of a call that can be refused.
pub type Result<T> = std::result::Result<T, Error>;
