"""The shapes of the Jacobian, and a problem for any of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import sparse

from cutest.sif import Array, Problem, Values

BEST = 1.0


@dataclass(frozen=True)
class Shape:
    size: int
    jacobian: Callable[[Generator, int], Any]
    has_equalities: bool = False


def scattered(random: Generator, columns: Array, n: int) -> Any:
    """Row j has entries in `columns[j]`."""
    m, each = columns.shape
    places = np.repeat(np.arange(m), each), columns.ravel()
    return sparse.csr_matrix((random.normal(size=m * each), places), (m, n))


def band(random: Generator, m: int, n: int) -> Any:
    return scattered(random, np.arange(m)[:, None] * (n - 3) // m + np.arange(3), n)


def dense_row(random: Generator, n: int) -> Any:
    return sparse.vstack([band(random, n // 2, n), sparse.csr_matrix(np.full((1, n), 1 / n))])


def dense_rows(random: Generator, n: int) -> Any:
    short = band(random, n // 2, n)
    return sparse.vstack([short, sparse.csr_matrix(random.normal(size=(50, n)) / n**0.5)])


def dense_columns(random: Generator, n: int) -> Any:
    short = band(random, n // 2, n - 5)
    return sparse.hstack([short, sparse.csr_matrix(random.normal(size=(n // 2, 5)))])


def second_differences(_: Generator, n: int) -> Any:
    differences: Any = sparse.eye(n - 2, n, 1) * 2 - sparse.eye(n - 2, n) - sparse.eye(n - 2, n, 2)
    return differences.tocsr()[np.arange(n - 2) % 10 > 0]


def grid(_: Generator, n: int) -> Any:
    side = round(n**0.5)
    most: Any = sparse.eye(side - 1, side)
    step = sparse.eye(side - 1, side, 1) - most
    return sparse.kron(most, step) + 0.7 * sparse.kron(step, most)


SHAPES = {
    "dense-row": Shape(10000, dense_row),
    "dense-rows": Shape(2000, dense_rows),
    "dense-columns": Shape(10000, dense_columns),
    "equalities": Shape(10000, second_differences, has_equalities=True),
    "grid": Shape(4000, grid),
    "scattered": Shape(
        500, lambda random, n: scattered(random, random.integers(0, n, (n // 2, 4)), n)
    ),
    "tall": Shape(2000, lambda random, m: random.normal(size=(m, 20))),
}


def build(shape: Shape, size: int, seed: int) -> Problem:
    """At its solution the objective is `BEST`, and up to half of the rows are active."""
    random = np.random.default_rng(seed)
    a: Any = sparse.csr_matrix(shape.jacobian(random, size))
    a.eliminate_zeros()
    a.sort_indices()
    m, n = a.shape
    best, lower, upper = random.uniform(1, 3, n), np.full(n, 0.1), np.full(n, 10.0)
    start = np.clip(best * np.exp(0.3 * random.normal(size=n)), lower, upper)
    is_active = shape.has_equalities | (random.random(m) < min(0.5, 0.5 * n / m))
    is_active[-1] = True
    slope = -a.T @ (is_active * random.uniform(0.2, 1, m) / is_active.sum())
    slack = ~is_active * random.uniform(0.1, 1, m)
    bend = abs(a) * (0 if shape.has_equalities else 0.1)

    def evaluate(x: Array) -> Values:
        d = x - best
        rise = np.diff(d)
        pull = d + 0.4 * d**3 + 2 * (np.r_[0, rise] - np.r_[rise, 0])
        f = BEST + slope @ d + (d @ d / 2 + rise @ rise + 0.1 * (d**4).sum()) / n
        entries = a.data + 2 * bend.data * d[a.indices]
        return float(f), a @ d + bend @ d**2 - slack, slope + pull / n, entries

    c_lower = np.full(m, 0.0 if shape.has_equalities else -np.inf)
    return Problem(start, lower, upper, c_lower, np.zeros(m), a.tocoo().row, a.indices, evaluate)
