"""`minimize`, which takes a problem as SciPy does."""

import contextlib
import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from . import _arrays, _loop, _options, _problem, _result
from ._analysis import Analysis
from ._figures import Iteration, Request, warn
from ._optimizer import Optimizer
from ._result import Result
from ._workers import Workers


def minimize(
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    jac: Callable[..., Any] | bool | str | None = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    workers: Workers = None,
    options: Mapping[str, Any] | None = None,
    *,
    hess: Any = None,
    hessp: Any = None,
    **more_options: Any,
) -> Result:
    """Minimises `fun(x, *args)`. It is also a `method` for `scipy.optimize.minimize`.

    >>> result = minimize(
    ...     lambda x: x[0] + x[1],
    ...     [3, 2],
    ...     bounds=[(0.1, None)] * 2,
    ...     constraints={"type": "ineq", "fun": lambda x: x[0] * x[1] - 1},
    ... )
    >>> result.verdict, round(result.fun, 4)
    ('converged', 2.0)

    Parameters
    ----------
    fun
        The objective. NaN from any function is a failed analysis, from which the optimizer steps
        back. An exception passes through.
    x0
        The start. It is moved into the bounds, and no point ever lies outside them.
    args
        Further arguments of `fun` and `jac`.
    jac
        The gradient's function, or True if `fun` returns `(f, gradient)`. It is called only at the
        point of the last call of `fun`. A function without a derivative gets differences.
    bounds
        A `Bounds`, or a pair `(lower, upper)` for each variable, with None for no bound.
    constraints
        Dicts as for SLSQP, `LinearConstraint` and `NonlinearConstraint`, alone or in a list.
        Their Jacobians may be dense or sparse.
    tol
        The share of its size by which the objective may still be too high; 1e-6 by default.
    callback
        `callback(x)`, `callback(intermediate_result)` or `callback(x, state)` follows each
        iteration. StopIteration ends the run, and so does True from the last form.
    workers
        A count of processes (-1 for all cores) or a function like `map`, for the differences.
    options, **more_options
        Any that `saoi options` lists; SciPy's `maxiter`, `ftol`, `gtol`, `eps`, `disp` and
        `verbose`; `variable_names` and `constraint_names`; and `folder`, for the files of the run.
    hess, hessp
        Not used.

    Returns
    -------
    Result
        An `OptimizeResult`, with the `verdict` and the `multipliers`.
    """
    if not isinstance(options, Mapping | None):
        raise TypeError(f"options must be a dict, not {_arrays.shown(options)}")
    if callable(hess) or callable(hessp):
        warn("saoi does not use Hessian information (hess, hessp)", RuntimeWarning)
    given = {"tol": tol, **(options or {}), **more_options}
    workers = given.pop("workers", workers)
    has_table = any([given.pop("disp", False), given.pop("verbose", 0)])
    folder, variable_names, constraint_names = (
        given.pop(name, None) for name in ("folder", "variable_names", "constraint_names")
    )

    # All that can be refused is refused before the first analysis, which may take hours.
    start, settings = _arrays.vector("x0", x0), _options.from_scipy(given)
    if start.size == 0 or not np.isfinite(start).all():
        raise ValueError(f"x0 must hold one or more finite numbers, not {_arrays.shown(x0)}")
    lower, upper = _problem.bounds(bounds, start.size)
    objective = _problem.objective(fun, args, jac)
    analysis = Analysis(objective, _problem.constraints(constraints, start.size), workers)
    watcher = _Watcher(callback, analysis)
    Optimizer(start, lower, upper).set_options(**settings)
    folder = None if folder is None else _arrays.path("folder", folder)
    if variable_names is not None:
        variable_names = _arrays.words("variable_names", variable_names, start.size)

    with contextlib.closing(analysis.pool):
        start = np.clip(start, lower, upper)
        optimizer = analysis.pose(start, lower, upper, settings)
        if constraint_names is not None:
            constraint_names = _arrays.words("constraint_names", constraint_names, optimizer.m)
        optimizer.set_names(variable_names, constraint_names)
        optimizer.set_report(has_table, folder)
        size = analysis.pool.batch_size(optimizer.n, optimizer.m)
        while optimizer.request != Request.DONE or analysis.withdraws_verdict(start):
            _loop.run(optimizer, size, analysis.values, analysis.gradients, watcher.follow)
    return _result.final(analysis, watcher.iterations, folder)


class _Watcher:
    """Counts the iterations, and calls the callback in the form that its signature asks for."""

    def __init__(self, callback: Callable[..., Any] | None, analysis: Analysis) -> None:
        self.callback, self.analysis = callback, analysis
        self.iterations = self._number = 0
        self._parameters: list[inspect.Parameter] = []
        if callback is not None:
            _arrays.function("callback", callback)
            # Some built-in functions have no signature.
            with contextlib.suppress(ValueError):
                self._parameters = list(inspect.signature(callback).parameters.values())

    def follow(self, iteration: Iteration) -> None:
        is_same_solve = iteration.number >= self._number
        gained = iteration.number - self._number if is_same_solve else iteration.number
        self.iterations, self._number = self.iterations + gained, iteration.number
        if self.callback and gained:
            self._call(self.callback, _result.intermediate(self.analysis, self.iterations))

    def _call(self, callback: Callable[..., Any], state: OptimizeResult) -> None:
        required = [
            one
            for one in self._parameters
            if one.default is one.empty and one.kind <= one.POSITIONAL_OR_KEYWORD
        ]
        if [one.name for one in self._parameters] == ["intermediate_result"]:
            callback(intermediate_result=state)
        elif len(required) < 2:
            callback(state["x"])
        elif callback(state["x"], state):
            raise StopIteration
