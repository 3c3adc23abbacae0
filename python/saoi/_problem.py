"""A problem as SciPy poses it: the objective, the bounds, and constraints in three forms."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning
from scipy.sparse.linalg import LinearOperator

from . import _arrays
from ._arrays import Array, Matrix
from ._devices import is_foreign, on_host
from ._figures import warn
from ._form import VECTOR, Form

_SCHEMES = ("2-point", "3-point", "cs")

# Beyond this many variables, a copy for each call would be a large part of a step's time.
_MOST_COPIED = 100_000


def _handed(x: Array) -> Array:
    """What a function does to its `x` must not reach the next. SciPy too hands out copies."""
    if x.size <= _MOST_COPIED:
        return x.copy()
    view = x.view()
    view.flags.writeable = False
    return view


@dataclass(eq=False)
class Operator:
    """A Jacobian `J` of which only `J'w` can be had."""

    name: str
    rmatvec: Callable[[Array], Any]
    n: int
    form: Form = VECTOR

    def row(self, weights: Array) -> Array:
        told = self.rmatvec(weights) if weights.any() else np.zeros(self.n)
        if _is_failure(told):
            return np.full((1, self.n), math.nan)
        # A copy, since the next operator may fill the same array.
        return _arrays.vector(f"the rmatvec of {self.name}", self.form.flat(told), self.n)[
            np.newaxis
        ].copy()


Derivative: TypeAlias = "Matrix | Operator"


@dataclass(eq=False)
class Function:
    """The objective, or one entry of `constraints`."""

    name: str
    fun: Callable[..., Any]
    jac: Callable[..., Any] | None
    args: tuple[Any, ...] = ()
    lower: Any = None
    upper: Any = None
    size: int | None = None
    """The number of values, from the first call on."""
    pattern: Any = None
    """Where its Jacobian can have entries, if that is known."""
    sign: float = 1.0
    """SLSQP's multipliers have the opposite sign, and dicts are its form."""
    is_followed: bool = False
    """Whether a later function may fill the array that holds this one's derivative."""
    is_local: bool = False
    """Whether its Jacobian at the start was a `LinearOperator`."""
    form: Form = VECTOR

    def _call(self, function: Callable[..., Any], x: Array) -> Any:
        return function(self.form.given(_handed(x)), *self.args)

    @property
    def has_derivative(self) -> bool:
        return self.jac is not None

    def values(self, x: Array) -> Array:
        name = f"the value of {self.name}"
        values = _arrays.numbers(name, _arrays.measured(name, self._call(self.fun, x)))
        if self.size is None:
            self.size = values.size
        elif values.size != self.size:
            if values.size and not np.isfinite(values).any():
                return np.full(self.size, math.nan)
            raise ValueError(f"{self.name} gave {values.size} values, and {self.size} before")
        # A copy, since a function may return the same array each time.
        return values.flatten()

    def derivative(self, x: Array) -> Derivative:
        assert self.jac is not None
        assert self.size is not None
        told, shape = self._call(self.jac, x), (self.size, x.size)
        if _is_failure(told) and self.is_local:
            return Operator(self.name, lambda _: told, x.size)
        if _is_failure(told):
            return np.full(shape, math.nan)
        if isinstance(told, LinearOperator):
            if told.shape != shape:
                raise ValueError(
                    f"the Jacobian of {self.name} must have the shape {shape}, not {told.shape}"
                )
            return Operator(self.name, told.rmatvec, x.size, self.form)
        matrix = _arrays.matrix(f"the Jacobian of {self.name}", self.form.flat(told), *shape)
        return matrix.copy() if self.is_followed else matrix


@dataclass(eq=False)
class Objective(Function):
    gives_both: bool = False
    """Whether `fun` returns the gradient too, which is then kept until it is asked for."""
    _gradient: Any = field(default=None, repr=False)

    @property
    def has_derivative(self) -> bool:
        return self.gives_both or self.jac is not None

    def values(self, x: Array) -> Array:
        told = self._call(self.fun, x)
        if self.gives_both and not _is_failure(told):
            told, gradient = _arrays.pair("with jac=True, fun", told, "(f, gradient)")
            self._gradient = copy.copy(on_host(gradient)) if self.is_followed else gradient
        name = "the value of fun"
        return np.array([_arrays.scalar(name, _arrays.measured(name, told))])

    def derivative(self, x: Array) -> Matrix:
        told = self._call(self.jac, x) if self.jac else self._gradient
        if _is_failure(told):
            return np.full((1, x.size), math.nan)
        name = "the value of jac" if self.jac else "the gradient that fun returns"
        row = _arrays.vector(name, self.form.flat(told), x.size)[np.newaxis]
        return row.copy() if self.jac and self.is_followed else row


class Linear(Function):
    def __init__(self, name: str, constraint: Any, n: int) -> None:
        rows = np.shape(constraint.A)[0]
        self.matrix = _arrays.matrix(f"{name}.A", constraint.A, rows, n)
        super().__init__(name, self.values, self.derivative, (), constraint.lb, constraint.ub, rows)
        self.pattern = self.matrix

    def values(self, x: Array) -> Array:
        return np.asarray(self.matrix @ x)

    def derivative(self, x: Array) -> Matrix:
        return self.matrix


def _is_failure(told: Any) -> bool:
    """One NaN may stand for a whole array."""
    return isinstance(told, float | np.floating) and not math.isfinite(told)


def _derivative(name: str, jac: Any) -> Callable[..., Any] | None:
    if callable(jac):
        return jac  # type: ignore[no-any-return]
    if jac is None or jac is False or (isinstance(jac, str) and jac in _SCHEMES):
        return None
    raise TypeError(
        f"{name} must be a function, None or one of {_SCHEMES}, not {_arrays.shown(jac)}"
    )


def objective(fun: Any, args: Any, jac: Any) -> Objective:
    _arrays.function("fun", fun)
    args = args if isinstance(args, tuple) else (args,)
    if isinstance(jac, bool | np.bool_):
        return Objective("fun", fun, None, args, size=1, gives_both=bool(jac))
    return Objective("fun", fun, _derivative("jac", jac), args, size=1)


def bounds(given: Any, n: int, form: Form) -> tuple[Array, Array]:
    lower: Any
    upper: Any
    given = on_host(given) if is_foreign(given) else given
    if given is None:
        lower = upper = None
    elif isinstance(given, Bounds):
        lower, upper = form.flat(given.lb), form.flat(given.ub)
    elif isinstance(given, np.ndarray) and given.ndim >= 2 and given.shape[-1] == 2:
        lower, upper = form.flat(given[..., 0]), form.flat(given[..., 1])
    else:
        lower, upper = _unzipped(given)
    if np.size(lower) == 0 and not isinstance(given, Bounds):
        lower = upper = None
    if np.size(lower) not in (1, n) and not isinstance(given, Bounds):
        raise ValueError(f"bounds has {np.size(lower)} pairs, but x0 has {n} entries")
    return _side("lower", lower, n, -math.inf), _side("upper", upper, n, math.inf)


def _side(word: str, given: Any, n: int, none: float) -> Array:
    """None is no bound, and so is NaN, which None becomes in an array of floats."""
    side = _arrays.spread(f"the {word} side of bounds", given, n, none)
    is_none = np.isnan(side)
    return np.where(is_none, none, side) if is_none.any() else side


def _unzipped(pairs: Any) -> tuple[Any, Any]:
    def side(limit: Any, none: float) -> Any:
        return none if limit is None else limit.item() if hasattr(limit, "item") else limit

    try:
        sides = [(side(lower, -math.inf), side(upper, math.inf)) for lower, upper in pairs]
    except (TypeError, ValueError):
        wanted = "a Bounds, or a pair (lower, upper) for each variable"
        raise ValueError(f"bounds must be {wanted}, not {_arrays.shown(pairs)}") from None
    return [lower for lower, _ in sides], [upper for _, upper in sides]


def constraints(given: Any, n: int) -> list[Function]:
    if given is None:
        return []
    if isinstance(given, Mapping | str) or not isinstance(given, Iterable):
        return [_constraint("constraints", given, n)]
    return [_constraint(f"constraints[{k}]", entry, n) for k, entry in enumerate(given)]


def _constraint(name: str, given: Any, n: int) -> Function:
    if isinstance(given, Mapping):
        return _from_dict(name, given)
    if isinstance(given, Bounds):
        given = LinearConstraint(sparse.identity(n, format="csr"), given.lb, given.ub)
    if not isinstance(given, LinearConstraint | NonlinearConstraint):
        wanted = "a dict, a LinearConstraint or a NonlinearConstraint"
        raise TypeError(f"{name} must be {wanted}, not {_arrays.shown(given)}")
    if np.any(given.keep_feasible):
        message = f"saoi keeps only the bounds at every point, and ignores {name}.keep_feasible"
        warn(message, OptimizeWarning)
    if isinstance(given, LinearConstraint):
        return Linear(name, given, n)
    _arrays.function(f"{name}.fun", given.fun)
    jac, pattern = _derivative(f"{name}.jac", given.jac), given.finite_diff_jac_sparsity
    return Function(name, given.fun, jac, (), given.lb, given.ub, pattern=pattern)


def _from_dict(name: str, given: Mapping[str, Any]) -> Function:
    kind = given.get("type")
    if not isinstance(kind, str) or kind.lower() not in ("eq", "ineq"):
        raise ValueError(f"{name}['type'] must be 'eq' or 'ineq', not {_arrays.shown(kind)}")
    _arrays.function(f"{name}['fun']", given.get("fun"))
    jac, args = _derivative(f"{name}['jac']", given.get("jac")), given.get("args", ())
    # SLSQP unpacks a list or an array too.
    is_unpacked = isinstance(args, tuple | list) or np.ndim(args) > 0
    args = tuple(args) if is_unpacked else (args,)
    upper = 0.0 if kind.lower() == "eq" else math.inf
    return Function(name, given["fun"], jac, args, 0.0, upper, sign=-1.0)
