"""A driver for OpenMDAO."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from openmdao.core.analysis_error import AnalysisError
from openmdao.core.driver import Driver, RecordingDebugging
from openmdao.core.group import Group
from openmdao.utils.general_utils import determine_adder_scaler
from scipy import sparse

from . import _arrays, _choices, _loop, _options
from ._arrays import Array
from ._checkpoints import Checkpoints
from ._figures import Outcome
from ._optimizer import Optimizer
from ._statement import Statement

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

    Keywords set the driver's options: `maxiter`, `tol`, `disp`, `folder`, `checkpoint`, `resume`,
    `choices`, `singular_jac_behavior` and `singular_jac_tol`. An exception that ends a run has the
    design variables of the best point so far, by name, as its `saoi_result`, in the model's own
    units.

    Attributes
    ----------
    opt_settings
        Any option that `saoi options` lists.
    optimizer
        The `saoi.Optimizer` of the latest run, whose figures are in the driver's scaling.
    multipliers
        Those of `L = f + sum(multiplier c)` for each constraint, in the model's own units.
    bound_multipliers
        Likewise for the bounds of each design variable: positive at an upper bound.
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
        self.bound_multipliers: dict[str, Array] = {}
        self.fail = False
        self._total_jac: Any = None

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
        declare("checkpoint", None, allow_none=True, desc="The file to save the run to as it goes.")
        declare("resume", None, allow_none=True, desc="The checkpoint to go on from.")
        declare(
            "choices",
            None,
            types=Mapping,
            allow_none=True,
            desc="By a design variable's name, the values that it may end at, in the units of its "
            "bounds: one list, or a list or None for each entry.",
        )
        declare(
            "singular_jac_behavior",
            "warn",
            values=["error", "warn", "ignore"],
            desc="What to do about a row or a column of zeros in the first total Jacobian.",
        )
        declare("singular_jac_tol", 1e-16, lower=0.0, desc="The largest entry that counts as 0.")

    def _get_name(self) -> str:
        return "SAOI"

    def _setup_driver(self, problem: Any) -> None:
        super()._setup_driver(problem)
        if sum(map(_size, self._objs.values())) > 1:
            raise RuntimeError(f"{self.msginfo} takes one objective, of one number.")

    def run(self) -> bool:
        """Leaves the model at the result, and returns whether the run failed."""
        self.result.reset()
        self.iter_count, self.multipliers, self.bound_multipliers = 0, {}, {}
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

        self._good_state = self._state()

        optimizer, checkpoints = self._begin()
        with checkpoints.guarding(optimizer, self._best_design):
            _loop.solve(optimizer, self._values, self._gradients, None, None, checkpoints.keep)
        self.fail = not optimizer.outcome.is_success
        if solution := optimizer.solution:
            of_rows = self._unscaled(solution.multipliers, self._rows)
            self.multipliers = {name: of_rows[name] for name in self._cons}
            self.bound_multipliers = self._unscaled(solution.bound_multipliers, self._designvars)
            if self._analysed is None or not np.array_equal(solution.x, self._analysed):
                self._values(solution.x)
        if self.fail and not self.options["disp"] and self._problem().comm.rank == 0:
            print(f"Optimization FAILED. {optimizer.message}")
        return self.fail

    def _begin(self) -> tuple[Optimizer, Checkpoints]:
        shared = ("maxiter", "tol", "checkpoint", "resume")
        given = {name: self.options[name] for name in shared} | self.opt_settings
        checkpoint, resume = given.pop("checkpoint"), given.pop("resume")
        start = _joined(self.get_design_var_values(), self._designvars)
        statement = Statement(
            start,
            self._limits("design_var", self._designvars),
            self._limits("constraint", self._rows),
            _for_each_entry(self._rows, lambda _, meta: meta["linear"]),
            has_derivatives=True,
            options=_options.from_scipy(given, start.size),
            names=(_names(self._designvars), _names(self._rows)),
            choices=self._scaled_choices(),
        )
        # Each rank runs the same optimizer, so one of them writes the files.
        comm, folder = self._problem().comm, self.options["folder"]
        if comm.size > 1 and "time_limit" in map(str.lower, given):
            raise ValueError("time_limit cannot be used on several ranks, whose clocks differ")
        checkpoints = Checkpoints("SaoiDriver", checkpoint, resume, start.size)
        if comm.rank != 0:
            checkpoints.path = ""
        folder = None if folder is None else _arrays.path("folder", folder)
        if comm.size > 1:
            comm.barrier()
        self.optimizer = optimizer = checkpoints.begin(statement, self._values, folder)
        if comm.rank == 0:
            optimizer.set_report(bool(self.options["disp"]), folder)
        return optimizer, checkpoints

    def _scaled_choices(self) -> _choices.Choices:
        """Also notes the given value of each, which scaling there and back would round."""
        given, first = dict(self.options["choices"] or {}), 0
        if unknown := [name for name in given if name not in self._designvars]:
            known = ", ".join(self._designvars)
            raise ValueError(f"choices names {unknown[0]!r}, but the design variables are {known}")
        scaled: _choices.Choices = {}
        self._given_values: dict[str, list[dict[float, float]]] = {}
        for name, meta in self._designvars.items():
            size, scaling = _size(meta), (meta[key] for key in ("ref0", "ref", "adder", "scaler"))
            adders, scalers = (np.resize(one, size) for one in determine_adder_scaler(*scaling))
            for k, values in enumerate(_choices_of(name, given.get(name), size)):
                if values is not None:
                    scaled[first + k] = listed = (values + adders[k]) * scalers[k]
                    exact = self._given_values.setdefault(name, [{} for _ in range(size)])
                    exact[k].update(zip(listed.tolist(), values.tolist(), strict=True))
            first += size
        return scaled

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
        parts = _parted(x, self._designvars)
        for name, exact in self._given_values.items():
            meta, problem = self._designvars[name], self._problem()
            whole = np.array(problem.get_val(meta["source"], meta["units"]))
            places = np.arange(whole.size) if meta["indices"] is None else meta["indices"].flat()
            for place, value, given in zip(
                np.arange(whole.size)[places], parts[name], exact, strict=True
            ):
                whole.flat[place] = given.get(value, whole.flat[place])
            problem.set_val(meta["source"], whole, meta["units"])

    def _best_design(self) -> dict[str, Array]:
        """Leaves the model alone, so that the cause of an error can be looked for in it."""
        assert self.optimizer is not None
        assert self.optimizer.solution is not None
        x = self.optimizer.solution.x
        if hasattr(self, "_autoscaler"):
            vector = self._vectors["design_var"]
            vector.set_data(x, driver_scaling=True)
            self._autoscaler.apply_design_var_unscaling(vector)
            x = _joined(vector, self._designvars)
        else:
            x = x / _factors(self._designvars, "total_scaler")
            x -= _factors(self._designvars, "total_adder", 0.0)
        units, offsets = (
            _factors(self._designvars, "unit_scaler"),
            _factors(self._designvars, "unit_adder", 0.0),
        )
        return _parted(x / units - offsets, self._designvars)

    def _state(self) -> list[tuple[Any, Array]]:
        model = self._problem().model
        return [(vector, vector.asarray().copy()) for vector in (model._inputs, model._outputs)]

    def _values(self, x: Array) -> tuple[Array, Array] | None:
        # The solvers start from the model's state, which a failed analysis leaves in ruins.
        if self._analysed is None:
            for vector, entries in self._good_state:
                vector.set_val(entries)
        self._move_to(x)
        self._analysed = None
        with RecordingDebugging(self._get_name(), self.iter_count, self) as case:
            self.iter_count += 1
            case.abs = case.rel = 0.0
            try:
                self._run_solve_nonlinear()
            except AnalysisError:
                self._problem().model._clear_iprint()
                return None
        f = _joined(self.get_objective_values(), self._objs)
        c = _joined(self.get_constraint_values(), self._rows)
        if np.isfinite(f).all() and np.isfinite(c).all():
            self._analysed, self._good_state = x, self._state()
        return f, c

    def _gradients(self, _: Array) -> tuple[Array, Any] | None:
        problem, variables = self._problem(), list(self._designvars)
        # Recorders file the derivatives under this number, which is to be that of their point.
        self.iter_count -= 1
        try:
            if self._linear and self._linear_jacobian is None:
                self._linear_jacobian = self._linear_totals()
            if self._is_sparse is None:
                problem.get_total_coloring(self._coloring_info, run_model=False)
            totals = self._compute_totals([*self._objs, *self._nonlinear], variables, "array")
        except AnalysisError:
            problem.model._clear_iprint()
            return None
        finally:
            self.iter_count += 1
        if self._is_sparse is None:
            self._check_for_zeros()
        jacobian = totals[1:]
        if self._linear_jacobian is not None:
            jacobian = np.concatenate([jacobian, self._linear_jacobian])
        if self._is_sparse is None:
            is_thin = np.count_nonzero(jacobian) <= _FULLEST_SPARSE * jacobian.size
            self._is_sparse = bool(is_thin and jacobian.size >= _LEAST_SPARSE_SIZE)
        return totals[0], sparse.csr_array(jacobian) if self._is_sparse else jacobian

    def _linear_totals(self) -> Array:
        totals: Array = self._compute_totals(self._linear, list(self._designvars), "array").copy()

        def missing_units(group: Mapping[str, Any], record: str) -> Array:
            # OpenMDAO 3.45 leaves `units=` out of this Jacobian. It records those that it applies.
            applied = getattr(self._total_jac_linear, record, group)
            return _for_each_entry(
                group, lambda name, meta: 1.0 if name in applied else meta.get("unit_scaler") or 1.0
            )

        rows = {name: self._cons[name] for name in self._linear}
        totals *= missing_units(rows, "_resp_unit_scalers")[:, np.newaxis]
        totals /= missing_units(self._designvars, "_desvar_unit_scalers")
        return totals

    def _check_for_zeros(self) -> None:
        """As in OpenMDAO's own drivers, derivatives that a group approximates are not checked."""
        behavior, model = self.options["singular_jac_behavior"], self._problem().model
        groups = model.system_iter(include_self=True, recurse=True, typ=Group)
        if behavior != "ignore" and not any(group._has_approx for group in groups):
            self._total_jac.check_total_jac(behavior == "error", self.options["singular_jac_tol"])

    def _unscaled(self, multipliers: Array, owners: Mapping[str, Any]) -> dict[str, Array]:
        def scalers(group: Mapping[str, Any]) -> Array:
            # Releases without a `unit_scaler` have the units in the `total_scaler`.
            return _factors(group, "total_scaler") * _factors(group, "unit_scaler")

        return _parted(multipliers * scalers(owners) / scalers(self._objs), owners)


def _size(meta: Mapping[str, Any]) -> int:
    return int(meta["global_size"] if meta["distributed"] else meta["size"])


def _choices_of(name: str, given: Any, size: int) -> list[Array | None]:
    """The values of each entry of a design variable, or None."""
    label = f"the choices of {name}"
    if given is None:
        return [None] * size
    given = given if isinstance(given, np.ndarray) else list(given)
    if all(entry is not None and np.ndim(entry) == 0 for entry in given):
        return [_choices.values(label, given)] * size
    if len(given) != size:
        raise ValueError(f"{label} must be one list or {size} of them, not {len(given)}")
    return [None if entry is None else _choices.values(label, entry) for entry in given]


def _for_each_entry(group: Mapping[str, Any], of: Callable[[str, Any], Any]) -> Array:
    parts = (np.broadcast_to(np.ravel(of(name, meta)), _size(meta)) for name, meta in group.items())
    return np.concatenate([_arrays.EMPTY, *parts])


def _factors(group: Mapping[str, Any], key: str, none: float = 1.0) -> Array:
    return _for_each_entry(group, lambda _, meta: none if meta.get(key) is None else meta[key])


def _joined(values: Mapping[str, Any], order: Iterable[str]) -> Array:
    return np.concatenate([_arrays.EMPTY, *(np.ravel(values[name]) for name in order)])


def _parted(whole: Array, group: Mapping[str, Any]) -> dict[str, Array]:
    ends = np.cumsum([_size(meta) for meta in group.values()], dtype=int)
    return dict(zip(group, np.split(whole, ends)[:-1], strict=True))


def _names(group: Mapping[str, Any]) -> list[str]:
    return _arrays.entry_names({name: _size(meta) for name, meta in group.items()})
