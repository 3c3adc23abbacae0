//! `saoi._saoi`, the compiled part of the Python package.
//!
//! It takes only contiguous arrays of doubles. The Python part makes them from what people pass,
//! and `saoi/_saoi.pyi` has the types.

mod arrays;
mod calls;
mod figures;
mod handle;
mod ranks;

use pyo3::prelude::*;

#[pymodule]
mod _saoi {
    use crate::handle::exception;
    use pyo3::exceptions::PyOSError;
    use pyo3::prelude::*;
    use std::ffi::OsString;
    use std::path::PathBuf;

    #[pymodule_export]
    use crate::handle::Handle;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Carries out a command line, and ends the process.
    #[pyfunction]
    fn command(words: Vec<OsString>) {
        saoi::command::main(words)
    }

    /// Makes room for the checkpoint of a new run, and gives the new name of an earlier one.
    #[pyfunction]
    fn set_aside(
        py: Python<'_>,
        checkpoint: PathBuf,
        folder: Option<PathBuf>,
    ) -> PyResult<Option<PathBuf>> {
        py.detach(|| saoi::set_aside(&checkpoint, folder.as_deref())).map_err(exception)
    }

    /// Writes the page of plots, and gives its path and the warnings.
    #[pyfunction]
    fn report(
        py: Python<'_>,
        folders: Vec<PathBuf>,
        output: Option<PathBuf>,
    ) -> PyResult<(PathBuf, Vec<String>)> {
        let drawn = py.detach(|| saoi::command::draw(&folders, output));
        drawn.map(|drawn| (drawn.path, drawn.warnings)).map_err(PyOSError::new_err)
    }
}
