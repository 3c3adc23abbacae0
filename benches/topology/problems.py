"""The families of problems."""

import itertools
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, eigsh

from .elements import ELASTICITY, GAUSS, NU, VON_MISES, Array, Banded, shape_slopes, strain
from .grid import Grid, Problem, Response, Stages


class Compliance(Grid):
    power, void, scale = 3, 1e-9, 1.0
    load: Array

    def values(self, x: Array) -> tuple[float, Array]:
        r, dr = self.density(x)
        de, u = self.simp(r, self.power, self.void), self.K.solve(self.load)
        return self.keep(
            (self.scale * self.load @ u, -self.scale * de * dr * self.energy(u, u)),
            self.volume(r, dr),
        )


class Heat(Compliance):
    """A heated plate with a sink in the middle of one edge."""

    def __init__(self, size: int, radius: float, fraction: float) -> None:
        super().__init__(
            size,
            size,
            radius,
            fraction,
            sum(shape_slopes(*p).T @ shape_slopes(*p) for p in GAUSS) / 4,
        )
        self.support((self.X == 0) & (abs(self.Y - size / 2) <= size / 20))
        self.load, self.void = np.full(len(self.X), 1 / size**2), 1e-3


class Mbb(Compliance):
    """Half of the MBB beam."""

    def __init__(
        self,
        nx: int = 75,
        ny: int = 25,
        radius: float = 2.0,
        fraction: float = 0.5,
        stages: Stages = (None,),
    ) -> None:
        super().__init__(nx, ny, radius, fraction)
        self.support(((self.X == 0) & (self.axis == 0)) | (self.at(nx, 0, 1) > 0))
        self.load, self.stages, self.scale = -self.at(0, ny, 1), stages, 0.05


class Block(Compliance):
    """A cantilever of unit bricks, loaded along its lower free edge."""

    def __init__(
        self, shape: tuple[int, int, int] = (24, 10, 5), radius: float = 1.5, fraction: float = 0.3
    ) -> None:
        corners, grid = np.array(list(itertools.product([0, 1], repeat=3))), np.add(shape, 1)
        signs, lame, shear = 2 * corners - 1, NU / ((1 + NU) * (1 - 2 * NU)), 0.5 / (1 + NU)
        self.matrix = np.zeros((24, 24))
        for point in signs * 3**-0.5:
            factors = 1 + signs * point
            slopes = signs * factors.prod(1, keepdims=True) / factors / 4
            outer = np.einsum("ai,bj->aibj", slopes, slopes)
            dot = np.einsum("ab,ij->aibj", slopes @ slopes.T, np.eye(3))
            self.matrix += (lame * outer + shear * (outer.transpose(0, 3, 2, 1) + dot)).reshape(
                24, 24
            ) / 8
        self.cells = np.array(list(np.ndindex(shape)))
        self.n, self.fraction, self.scale = len(self.cells), fraction, 0.01
        nodes = (self.cells[:, None] + corners) @ [grid[1] * grid[2], grid[2], 1]
        self.dofs = (3 * nodes[:, :, None] + np.arange(3)).reshape(self.n, -1)
        X, Y, _, axis = np.indices((*grid, 3)).reshape(4, -1)
        self.K, self.load = (
            Banded(self.dofs, self.matrix, X > 0),
            -1.0 * ((shape[0] == X) & (Y == 0) & (axis == 1)),
        )
        self.filter(radius)


class Cantilever(Compliance):
    def __init__(
        self,
        nx: int = 60,
        ny: int = 30,
        radius: float = 2.5,
        fraction: float = 0.4,
        stages: Stages = (None,),
        power: int = 3,
    ) -> None:
        super().__init__(nx, ny, radius, fraction)
        self.support(self.X == 0)
        self.load, self.stages, self.power, self.scale = (
            -self.at(nx, ny // 2, 1),
            stages,
            power,
            0.1,
        )


class Inverter(Grid):
    """Sigmund's force inverter, half of it. The output starts positive and ends negative."""

    is_mechanism = True

    def __init__(
        self,
        nx: int = 60,
        ny: int = 30,
        radius: float = 2.5,
        fraction: float = 0.3,
        springs: tuple[float, float] = (1.0, 0.001),
    ) -> None:
        super().__init__(nx, ny, radius, fraction)
        self.support(((ny == self.Y) & (self.axis == 1)) | ((self.X == 0) & (self.Y <= 1)))
        self.ports = np.column_stack([self.at(0, ny), self.at(nx, ny)])
        self.K.springs = self.ports @ springs

    def output(self, r: Array, dr: Array) -> Response:
        de, (u, adjoint) = self.simp(r), self.K.solve(self.ports).T
        return self.ports[:, 1] @ u, -de * dr * self.energy(u, adjoint)

    def values(self, x: Array) -> tuple[float, Array]:
        r, dr = self.density(x)
        return self.keep(self.output(r, dr), self.volume(r, dr))


class RobustInverter(Inverter):
    """The worst of the eroded, intermediate and dilated designs (Wang, Lazarov and Sigmund 2011).

    The volume is the dilated one's.
    """

    stages, minmax, m, move = (1, 2, 4, 8, 16), 3, 4, 0.1

    def values(self, x: Array) -> tuple[float, Array]:
        designs = [self.density(x, eta) for eta in (0.7, 0.5, 0.3)]
        return self.keep(
            (0.0, np.zeros(self.n)), *[self.output(*d) for d in designs], self.volume(*designs[2])
        )


class SelfWeight(Grid):
    """An arch under its own weight (Bruyneel and Duysinx 2005), with RAMP stiffness."""

    def __init__(
        self,
        nx: int = 60,
        ny: int = 30,
        radius: float = 2.0,
        fraction: float = 0.25,
        deck: float = 0.2,
    ) -> None:
        super().__init__(nx, ny, radius, fraction)
        self.support(((self.X == 0) & (self.axis == 0)) | ((nx - 1 <= self.X) & (self.Y == 0)))
        self.deck = -deck * (ny == self.Y) * self.axis / nx

    def values(self, x: Array) -> tuple[float, Array]:
        (r, dr), weight, q = self.density(x), 1 / (self.n * self.fraction), 8
        self.K.factor(1e-6 + r / (1 + q * (1 - r)))
        load = self.deck - weight / 4 * np.bincount(
            self.dofs[:, 1::2].ravel(), np.repeat(r, 4), len(self.X)
        )
        u = self.K.solve(load)
        slope = -(1 + q) / (1 + q * (1 - r)) ** 2 * self.energy(u, u) - weight / 2 * u[
            self.dofs[:, 1::2]
        ].sum(1)
        return self.keep((load @ u, slope), self.volume(r, dr))


class Frequency(Grid):
    """A simply supported beam (Du and Olhoff 2007): a smooth minimum of its four lowest modes."""

    def __init__(
        self, nx: int = 112, ny: int = 14, radius: float = 2.0, fraction: float = 0.5
    ) -> None:
        super().__init__(nx, ny, radius, fraction)
        self.support((self.X % nx == 0) & (ny // 2 == self.Y))

    def values(self, x: Array) -> tuple[float, Array]:
        (r, dr), size, power = self.density(x), len(self.X), 8
        de = self.simp(r, void=1e-6)
        mass = np.where(r > 0.1, r, 6e5 * r**6 - 5e6 * r**7) + 1e-12
        dm = np.where(r > 0.1, 1, 36e5 * r**5 - 35e6 * r**6)
        root = np.sqrt(np.bincount(self.dofs.ravel(), np.repeat(mass / 4, 8), size))
        operator = LinearOperator(
            (size, size), lambda v: root * self.K.solve(root * v), dtype=float
        )
        inverses, vectors = eigsh(operator, 4, v0=np.cos(np.arange(size)), tol=1e-12, ncv=14)
        modes = self.K.solve(root[:, None] * vectors) / inverses
        norm = np.linalg.norm(inverses, power)
        slope = sum(
            (mu / norm) ** (power + 1)
            * (de * self.energy(u, u) - dm * (u[self.dofs] ** 2).sum(1) / (4 * mu))
            for mu, u in zip(inverses, modes.T, strict=True)
        )
        return self.keep((-1e5 / norm, -1e5 * slope), self.volume(r, dr))


class Bracket(Grid):
    """The L-bracket of least volume, with a limit on r^0.5 sigma: in a p-norm, or in each cell."""

    move = 0.1

    def __init__(self, size: int, radius: float, limit: float, power: int | None = None) -> None:
        arm = 2 * size // 5
        super().__init__(size, size, radius, 0.5, keep=lambda i, j: (i < arm) | (j < arm))
        self.support(size == self.Y)
        self.load = -1.0 * ((arm == self.Y) & (size - size // 10 <= self.X) & (self.axis == 1))
        self.load *= size / 100 / abs(self.load.sum())
        self.limit, self.power, self.m = limit, power, 1 if power else self.n
        S = ELASTICITY @ strain(0, 0)
        self.form = S.T @ VON_MISES @ S

    def values(self, x: Array) -> tuple[float, Array]:
        r = self.density(x)[0]
        self.de, self.relax = self.simp(r, void=1e-6), np.sqrt(r + 1e-6) / self.limit
        self.u = self.K.solve(self.load)[self.dofs]
        self.mises = np.sqrt(np.maximum((self.u @ self.form * self.u).sum(1), 0) + 1e-20)
        self.stress, self.r = self.relax * self.mises, r
        return 10 * r.mean(), np.atleast_1d(
            np.linalg.norm(self.stress, self.power) if self.power else self.stress
        ) - 1

    def gradients(self) -> tuple[Array, Array]:
        weights = (
            np.eye(self.n)
            if not self.power
            else ((self.stress / np.linalg.norm(self.stress, self.power)) ** (self.power - 1))[
                :, None
            ]
        )

        def scatter(vectors: Array) -> Any:
            return sp.csr_matrix(
                (vectors.ravel(), (self.dofs.ravel(), np.repeat(np.arange(self.n), 8))),
                (len(self.X), self.n),
            )

        adjoint = self.K.solve(
            scatter((self.relax / self.mises)[:, None] * self.u @ self.form) @ weights
        )
        slopes = weights * (self.stress / (2 * (self.r + 1e-6)))[:, None]
        slopes -= scatter(self.de[:, None] * self.u @ self.matrix).T @ adjoint
        return np.full(self.n, 10 / self.n) @ self.H, (self.H.T @ slopes).T


class Truss(Problem):
    """A braced tower of 204 bars under three loads, with limits on each stress and on the sway."""

    budget, move = 150, 0.2

    def __init__(self, bays: int = 4, floors: int = 12) -> None:
        grid = [(i, j) for j in range(floors + 1) for i in range(bays + 1)]
        bars = np.array(
            [
                (a, b)
                for a, (i, j) in enumerate(grid)
                for b, (u, v) in enumerate(grid)
                if a < b and v > 0 and max(abs(i - u), abs(j - v)) == 1
            ]
        )
        self.nodes, self.bars, self.n = np.array(grid) * [2.0, 1.5], bars, len(bars)
        span = self.nodes[bars[:, 1]] - self.nodes[bars[:, 0]]
        self.length = np.linalg.norm(span, axis=1)
        cosines = np.hstack([-span, span]) / self.length[:, None]
        dofs, size = (2 * bars[:, :, None] + [0, 1]).reshape(-1, 4), 2 * len(grid)
        self.K = Banded(
            dofs,
            cosines[:, :, None] * cosines[:, None] / self.length[:, None, None],
            np.arange(size) >= 2 * (bays + 1),
        )
        self.B = np.zeros((self.n, size))
        np.put_along_axis(self.B, dofs, cosines / self.length[:, None], 1)
        wind, gravity = np.zeros(size), np.zeros(size)
        wind[:: 2 * (bays + 1)], gravity[1::2] = 1, -1
        self.loads = np.column_stack([wind + 0.3 * gravity, gravity, gravity - wind])
        sway = np.zeros((2, size))
        sway[0, -2], sway[1, -2 * (bays + 1)] = 1, 1
        self.responses = np.vstack([self.B / 2.0, sway / 45.0])
        self.m = 2 * 3 * len(self.responses)
        self.x0, self.lower, self.upper = (
            np.full(self.n, 10.0),
            np.full(self.n, 0.1),
            np.full(self.n, 30.0),
        )

    def values(self, x: Array) -> tuple[float, Array]:
        self.K.factor(x)
        self.u = self.K.solve(self.loads)
        response = (self.responses @ self.u).T.ravel()
        return self.length @ x / 100, np.concatenate([response, -response]) - 1

    def gradients(self) -> tuple[Array, Array]:
        influence = -(self.B @ self.K.solve(self.responses.T)).T * self.length
        slopes = np.vstack([influence * e for e in (self.B @ self.u).T])
        return self.length / 100, np.vstack([slopes, -slopes])
