"""The ten-bar truss in stock sections, in inches, kips and pounds. The best known is 5490.74."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import NonlinearConstraint

import saoi

Array = NDArray[np.float64]

SECTIONS = [1.62, 1.80, 1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38, 3.47, 3.55]
SECTIONS += [3.63, 3.84, 3.87, 3.88, 4.18, 4.22, 4.49, 4.59, 4.80, 4.97, 5.12, 5.74, 7.22, 7.97]
SECTIONS += [11.5, 13.5, 13.9, 14.2, 15.5, 16.0, 16.9, 18.8, 19.9, 22.0, 22.9, 26.5, 30.0, 33.5]
YOUNG, DENSITY, MOST_STRESS, MOST_DISPLACEMENT = 1e4, 0.1, 25, 2

# The last two nodes are the supports.
NODES = 360 * np.array([[2, 1], [2, 0], [1, 1], [1, 0], [0, 1], [0, 0]])
ENDS = np.eye(6)[[2, 0, 3, 1, 3, 1, 3, 2, 1, 0]] - np.eye(6)[[4, 2, 5, 3, 2, 0, 4, 5, 2, 3]]
LOAD = np.array([0, 0, 0, -100.0, 0, 0, 0, -100])
AXES = ENDS @ NODES
LENGTHS = np.hypot(*AXES.T)
ELONGATION = (ENDS[:, :4, None] * AXES[:, None, :]).reshape(10, 8) / LENGTHS[:, None]
STRESS = YOUNG * ELONGATION / LENGTHS[:, None]
USAGE = np.vstack([STRESS / MOST_STRESS, np.eye(8) / MOST_DISPLACEMENT])


def displacements(areas: Array, loads: Array) -> Array:
    return np.linalg.solve(ELONGATION.T * areas @ STRESS, loads)


def usage(areas: Array) -> Array:
    return USAGE @ displacements(areas, LOAD)


def usage_jacobian(areas: Array) -> Array:
    return USAGE @ displacements(areas, -ELONGATION.T * (STRESS @ displacements(areas, LOAD)))


result = saoi.minimize(
    lambda areas: (DENSITY * LENGTHS @ areas, DENSITY * LENGTHS),
    np.full(10, 10.0),
    jac=True,
    constraints=NonlinearConstraint(usage, -1, 1, jac=usage_jacobian),
    choices=[SECTIONS] * 10,
)
print(result.message)
print(f"weight {result.fun:.2f} after {result.nfev} analyses")
for bar, (area, continuous) in enumerate(zip(result.x, result.continuous_x, strict=True), 1):
    print(f"bar {bar:2}: {area:5.2f}, for a continuous {continuous:5.2f}")
raise SystemExit(not result.success)
