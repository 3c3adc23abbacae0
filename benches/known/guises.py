"""The same model as different users would state it. Only `contradiction` changes its answer.

A guise that adds rows comes before one that gives each row a unit.
"""

import functools
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from cutest.sif import Array

from .model import Scalar
from .statement import Statement

Guise = Callable[[Statement, Generator], None]


def units(p: Statement, random: Generator) -> None:
    """Each variable, each row and the objective has its own unit, from micrometres to pascals."""
    p.unit, p.objective_unit = 10 ** random.uniform(-6, 8, p.n), 10 ** random.uniform(-8, 8)
    p.row_units = 10 ** random.uniform(-8, 8, p.m)


def one_unit(p: Statement, random: Generator) -> None:
    """All variables are in one unit, and the rows in another."""
    p.unit = np.full(p.n, 10 ** random.uniform(-6, 8))
    p.row_units = np.full(p.m, 10 ** random.uniform(-8, 8))


def origins(p: Statement, random: Generator) -> None:
    """The variables are changes from the start, or some are temperatures, dates or coordinates.

    The objective may have a fixed part.
    """
    far = (random.random(p.n) < 0.4) * 10 ** random.uniform(2, 6, p.n)
    p.origin = p.unit * (-p.model.start if random.random() < 0.5 else far)
    p.constant = random.choice([0, -1, 100])


def constant(p: Statement, random: Generator) -> None:
    """Most of the objective is beyond the variables' reach."""
    p.constant = 10 ** random.uniform(3, 6)


def unbounded(p: Statement, _: Generator) -> None:
    """Only the bounds that hold the solution are given, and those that keep a logarithm defined."""
    model = p.model
    with np.errstate(all="ignore"):
        needs_lower = not np.isfinite(model.rows(-model.start)[0]).all()
    p.change(
        lower=np.where((model.lower == p.solution) | needs_lower, model.lower, -np.inf),
        upper=np.where(model.upper == p.solution, model.upper, np.inf),
    )


def from_zero(p: Statement, _: Generator) -> None:
    p.change(start=np.zeros(p.n))


def small_start(p: Statement, random: Generator) -> None:
    """Some variables are measured from their lower bound, and start barely above it."""
    lower, is_small = p.model.lower, random.random(p.n) < 0.5
    is_small[random.permutation(p.n)[:2]] = True, False
    start = np.where(is_small, lower + 10 ** random.uniform(-8, -3, p.n), p.solution)
    if lower.max() == 0:
        # Only an allocation has these bounds, and the other variables make up its total.
        start[~is_small] *= (p.solution.sum() - start[is_small].sum()) / start[~is_small].sum()
    p.change(start=start)
    p.origin = -p.unit * lower


def warm_start(p: Statement, random: Generator) -> None:
    near = p.solution + 10 ** random.uniform(-2, -0.5) * random.normal(size=p.n)
    p.change(start=np.clip(near, p.model.lower, p.model.upper))


def far_start(p: Statement, _: Generator) -> None:
    """Each variable without an upper bound starts 100 times as high."""
    p.change(start=np.where(np.isinf(p.model.upper), 100 * p.model.start, p.model.start))


def identity(p: Statement, random: Generator) -> None:
    """A row always holds. It is 0 but for rounding, as are its slopes."""
    mix = random.normal(size=p.n)

    def row(y: Array) -> Scalar:
        t = mix @ y
        slope = np.sin(2 * t) - 2 * np.sin(t) * np.cos(t)
        return np.cos(t) ** 2 + np.sin(t) ** 2 - 1, slope * mix

    p.model = p.model.with_row(row, is_equality=random.random() < 0.7)


def fixed_at_limit(p: Statement, random: Generator) -> None:
    """A variable is fixed where a row on it alone is just met. Its other slopes are rounding."""
    others, excess = 1e-17 * random.normal(size=p.n), random.choice([-1e-15, 0, 1e-15])
    is_first, best = np.arange(p.n) == 0, p.solution[0]

    def row(y: Array) -> Scalar:
        return best / y[0] - 1 + excess, np.where(is_first, -best / y[0] ** 2, others)

    fields = "lower", "upper", "start"
    p.change(**{field: np.where(is_first, best, getattr(p.model, field)) for field in fields})
    p.model = p.model.with_row(row)


def repeated(p: Statement, _: Generator) -> None:
    """A row is stated twice, the second time times 3."""
    model = p.model

    def row(y: Array) -> Scalar:
        c, jacobian = model.rows(y)
        return 3 * c[0], 3 * jacobian[0]

    if p.m:
        p.model = model.with_row(row, model.is_equality[0])


def contradiction(p: Statement, random: Generator) -> None:
    """Two rows cannot both hold, by a clear margin."""
    normal, margin = random.normal(size=p.n) / p.n**0.5, random.uniform(0.05, 1)
    centre = p.solution

    def row(slopes: Array, y: Array) -> Scalar:
        return margin + slopes @ (y - centre), slopes

    for slopes in (normal, -normal):
        p.model = p.model.with_row(functools.partial(row, slopes), is_feasible=False)


def differences(p: Statement, _: Generator) -> None:
    p.has_gradients = False
