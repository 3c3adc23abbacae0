"""Problems whose solutions are known in closed form."""

import numpy as np
from scipy.optimize import NonlinearConstraint


class Beam:
    """The least sum(x) with sum(a / x**3) <= 1. Stationarity gives x**4 = 3 multiplier a."""

    def __init__(self, a=(61, 37, 19, 7, 1)):
        self.a = np.array(a, float)
        self.n = self.a.size
        self.x = self.a**0.25 * np.sum(self.a**0.25) ** (1 / 3)
        self.objective = self.x.sum()
        self.multiplier = self.objective / 3
        self.start = np.full(self.n, 1.2 * self.x.max())
        self.lower, self.upper = 0.2 * self.x.min(), 4 * self.x.max()
        self.bounds = [(self.lower, self.upper)] * self.n

    def deflection(self, x):
        return np.sum(self.a / x**3)

    def slope(self, x):
        return -3 * self.a / x**4

    def values(self, x):
        return x.sum(), [self.deflection(x) - 1]

    def gradients(self, x):
        return np.ones(self.n), self.slope(x)[np.newaxis]

    def for_scipy(self, **changes):
        return {
            "fun": np.sum,
            "x0": self.start,
            "jac": np.ones_like,
            "bounds": self.bounds,
            "constraints": NonlinearConstraint(self.deflection, -np.inf, 1, jac=self.slope),
        } | changes

    def definition(self):
        return self.start, self.lower, self.upper, 1


class Pairs:
    """The nearest point to (2, 2) with x**2 + y**2 <= r**2, for several radii: x = y = r / sqrt(2).

    A radius above sqrt(8) leaves its constraint idle.
    """

    def __init__(self, radii):
        self.radii = np.array(radii, float)
        self.m, self.n = self.radii.size, 2 * self.radii.size
        self.x = np.repeat(np.minimum(self.radii / 2**0.5, 2), 2)
        self.multipliers = (2 / self.x - 1)[::2]
        self.pattern = np.repeat(np.eye(self.m), 2, axis=1)

    def values(self, x):
        return np.sum((x - 2) ** 2), self.pattern @ x**2 - self.radii**2

    def gradients(self, x):
        return 2 * (x - 2), 2 * self.pattern * x


class Counted:
    """A function that keeps the points it was called at."""

    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, x, *args):
        self.points.append(np.array(x))
        return self.function(x, *args)


def printed(value):
    """As a program prints it, with seven digits."""
    return float(f"{value:.6e}")
