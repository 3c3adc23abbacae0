"""A driver for OpenMDAO."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from openmdao.core.analysis_error import AnalysisError
from openmdao.core.driver import Driver, RecordingDebugging
from scipy import sparse

from . import _arrays, _options
from ._arrays import Array
from ._figures import Outcome
from ._optimizer import Optimizer

__all__ = ["SaoiDriver"]

# OpenMDAO's Jacobian is always dense. One of this size is compressed if it is no fuller than this.
_LEAST_SPARSE_SIZE = 10_000
_FULLEST_SPARSE = 0.1

_SUPPORTED = {
    "optimization": True,
    "gradients": True,
    "inequality_constraints": True,
    "equality_constraints": True,
    "two_sided_constraints": True,
    "linear_constraints": True,
    "simultaneous_derivatives": True,
    "multiple_objectives": False,
    "active_set": False,
    "integer_design_vars": False,
    "distributed_design_vars": False,
}


class SaoiDriver(Driver):  # type: ignore[misc]
    """Optimizes a model with saoi. An `AnalysisError` is a failed analysis, and it steps back.

    Keywords set the driver's options: `maxiter`, `tol`, `disp` and `folder`.

    Attributes
    ----------
    opt_settings
        Any option that `saoi options` lists.
    optimizer
        The `saoi.Optimizer` of the latest run, whose figures are in the driver's scaling.
    multipliers
        Those of `L = f + sum(multiplier c)` for each constraint, without the scaling.
    fail
        Whether the verdict is neither converged nor settled.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for name, is_supported in _SUPPORTED.items():
            self.supports[name] = is_supported
        self.supports._read_only = True
        self.opt_settings: dict[str, _options.Option] = {}
        self.optimizer: Optimizer | None = None
        self.multipliers: dict[str, Array] = {}
        self.fail = False

    @property
    def verdict(self) -> Outcome:
        """How the latest run ended."""
        return self.optimizer.outcome if self.optimizer else Outcome.RUNNING

    @property
    def message(self) -> str:
        """The verdict in sentences, with its cause and what to try."""
        return self.optimizer.message if self.optimizer else "running: the run has not begun."

    def _declare_options(self) -> None:
        declare = self.options.declare
        declare("maxiter", 500, lower=0, desc="The most outer iterations.")
        declare("tol", None, lower=0.0, allow_none=True, desc="The objective's relative accuracy.")
        declare("disp", True, types=(bool, int), desc="Whether to print the iteration table.")
        declare("folder", None, allow_none=True, desc="Where to write the files for saoi.report.")

    def _get_name(self) -> str:
        return "SAOI"

    def _setup_driver(self, problem: Any) -> None:
        super()._setup_driver(problem)
        if sum(map(_size, self._objs.values())) > 1:
            raise RuntimeError(f"{self.msginfo} takes one objective, of one number.")

    def run(self) -> bool:
        """Leaves the model at the result, and returns whether the run failed."""
        self.result.reset()
        self.iter_count, self.multipliers = 0, {}
        self._total_jac = self._total_jac_linear = None
        self._check_for_missing_objective()
        self._check_for_invalid_desvar_values()
        if not self._designvars:
            raise RuntimeError(f"{self.msginfo}: the problem has no design variables.")

        self._linear = [name for name, meta in self._cons.items() if meta["linear"]]
        self._nonlinear = [name for name in self._cons if name not in self._linear]
        self._rows = {name: self._cons[name] for name in self._nonlinear + self._linear}
        self._linear_jacobian: Array | None = None
        self._is_sparse: bool | None = None
        self._analysed: Array | None = None

        self.optimizer = optimizer = self._pose()
        self.fail = not optimizer.solve(self._values, self._gradients).is_success
        if solution := optimizer.solution:
            self.multipliers = self._unscaled(solution.multipliers)
            if self._analysed is None or not np.array_equal(solution.x, self._analysed):
                self._values(solution.x)
        if self.fail and not self.options["disp"] and self._problem().comm.rank == 0:
            print(f"Optimization FAILED. {optimizer.message}")
        return self.fail

    def _pose(self) -> Optimizer:
        given = {"maxiter": self.options["maxiter"], "tol": self.options["tol"]}
        optimizer = Optimizer(
            _joined(self.get_design_var_values(), self._designvars),
            *self._limits("design_var", self._designvars),
            sum(map(_size, self._rows.values())),
            **_options.from_scipy(given | self.opt_settings),
        )
        optimizer.set_constraint_bounds(*self._limits("constraint", self._rows))
        optimizer.set_names(_names(self._designvars), _names(self._rows))
        if self._linear:
            kinds = ["linear" if meta["linear"] else "unknown" for meta in self._rows.values()]
            sizes = [_size(meta) for meta in self._rows.values()]
            optimizer.set_constraint_kinds(np.repeat(kinds, sizes).tolist())
        if self._problem().comm.rank == 0:
            optimizer.set_report(bool(self.options["disp"]), self.options["folder"])
        return optimizer

    def _limits(self, kind: str, group: Mapping[str, Any]) -> tuple[Array, Array]:
        sides: tuple[list[Array], list[Array]] = [_arrays.EMPTY], [_arrays.EMPTY]
        for name, meta in group.items():
            scaled = meta
            # Releases with an autoscaler keep the limits unscaled in the metadata.
            if hasattr(self, "_autoscaler"):
                limits = self._autoscaler.get_bounds_scaling(kind)[name]
                scaled = {side: getattr(limits, side) for side in ("lower", "upper", "equals")}
            equals = scaled.get("equals")
            for side, word, none in zip(
                sides, ("lower", "upper"), (-math.inf, math.inf), strict=True
            ):
                limit = np.ravel(scaled[word] if equals is None else equals)
                side.append(_arrays.spread(f"the {word} limit of {name}", limit, _size(meta), none))
        return np.concatenate(sides[0]), np.concatenate(sides[1])

    def _move_to(self, x: Array) -> None:
        x, comm = x.copy(), self._problem().comm
        if comm.size > 1:
            comm.Bcast(x, root=0)
        if hasattr(self, "_autoscaler"):
            self._vectors["design_var"].set_data(x, driver_scaling=True)
            self._set_design_vars(driver_scaling=True)
        else:
            for name, part in _parted(x, self._designvars).items():
                self.set_design_var(name, part)

    def _values(self, x: Array) -> tuple[Array, Array] | None:
        model = self._problem().model
        self._move_to(x)
        self._analysed = None
        with RecordingDebugging(self._get_name(), self.iter_count, self) as case:
            self.iter_count += 1
            case.abs = case.rel = 0.0
            try:
                self._run_solve_nonlinear()
            except AnalysisError:
                model._clear_iprint()
                return None
        self._analysed = x
        f = _joined(self.get_objective_values(), self._objs)
        return f, _joined(self.get_constraint_values(), self._rows)

    def _gradients(self, _: Array) -> tuple[Array, Any] | None:
        problem, variables = self._problem(), list(self._designvars)
        # Recorders file the derivatives under this number, which is to be that of their point.
        self.iter_count -= 1
        try:
            if self._linear and self._linear_jacobian is None:
                self._linear_jacobian = self._compute_totals(
                    self._linear, variables, "array"
                ).copy()
            if self._is_sparse is None:
                problem.get_total_coloring(self._coloring_info, run_model=False)
            totals = self._compute_totals([*self._objs, *self._nonlinear], variables, "array")
        except AnalysisError:
            problem.model._clear_iprint()
            return None
        finally:
            self.iter_count += 1
        jacobian = totals[1:]
        if self._linear_jacobian is not None:
            jacobian = np.concatenate([jacobian, self._linear_jacobian])
        if self._is_sparse is None:
            is_thin = np.count_nonzero(jacobian) <= _FULLEST_SPARSE * jacobian.size
            self._is_sparse = bool(is_thin and jacobian.size >= _LEAST_SPARSE_SIZE)
        return totals[0], sparse.csr_array(jacobian) if self._is_sparse else jacobian

    def _unscaled(self, multipliers: Array) -> dict[str, Array]:
        def scaler(meta: Mapping[str, Any]) -> Any:
            return 1.0 if meta["total_scaler"] is None else np.ravel(meta["total_scaler"])

        (objective,) = self._objs.values()
        parts = _parted(multipliers / scaler(objective), self._rows)
        return {name: parts[name] * scaler(meta) for name, meta in self._cons.items()}


def _size(meta: Mapping[str, Any]) -> int:
    return int(meta["global_size"] if meta["distributed"] else meta["size"])


def _joined(values: Mapping[str, Any], order: Iterable[str]) -> Array:
    return np.concatenate([_arrays.EMPTY, *(np.ravel(values[name]) for name in order)])


def _parted(whole: Array, group: Mapping[str, Any]) -> dict[str, Array]:
    ends = np.cumsum([_size(meta) for meta in group.values()], dtype=int)
    return dict(zip(group, np.split(whole, ends)[:-1], strict=True))


def _names(group: Mapping[str, Any]) -> list[str]:
    return _arrays.entry_names({name: _size(meta) for name, meta in group.items()})
