"""Families with a kink at the solution."""

import functools

import numpy as np
from numpy.random import Generator

from cutest.sif import Array

from .model import Family, Model, Scalar, around


def ridge(kind: str, random: Generator, n: int, _: float) -> Model:
    """The largest of three responses, a sum of two sizes, or a double eigenvalue.

    It is convex, and is in the objective as often as in a row.
    """
    best, planes = random.uniform(1, 3, n), random.normal(size=(3, n))
    planes -= planes.mean(0)
    matrices = random.normal(size=(n, 2, 2))
    matrices += matrices.transpose(0, 2, 1)
    matrices -= np.trace(matrices, axis1=1, axis2=2)[:, None, None] * np.eye(2) / 2

    def kink(d: Array) -> Scalar:
        if kind == "eigenvalue":
            values, vectors = np.linalg.eigh(np.tensordot(d, matrices, 1))
            return values[-1], matrices @ vectors[:, -1] @ vectors[:, -1]
        if kind == "largest":
            slopes = planes[np.argmax(planes @ d)]
        else:
            slopes = np.sign(planes[:2] @ d) @ planes[:2]
        return slopes @ d, slopes

    def kinked_objective(y: Array) -> Scalar:
        value, slopes = kink(d := y - best)
        return 1 + value + (d**2).mean(), slopes + 2 * d / n

    if random.random() < 0.5:
        return around(random, best, kinked_objective)
    cost = random.uniform(0.5, 1, n) / n

    def smooth_objective(y: Array) -> Scalar:
        d = y - best
        return 1 + cost @ d + (d**2).mean(), cost + 2 * d / n

    def rows(y: Array) -> tuple[Array, Array]:
        value, slopes = kink(d := y - best)
        return np.array([value - cost @ d]), (slopes - cost)[None]

    return around(random, best, smooth_objective, rows, [False])


def absolute_fit(random: Generator, n: int, _: float) -> Model:
    """The sum of the misfits' sizes, all of which vanish at the solution."""
    best, columns = random.uniform(1, 3, n), random.normal(size=(2 * n, n)) / n

    def objective(y: Array) -> Scalar:
        misfits = columns @ (y - best)
        return 1 + abs(misfits).sum(), np.sign(misfits) @ columns

    return around(random, best, objective)


def worst_stress(random: Generator, n: int, _: float) -> Model:
    """One row limits the largest stress of all members, and all are fully stressed."""
    best = random.uniform(1, 3, n)

    def rows(y: Array) -> tuple[Array, Array]:
        worst = np.argmax(best / y)
        slopes = np.where(np.arange(n) == worst, -best / y**2, 0)
        return np.array([best[worst] / y[worst] - 1]), slopes[None]

    return around(random, best, lambda y: ((y / best).mean(), 1 / best / n), rows, [False])


def minimax(random: Generator, n: int, _: float) -> Model:
    """The largest of n + 1 curved responses, all of which meet at the solution."""
    best, planes = random.uniform(1, 3, n), random.normal(size=(n + 1, n))
    planes -= planes.mean(0)
    bends = random.uniform(-0.1, 0.5, n + 1)

    def objective(y: Array) -> Scalar:
        d = y - best
        responses = planes @ d + bends * np.sin(d @ d)
        i = np.argmax(responses)
        return 1 + responses[i] + 0.3 * d @ d, planes[i] + (2 * bends[i] * np.cos(d @ d) + 0.6) * d

    return around(random, best, objective)


RIDGES: dict[str, Family] = {
    kind: functools.partial(ridge, kind) for kind in ("largest", "sizes", "eigenvalue")
}

# These have a kink in every direction.
CORNERS: dict[str, Family] = {
    "absolute-fit": absolute_fit,
    "worst-stress": worst_stress,
    "minimax": minimax,
}
