"""The ask and tell loop round the caller's functions."""

import contextlib
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arrays
from ._arrays import Array
from ._figures import Iteration, Outcome, Request
from ._form import Form
from ._workers import Pool, Workers

if TYPE_CHECKING:
    from ._optimizer import Optimizer

Values = tuple[float, Array]
Keep = Callable[["Optimizer"], None]


def run(
    optimizer: "Optimizer",
    batch_size: int,
    analyse: Callable[[Array], list[Values]],
    differentiate: Callable[[Array], tuple[Any, Any] | None],
    follow: Callable[[Iteration], object] | None,
    keep: Keep | None,
) -> None:
    """`analyse` gets points as rows, and `follow` sees the start and each iteration once.

    `keep` comes before any of them, and may save the run.
    """
    optimizer.reanalyse()
    seen = mark(optimizer.iteration)
    while True:
        if batch_size > 1:
            request, points = optimizer._ask_batch(batch_size)
        else:
            request, x = optimizer._ask()
            points = x[np.newaxis]
        if keep:
            keep(optimizer)
        if follow and (iteration := optimizer.iteration) and mark(iteration) != seen:
            seen = mark(iteration)
            try:
                follow(iteration)
            except StopIteration:
                optimizer.interrupt()
            # It may have changed the problem, or the options of a run that had ended.
            if request == Request.DONE or optimizer.request != request:
                continue
        if request == Request.DONE:
            return
        if request == Request.CURVATURES:
            raise ValueError("approx=100 needs curvatures, which only ask and tell can give")
        answer = analyse(points) if request == Request.VALUES else differentiate(points[0])
        # The caller's function may have ended the run, or changed the problem.
        if optimizer.request != request:
            continue
        if answer is None:
            optimizer.tell_failure()
        elif isinstance(answer, tuple):
            optimizer.tell_gradients(*answer)
        elif batch_size > 1:
            optimizer.tell_batch(*zip(*answer, strict=True))
        else:
            optimizer.tell_values(*answer[0])


def mark(iteration: Iteration | None) -> tuple[int, float] | None:
    # The numbers begin again with each solve of a multi-start run.
    return None if iteration is None else (iteration.number, iteration.objective)


class _Checked:
    """The caller's `values`, as a function that can be sent to a worker."""

    def __init__(self, values: Callable[[Array], Any], m: int, form: Form) -> None:
        self.values, self.m, self.form = values, m, form

    def __call__(self, x: Array) -> Values:
        told = self.values(self.form.given(x))
        if told is None:
            return math.nan, np.full(self.m, math.nan)
        is_alone = self.m == 0 and not isinstance(told, tuple)
        f, c = (told, None) if is_alone else _arrays.pair("values", told, "(f, c)")
        f, c = _arrays.values(f, c, self.m)
        # The caller may use its array again before the batch is told.
        return f, c.copy()


def solve(
    optimizer: "Optimizer",
    values: Callable[[Array], Any],
    gradients: Callable[[Array], Any] | None,
    callback: Callable[["Optimizer"], object] | None,
    workers: Workers,
    keep: Keep | None = None,
) -> Outcome:
    """See `Optimizer.solve`."""
    _arrays.function("values", values)
    for name, function in (("gradients", gradients), ("callback", callback)):
        if function is not None:
            _arrays.function(name, function)
    pool = Pool(workers, _Checked(values, optimizer.m, optimizer._form))
    if optimizer.outcome == Outcome.INTERRUPTED:
        optimizer.proceed()
    if gradients is None:
        optimizer.set_options(finite_diff=True)

    def analyse(points: Array) -> list[Values]:
        with optimizer._checked():
            return pool.map(list(points))

    def differentiate(x: Array) -> tuple[Any, Any] | None:
        if gradients is None:
            raise ValueError("check_grad needs gradients to check")
        told = gradients(optimizer._form.given(x))
        if told is None:
            return None
        if optimizer.m == 0 and not isinstance(told, tuple):
            return told, None
        with optimizer._checked():
            return _arrays.pair("gradients", told, "(gradient, jacobian)")

    def follow(iteration: Iteration) -> None:
        if callback is not None and iteration.number > 0:
            callback(optimizer)

    with contextlib.closing(pool):
        size = pool.batch_size(optimizer.n, optimizer.m)
        run(optimizer, size, analyse, differentiate, None if callback is None else follow, keep)
    return optimizer.outcome
