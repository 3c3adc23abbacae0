"""The finite element model of trusses and frames, and the problems that it poses."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from .problems import Analysis, Array, Catalogue, Problem, Values, problem, slopes

Bar = tuple[int, int]


class Structure:
    """A linear structure.

    A mode has the strain `b @ u` and the stiffness `k x^power`, where x is the size of its owner.
    In each load case, a row is the sum of its terms `factor * strain * x^exponent`, less 1.
    """

    def __init__(self, weights: Array, loads: Array) -> None:
        self.weights, self.loads, self.m = weights, loads, 0
        self.modes: list[tuple[Array, float, float, int]] = []
        self.terms: list[tuple[int, int, float, float]] = []

    def mode(self, b: Array, k: float = 0.0, power: float = 0.0, owner: int = 0) -> int:
        self.modes.append((b, k, power, owner))
        return len(self.modes) - 1

    def row(self, *terms: tuple[int, float, float]) -> None:
        self.terms += [(self.m, *term) for term in terms]  # mode, factor, exponent
        self.m += 1

    def limit(self, b: Array, largest: float) -> None:
        mode = self.mode(b)
        for sign in (1, -1):
            self.row((mode, sign / largest, 0))

    def finish(self) -> "Structure":
        self.b, self.k, self.power, self.owner = map(np.array, zip(*self.modes, strict=True))
        self.rows, self.columns, self.factor, self.exponent = map(
            np.array, zip(*self.terms, strict=True)
        )
        return self

    def solve(self, x: Array, loads: Array) -> Array:
        stiffness = self.b.T @ (self.b * (self.k * x[self.owner] ** self.power)[:, None])
        return np.asarray(self.b @ np.linalg.solve(stiffness, loads))

    def matrix(self, x: Array) -> "sp.csr_array[np.float64, tuple[int, int]]":
        return sp.csr_array(
            (self.factor * x[self.owner[self.columns]] ** self.exponent, (self.rows, self.columns)),
            (self.m, len(self.k)),
        )

    def values(self, x: Array) -> Values:
        rows = np.asarray(self.matrix(x) @ self.solve(x, self.loads))
        return (self.weights @ x).item(), rows.T.ravel() - 1

    def evaluate(self, x: Array) -> Analysis:
        cases, matrix = self.loads.shape[1], self.matrix(x)
        size, owner = x[self.owner], self.owner[self.columns]
        strains, flexibility = np.hsplit(self.solve(x, np.c_[self.loads, self.b.T]), [cases])
        blocks = []
        for strain in strains.T:
            pull = sp.csr_array(
                (
                    self.k * self.power * size ** (self.power - 1) * strain,
                    (self.owner, range(len(size))),
                ),
                (len(x), len(size)),
            )
            blocks.append(-(matrix @ (pull @ flexibility).T))
            np.add.at(
                blocks[-1],
                (self.rows, owner),
                self.factor
                * self.exponent
                * x[owner] ** (self.exponent - 1)
                * strain[self.columns],
            )
        weight = float(self.weights @ x)
        return weight, np.asarray(matrix @ strains).T.ravel() - 1, self.weights, np.vstack(blocks)


def truss(
    points: ArrayLike,
    groups: Sequence[Sequence[Bar]],
    held: Sequence[int],
    cases: Sequence[Mapping[int, ArrayLike]],
    modulus: float,
    density: float,
    stress: float,
    buckling: float | None = None,
    sway: float | None = None,
    watched: Sequence[tuple[int, int]] | None = None,
) -> Structure:
    """A truss with a size for each group of bars.

    Nodes count from 1. A bar buckles at the stress `buckling E A / L^2`. `sway` limits the
    `watched` (node, axis), or all.
    """
    nodes, free = np.array(points) * 1.0, np.ones(np.shape(points), bool)
    free[np.array(held) - 1] = False

    def vector(entries: Mapping[int, ArrayLike]) -> Array:
        v = np.zeros_like(nodes)
        for node, entry in entries.items():
            v[node - 1] = entry
        return np.asarray(v[free])

    s = Structure(np.zeros(len(groups), nodes.dtype), np.array([vector(case) for case in cases]).T)
    for i, group in enumerate(groups):
        for a, b in group:
            d = nodes[b - 1] - nodes[a - 1]
            length = np.sqrt(d @ d)
            s.weights[i] += density * length
            bar = s.mode(vector({a: -d / length, b: d / length}), modulus / length, 1, i)
            for sign in (1, -1):
                s.row((bar, sign * modulus / length / stress, 0))
            if buckling:
                s.row((bar, -length / buckling, -1))
    if sway:
        for node, axis in watched or np.add(np.argwhere(free), (1, 0)):
            s.limit(vector({node: np.eye(nodes.shape[1])[axis]}), sway)
    return s.finish()


def sizing(structure: Structure, catalogue: Catalogue) -> Problem:
    n = len(structure.weights)
    return problem(structure.evaluate, [catalogue] * n, [catalogue[-1] / 2] * n)


def shaping(
    build: Callable[[Array], Structure],
    catalogue: Catalogue,
    bounds: Sequence[tuple[float, float]],
    start: Sequence[float],
) -> Problem:
    """Sizes from the catalogue, then the continuous coordinates that `build` takes."""
    n = len(build(np.array(start, float)).weights)

    def evaluate(x: Array) -> Analysis:
        f, c, gradient, jacobian = build(x[n:]).evaluate(x[:n])
        d = slopes(lambda z: build(z[n:]).values(z[:n]), x, range(n, len(x)))
        return f, c, np.r_[gradient, d[0]], np.c_[jacobian, d[1:]]

    return problem(evaluate, [*[catalogue] * n, *bounds], [catalogue[-1] / 2] * n + list(start))
