"""What a problem provides, and the finite element model on a grid."""

import itertools
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.spatial import cKDTree

from .elements import Array, Banded, Mask, element


class Problem:
    """The first `ordinary` rows are global, and the first `equalities` of those are c = 0.

    The rest are local, and have the form response / limit - 1. Derivatives are taken at the x that
    was analysed last.
    """

    ordinary = equalities = 0
    x0: Array
    lower: Array
    upper: Array

    def start(self, n: int, x0: float, lower: float, upper: float) -> None:
        self.n, self.x0 = n, np.full(n, x0)
        self.lower, self.upper = np.full(n, lower), np.full(n, upper)

    def values(self, x: Array) -> tuple[float, Array]:
        """The objective f and the rows c <= 0."""
        raise NotImplementedError

    def gradients(self, x: Array) -> tuple[Array, Array]:
        """The objective's gradient, and the ordinary rows'."""
        raise NotImplementedError

    def weighted(self, x: Array, w: Array) -> Array:
        """w J, for each row of weights on the local rows."""
        raise NotImplementedError


class Grid(Problem):
    """Unit elements with a cone filter, a fixed projection of sharpness `beta`, and SIMP.

    The objective is the volume.
    """

    power, void, beta, is_scalar = 3, 1e-6, 0.0, False

    def __init__(
        self,
        shape: tuple[int, ...],
        radius: float,
        keep: Callable[..., Mask] = lambda i, *_: i >= 0,
    ) -> None:
        cells, nodes = np.indices(shape).reshape(len(shape), -1), np.add(shape, 1)
        self.cells, per = cells.T[keep(*cells + 0.5)], 1 if self.is_scalar else len(shape)
        self.start(len(self.cells), 0.5, 0.0, 1.0)
        corners = self.cells[:, None] + list(itertools.product([0, 1], repeat=len(shape)))
        self.dofs = (
            per * np.ravel_multi_index(tuple(corners.T), nodes).T[:, :, None] + np.arange(per)
        ).reshape(self.n, -1)
        self.X, self.Y, *_, self.axis = np.indices((*nodes, per)).reshape(len(shape) + 1, -1)
        conduction, stiffness, self.form = element(len(shape))
        self.matrix = conduction if self.is_scalar else stiffness
        self.H = self.mean(radius, is_cone=True)
        self.Ht = self.H.T.tocsr()

    def mean(self, radius: float, is_cone: bool) -> "sp.csr_matrix[np.float64]":
        tree = cKDTree(self.cells)
        near = tree.sparse_distance_matrix(tree, radius, output_type="ndarray")
        H = sp.csr_matrix((radius - is_cone * near["v"], (near["i"], near["j"])))
        return sp.csr_matrix(sp.diags(1 / np.asarray(H.sum(1)).ravel()) @ H)

    def pose(self, fixed: Mask, *loads: Array) -> None:
        """Each load is spread over its nodes, and sums to 1."""
        is_used = np.isin(np.arange(len(fixed)), self.dofs)
        self.K = Banded(self.dofs, self.matrix, is_used & ~fixed)
        self.loads = np.array([load * is_used / abs(load * is_used).sum() for load in loads])

    def analyse(self, x: Array) -> None:
        r, self.dr, b = np.asarray(self.H @ x), np.ones(self.n), self.beta
        if b:
            t, scale = np.tanh(b * (r - 0.5)), 2 * np.tanh(b / 2)
            r, self.dr = np.maximum(0.5 + t / scale, 0), b * (1 - t * t) / scale
        self.K.factor(self.void + r**self.power)
        self.r, self.u = r, self.K.solve(self.loads)
        self.ue = self.u[:, self.dofs]
        self.forces = self.ue @ self.matrix * (self.power * r ** (self.power - 1))[:, None]

    def through(self, loads: Array, case: int = 0) -> Array:
        """The slopes of loads . u in the densities: one adjoint solve for each row."""
        return np.asarray(
            -np.einsum("kea,ea->ke", self.K.solve(loads)[:, self.dofs], self.forces[case])
        )

    def chain(self, slopes: Array) -> Array:
        return np.asarray((self.Ht @ (slopes * self.dr).T).T)

    def globals(self) -> list[tuple[float, Array]]:
        """The objective and the ordinary rows, each with its slope in the densities."""
        return [self.volume()]

    def locals(self) -> Array:
        raise NotImplementedError

    def volume(self, limit: float = 0.0) -> tuple[float, Array]:
        slope = np.full(self.n, 1 / (self.n * (limit or 1)))
        return self.r.mean() / (limit or 1) - bool(limit), slope

    def compliance(self) -> tuple[float, Array]:
        return (self.loads * self.u).sum(), -(self.forces * self.ue).sum((0, 2))

    def values(self, x: Array) -> tuple[float, Array]:
        self.analyse(x)
        (f, *rows), self.slopes = zip(*self.globals(), strict=True)
        return float(f), np.concatenate([rows, self.locals().ravel() / self.limit - 1])

    def gradients(self, x: Array) -> tuple[Array, Array]:
        g = self.chain(np.array(self.slopes))
        return g[0], g[1:]

    def set_limit(self, share: float, x: float = 1.0) -> None:
        """The limit is a share of the largest response of a uniform design."""
        self.analyse(np.full(self.n, x))
        self.limit = share * self.locals().max()
