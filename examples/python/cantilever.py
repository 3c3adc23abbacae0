"""The lightest cantilever of five hollow square segments whose tip deflection is within a limit
(Svanberg, 1987), through SciPy. x[i] is the side of segment i, and the optimum is 1.33996.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import NonlinearConstraint, minimize

import saoi

FLEXIBILITY = np.array([61.0, 37.0, 19.0, 7.0, 1.0])


def weight(x: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
    return 0.0624 * float(x.sum()), np.full(5, 0.0624)


deflection = NonlinearConstraint(
    lambda x: np.sum(FLEXIBILITY / x**3), -np.inf, 1.0, jac=lambda x: -3 * FLEXIBILITY / x**4
)

result = minimize(
    weight,
    np.full(5, 5.0),
    jac=True,
    bounds=[(1, 10)] * 5,
    constraints=deflection,
    method=saoi.minimize,
)
print(result.message)
print(f"weight {result.fun:.6f} after {result.nfev} analyses, with sides {result.x.round(3)}")
raise SystemExit(result.status)
