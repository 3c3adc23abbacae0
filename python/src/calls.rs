//! The handle's methods. `saoi.Optimizer` documents them.

use crate::arrays::{self, Array, array};
use crate::figures::{self, Point};
use crate::handle::{Handle, detached, exception};
use crate::ranks::Raised;
use numpy::{PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use saoi::{Batch, Definition, Error, FunctionKind, Hosted, IndexBase, Optimizer};
use std::path::PathBuf;

type Given<'py> = PyReadonlyArray1<'py, f64>;
type Origin<'py> = (Array<'py>, f64, Array<'py>);
type Indices<'py> = Array<'py, i64>;

/// A function that reduces over the ranks, and this rank's number.
type Ranks = (Py<PyAny>, usize);

fn optional<'a>(array: &'a Option<Given<'_>>) -> PyResult<Option<&'a [f64]>> {
    Ok(array.as_ref().map(Given::as_slice).transpose()?)
}

fn kind(name: &str) -> PyResult<FunctionKind> {
    Ok(match name {
        "unknown" => FunctionKind::Unknown,
        "linear" => FunctionKind::Linear,
        "reciprocal" => FunctionKind::Reciprocal,
        "monotone" => FunctionKind::Monotone,
        "nonmonotone" => FunctionKind::Nonmonotone,
        _ => return Err(PyValueError::new_err(format!("\"{name}\" is not a kind of function"))),
    })
}

#[pymethods]
impl Handle {
    #[new]
    fn new(
        py: Python<'_>,
        start: Given<'_>,
        lower: Option<Given<'_>>,
        upper: Option<Given<'_>>,
        constraints: usize,
        ranks: Option<Ranks>,
    ) -> PyResult<Self> {
        let (mut definition, raised) =
            (Definition::new(start.as_slice()?, constraints), Raised::default());
        (definition.lower, definition.upper) = (optional(&lower)?, optional(&upper)?);
        if let Some((reduce, rank)) = ranks {
            (definition.reduce, definition.rank) = (Some(raised.watch(reduce)), rank);
        }
        Self::made(py, raised, || Ok((Optimizer::create(definition)?, Vec::new())))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, ranks: Option<Ranks>) -> PyResult<Self> {
        let raised = Raised::default();
        let ranks = ranks.map(|(reduce, rank)| (raised.watch(reduce), rank));
        Self::made(py, raised, || match ranks {
            Some((reduce, rank)) => Optimizer::load_distributed(path, rank, reduce),
            None => Optimizer::load(path),
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        Self::made(py, Raised::default(), || Optimizer::from_bytes(bytes))
    }

    #[staticmethod]
    fn refuse_to_begin(py: Python<'_>, reduce: Py<PyAny>, reason: String) -> PyResult<()> {
        let raised = Raised::default();
        let reduce = raised.watch(reduce);
        detached(py, &raised, || Ok(Hosted::refuse_to_begin(reduce, Error::Input(reason))))
            .map(drop)
    }

    fn refuse(&self, py: Python<'_>, reason: String) -> PyResult<()> {
        self.work(py, |hosted| Ok(hosted.optimizer().refuse(Error::Input(reason)))).map(drop)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.work(py, |hosted| hosted.save(&path))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        arrays::bytes(py, &self.work(py, |hosted| hosted.to_bytes())?)
    }

    fn set_user_data(&self, data: &[u8]) -> PyResult<()> {
        *self.hosted()?.user_data() = arrays::vector(data).map_err(exception)?;
        Ok(())
    }

    fn set_options(&self, line: &str, options: Vec<(String, String)>) -> PyResult<()> {
        let changed = self.hosted()?.set_options(|settings| {
            settings.apply(line)?;
            options.iter().try_for_each(|(name, value)| settings.set(name, value))
        });
        changed.map_err(exception)
    }

    fn set_report(&self, has_table: bool, folder: Option<PathBuf>) -> PyResult<()> {
        self.hosted()?.set_report(has_table, folder.as_deref());
        Ok(())
    }

    fn set_names(
        &self,
        py: Python<'_>,
        variables: Option<Vec<String>>,
        constraints: Option<Vec<String>>,
    ) -> PyResult<()> {
        let [variables, constraints] = [&variables, &constraints]
            .map(|names| Some(names.as_ref()?.iter().map(String::as_str).collect::<Vec<_>>()));
        self.work(py, |hosted| {
            hosted.optimizer().set_names(variables.as_deref(), constraints.as_deref())
        })
    }

    fn set_bounds(
        &self,
        py: Python<'_>,
        lower: Option<Given<'_>>,
        upper: Option<Given<'_>>,
    ) -> PyResult<()> {
        let (lower, upper) = (optional(&lower)?, optional(&upper)?);
        self.work(py, |hosted| hosted.optimizer().set_bounds(lower, upper))
    }

    fn set_constraint_bounds(
        &self,
        py: Python<'_>,
        lower: Option<Given<'_>>,
        upper: Option<Given<'_>>,
    ) -> PyResult<()> {
        let (lower, upper) = (optional(&lower)?, optional(&upper)?);
        self.work(py, |hosted| hosted.optimizer().set_constraint_bounds(lower, upper))
    }

    fn set_largest_moves(&self, py: Python<'_>, moves: Option<Given<'_>>) -> PyResult<()> {
        let moves = optional(&moves)?;
        self.work(py, |hosted| hosted.optimizer().set_largest_moves(moves))
    }

    fn set_multipliers(&self, py: Python<'_>, multipliers: Given<'_>) -> PyResult<()> {
        let multipliers = multipliers.as_slice()?;
        self.work(py, |hosted| hosted.optimizer().set_multipliers(multipliers))
    }

    fn set_sparsity(
        &self,
        py: Python<'_>,
        row_start: PyReadonlyArray1<'_, i64>,
        columns: PyReadonlyArray1<'_, i64>,
    ) -> PyResult<()> {
        let (row_start, columns) = (row_start.as_slice()?, columns.as_slice()?);
        self.work(py, |hosted| hosted.optimizer().set_sparsity(row_start, columns, IndexBase::Zero))
    }

    fn set_choices(
        &self,
        py: Python<'_>,
        variable: usize,
        values: Option<Given<'_>>,
    ) -> PyResult<()> {
        let values = optional(&values)?;
        self.work(py, |hosted| hosted.optimizer().set_choices(variable, values))
    }

    fn set_local_constraints(&self, py: Python<'_>, counts: Vec<usize>) -> PyResult<()> {
        self.work(py, |hosted| hosted.optimizer().set_local_constraints(&counts))
    }

    fn set_constraint_kinds(&self, py: Python<'_>, names: Vec<String>) -> PyResult<()> {
        let kinds: Vec<_> = names.iter().map(|name| kind(name)).collect::<PyResult<_>>()?;
        self.work(py, |hosted| hosted.optimizer().set_constraint_kinds(&kinds))
    }

    fn set_artificial_variables(
        &self,
        py: Python<'_>,
        a: Option<Given<'_>>,
        c: Option<Given<'_>>,
        d: Option<Given<'_>>,
    ) -> PyResult<()> {
        let (a, c, d) = (optional(&a)?, optional(&c)?, optional(&d)?);
        self.work(py, |hosted| hosted.optimizer().set_artificial_variables(a, c, d))
    }

    fn problem_changed(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, Optimizer::problem_changed)
    }

    fn reanalyse(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, Optimizer::reanalyse)
    }

    fn interrupt(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, Optimizer::interrupt)
    }

    fn proceed(&self, py: Python<'_>) -> PyResult<()> {
        self.change(py, Optimizer::proceed)
    }

    fn ask(&self, py: Python<'_>) -> PyResult<u8> {
        self.work(py, |hosted| hosted.optimizer().ask().inspect(|&request| hosted.asked(request)))
            .map(figures::request)
    }

    fn ask_batch<'py>(&self, py: Python<'py>, most: usize) -> PyResult<(u8, usize, Array<'py>)> {
        let (request, count, points) = self.work(py, |hosted| {
            let Batch { request, count, points, .. } = hosted.optimizer().ask_batch(most)?;
            let points = arrays::vector(points)?;
            hosted.asked(request);
            Ok((request, count, points))
        })?;
        Ok((figures::request(request), count, PyArray1::from_vec(py, points)))
    }

    fn tell_batch(
        &self,
        py: Python<'_>,
        objectives: Given<'_>,
        constraints: Given<'_>,
    ) -> PyResult<()> {
        let (objectives, constraints) = (objectives.as_slice()?, constraints.as_slice()?);
        self.tell(py, |optimizer| optimizer.tell_batch(objectives, constraints))
    }

    fn tell_values(&self, py: Python<'_>, objective: f64, constraints: Given<'_>) -> PyResult<()> {
        let constraints = constraints.as_slice()?;
        self.tell(py, |optimizer| optimizer.tell_values(objective, constraints))
    }

    fn tell_gradients(
        &self,
        py: Python<'_>,
        gradient: Given<'_>,
        jacobian: Given<'_>,
    ) -> PyResult<()> {
        let (gradient, jacobian) = (gradient.as_slice()?, jacobian.as_slice()?);
        self.tell(py, |optimizer| optimizer.tell_gradients(gradient, jacobian))
    }

    fn tell_curvatures(
        &self,
        py: Python<'_>,
        objective: Given<'_>,
        constraints: Given<'_>,
    ) -> PyResult<()> {
        let (objective, constraints) = (objective.as_slice()?, constraints.as_slice()?);
        self.tell(py, |optimizer| optimizer.tell_curvatures(objective, constraints))
    }

    fn tell_failure(&self, py: Python<'_>) -> PyResult<()> {
        self.tell(py, Optimizer::tell_failure)
    }

    fn update(
        &self,
        py: Python<'_>,
        mut x: PyReadwriteArray1<'_, f64>,
        objective: Option<f64>,
        gradient: Given<'_>,
        constraints: Given<'_>,
        jacobian: Given<'_>,
    ) -> PyResult<u8> {
        let x = x.as_slice_mut()?;
        let told = [gradient.as_slice()?, constraints.as_slice()?, jacobian.as_slice()?];
        self.work(py, |hosted| hosted.update(x, objective, told)).map(figures::request)
    }

    /// Takes the lines of the table and the warnings.
    fn messages(&self) -> PyResult<(Vec<String>, Vec<String>)> {
        let mut hosted = self.hosted()?;
        let warnings = std::iter::from_fn(|| hosted.next_warning()).collect();
        Ok((std::iter::from_fn(|| hosted.next_line()).collect(), warnings))
    }

    fn x<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.read(|optimizer| array(py, optimizer.x()))?
    }

    /// The numbers of variables, of constraints and of the Jacobian's rows.
    fn sizes(&self) -> PyResult<(usize, usize, usize)> {
        self.read(|its| (its.variables(), its.constraints(), its.jacobian_rows()))
    }

    fn local_constraints(&self) -> PyResult<Vec<usize>> {
        self.read(|optimizer| optimizer.local_constraints().to_vec())
    }

    fn weights<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        self.read(|optimizer| array(py, optimizer.weights().map_err(exception)?))?
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<(Array<'py>, Array<'py>)> {
        self.read(|optimizer| {
            let (lower, upper) = optimizer.bounds();
            Ok((array(py, lower)?, array(py, upper)?))
        })?
    }

    fn sparsity<'py>(&self, py: Python<'py>) -> PyResult<Option<(Indices<'py>, Indices<'py>)>> {
        let array = |indices| PyArray1::from_vec(py, indices);
        Ok(self.hosted()?.sparsity().map(|(starts, columns)| (array(starts), array(columns))))
    }

    fn needed_rows<'py>(&self, py: Python<'py>) -> PyResult<Indices<'py>> {
        self.read(|optimizer| {
            arrays::filled(py, optimizer.needed_rows().count(), |rows| {
                rows.iter_mut().zip(optimizer.needed_rows()).for_each(|(row, j)| *row = j as i64);
            })
        })?
    }

    fn request(&self) -> PyResult<Option<u8>> {
        self.read(|optimizer| optimizer.request().map(figures::request))
    }

    fn batch_size(&self) -> PyResult<usize> {
        self.read(Optimizer::batch_len)
    }

    fn names(&self) -> PyResult<(Vec<String>, Vec<String>)> {
        self.read(|optimizer| (optimizer.names().0.to_vec(), optimizer.names().1.to_vec()))
    }

    fn option<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let value = self.read(|optimizer| optimizer.settings().get(name))?;
        figures::option(py, value.map_err(exception)?)
    }

    fn outcome(&self) -> PyResult<String> {
        self.read(|optimizer| figures::outcome(optimizer.outcome()))
    }

    fn message(&self) -> PyResult<Option<String>> {
        self.read(|optimizer| optimizer.ending().map(ToString::to_string))
    }

    fn solution<'py>(&self, py: Python<'py>) -> PyResult<Option<Point<'py>>> {
        self.read(|optimizer| {
            Some(figures::point(py, optimizer.solution()?, |found| {
                optimizer.write_bound_multipliers(found)
            }))
        })?
        .transpose()
    }

    fn iterate<'py>(&self, py: Python<'py>) -> PyResult<Option<Point<'py>>> {
        self.read(|optimizer| {
            Some(figures::point(py, optimizer.iterate()?, |found| {
                optimizer.write_iterate_bound_multipliers(found)
            }))
        })?
        .transpose()
    }

    fn continuous_optimum<'py>(&self, py: Python<'py>) -> PyResult<Option<(Array<'py>, f64)>> {
        self.read(|its| its.continuous_optimum().map(|(x, f)| Ok((array(py, x)?, f))).transpose())?
    }

    fn gradient_at_solution<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py>>> {
        self.hosted()?.gradient_at_solution().map(|entries| array(py, entries)).transpose()
    }

    fn origin_of_differences<'py>(&self, py: Python<'py>) -> PyResult<Option<Origin<'py>>> {
        let hosted = self.hosted()?;
        let origin = hosted.origin_of_differences();
        origin.map(|(x, f, c)| Ok((array(py, x)?, f, array(py, c)?))).transpose()
    }

    fn iteration<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let latest = self.read(|optimizer| optimizer.iteration().copied())?;
        latest.map(|latest| figures::iteration(py, &latest)).transpose()
    }

    fn counts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        figures::counts(py, self.read(Optimizer::counts)?)
    }

    fn was_accepted(&self) -> PyResult<Option<bool>> {
        self.read(Optimizer::was_accepted)
    }

    fn user_data<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        arrays::bytes(py, self.hosted()?.user_data())
    }
}
