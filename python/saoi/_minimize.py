"""`minimize`, which takes a problem as SciPy does."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _arrays, _choices, _loop, _options, _problem, _result
from ._analysis import Analysis
from ._arrays import Array
from ._callback import Watcher
from ._checkpoints import Checkpoints
from ._figures import warn
from ._form import Form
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
    choices: Any = None,
    integrality: Any = None,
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
        back. An exception passes through, and has the best point so far as its `saoi_result`.
    x0
        The start. It is moved into the bounds, and no point ever lies outside them. It may have
        any shape, and be of JAX, PyTorch or another library with DLPack. The functions and the
        result get `x` in that shape and kind, and on that device.
    args
        Further arguments of `fun` and `jac`.
    jac
        The gradient's function, or True if `fun` returns `(f, gradient)`. It is called only at the
        point of the last call of `fun`. A function without a derivative gets differences.
    bounds
        A `Bounds`, or a pair `(lower, upper)` for each variable, with None or NaN for none.
    constraints
        Dicts as for SLSQP, `LinearConstraint` and `NonlinearConstraint`, alone or in a list.
        Their Jacobians may be dense or sparse. One whose `jac` returns a `LinearOperator` is a
        group of local constraints, and only its `rmatvec` is called, once for each gradient.
    tol
        The share of its size by which the objective may still be too high; 1e-6 by default.
    callback
        `callback(x)`, `callback(intermediate_result)` or `callback(x, state)` follows each
        iteration. StopIteration ends the run, and so does True from the last form.
    workers
        A count of processes (-1 for all cores) or a function like `map`, for the differences.
    options, **more_options
        Any that `saoi options` lists; SciPy's `maxiter`, `ftol`, `gtol`, `eps`, `disp` and
        `verbose`; `variable_names` and `constraint_names`; `folder`, for the files of the run;
        `checkpoint`, a file to save the run to as it goes, and `resume`, one to go on from; and
        `independent_functions=True`, which promises that no function reads what another has left
        behind, so that one with a derivative need not be called for another's differences.
    choices
        For each variable, the values that it may end at, or None for any; or a dict by the
        variable. The functions are also called in between.
    integrality
        True for each variable that must end at a whole number, or once for all.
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
    folder, variable_names, constraint_names, checkpoint, resume = (
        given.pop(name, None)
        for name in ("folder", "variable_names", "constraint_names", "checkpoint", "resume")
    )
    choices, integrality = given.pop("choices", choices), given.pop("integrality", integrality)
    are_independent = given.pop("independent_functions", False)
    if not isinstance(are_independent, bool | np.bool_):
        shown = _arrays.shown(are_independent)
        raise TypeError(f"independent_functions must be True or False, not {shown}")

    # All that can be refused is refused before the first analysis, which may take hours.
    form, start = Form.of("x0", x0)
    if start.size == 0 or not np.isfinite(start).all():
        raise ValueError(f"x0 must hold one or more finite numbers, not {_arrays.shown(x0)}")
    settings, box = (
        _options.from_scipy(given, start.size),
        _problem.bounds(bounds, start.size, form),
    )
    objective = _problem.objective(fun, args, jac)
    rows = _problem.constraints(constraints, start.size)
    for function in (objective, *rows):
        function.form = form
    analysis = Analysis(objective, rows, workers, are_independent=bool(are_independent))
    watcher = Watcher(callback, analysis)
    folder = None if folder is None else _arrays.path("folder", folder)
    if variable_names is not None:
        variable_names = _arrays.words("variable_names", variable_names, start.size)
    catalogue = _choices.gathered(choices, form.flat(integrality), start.size)
    empty = _empty_run(start, box, settings, variable_names, catalogue)
    flags = {name: bool(empty.get_option(name)) for name in ("finite_diff", "check_grad")}
    analysis.choose_derivatives(**flags)
    box = empty.bounds if catalogue else box
    del empty
    checkpoints = Checkpoints("saoi.minimize", checkpoint, resume, start.size)

    first = checkpoints.first_point(start, box)
    statement, at_first = analysis.state(
        first, box, settings, may_have_groups=checkpoints.may_have_groups
    )
    if constraint_names is not None:
        constraint_names = _arrays.words("constraint_names", constraint_names, statement.m)
        constraint_names = analysis.as_told(np.array(constraint_names, object)).tolist()
    statement.names, statement.choices = (variable_names, constraint_names), catalogue
    pattern = None if checkpoints.is_resumed else analysis.find_pattern()
    analysis.optimizer = optimizer = checkpoints.begin(statement, lambda _: at_first, folder)
    if pattern is not None:
        optimizer.set_sparsity(pattern)
    optimizer.set_report(has_table, folder)
    watcher.begin(optimizer.iteration)

    def result() -> Result:
        return _result.final(analysis, watcher.iterations, folder)

    start, size = np.clip(start, *box), analysis.pool.batch_size(optimizer.n, optimizer.m)
    calls = analysis.values, analysis.gradients, watcher.follow, checkpoints.keep
    with checkpoints.guarding(optimizer, result), contextlib.closing(analysis.pool):
        _loop.run(optimizer, size, *calls)
        while analysis.withdraws_verdict(start):
            _loop.run(optimizer, size, *calls)
    return result()


def _empty_run(
    start: Array,
    bounds: tuple[Array, Array],
    settings: dict[str, Any],
    names: list[str] | None,
    choices: _choices.Choices,
) -> Optimizer:
    """Has the library read the options, the bounds and the choices, and so refuse bad ones."""
    optimizer = Optimizer(start, *bounds)
    optimizer.set_options(**settings)
    optimizer.set_names(names)
    for variable, values in choices.items():
        optimizer.set_choices(variable, values)
    if choices:
        # The options that cannot go with them are refused at the first request.
        optimizer._handle.ask()
    return optimizer
