"""What a problem offers, and the densities on a grid that most have in common."""

import abc
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from scipy.spatial import cKDTree

from .elements import CORNERS, STIFFNESS, Array, Banded

Stages = tuple[int | None, ...]

# A function's value, and its slope in the filtered density.
Response = tuple[float, Array]


class Problem(abc.ABC):
    """Constraints are normalised, as c <= 0."""

    n: int
    m = 1
    x0: Array
    lower: Array
    upper: Array
    stages: Stages = (None,)
    """A continuation sets `beta` to each of these."""
    beta: int | None = None
    minmax = 0
    """In a min-max problem so many first rows are the objectives, and f is 0."""
    move = 0.2
    """The move limit that MMA is given."""
    budget = 300
    is_mechanism = False
    is_scored = True
    """False where only the final design counts."""

    @abc.abstractmethod
    def values(self, x: Array) -> tuple[float, Array]:
        """The objective and the constraints."""

    @abc.abstractmethod
    def gradients(self) -> tuple[Array, Array]:
        """Their gradients, at the point of the last values."""


class Grid(Problem):
    """Unit Q4 elements with a cone density filter, and x in [0, 1] starting at `fraction`."""

    def __init__(
        self,
        nx: int,
        ny: int,
        radius: float,
        fraction: float,
        matrix: Array = STIFFNESS,
        keep: Callable[[Array, Array], Array] = lambda i, j: i >= 0,
    ) -> None:
        self.nx, self.ny, self.fraction, self.matrix, self.per = (
            nx,
            ny,
            fraction,
            matrix,
            len(matrix) // 4,
        )
        i, j = np.divmod(np.arange(nx * ny), ny)
        self.cells = np.column_stack([i, j])[keep(i, j)]
        self.n = len(self.cells)
        nodes = (self.cells[:, None] + CORNERS) @ [ny + 1, 1]
        self.dofs = (self.per * nodes[:, :, None] + np.arange(self.per)).reshape(self.n, -1)
        node, self.axis = np.divmod(np.arange(self.per * (nx + 1) * (ny + 1)), self.per)
        self.X, self.Y = np.divmod(node, ny + 1)
        self.filter(radius)

    def filter(self, radius: float) -> None:
        tree = cKDTree(self.cells)
        near = tree.sparse_distance_matrix(tree, radius, output_type="ndarray")
        H = sp.csr_matrix((radius - near["v"], (near["i"], near["j"])))
        self.H = (sp.diags(1 / np.asarray(H.sum(1)).ravel()) @ H).tocsr()
        self.x0, self.lower, self.upper = (
            np.full(self.n, self.fraction),
            np.zeros(self.n),
            np.ones(self.n),
        )

    def support(self, fixed: Array) -> None:
        self.K = Banded(self.dofs, self.matrix, np.isin(np.arange(len(fixed)), self.dofs) & ~fixed)

    def at(self, x: int, y: int, axis: int = 0) -> Array:
        return 1.0 * ((x == self.X) & (y == self.Y) & (self.axis == axis))

    def density(self, x: Array, eta: float = 0.5) -> tuple[Array, Array]:
        """The physical density, and its slope in the filtered one."""
        r, b = self.H @ x, self.beta
        if b is None:
            return r, np.ones(self.n)
        t, scale = np.tanh(b * (r - eta)), np.tanh(b * eta) + np.tanh(b * (1 - eta))
        return np.maximum(np.tanh(b * eta) + t, 0) / scale, b * (1 - t * t) / scale

    def simp(self, r: Array, power: int = 3, void: float = 1e-9) -> Array:
        self.K.factor(void + (1 - void) * r**power)
        return (1 - void) * power * r ** (power - 1)

    def energy(self, u: Array, v: Array) -> Array:
        return (u[self.dofs] @ self.matrix * v[self.dofs]).sum(1)

    def volume(self, r: Array, slope: Array) -> Response:
        return r.mean() / self.fraction - 1, slope / (self.n * self.fraction)

    def keep(self, *functions: Response) -> tuple[float, Array]:
        """Takes each function's value and slope in the filtered density; gives (f, c)."""
        self.slopes = np.array([slope for _, slope in functions])
        return functions[0][0], np.array([value for value, _ in functions[1:]])

    def gradients(self) -> tuple[Array, Array]:
        g = self.slopes @ self.H
        return g[0], g[1:]
