"""The unit square element, and a banded stiffness matrix."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import cho_solve_banded, cholesky_banded

# The shapes and types of these arrays vary with the problem.
Array = Any

NU = 0.3
ELASTICITY = np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]]) / (1 - NU**2)
VON_MISES = np.array([[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 3]])
CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
GAUSS = [(a, b) for a in (-(3**-0.5), 3**-0.5) for b in (-(3**-0.5), 3**-0.5)]


def shape_slopes(a: float, b: float) -> Array:
    s, t = (2 * CORNERS - 1).T
    return np.array([s * (1 + t * b), t * (1 + s * a)]) / 2


def strain(a: float, b: float) -> Array:
    (dx, dy), B = shape_slopes(a, b), np.zeros((3, 8))
    B[0, ::2], B[1, 1::2], B[2, ::2], B[2, 1::2] = dx, dy, dy, dx
    return B


STIFFNESS = sum(strain(*p).T @ ELASTICITY @ strain(*p) for p in GAUSS) / 4


class Banded:
    """K = sum(e_k K_k) + diag(springs) on the free degrees of freedom."""

    def __init__(self, dofs: Array, matrices: Array, free: Array) -> None:
        self.free, number = free, np.cumsum(free) - 1
        i, j = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
        keep = free[i] & free[j] & (i >= j)
        self.size, offset = free.sum(), (number[i] - number[j])[keep]
        self.width = offset.max() + 1
        entries = np.broadcast_to(matrices, i.shape)[keep]
        self.map = sp.csc_matrix(
            (entries, (number[j][keep] * self.width + offset, np.nonzero(keep)[0])),
            (self.size * self.width, len(dofs)),
        )
        self.springs = np.zeros(len(free))

    def factor(self, e: Array) -> None:
        band = (self.map @ e).reshape(self.size, self.width).T
        band[0] += self.springs[self.free]
        self.factors = (
            cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False),
            True,
        )

    def solve(self, load: Array) -> Array:
        u = np.zeros(load.shape)
        u[self.free] = cho_solve_banded(self.factors, load[self.free], check_finite=False)
        return u
