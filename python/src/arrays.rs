//! Copies of the optimizer's arrays. Lack of memory for one raises `MemoryError`.
//!
//! The constructors of rust-numpy and `PyBytes::new` would panic, and a `Vec` would abort.

use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyBytes;
use saoi::{Error, Result};

pub type Array<'py, T = f64> = Bound<'py, PyArray1<T>>;

/// An array of this length, whose entries `fill` writes.
pub fn filled<T: Element>(
    py: Python<'_>,
    len: usize,
    fill: impl FnOnce(&mut [T]),
) -> PyResult<Array<'_, T>> {
    static ZEROS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let zeros = ZEROS.import(py, "numpy", "zeros")?.call1((len, T::get_dtype(py)))?;
    let array = zeros.cast_into::<PyArray1<T>>()?;
    fill(array.try_readwrite()?.as_slice_mut()?);
    Ok(array)
}

pub fn array<'py, T: Element + Copy>(py: Python<'py>, entries: &[T]) -> PyResult<Array<'py, T>> {
    filled(py, entries.len(), |array| array.copy_from_slice(entries))
}

pub fn bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}

pub fn vector<T: Copy>(entries: &[T]) -> Result<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(entries.len()).map_err(|_| {
        let megabytes = size_of_val(entries) as f64 / 1e6;
        Error::Memory(format!("there is no memory for a copy of {megabytes:.1} MB"))
    })?;
    copy.extend_from_slice(entries);
    Ok(copy)
}
