//! `saoi._saoi`, the compiled part of the Python package.
//!
//! It takes only contiguous arrays of doubles. The Python part makes them from what people pass,
//! and `saoi/_saoi.pyi` has the types.

mod calls;
mod figures;
mod handle;
mod ranks;

use pyo3::prelude::*;

#[pymodule]
mod _saoi {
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
