//! What a run gives back, as Python's own types.

use crate::arrays::{Array, array, filled};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use saoi::settings::Value;
use saoi::{Counts, Iteration, Outcome, Request, Solution};

/// The fields of `saoi.Solution`.
pub type Point<'py> = (Array<'py>, f64, Array<'py>, Array<'py>, f64, Array<'py>);

/// A dict of these fields, under their own names.
macro_rules! fields {
    ($py:ident; $($owner:expr => $($name:ident)+);+) => {{
        let fields = PyDict::new($py);
        $($(fields.set_item(stringify!($name), $owner.$name)?;)+)+
        Ok(fields)
    }};
}

pub fn option(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Integer(value) => value.into_bound_py_any(py),
        Value::Real(value) => value.into_bound_py_any(py),
        Value::Logical(value) => value.into_bound_py_any(py),
        Value::Text(value) => value.into_bound_py_any(py),
    }
}

/// The numbers are those of the C interface.
pub fn request(request: Request) -> u8 {
    match request {
        Request::Values => 1,
        Request::Gradients => 2,
        Request::Curvatures => 3,
        _ => 0,
    }
}

pub fn outcome(outcome: Option<Outcome>) -> String {
    outcome.map_or("running".into(), |outcome| format!("{outcome:?}").to_lowercase())
}

pub fn point<'py>(
    py: Python<'py>,
    point: Solution<'_>,
    write_bound_multipliers: impl FnOnce(&mut [f64]) -> saoi::Result<()>,
) -> PyResult<Point<'py>> {
    let Solution { x, objective, constraints, ref multipliers, violation, .. } = point;
    let of_bounds = filled(py, x.len(), |found| {
        write_bound_multipliers(found).expect("there is a point, with so many variables")
    })?;
    Ok((
        array(py, x)?,
        objective,
        array(py, constraints)?,
        array(py, multipliers)?,
        violation,
        of_bounds,
    ))
}

pub fn iteration<'py>(py: Python<'py>, latest: &Iteration) -> PyResult<Bound<'py, PyDict>> {
    fields! { py;
        latest => number rejections active_lower active_upper active_constraints objective violation
            kkt_residual relative_kkt_residual step_norm largest_step move_limit quality relative_decrease;
        latest.indicators => direction participation expectation model_error
    }
}

pub fn counts(py: Python<'_>, counts: Counts) -> PyResult<Bound<'_, PyDict>> {
    fields! { py; counts => values gradients failures passes reductions }
}
