"""The lightest L-bracket with a limit on the stress in every element. Draws bracket.svg.

Each step costs one analysis and one adjoint solve, however many elements there are.
"""

from pathlib import Path
from typing import Any

import numpy as np
from mbb import ELEMENT, POISSON, Array
from scipy import sparse
from scipy.optimize import NonlinearConstraint
from scipy.sparse.linalg import LinearOperator, splu
from scipy.spatial import cKDTree

import saoi

POWER, VOID, SHARPNESS = 3, 1e-6, 6.0

# At the centre of a solid element, von Mises' stress squared is u' MISES u.
STRAIN, S, T = np.zeros((3, 8)), np.array([-1, 1, 1, -1]) / 2, np.array([-1, -1, 1, 1]) / 2
STRAIN[0, ::2], STRAIN[1, 1::2], STRAIN[2, ::2], STRAIN[2, 1::2] = S, T, T, S
LAW = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]]) / (1 - POISSON**2)
MISES = (LAW @ STRAIN).T @ np.array([[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 3]]) @ LAW @ STRAIN


class Bracket:
    """It hangs from its top, and a load pulls down at its tip. `side` counts elements."""

    def __init__(self, side: int) -> None:
        arm, (i, j) = 2 * side // 5, np.indices((side, side)).reshape(2, -1)
        self.side, self.cells = side, np.column_stack([i, j])[(i < arm) | (j < arm)]
        self.n, self.limit = len(self.cells), 65 / side
        corners = (self.cells @ [side + 1, 1])[:, np.newaxis] + [0, side + 1, side + 2, 1]
        self.dofs: Any = (2 * corners[..., np.newaxis] + np.arange(2)).reshape(-1, 8)
        x, y, axis = np.indices((side + 1, side + 1, 2)).reshape(3, -1)
        self.free = np.setdiff1d(self.dofs, np.flatnonzero(y == side))
        is_loaded = (x >= 0.92 * side) & (y == arm) & (axis == 1)
        self.load = is_loaded / -is_loaded.sum()
        tree, radius = cKDTree(self.cells), max(side / 25, 1.5)
        near = tree.sparse_distance_matrix(tree, radius, output_type="ndarray")
        cone = sparse.csr_array((radius - near["v"], (near["i"], near["j"])))
        self.filter: Any = sparse.csr_array(cone / cone.sum(axis=1)[:, np.newaxis])

    def volume(self, x: Array) -> tuple[float, Array]:
        """Also sets the densities, for the stresses that are asked for next."""
        bent, scale = np.tanh(SHARPNESS * (self.filter @ x - 0.5)), 2 * np.tanh(SHARPNESS / 2)
        self.density = np.maximum(0.5 + bent / scale, 1e-9)
        self.slope = SHARPNESS * (1 - bent**2) / scale
        return float(self.density.mean()), self.filter.T @ self.slope / self.n

    def solve(self, load: Array) -> Array:
        """The displacements of each element."""
        u = np.zeros(load.size)
        u[self.free] = self.factors.solve(load[self.free])
        return np.asarray(u[self.dofs])

    def usage(self, _: Array) -> Array:
        """Each stress over the limit. With the factor sqrt(density), a void has none."""
        entries = np.outer(VOID + self.density**POWER, ELEMENT).ravel()
        places = (np.repeat(self.dofs, 8, axis=1).ravel(), np.tile(self.dofs, 8).ravel())
        self.factors = splu(sparse.csc_array((entries, places))[self.free][:, self.free])
        self.u = self.solve(self.load)
        self.solid = np.sqrt(np.sum(self.u @ MISES * self.u, axis=1) + 1e-30)
        return np.asarray(np.sqrt(self.density) * self.solid / self.limit)

    def weighted(self, weights: Array) -> Array:
        """J'w: the gradient of weights @ usage, from one solve with the analysis' factors."""
        root = np.sqrt(self.density)
        by_u = (weights * root / self.solid)[:, np.newaxis] * (self.u @ MISES)
        load = np.zeros(self.load.size)
        np.add.at(load, self.dofs, by_u)
        adjoint = self.solve(load)
        coupled = np.sum(adjoint @ ELEMENT * self.u, axis=1) * POWER * self.density ** (POWER - 1)
        by_density = (weights * self.solid / (2 * root) - coupled) / self.limit
        return np.asarray(self.filter.T @ (self.slope * by_density))

    def draw(self, density: Array, usage: Array, path: Path) -> None:
        """The design, and beside it the stresses, from blue for none to red at the limit."""
        side, cells = self.side, []
        for (i, j), shade, share in zip(self.cells, density, usage, strict=True):
            rest = f'y="{side - 1 - j}" width="1" height="1" fill-opacity="{shade:.2f}"'
            colour = f"hsl({240 * (1 - min(share, 1)):.0f},90%,50%)"
            if shade >= 0.005:
                cells.append(
                    f'<rect x="{i}" {rest}/><rect x="{i + side + 4}" {rest} fill="{colour}"/>'
                )
        head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {2 * side + 4} {side}"'
        style = 'shape-rendering="crispEdges" style="background:white"'
        path.write_text(f"{head} {style}>{''.join(cells)}</svg>\n")


def main(side: int = 60) -> None:
    bracket = Bracket(side)
    # The product J v is never asked for.
    unused: Any = None
    jacobian: Any = LinearOperator((bracket.n, bracket.n), unused, bracket.weighted, dtype=float)
    result = saoi.minimize(
        bracket.volume,
        np.full(bracket.n, 0.5),
        jac=True,
        bounds=[(0, 1)],
        constraints=NonlinearConstraint(bracket.usage, -np.inf, 1, jac=lambda _: jacobian),
    )
    print(result.message)
    print(f"volume {result.fun:.4f} with {bracket.n} stress limits, after {result.nfev} analyses")
    print(f"usage {result.constr[0].max():.4f} at most; see bracket.svg")
    bracket.volume(result.x)
    bracket.draw(bracket.density, result.constr[0], Path("bracket.svg"))
    raise SystemExit(not result.success)


if __name__ == "__main__":
    main()
