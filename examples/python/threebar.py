"""The lightest three-bar truss, with a limit on the stress in each bar, in N, mm and kg.
The tutorial explains it.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import NonlinearConstraint

import saoi

Array = NDArray[np.float64]

ROOT2 = np.sqrt(2)
HEIGHT, LOAD, ALLOWED, DENSITY = 1000, 1e5, 100, 7.85e-6
MASS_PER_AREA = DENSITY * HEIGHT * np.array([2 * ROOT2, 1])
STIFFNESS = np.array([[1, 0], [1, ROOT2]])  # against sway and sag, for a unit of each area
STRESS = np.array([[0.5, 0.5], [0, 1], [0.5, -0.5]])  # in each bar, for a unit of sway and of sag


def mass(x: Array) -> tuple[float, Array]:
    return float(MASS_PER_AREA @ x), MASS_PER_AREA


def usage(x: Array) -> Array:
    """Each bar's stress over the allowed one."""
    return np.asarray(STRESS @ (LOAD / (STIFFNESS @ x)) / ALLOWED)


def usage_jacobian(x: Array) -> Array:
    return np.asarray(STRESS @ np.diag(-LOAD / (STIFFNESS @ x) ** 2) @ STIFFNESS / ALLOWED)


result = saoi.minimize(
    mass,
    [1500, 1500],
    jac=True,
    bounds=[(10, 5000)] * 2,
    constraints=NonlinearConstraint(usage, -np.inf, 1, jac=usage_jacobian),
    variable_names=["outer area", "middle area"],
    constraint_names=["left stress", "middle stress", "right stress"],
    folder="run",
)
print(f"{result.verdict}: {result.fun:.3f} kg with areas of {result.x.round()} mm2")
print(f"usage {result.constr[0].round(2)}, multipliers {result.multipliers.round(1)}")
result.report()
