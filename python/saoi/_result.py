"""The result of `minimize`."""

import math
import os
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _notebook
from ._analysis import Analysis
from ._arrays import Array, PathLike
from ._figures import Outcome, Solution
from ._report import Report, report

if TYPE_CHECKING:
    # The same class, by the name under which SciPy's stubs expect it of a `method`.
    from scipy.optimize._minimize import OptimizeResult
else:
    from scipy.optimize import OptimizeResult

# The exit status of the command, and SciPy's own number for a callback's stop.
_STATUS = {
    Outcome.CONVERGED: 0,
    Outcome.SETTLED: 0,
    Outcome.LIMIT: 1,
    Outcome.INFEASIBLE: 2,
    Outcome.UNBOUNDED: 2,
    Outcome.STALLED: 2,
    Outcome.FAILED: 4,
    Outcome.INTERRUPTED: 99,
}

_Kind = TypeVar("_Kind", bound=OptimizeResult)


class Result(OptimizeResult):
    """An `OptimizeResult` with the verdict and the multipliers. A notebook shows it as tables."""

    x: Array
    fun: float
    """NaN if no analysis succeeded."""
    jac: Array
    """The objective's gradient at `x`; NaN if `x` is not the last iterate.

    With differences, it is NaN for a variable whose bounds are equal.
    """
    success: bool
    """Whether the verdict is converged or settled."""
    verdict: Outcome
    status: int
    """0 success, 1 a limit, 2 infeasible, unbounded or stalled, 4 failed, 99 stopped."""
    message: str
    maxcv: float
    """The largest violation of a constraint."""
    constr_violation: float
    """The same, by trust-constr's name."""
    constr: list[Array]
    """The values of each entry of `constraints`."""
    v: list[Array]
    """Their multipliers in `L = f + sum(v c)`, as trust-constr gives them."""
    multipliers: Array
    """All of `v` in one array. Those of dicts have SLSQP's sign: at least 0 for 'ineq'."""
    bound_multipliers: Array
    """Positive at an upper bound, negative at a lower one, and else 0."""
    continuous_x: Array
    continuous_fun: float
    """With `choices` or `integrality`, where the continuous solve has ended."""
    nit: int
    nfev: int
    """The calls of `fun`."""
    njev: int
    """The objective's gradients, by `jac` or by differences."""

    # These are not among the keys, which are printed.
    _folder: str | None = None
    _tables: tuple[_notebook.Table, ...] = ()

    def report(self, output: PathLike | None = None) -> Report:
        """Draws the run as a page of plots. It needs the option `folder`."""
        if self._folder is None:
            raise RuntimeError("a report is drawn from the run's files: pass folder= to minimize")
        return report(self._folder, output=output)

    def _repr_html_(self) -> str:
        return _notebook.summary(self, self._tables)


def _fields(analysis: Analysis, point: Solution, iterations: int) -> dict[str, Any]:
    signs = analysis.for_each_row([constraint.sign for constraint in analysis.constraints])
    given = analysis.objective.form.given
    return {
        "x": given(point.x),
        "fun": point.objective,
        "maxcv": point.violation,
        "constr_violation": point.violation,
        "constr": analysis.split(point.constraints),
        "v": analysis.split(point.multipliers),
        # The sum leaves no -0.
        "multipliers": analysis.as_given(signs * point.multipliers + 0.0),
        "bound_multipliers": given(point.bound_multipliers),
        "nit": iterations,
        "nfev": analysis.value_calls,
        "njev": analysis.gradient_calls,
    }


def _filled(result: _Kind, fields: dict[str, Any]) -> _Kind:
    for name, value in fields.items():
        setattr(result, name, value)
    return result


def intermediate(analysis: Analysis, iterations: int) -> OptimizeResult:
    iterate = analysis.optimizer.iterate
    assert iterate is not None
    return _filled(OptimizeResult(), _fields(analysis, iterate, iterations))


def final(analysis: Analysis, iterations: int, folder: str | None) -> Result:
    optimizer = analysis.optimizer
    verdict, point = optimizer.outcome, optimizer.solution
    if point is None:
        x, unknown = optimizer.ask()[1].copy(), np.full(optimizer.m, math.nan)
        point = Solution(x, math.nan, unknown, unknown.copy(), math.nan, np.full_like(x, math.nan))
    gradient = optimizer._handle.gradient_at_solution()
    if gradient is not None and optimizer.get_option("finite_diff"):
        # No difference can be taken along a variable that its bounds fix.
        gradient[np.equal(*optimizer.bounds)] = math.nan
    given = analysis.objective.form.given
    ending: dict[str, Any] = {
        "message": optimizer.message,
        "success": verdict.is_success,
        "status": _STATUS[verdict],
        "verdict": verdict,
        "jac": given(np.full(optimizer.n, math.nan) if gradient is None else gradient),
    }
    if continuous := optimizer.continuous_optimum:
        ending["continuous_x"], ending["continuous_fun"] = given(continuous[0]), continuous[1]
    result = _filled(Result(), ending | _fields(analysis, point, iterations))
    names = optimizer.names
    row_names = analysis.as_given(np.array(names[1], object)).tolist()
    values, lower, upper = map(analysis.as_given, (point.constraints, *analysis.limits))
    tables = (
        _notebook.variables(names[0], point.x, optimizer.bounds, point.bound_multipliers),
        _notebook.constraints(row_names, values, (lower, upper), result.multipliers),
    )
    vars(result).update(_folder=folder and os.path.abspath(folder), _tables=tables)
    return result
