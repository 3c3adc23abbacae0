"""saoi and SciPy's solvers. Each gets first derivatives only, and returns its point and verdict."""

from typing import Any

import numpy as np
import scipy.optimize as so

from saoi import Optimizer

from .meter import Meter
from .sif import Array, Problem


def saoi(p: Problem, meter: Meter, options: str = "") -> tuple[Array, str]:
    optimizer = Optimizer(p.start, p.lower, p.upper, p.m, threads=1, outermax=meter.analyses)
    optimizer.set_options(options)
    optimizer.set_constraint_bounds(p.c_lower, p.c_upper)
    is_sparse = p.n * p.m > 2500 and len(p.column) < p.n * p.m / 4
    if is_sparse:
        optimizer.set_sparsity((p.row_start, p.column))

    def gradients(x: Array) -> tuple[Array, Array]:
        _, _, gradient, entries = meter(x)
        return gradient, entries if is_sparse else p.jacobian(entries).toarray()

    outcome = optimizer.solve(lambda x: meter(x)[:2], gradients)
    return solution.x if (solution := optimizer.solution) else p.start, outcome.value


def slsqp(p: Problem, meter: Meter) -> tuple[Array, str]:
    def side(kind: str, rows: Array, limits: Array, sign: int) -> dict[str, Any]:
        return {
            "type": kind,
            "fun": lambda x: sign * (meter(x)[1][rows] - limits[rows]),
            "jac": lambda x: sign * p.jacobian(meter(x)[3]).toarray()[rows],
        }

    equal = p.c_lower == p.c_upper
    sides = [
        ("eq", equal, p.c_lower, 1),
        ("ineq", ~equal & (p.c_lower > -1e20), p.c_lower, 1),
        ("ineq", ~equal & (p.c_upper < 1e20), p.c_upper, -1),
    ]
    constraints = [side(*one) for one in sides if np.any(one[1])]
    return _scipy(p, meter, "SLSQP", {"ftol": 1e-10}, constraints)


def lbfgsb(p: Problem, meter: Meter) -> tuple[Array, str]:
    return _scipy(p, meter, "L-BFGS-B", {"ftol": 1e-14, "gtol": 1e-9}, [])


def _scipy(p: Problem, meter: Meter, method: Any, options: Any, rows: Any) -> tuple[Array, str]:
    def objective(x: Array) -> float:
        return meter(x)[0]

    def gradient(x: Array) -> Array:
        return meter(x)[2].copy()

    result = so.minimize(
        objective,
        p.start,
        jac=gradient,
        bounds=so.Bounds(p.lower, p.upper),
        constraints=rows,
        method=method,
        options={"maxiter": meter.analyses} | options,
    )
    return result.x, "converged" if result.success else "failed"
