"""Families that are not convex. The steps keep the start's symmetry, which leads to a saddle."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from cutest.sif import Array

from .model import Family, Model, no_rows

Formula = Callable[[Array], Any]


def _by_complex_step(formula: Formula) -> Callable[[Array], tuple[Any, Array]]:
    def with_slopes(y: Array) -> tuple[Any, Array]:
        slopes = [formula(y + 1e-30j * axis).imag * 1e30 for axis in np.eye(len(y))]
        return formula(y), np.array(slopes).T

    return with_slopes


def _model(
    objective: Formula, start: ArrayLike, lower: float, upper: float, rows: Formula | None = None
) -> Model:
    y = np.array(start, float)
    return Model(
        _by_complex_step(objective),
        _by_complex_step(rows) if rows else no_rows,
        np.zeros(len(rows(y)) if rows else 0, bool),
        np.full_like(y, lower),
        np.full_like(y, upper),
        y,
    )


def tanks(random: Generator, n: int, _: float) -> Model:
    """Like tanks share a volume, and a large one is cheaper for each litre."""
    power, volume = random.uniform(0.5, 0.8), random.uniform(0.5, 1.5) * n

    def shortfall(y: Array) -> Array:
        return np.array([1 - y.sum() / volume])

    return _model(lambda y: (y**power).mean(), np.full(n, 2), 0.1, 10, shortfall)


def columns(random: Generator, n: int, _: float) -> Model:
    """Like columns share a buckling load."""
    load = random.uniform(1, 3) * n

    def shortfall(y: Array) -> Array:
        return np.array([1 - (y**2).sum() / load])

    return _model(lambda y: y.mean(), np.full(n, 2), 0.1, 10, shortfall)


def laminate(random: Generator, n: int, _: float) -> Model:
    """All plies start at 45 degrees."""

    def parameters(angles: Array) -> Array:
        return np.array([np.cos(2 * angles).mean(), np.cos(4 * angles).mean()])

    wanted = parameters(random.uniform(0, 1.5, n))

    def misfit(y: Array) -> Any:
        return 1 + 10 * ((parameters(y) - wanted) ** 2).sum()

    return _model(misfit, np.full(n, np.pi / 4), -np.pi / 2, np.pi / 2)


def decay(random: Generator, _n: int, _: float) -> Model:
    """Two exponentials are fitted, and both start alike."""
    t = np.linspace(0, 5, 30)
    data = np.exp(-random.uniform(0.5, 1) * t) + np.exp(-random.uniform(4, 8) * t)

    def misfit(y: Array) -> Any:
        return 1 + ((y[0] * np.exp(-y[1] * t) + y[2] * np.exp(-y[3] * t) - data) ** 2).sum()

    return _model(misfit, [1, 2, 1, 2], 0, 20)


def discs(random: Generator, n: int, _: float) -> Model:
    """Discs are packed round the origin, and start in a row."""
    count = max(3, min(n, 6))
    i, j = np.triu_indices(count, 1)
    start = np.column_stack([1.5 * np.arange(count) - random.uniform(1, 3), np.zeros(count)])

    def overlaps(y: Array) -> Any:
        centres = y.reshape(-1, 2)
        return 1 - ((centres[i] - centres[j]) ** 2).sum(1)

    return _model(lambda y: 1 + (y**2).mean(), start.ravel(), -10, 10, overlaps)


SYMMETRIC: dict[str, Family] = {
    family.__name__: family for family in (tanks, columns, laminate, decay, discs)
}
