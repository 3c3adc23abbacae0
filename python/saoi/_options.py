"""Options: Python's values as the library's text, and SciPy's names as ours."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import OptimizeWarning

from . import _arrays
from ._figures import warn

Option: TypeAlias = bool | int | float | str

_COUNTS = {
    "maxiter": "outermax",
    "maxfev": "max_evaluations",
    "maxfun": "max_evaluations",
}

# They tune the insides of trust-constr and L-BFGS-B.
_WITHOUT_EFFECT = {
    "barrier_tol",
    "factorization_method",
    "finite_diff_rel_step",
    "initial_barrier_parameter",
    "initial_barrier_tolerance",
    "initial_constr_penalty",
    "initial_tr_radius",
    "maxcor",
    "maxls",
    "sparse_jacobian",
}

_LOOSEST_TOLERANCE = 0.01
_LARGEST_COUNT = 2**31 - 1


def as_text(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [(name, _text(name, value)) for name, value in options.items()]


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        # So that outermax=1e4 is a whole number.
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, str):
        return value
    raise TypeError(
        f"the option {name} must be a number, a string, True or False, not {_arrays.shown(value)}"
    )


def from_scipy(given: Mapping[str, Any], n: int | None = None) -> dict[str, Any]:
    """Our options for those of SLSQP and trust-constr. One of our own names wins over theirs."""
    options = {name: value for name, value in given.items() if value is not None}
    if ignored := sorted(_WITHOUT_EFFECT & options.keys()):
        warn(f"saoi has no use for the options {', '.join(ignored)}", OptimizeWarning)
    options = {name: value for name, value in options.items() if name not in ignored}

    for theirs, ours in _COUNTS.items():
        if theirs in options:
            value = _not_negative(theirs, options.pop(theirs))
            options.setdefault(ours, int(min(value, _LARGEST_COUNT)))
    if "eps" in options and (step := _common_step(options.pop("eps"), n)) is not None:
        options.setdefault("deltx", step)

    # SLSQP's ftol is a goal for the objective's accuracy. Ours would stop at one small gain.
    is_auto = str(options.get("preset", "auto")).lower() == "auto"
    names = ("tol", "gtol", "ftol") if is_auto else ("tol", "gtol")
    goals = {name: _not_negative(name, options.pop(name)) for name in names if name in options}
    if len(goals) > 1:
        goals.pop("tol", None)
    if goals:
        goal = min(goals.values())
        options.setdefault("tolerance", min(goal, _LOOSEST_TOLERANCE))
        if not is_auto:
            options.setdefault("xtol", goal)
    return options


def _common_step(eps: Any, n: int | None) -> float | None:
    """None for steps that differ: no one of them suits all variables, and saoi's own steps do."""
    steps = _arrays.vector("eps", eps) if n is None else _arrays.spread("eps", eps, n)
    least = _not_negative("eps", steps.min(initial=np.inf))
    if (steps == least).all():
        return least
    warn("eps differs between the variables, so saoi chooses a step for each", OptimizeWarning)
    return None


def _not_negative(name: str, value: Any) -> float:
    number = _arrays.scalar(name, value)
    if not number >= 0:
        raise ValueError(f"{name} must be at least 0, not {value}")
    return number
