//! Reductions over the ranks, by a Python function.

use crate::arrays;
use numpy::PyArrayMethods;
use pyo3::prelude::*;
use saoi::{Reduce, Reduction};
use std::sync::{Arc, Mutex};

/// What the function raised. The optimizer only hears that it failed, so the caller gets it from here.
#[derive(Clone, Default)]
pub struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    pub fn take(&self) -> Option<PyErr> {
        self.0.lock().ok()?.take()
    }

    /// Wraps `reduce(values, is_sum)`, which works in place.
    pub fn watch(&self, reduce: Py<PyAny>) -> Reduce {
        let raised = self.clone();
        Box::new(move |values, how| {
            let reduced = Python::attach(|py| {
                let array = arrays::array(py, values)?;
                reduce.call1(py, (&array, how == Reduction::Sum))?;
                values.copy_from_slice(array.try_readonly()?.as_slice()?);
                Ok(())
            });
            reduced.map_err(|error| raised.0.lock().map(|mut kept| *kept = Some(error))).is_ok()
        })
    }
}
