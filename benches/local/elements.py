"""The unit element, and a banded stiffness matrix."""

import itertools

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.linalg import cho_solve_banded, cholesky_banded

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

NU = 0.3


class Banded:
    """K = sum(e_k K_k) on the free degrees of freedom. Loads and solutions are rows."""

    def __init__(self, dofs: Indices, matrices: Array, free: Mask) -> None:
        self.free, number = np.flatnonzero(free), np.cumsum(free) - 1
        i, j = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
        keep = free[i] & free[j] & (i >= j)
        offset = (number[i] - number[j])[keep]
        self.width = offset.max() + 1
        places = number[j][keep] * self.width + offset, np.nonzero(keep)[0]
        self.map = sp.csc_matrix(
            (np.broadcast_to(matrices, i.shape)[keep], places), (free.sum() * self.width, len(dofs))
        )

    def factor(self, e: Array) -> None:
        band = (self.map @ e).reshape(-1, self.width).T
        self.factors = (
            cholesky_banded(band, lower=True, overwrite_ab=True, check_finite=False),
            True,
        )

    def solve(self, loads: Array) -> Array:
        u = np.zeros(loads.shape)
        u[:, self.free] = cho_solve_banded(
            self.factors, loads[:, self.free].T, check_finite=False
        ).T
        return u


def element(dimension: int) -> tuple[Array, Array, Array]:
    """A unit square's or cube's conduction, stiffness, and form of von Mises' stress squared."""
    signs, eye = np.array(list(itertools.product([-1, 1], repeat=dimension))), np.eye(dimension)
    shear, lame = 0.5 / (1 + NU), NU / (1 + NU) / (1 - (dimension - 1) * NU)

    def fields(point: Array) -> tuple[Array, Array, Array]:
        factors = (1 + signs * point) / 2
        slopes = signs * factors.prod(1, keepdims=True) / factors
        moves = np.einsum("ai,jk->akij", slopes, eye).reshape(-1, dimension, dimension)
        strain = (moves + moves.transpose(0, 2, 1)) / 2
        return slopes, strain, 2 * shear * strain + lame * np.einsum("aii,jk->ajk", strain, eye)

    gauss, stress = [fields(point) for point in signs / 3**0.5], fields(np.zeros(dimension))[2]
    trace = np.einsum("aii->a", stress)
    return (
        np.mean([slopes @ slopes.T for slopes, _, _ in gauss], 0),
        np.mean([np.einsum("aij,bij->ab", e, s) for _, e, s in gauss], 0),
        1.5 * np.einsum("aij,bij->ab", stress, stress) - 0.5 * np.outer(trace, trace),
    )
