"""Smooth families, each built round its own solution."""

import functools

import numpy as np
from numpy.random import Generator

from cutest.sif import Array

from .model import Family, Model, Scalar, around


def bowl(random: Generator, n: int, condition: float) -> Array:
    turn = np.linalg.qr(random.normal(size=(n, n)))[0]
    hessian: Array = turn * np.geomspace(1, condition, n) / n @ turn.T
    return hessian


def constructed(kind: str, random: Generator, n: int, condition: float) -> Model:
    """Picks a solution, its active set and multipliers, and then the objective's slope to suit."""
    best, pull = random.uniform(1, 3, n), np.zeros(n)
    lower, upper = np.full(n, 0.1), np.full(n, 10.0)
    held = random.permutation(n)[: random.integers(0, n // 3 + 1)]
    for i in held:
        pull[i] = random.choice([-1, 1]) * random.uniform(0.1, 1) / n
        (lower if pull[i] > 0 else upper)[i] = best[i]
    free = n - len(held)
    active = free if kind == "linear" else int(random.integers(1, free // 2 + 2))
    idle = int(random.integers(0, 4))
    multipliers = np.r_[random.uniform(0.2, 1, active) / active, np.zeros(idle)]
    slack = np.r_[np.zeros(active), random.uniform(0.1, 1, idle)]
    m = active + idle
    normals = random.normal(size=(m, n)) / n**0.5
    bend = random.normal(size=(m, min(n, 4), n)) / n**0.5 * (0.5 if kind == "conic" else 0)
    powers = 1.2 * random.normal(size=(m, 3, n)) * (random.random((m, 3, n)) < 4 / n)
    shares = random.dirichlet(np.ones(3), m) * np.exp(-slack)[:, None]

    def rows(y: Array) -> tuple[Array, Array]:
        if kind == "geometric":
            terms = shares * np.exp(powers @ np.log(y / best))
            return terms.sum(1) - 1, np.einsum("jk,jkn->jn", terms, powers) / y
        bent = bend @ (y - best)
        values = normals @ (y - best) + (bent**2).sum(1) / 2 - slack
        return values, normals + np.einsum("jk,jkn->jn", bent, bend)

    slope = pull - multipliers @ rows(best)[1]
    hessian = bowl(random, n, condition) * (kind != "linear")
    rising = np.maximum(slope * best, 0) + 0.3 / n
    falling = rising - slope * best

    def objective(y: Array) -> Scalar:
        if kind == "geometric":
            value = 1 + rising @ (y / best - 1) + falling @ (best / y - 1)
            return float(value), rising / best - falling * best / y**2
        rise = hessian @ (y - best)
        return 1 + float((slope + rise / 2) @ (y - best)), slope + rise

    equalities = random.integers(0, active // 2 + 1) if kind in ("linear", "quadratic") else 0
    return around(random, best, objective, rows, np.arange(m) < equalities, lower, upper)


def valley(random: Generator, n: int, condition: float) -> Model:
    best, hessian = random.uniform(1, 3, n), bowl(random, n, condition)

    def objective(y: Array) -> Scalar:
        return 1 + float((y - best) @ hessian @ (y - best)) / 2, hessian @ (y - best)

    return around(random, best, objective)


def allocation(random: Generator, n: int, _: float) -> Model:
    """A total is shared among units whose costs rise, as in a dispatch."""
    best, steepness = random.uniform(1, 3, n), random.uniform(0.3, 3, n) / n
    total = best.sum()

    def objective(y: Array) -> Scalar:
        d = y - best
        return 1 + d.sum() / n + steepness @ d**2, 1 / n + 2 * steepness * d

    def rows(y: Array) -> tuple[Array, Array]:
        return np.array([y.sum() / total - 1]), np.full((1, n), 1 / total)

    return around(random, best, objective, rows, [True], 0, total)


def fit(random: Generator, n: int, _: float) -> Model:
    """A polynomial is fitted to 12 points by least squares."""
    best, columns = random.uniform(1, 3, min(n, 4)), np.vander(np.linspace(0.2, 1, 12), min(n, 4))

    def objective(y: Array) -> Scalar:
        return 1 + ((columns @ (y - best)) ** 2).sum(), 2 * columns.T @ columns @ (y - best)

    return around(random, best, objective, lower=-np.inf, upper=np.inf)


def soft_maximum(random: Generator, n: int, condition: float) -> Model:
    """The logarithm of a sum of exponentials, which is nearly linear far from its solution."""
    best, planes = random.uniform(1, 3, n), random.normal(size=(2 * n + 2, n)) * condition**0.25
    planes -= planes.mean(0)

    def objective(y: Array) -> Scalar:
        heights = planes @ (y - best)
        weights = np.exp(heights - heights.max())
        return 1 + heights.max() + np.log(weights.mean()), weights @ planes / weights.sum()

    return around(random, best, objective)


def quartic(random: Generator, n: int, condition: float) -> Model:
    """A valley whose floor has hardly any curvature."""
    best, hessian = random.uniform(1, 3, n), bowl(random, n, condition)

    def objective(y: Array) -> Scalar:
        d = y - best
        q = d @ hessian @ d
        steepness = 2 * q / (1 + q) - q * q / (1 + q) ** 2
        value = 1 + q * q / (1 + q) + 0.01 * d @ d
        return float(value), steepness * 2 * hessian @ d + 0.02 * d

    return around(random, best, objective)


def banana(random: Generator, n: int, condition: float) -> Model:
    """A bent valley. It is not convex, and has other minima far from its solution."""
    best, stiffness = random.uniform(1, 3, n), condition**0.5

    def objective(y: Array) -> Scalar:
        d, gradient = y - best, np.zeros(n)
        gain = 1 + 0.3 * np.sin(d[:-1])
        misfit = d[1:] - d[:-1] * gain
        gradient[1:] += 2 * stiffness * misfit
        gradient[:-1] -= 2 * stiffness * misfit * (gain + 0.3 * d[:-1] * np.cos(d[:-1]))
        gradient[0] += 2 * d[0]
        return 1 + stiffness * misfit @ misfit + d[0] ** 2, gradient

    return around(random, best, objective)


CONVEX: dict[str, Family] = {
    **{k: functools.partial(constructed, k) for k in ("linear", "quadratic", "conic", "geometric")},
    "valley": valley,
    "allocation": allocation,
}
CURVED: dict[str, Family] = {"soft-maximum": soft_maximum, "quartic": quartic, "banana": banana}
