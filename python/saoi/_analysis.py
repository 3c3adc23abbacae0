"""The analysis of a problem in parts, of which only some may have derivatives."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from . import _arrays, _tangents
from ._arrays import Array, Indices, Matrix
from ._figures import Outcome, warn
from ._loop import Values
from ._optimizer import Optimizer
from ._problem import Derivative, Function, Linear, Objective, Operator
from ._statement import Statement
from ._workers import Pool, Workers

# The values of each function; None for one that was left out.
Parts = list[Array | None]


class _Evaluator:
    """Calls the functions at one point. It can be sent to a worker."""

    def __init__(self, functions: list[Function], is_differenced: list[bool]) -> None:
        self.functions, self.is_differenced = functions, is_differenced

    def __call__(self, task: tuple[Array, bool]) -> Parts:
        x, is_whole = task
        parts: Parts = []
        has_failed = False
        for function, is_differenced in zip(self.functions, self.is_differenced, strict=True):
            if has_failed and function.size is not None:
                parts.append(np.full(function.size, math.nan))
            elif is_whole or is_differenced:
                parts.append(values := function.values(x))
                has_failed |= not np.isfinite(values).all()
            else:
                parts.append(None)
        return parts


def _called_at_differences(functions: list[Function], are_independent: bool) -> list[bool]:
    """A function may read what any before it has left behind, so those are called too."""
    lacks = [not function.has_derivative for function in functions]
    if are_independent:
        return lacks
    last = max((k for k, is_lacking in enumerate(lacks) if is_lacking), default=-1)
    return [k <= last and not isinstance(one, Linear) for k, one in enumerate(functions)]


class Analysis:
    """Answers the optimizer's requests, and counts the calls of the objective.

    If any function lacks a derivative, the optimizer takes differences, since it knows the noise.
    At their points, the tangent of a function that has one stands in for its values.
    """

    optimizer: Optimizer

    def __init__(
        self,
        objective: Objective,
        constraints: list[Function],
        workers: Workers,
        *,
        are_independent: bool,
    ) -> None:
        self.objective, self.constraints = objective, constraints
        self.functions = [objective, *constraints]
        for function in [one for one in self.functions if not isinstance(one, Linear)][:-1]:
            function.is_followed = True
        self._is_differenced = _called_at_differences(self.functions, are_independent)
        self.pool = Pool(workers, _Evaluator(self.functions, self._is_differenced))
        self.value_calls = self.gradient_calls = 0
        self._takes_differences = self._uses_tangents = False
        # The places in `constraints` as the optimizer has them, with the local groups last.
        self._order = list(range(len(constraints)))
        # The point that this process analysed last, whose derivatives can be had at once.
        self._latest: Array | None = None
        # What had to be computed at the start before it was asked for.
        self._early_values: list[Values] | None = None
        self._early_gradients: list[Derivative] | None = None
        # The point of the latest gradient by differences, and the tangents there.
        self._origin: Array | None = None
        self._slopes: list[Matrix | None] = []

    def choose_derivatives(self, *, finite_diff: bool, check_grad: bool) -> None:
        known = [function.has_derivative for function in self.functions]
        if check_grad and not all(known):
            lacking = self.functions[known.index(False)].name
            raise ValueError(f"check_grad needs every derivative, but {lacking} has none")
        self._takes_differences = finite_diff or not all(known)
        self._uses_tangents = any(known) and not all(known) and not finite_diff

    def state(
        self,
        first: Array,
        bounds: tuple[Array, Array],
        options: dict[str, Any],
        *,
        may_have_groups: bool,
    ) -> tuple[Statement, Values]:
        """Analyses the first point, since only that tells the constraints' numbers and kinds."""
        (parts,) = self._evaluate(first[np.newaxis], is_whole=True)
        f, c = self._joined(parts)
        is_good = math.isfinite(f) and np.isfinite(c).all()
        if may_have_groups and is_good and c.size and not self._takes_differences:
            self._early_gradients = self._derivatives(first)
            for one, derivative in zip(self.functions, self._early_gradients, strict=True):
                one.is_local = isinstance(derivative, Operator)
            self._order.sort(key=lambda k: self.constraints[k].is_local)
        self._early_values = [self._joined(parts)]
        self._sizes = np.array([self.constraints[k].size or 0 for k in self._order], int)
        self.limits = self._limits("lower", -math.inf), self._limits("upper", math.inf)
        is_linear = self.for_each_row([isinstance(one, Linear) for one in self.constraints])
        statement = Statement(
            first, bounds, self.limits, is_linear, not self._takes_differences, options
        )
        statement.local = [one.size or 0 for one in self.constraints if one.is_local]
        if self._takes_differences:
            statement.pattern = self._declared_pattern(first.size)
        return statement, self._early_values[0]

    def find_pattern(self) -> Any:
        """The Jacobian at the start, if it is sparse. Memory is reckoned before it is asked for."""
        blocks = self._ordered((self._early_gradients or [])[1:])
        if not any(map(sparse.issparse, blocks)):
            return None
        return _stacked(
            [np.ones((1, one.n)) if isinstance(one, Operator) else one for one in blocks]
        )

    def _ordered(self, of_constraints: list[Any]) -> list[Any]:
        return [of_constraints[k] for k in self._order] if of_constraints else []

    def as_told(self, rows: Any) -> Any:
        """Puts an array with an entry for each constraint into the optimizer's order."""
        ends = np.cumsum([one.size or 0 for one in self.constraints], dtype=int)
        return np.concatenate([rows[:0], *self._ordered(np.split(rows, ends)[:-1])])

    def as_given(self, rows: Any) -> Any:
        """The inverse of `as_told`."""
        return np.concatenate([rows[:0], *self.split(rows)])

    def for_each_row(self, of_constraints: list[Any]) -> Any:
        return np.repeat(self._ordered(of_constraints), self._sizes)

    def split(self, rows: Array) -> list[Array]:
        """An array for each entry of `constraints`."""
        parts = np.split(rows, np.cumsum(self._sizes))
        return [parts[place] for place in np.argsort(self._order)]

    def _limits(self, side: str, none: float) -> Array:
        def limits(one: Function) -> Array:
            name = f"the {side} limit of {one.name}"
            return _arrays.spread(name, getattr(one, side), one.size or 0, none)

        return np.concatenate([_arrays.EMPTY, *map(limits, self._ordered(self.constraints))])

    def _declared_pattern(self, n: int) -> tuple[Indices, Indices] | None:
        def pattern(one: Function) -> Any:
            if one.pattern is None:
                return sparse.csr_array(np.ones((one.size or 0, n)))
            name = f"{one.name}.finite_diff_jac_sparsity"
            return sparse.csr_array(_arrays.matrix(name, one.pattern, one.size or 0, n))

        def is_declared(one: Function) -> bool:
            return (
                sparse.issparse(one.pattern) if isinstance(one, Linear) else one.pattern is not None
            )

        if not any(map(is_declared, self.constraints)):
            return None
        whole = sparse.vstack([*map(pattern, self.constraints)], "csr")
        return whole.indptr.astype(np.int64), whole.indices.astype(np.int64)

    def values(self, points: Array) -> list[Values]:
        early, self._early_values = self._early_values, None
        if early and self._is_latest(points[0]):
            return early
        self._early_gradients = None
        origin = self.optimizer._handle.origin_of_differences()
        if origin is None:
            return self._analyse(points)
        x, f, c = origin
        self._differentiate_at(x)
        if not self._uses_tangents:
            return self._analyse(points)

        at_origin, answers = [np.array([f]), *self.split(c)], []
        for point, parts in zip(points, self._evaluate(points, is_whole=False), strict=True):
            step = point - x
            for k, (part, slope) in enumerate(zip(parts, self._slopes, strict=True)):
                # A tangent must not hide a failed analysis.
                if slope is not None and (part is None or np.isfinite(part).all()):
                    parts[k] = at_origin[k] + slope @ step
            answers.append(self._joined(parts))
        return answers

    def gradients(self, x: Array) -> tuple[Any, Any]:
        early, self._early_gradients = self._early_gradients, None
        gradient, *blocks = early or self._derivatives(x)
        local, weights = self.optimizer.local, self.optimizer.weights
        groups = iter(np.split(weights, np.cumsum(local, dtype=int)))
        rows = [
            _weighted(block, next(groups)) if one.is_local else _matrix(block, _AT_START)
            for one, block in zip(self.constraints, blocks, strict=True)
        ]
        return gradient, _stacked(self._ordered(rows))

    def _derivatives(self, x: Array) -> list[Derivative]:
        derivatives = [function.derivative(x) for function in self.functions]
        self.gradient_calls += 1
        return derivatives

    def withdraws_verdict(self, start: Array) -> bool:
        """If the verdict rests on a wrong tangent, has the run go on with differences alone."""
        optimizer, outcome = self.optimizer, self.optimizer.outcome
        is_claim = outcome.is_success or outcome == Outcome.INFEASIBLE
        if not (self._uses_tangents and is_claim and (point := optimizer.solution)):
            return False
        x, step = point.x, _tangents.step_from(point.x, start, *optimizer.bounds)
        self._differentiate_at(x)
        checked = [
            (k, slope)
            for k, slope in enumerate(self._slopes)
            if slope is not None and not isinstance(self.functions[k], Linear)
        ]
        if not checked:
            return False
        at_x = [np.array([point.objective]), *self.split(point.constraints)]
        near, far = self._evaluate(np.array([x + step, x + 2 * step]), is_whole=True)
        for k, slope in checked:
            if _tangents.disagrees(near[k] - at_x[k], far[k] - at_x[k], at_x[k], slope, step):
                warn(
                    f"the derivative of {self.functions[k].name} disagrees with its values; "
                    "going on with differences"
                )
                self._uses_tangents = False
                optimizer.problem_changed()
                return True
        return False

    def _evaluate(self, points: Array, *, is_whole: bool) -> list[Parts]:
        if is_whole or self._is_differenced[0]:
            self.value_calls += len(points)
        self._latest = points[0] if is_whole and len(points) == 1 else None
        return self.pool.map([(x, is_whole) for x in points])

    def _analyse(self, points: Array) -> list[Values]:
        return [self._joined(parts) for parts in self._evaluate(points, is_whole=True)]

    def _is_latest(self, x: Array) -> bool:
        return self._latest is not None and np.array_equal(x, self._latest)

    def _differentiate_at(self, x: Array) -> None:
        """Counts a gradient by differences from `x`, and takes the derivatives that there are."""
        if self._origin is not None and np.array_equal(x, self._origin):
            return
        if self._uses_tangents:
            # A derivative may rest on what the last analysis has left behind.
            has_calls = any(
                one.has_derivative and not isinstance(one, Linear) for one in self.functions
            )
            if has_calls and not self._is_latest(x):
                self._analyse(x[np.newaxis])
            self._slopes = [
                _matrix(one.derivative(x), _EVERY_JAC).copy() if one.has_derivative else None
                for one in self.functions
            ]
        self._origin = x
        self.gradient_calls += 1

    def _joined(self, parts: Parts) -> Values:
        values = np.concatenate([parts[0], *self._ordered(parts[1:])])
        return float(values[0]), values[1:]


_AT_START = "a start that can be analysed, and at which it is one too"
_EVERY_JAC = "the derivatives of the objective and of all constraints"


def _matrix(derivative: Derivative, need: str) -> Matrix:
    if isinstance(derivative, Operator):
        raise ValueError(
            f"the Jacobian of {derivative.name} is a LinearOperator, which needs {need}"
        )
    return derivative


def _weighted(derivative: Derivative, weights: Array) -> Matrix:
    if isinstance(derivative, Operator):
        return derivative.row(weights)
    return np.asarray(derivative.T @ weights)[np.newaxis]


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
