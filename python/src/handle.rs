//! The handle, and the one gate of every call: other threads, the GIL, panics and errors.

use crate::ranks::Raised;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use saoi::{Error, Hosted, Optimizer, Result};
use std::sync::{Mutex, MutexGuard, TryLockError};

#[pyclass(frozen, module = "saoi._saoi")]
pub struct Handle {
    hosted: Mutex<Hosted>,
    raised: Raised,
}

/// Runs `call` without the GIL.
pub fn detached<T: Send>(
    py: Python<'_>,
    raised: &Raised,
    call: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    let result = py.detach(|| Hosted::shielded(call));
    raised.take().map_or_else(|| result.map_err(exception), Err)
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input(_) | Error::Option(_) => PyValueError::new_err(message),
        Error::Memory(_) => PyMemoryError::new_err(message),
        Error::Checkpoint(_) => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

impl Handle {
    pub fn made(
        py: Python<'_>,
        raised: Raised,
        make: impl FnOnce() -> Result<(Optimizer, Vec<u8>)> + Send,
    ) -> PyResult<Self> {
        let (optimizer, user_data) = detached(py, &raised, make)?;
        Ok(Self { hosted: Mutex::new(Hosted::new(optimizer, user_data)), raised })
    }

    /// For a quick call. It never waits, since the holder may be waiting for the GIL.
    pub fn hosted(&self) -> PyResult<MutexGuard<'_, Hosted>> {
        self.hosted.try_lock().map_err(|error| {
            PyRuntimeError::new_err(match error {
                TryLockError::WouldBlock => "another thread is using this optimizer",
                TryLockError::Poisoned(_) => {
                    "an earlier fault in saoi itself has left this optimizer unusable"
                }
            })
        })
    }

    /// For a call that may take long, or wait for other ranks.
    pub fn work<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut Hosted) -> Result<T> + Send,
    ) -> PyResult<T> {
        let hosted = &mut *self.hosted()?;
        detached(py, &self.raised, || call(hosted))
    }

    pub fn read<T>(&self, call: impl FnOnce(&Optimizer) -> T) -> PyResult<T> {
        Ok(call(self.hosted()?.optimizer()))
    }

    pub fn change(&self, py: Python<'_>, call: fn(&mut Optimizer)) -> PyResult<()> {
        self.work(py, |hosted| {
            call(hosted.optimizer());
            Ok(())
        })
    }

    pub fn tell(
        &self,
        py: Python<'_>,
        answer: impl FnOnce(&mut Optimizer) -> Result<()> + Send,
    ) -> PyResult<()> {
        self.work(py, |hosted| hosted.tell(answer))
    }
}
