"""A problem in its natural frame, where the variables, the objective and the rows are of size 1."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from cutest.sif import Array

# A value and its gradient.
Scalar = tuple[float, Array]
Function = Callable[[Array], Scalar]

# The rows' values and their Jacobian.
Rows = Callable[[Array], tuple[Array, Array]]

# Every model with a known solution is built to have this objective there.
LEAST = 1.0


@dataclasses.dataclass(frozen=True)
class Model:
    """A row is `c <= 0`, or `c = 0` where `is_equality`."""

    objective: Function
    rows: Rows
    is_equality: Array
    lower: Array
    upper: Array
    start: Array
    solution: Array | None = None
    is_feasible: bool = True

    def violation(self, y: Array) -> float:
        c = self.rows(y)[0]
        return float(np.max(np.r_[0, np.where(self.is_equality, abs(c), c)]))

    def with_row(self, row: Function, is_equality: bool = False, **changes: Any) -> "Model":
        def rows(y: Array) -> tuple[Array, Array]:
            (c, jacobian), (value, slopes) = self.rows(y), row(y)
            return np.r_[c, value], np.vstack([jacobian, slopes])

        kinds = np.r_[self.is_equality, is_equality]
        return dataclasses.replace(self, rows=rows, is_equality=kinds, **changes)


# It draws a model of about so many variables, and with this condition number if it has one.
Family = Callable[[Generator, int, float], Model]


def no_rows(y: Array) -> tuple[Array, Array]:
    return np.zeros(0), np.zeros((0, len(y)))


def around(
    random: Generator,
    solution: Array,
    objective: Function,
    rows: Rows = no_rows,
    is_equality: ArrayLike = (),
    lower: ArrayLike = 0.1,
    upper: ArrayLike = 10.0,
) -> Model:
    """A model with a start that is drawn round its solution."""
    low, high = (np.broadcast_to(bound, solution.shape).astype(float) for bound in (lower, upper))
    start = np.clip(solution * np.exp(0.5 * random.normal(size=len(solution))), low, high)
    return Model(objective, rows, np.array(is_equality, bool), low, high, start, solution)
