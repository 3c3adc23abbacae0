"""Checks of a verdict that owe nothing to the solver's own tests: each looks for a better point."""

import contextlib
import dataclasses

import numpy as np
import scipy.optimize as so
from scipy import sparse

from .ipopt import ipopt
from .meter import Meter, OutOfBudget
from .sif import Array, Problem, Values
from .solvers import lbfgsb, slsqp


def can_descend(p: Problem, x: Array, share: float) -> bool:
    """Whether a point within 2% of x is as feasible, and lower by this share of the objective."""
    f, c, _, _ = p.evaluate(x)
    reach, size = 0.02 * np.maximum(abs(x), 0.01 * min(1, abs(x).max() or 1)), max(abs(f), 0.01)

    def evaluate(u: Array) -> Values:
        value, rows, gradient, entries = p.evaluate(np.clip(x + reach * u, p.lower, p.upper))
        return (value - f) / size, rows, gradient * reach / size, entries * reach[p.column]

    lower, upper = np.maximum((p.lower - x) / reach, -1), np.minimum((p.upper - x) / reach, 1)
    near = dataclasses.replace(p, start=np.zeros(p.n), lower=lower, upper=upper, evaluate=evaluate)
    meter = Meter(near, 60, 2)
    with contextlib.suppress(OutOfBudget):
        (lbfgsb if not p.m else slsqp if p.n < 400 else ipopt)(near, meter)
    return meter.best(max(p.violation(x, c), 1e-12)) < -share


def can_restore(p: Problem, x: Array) -> bool:
    """Whether the violation falls by 1% along the shortest step that meets the linearised rows."""
    _, c, _, entries = p.evaluate(x)
    if not np.isfinite(np.r_[c, entries]).all():
        return False
    jacobian = p.jacobian(entries)
    steepest = np.maximum(abs(jacobian).max(axis=1).toarray().ravel(), 1e-300)
    jacobian = sparse.diags(1 / steepest) @ jacobian
    rows = so.LinearConstraint(
        sparse.hstack([jacobian, -jacobian]), (p.c_lower - c) / steepest, (p.c_upper - c) / steepest
    )
    room = so.Bounds(0, np.r_[p.upper - x, x - p.lower])
    parts = so.milp(np.ones(2 * p.n), constraints=rows, bounds=room, options={"time_limit": 2}).x
    if parts is None:
        return False
    trials = (
        np.clip(x + 0.5**k * (parts[: p.n] - parts[p.n :]), p.lower, p.upper) for k in range(7)
    )
    return any(p.violation(y, p.evaluate(y)[1]) < 0.99 * p.violation(x, c) for y in trials)
