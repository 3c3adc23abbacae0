"""The analysis of a problem in parts, of which only some may have derivatives."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from . import _arrays, _tangents
from ._arrays import Array, Matrix
from ._figures import Outcome, warn
from ._loop import Values
from ._optimizer import Optimizer
from ._problem import Function, Linear, Objective
from ._workers import Pool, Workers

# The values of each function; None for one that was left out.
Parts = list[Array | None]


class _Evaluator:
    """Calls the functions at one point. It can be sent to a worker."""

    def __init__(self, functions: list[Function]) -> None:
        self.functions = functions

    def __call__(self, task: tuple[Array, bool]) -> Parts:
        x, is_whole = task
        parts: Parts = []
        has_failed = False
        for function in self.functions:
            if has_failed and function.size is not None:
                parts.append(np.full(function.size, math.nan))
            elif is_whole or not function.has_derivative:
                parts.append(values := function.values(x))
                has_failed |= not np.isfinite(values).all()
            else:
                parts.append(None)
        return parts


class Analysis:
    """Answers the optimizer's requests, and counts the calls of the objective.

    If any function lacks a derivative, the optimizer takes differences, since it knows the noise.
    A function that has one is not called at their points: its tangent stands in for it.
    """

    def __init__(self, objective: Objective, constraints: list[Function], workers: Workers) -> None:
        self.objective, self.constraints = objective, constraints
        self.functions = [objective, *constraints]
        self.pool = Pool(workers, _Evaluator(self.functions))
        self.value_calls = self.gradient_calls = 0
        self._uses_tangents = False
        # The point that this process analysed last, whose derivatives can be had at once.
        self._latest: Array | None = None
        # What had to be computed at the start before it was asked for.
        self._early_values: list[Values] | None = None
        self._early_gradients: tuple[Any, Any] | None = None
        self._tangents: tuple[Array, list[Matrix | None]] | None = None

    def pose(self, start: Array, lower: Array, upper: Array, options: dict[str, Any]) -> Optimizer:
        """Analyses the start, since only that tells the number of constraints."""
        self._early_values = self._analyse(start[np.newaxis])
        f, c = self._early_values[0]
        self._ends = np.cumsum([function.size or 0 for function in self.functions])
        self.optimizer = optimizer = Optimizer(start, lower, upper, c.size, **options)
        self.limits = self._limits("lower", -math.inf), self._limits("upper", math.inf)
        optimizer.set_constraint_bounds(*self.limits)
        if any(isinstance(function, Linear) for function in self.constraints):
            is_linear = self.for_each_row([isinstance(one, Linear) for one in self.constraints])
            optimizer.set_constraint_kinds(np.where(is_linear, "linear", "unknown").tolist())

        known = [function.has_derivative for function in self.functions]
        if not all(known) and optimizer.get_option("check_grad"):
            lacking = self.functions[known.index(False)].name
            raise ValueError(f"check_grad needs every derivative, but {lacking} has none")
        if not all(known):
            self._uses_tangents = any(known) and not optimizer.get_option("finite_diff")
            optimizer.set_options(finite_diff=True)
        # The pattern must come before the first request, at which memory is reckoned.
        if optimizer.get_option("finite_diff"):
            self._declare_pattern(start.size)
        elif c.size and math.isfinite(f) and np.isfinite(c).all():
            self._early_gradients = self.gradients(start)
            if sparse.issparse(self._early_gradients[1]):
                optimizer.set_sparsity(self._early_gradients[1])
        return optimizer

    def for_each_row(self, of_constraints: list[Any]) -> Any:
        return np.repeat(of_constraints, np.diff(self._ends))

    def split(self, rows: Array) -> list[Array]:
        """An array for each entry of `constraints`."""
        return np.split(rows, self._ends[:-1] - 1)[1:]

    def _limits(self, side: str, none: float) -> Array:
        def limits(one: Function) -> Array:
            name = f"the {side} limit of {one.name}"
            return _arrays.spread(name, getattr(one, side), one.size or 0, none)

        return np.concatenate([_arrays.EMPTY, *map(limits, self.constraints)])

    def _declare_pattern(self, n: int) -> None:
        def pattern(one: Function) -> Any:
            if one.pattern is None:
                return sparse.csr_array(np.ones((one.size or 0, n)))
            name = f"{one.name}.finite_diff_jac_sparsity"
            return sparse.csr_array(_arrays.matrix(name, one.pattern, one.size or 0, n))

        def is_declared(one: Function) -> bool:
            return (
                sparse.issparse(one.pattern) if isinstance(one, Linear) else one.pattern is not None
            )

        if any(map(is_declared, self.constraints)):
            self.optimizer.set_sparsity(sparse.vstack([*map(pattern, self.constraints)], "csr"))

    def values(self, points: Array) -> list[Values]:
        early, self._early_values = self._early_values, None
        if early and self._is_latest(points[0]):
            return early
        self._early_gradients = None
        origin = self.optimizer._handle.origin_of_differences() if self._uses_tangents else None
        if origin is None:
            return self._analyse(points)

        x, f, c = origin
        at_origin, slopes = [np.array([f]), *self.split(c)], self._tangents_at(x)
        answers = []
        for point, parts in zip(points, self._evaluate(points, is_whole=False), strict=True):
            step = point - x
            for k, slope in enumerate(slopes):
                if slope is not None:
                    parts[k] = at_origin[k] + slope @ step
            answers.append(_joined(parts))
        return answers

    def gradients(self, x: Array) -> tuple[Any, Any]:
        early, self._early_gradients = self._early_gradients, None
        if early:
            return early
        gradient, *blocks = [function.derivative(x) for function in self.functions]
        self.gradient_calls += 1
        return gradient, _stacked(blocks)

    def withdraws_verdict(self, start: Array) -> bool:
        """If the verdict rests on a wrong tangent, has the run go on with differences alone."""
        optimizer, outcome = self.optimizer, self.optimizer.outcome
        is_claim = outcome.is_success or outcome == Outcome.INFEASIBLE
        if not (self._uses_tangents and is_claim and (point := optimizer.solution)):
            return False
        x, step = point.x, _tangents.step_from(point.x, start, *optimizer.bounds)
        at_x = [np.array([point.objective]), *self.split(point.constraints)]
        for function, values, slope in zip(self.functions, at_x, self._tangents_at(x), strict=True):
            if slope is None or isinstance(function, Linear):
                continue
            self.value_calls += 2 * (function is self.objective)
            if _tangents.disagrees(function, x, values, slope, step):
                warn(
                    f"the derivative of {function.name} disagrees with its values; "
                    "going on with differences"
                )
                self._uses_tangents = False
                optimizer.problem_changed()
                return True
        return False

    def _evaluate(self, points: Array, *, is_whole: bool) -> list[Parts]:
        if is_whole or not self.objective.has_derivative:
            self.value_calls += len(points)
        self._latest = points[0] if is_whole and len(points) == 1 else None
        return self.pool.map([(x, is_whole) for x in points])

    def _analyse(self, points: Array) -> list[Values]:
        return [_joined(parts) for parts in self._evaluate(points, is_whole=True)]

    def _is_latest(self, x: Array) -> bool:
        return self._latest is not None and np.array_equal(x, self._latest)

    def _tangents_at(self, x: Array) -> "list[Matrix | None]":
        if self._tangents is None or not np.array_equal(x, self._tangents[0]):
            # A derivative may rest on what its function's last call has left behind.
            if not self._is_latest(x):
                for function in self.functions:
                    if function.has_derivative:
                        function.values(x)
                self.value_calls += self.objective.has_derivative
            self.gradient_calls += self.objective.has_derivative
            slopes = [
                one.derivative(x).copy() if one.has_derivative else None for one in self.functions
            ]
            self._tangents = x, slopes
        return self._tangents[1]


def _joined(parts: Parts) -> Values:
    values = np.concatenate([part for part in parts if part is not None])
    return float(values[0]), values[1:]


def _stacked(blocks: list[Matrix]) -> Any:
    if len(blocks) <= 1:
        return blocks[0] if blocks else None
    dense = [block for block in blocks if isinstance(block, np.ndarray)]
    if len(dense) == len(blocks):
        return np.concatenate(dense)
    return sparse.vstack([_compressed(block) for block in blocks], "csr")


def _compressed(block: Matrix) -> "sparse.csr_array[np.float64]":
    if not isinstance(block, np.ndarray):
        return block
    # With its zeros, so that the pattern stays the same.
    rows, n = block.shape
    layout = (block.ravel(), np.tile(np.arange(n), rows), np.arange(rows + 1) * n)
    return sparse.csr_array(layout, shape=(rows, n))
