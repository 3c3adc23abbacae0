"""Pin-jointed trusses whose bars come in groups, with one area for each group."""

import numpy as np
from scipy import linalg


class Truss:
    """Nodes count from 1. A group is a list of bars, and a bar is a pair of nodes."""

    def __init__(self, nodes, groups, held, modulus, density):
        nodes = np.array(nodes, float)
        self.is_free = np.ones(nodes.shape, bool)
        self.is_free[np.array(held) - 1] = False
        bars = [bar for group in groups for bar in group]
        spans = np.array([nodes[b - 1] - nodes[a - 1] for a, b in bars])
        lengths = np.linalg.norm(spans, axis=1)
        axes = spans / lengths[:, None]
        self.n = len(groups)
        self.membership = np.repeat(np.eye(self.n), list(map(len, groups)), axis=0)
        self.stretch = np.array(
            [self.vector({a: -axis, b: axis}) for (a, b), axis in zip(bars, axes, strict=True)]
        )
        self.rigidity = modulus / lengths
        self.weights = density * lengths @ self.membership
        # Half of a bar's mass is lumped at each of its ends.
        halves = np.array([self.vector({a: 0.5, b: 0.5}) for a, b in bars])
        self.lumps = (density * lengths * halves.T) @ self.membership

    def vector(self, entries):
        """One entry for each free displacement, from one for each of some nodes."""
        full = np.zeros(self.is_free.shape)
        for node, entry in entries.items():
            full[node - 1] = entry
        return full[self.is_free]

    def stiffness(self, areas):
        return (self.stretch.T * self.rigidity * (self.membership @ areas)) @ self.stretch

    def stresses(self, areas, loads):
        """Each bar's stress in each load case, and the Jacobian of these."""
        factor = linalg.cho_factor(self.stiffness(areas))

        def response(forces):
            return self.rigidity[:, None] * (self.stretch @ linalg.cho_solve(factor, forces))

        cases = response(np.transpose(loads)).T
        slopes = [-response((self.stretch.T * case) @ self.membership) for case in cases]
        return cases.ravel(), np.vstack(slopes)

    def eigenvalues(self, areas, payload):
        """The rising squares of the angular frequencies, and their Jacobian.

        `payload` is the mass that the nodes carry beside that of the bars.
        """
        masses = self.vector(payload) + self.lumps @ areas
        values, modes = linalg.eigh(self.stiffness(areas), np.diag(masses))
        stiffening = ((self.stretch @ modes).T ** 2 * self.rigidity) @ self.membership
        return values, stiffening - values[:, None] * (modes.T**2 @ self.lumps)


def bars200():
    """The plane truss of 200 bars in 29 groups, and its three load cases, in inches and kips."""
    nodes, groups, ends = [], [], []
    for level in range(5):
        first, y = 14 * level + 1, 1800 - 288 * level
        nodes += [(240 * i, y) for i in range(5)] + [(120 * i, y - 144) for i in range(9)]
        above, below = ([(first + row + i, first + 5 + 2 * i) for i in range(5)] for row in (0, 14))
        braces = [
            (first + row + i + side, first + 6 + 2 * i)
            for row in (0, 14)
            for i in range(4)
            for side in (0, 1)
        ]
        chord, ties = (
            [(first + i, first + i + 1) for i in run] for run in (range(4), range(6, 12))
        )
        ends += [(first + 5, first + 6), (first + 12, first + 13)]
        groups += [chord, above, ties, below, braces]
    nodes += [(240 * i, 360) for i in range(5)] + [(240, 0), (720, 0)]
    groups.insert(3, ends)
    groups += [
        [(i, i + 1) for i in range(71, 75)],
        [(71, 76), (73, 76), (73, 77), (75, 77)],
        [(72, 76), (74, 77)],
    ]
    truss = Truss(nodes, groups, [76, 77], modulus=3e4, density=0.283)
    windward = [1, 6, 15, 20, 29, 34, 43, 48, 57, 62, 71]
    laden = [14 * level + i for level in range(5) for i in (1, 2, 3, 4, 5, 6, 8, 10, 12, 14)]
    wind = truss.vector(dict.fromkeys(windward, (1, 0)))
    weight = truss.vector(dict.fromkeys([*laden, *range(71, 76)], (0, -10)))
    return truss, [wind, weight, wind + weight]
